// The parsers of the large numeric formats.
#include <string_view>

#include "bindings.hpp"
#include "hypermatch/io/hgr.hpp"
#include "hypermatch/io/tns.hpp"

namespace hypermatch::bindings {
namespace {

std::string_view text_of(const py::buffer_info& buffer) {
  return {static_cast<const char*>(buffer.ptr), static_cast<std::size_t>(buffer.size)};
}

/// The whole file if `line` is 0, and else a run of entries that starts at that line.
py::tuple read_tns(const py::buffer& text, const detail::TnsHeader& header, std::uint64_t line,
                   int threads) {
  const py::buffer_info buffer = text.request();
  detail::TnsEntries entries;
  run_released(threads, [&](detail::Control& control) {
    entries = line == 0 ? detail::read_tns_body(text_of(buffer), header, control)
                        : detail::read_tns_entries(text_of(buffer), header, line, control);
  });
  return py::make_tuple(move_out(std::move(entries.coordinates)),
                        move_out(std::move(entries.values)));
}

py::dict read_hgr(const py::buffer& text, int threads) {
  const py::buffer_info buffer = text.request();
  detail::HgrContent content;
  run_released(threads, [&](detail::Control& control) {
    content = detail::read_hgr(text_of(buffer), control);
  });
  py::dict result;
  result["offsets"] = move_out(std::move(content.offsets));
  result["pins"] = move_out(std::move(content.pins));
  if (content.header.edge_weights) result["weights"] = move_out(std::move(content.weights));
  if (content.header.vertex_weights)
    result["vertex_weights"] = move_out(std::move(content.vertex_weights));
  result["empty_edges"] = content.empty_edges;
  return result;
}

}  // namespace

void bind_formats(py::module_& module) {
  using detail::TnsHeader;
  py::class_<TnsHeader>(module, "TnsHeader")
      .def(py::init(
          [](const py::buffer& text) { return detail::read_tns_header(text_of(text.request())); }))
      .def_readonly("order", &TnsHeader::order)
      .def_readonly("entries", &TnsHeader::entries)
      .def_readonly("dense", &TnsHeader::dense)
      .def_readonly("bytes", &TnsHeader::bytes)
      .def_readonly("line", &TnsHeader::line);
  module.def("read_tns", &read_tns);
  module.def("read_hgr", &read_hgr);
}

}  // namespace hypermatch::bindings
