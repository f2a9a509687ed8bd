// The generators, each giving its coordinates as one flat array.
#include "bindings.hpp"
#include "hypermatch/generators/families.hpp"

namespace hypermatch::bindings {
namespace {

template <class... Arguments>
auto released(generators::Tensor (*make)(Arguments...)) {
  return [make](Arguments... arguments) {
    generators::Tensor tensor;
    Released().run([&] { tensor = make(arguments...); });
    return move_out(std::move(tensor.coordinates));
  };
}

}  // namespace

void bind_generators(py::module_& module) {
  module.def("k_out", released(&generators::k_out));
  module.def("random", released(&generators::random));
  module.def("planted", released(&generators::planted));
  module.def("t_ks", released(&generators::t_ks));
  module.def("t_rf", released(&generators::t_rf));
  module.def("skewed", released(&generators::skewed));
}

}  // namespace hypermatch::bindings
