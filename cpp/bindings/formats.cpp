// The parsers of the large numeric formats.
#include "bindings.hpp"

namespace hypermatch::bindings {
namespace {

py::tuple read_tns(const py::buffer& text, const detail::TnsHeader& header, std::uint64_t line,
                   int threads) {
  const py::buffer_info buffer = text.request();
  detail::TnsEntries entries;
  run_released(threads, [&](detail::Control& control) {
    entries = engine::read_tns(text_of(buffer), header, line, control);
  });
  return py::make_tuple(move_out(std::move(entries.coordinates)),
                        move_out(std::move(entries.values)));
}

/// Offsets, pins, edge weights or None, vertex weights or None, and the number of empty edges.
py::tuple read_hgr(const py::buffer& text, int threads) {
  const py::buffer_info buffer = text.request();
  detail::HgrContent content;
  run_released(threads, [&](detail::Control& control) {
    content = engine::read_hgr(text_of(buffer), control);
  });
  const auto given = [](bool present, auto& values) {
    return present ? py::object(move_out(std::move(values))) : py::none();
  };
  return py::make_tuple(move_out(std::move(content.offsets)), move_out(std::move(content.pins)),
                        given(content.header.edge_weights, content.weights),
                        given(content.header.vertex_weights, content.vertex_weights),
                        content.empty_edges);
}

}  // namespace

void bind_formats(py::module_& module) {
  using detail::TnsHeader;
  py::class_<TnsHeader>(module, "TnsHeader")
      .def(py::init(
          [](const py::buffer& text) { return detail::read_tns_header(text_of(text.request())); }))
      .def_readonly("order", &TnsHeader::order)
      .def_readonly("entries", &TnsHeader::entries)
      .def_readwrite("weighted", &TnsHeader::weighted)
      .def_readonly("dense", &TnsHeader::dense)
      .def_readonly("bytes", &TnsHeader::bytes)
      .def_readonly("line", &TnsHeader::line);
  module.def("read_tns", &read_tns);
  module.def("read_hgr", &read_hgr);
}

}  // namespace hypermatch::bindings
