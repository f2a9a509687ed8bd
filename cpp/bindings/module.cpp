// The private extension module, hypermatch._core.
#include "bindings.hpp"

namespace hb = hypermatch::bindings;

PYBIND11_MODULE(_core, module) {
  pybind11::register_exception<hypermatch::InputError>(module, "InputError", PyExc_ValueError);
  hb::bind_graph(module);
  hb::bind_rules(module);
  hb::bind_solve(module);
  hb::bind_matrices(module);
  hb::bind_listing(module);
  hb::bind_sifting(module);
  hb::bind_searched(module);
  hb::bind_formats(module);
  hb::bind_delimited(module);
  hb::bind_generators(module);
  module.def("release_threads", &hypermatch::release_threads);
  module.def("default_threads", &hypermatch::detail::default_threads);
  module.def("uses_avx2",
             [] { return hypermatch::detail::detect_simd() == hypermatch::detail::Simd::avx2; });
#ifdef _OPENMP
  module.attr("HAS_OPENMP") = true;
#else
  module.attr("HAS_OPENMP") = false;
#endif
  module.attr("AUDITED") = hypermatch::detail::audited;
  module.def("audit_counts", &hypermatch::detail::AuditLog::counts);
  module.attr("MAX_THREADS") = hypermatch::detail::max_threads;
  module.attr("MAX_WEIGHT") = hypermatch::detail::max_weight;
}
