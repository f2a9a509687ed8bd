// Delimited text, as rows and as columns.
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "bindings.hpp"

namespace hypermatch::bindings {
namespace {

using detail::Delimited;

py::str decoded(std::string_view cell) {
  PyObject* text = PyUnicode_DecodeUTF8(cell.data(), py::ssize_t(cell.size()), "surrogatepass");
  if (text == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::str>(text);
}

/// For each row that is not blank: its line, its cells, and where it starts.
py::list split_rows(const py::buffer& text, const Delimited& style, std::size_t least_rows,
                    std::size_t enough_cells) {
  const py::buffer_info buffer = text.request();
  detail::RowScanner scanner(text_of(buffer), style);
  py::list rows;
  for (std::size_t count = 0; rows.size() < least_rows || count < enough_cells;) {
    const std::size_t start = scanner.position();
    if (!scanner.read_row()) break;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    if (scanner.is_blank()) continue;
    py::list cells;
    for (const std::string_view cell : scanner.cells) cells.append(decoded(cell));
    rows.append(py::make_tuple(scanner.line, cells, start));
    count += scanner.cells.size();
  }
  return rows;
}

/// A column is its codes and its distinct cells, or if it `keeps_all`, its offsets and its bytes.
py::dict split_columns(const py::buffer& text, const Delimited& style, std::size_t first,
                       const std::vector<bool>& keeps_all, int threads) {
  const py::buffer_info buffer = text.request();
  detail::TextColumns read;
  read.first = first;
  for (const bool keeps : keeps_all) read.columns.emplace_back(keeps);
  run_released(threads, [&](detail::Control& control) {
    read = engine::read_columns(text_of(buffer), style, std::move(read), control);
  });
  py::list columns;
  for (detail::TextColumn& column : read.columns) {
    if (column.keeps_all) {
      columns.append(py::make_tuple(move_out(std::move(column.offsets)),
                                    move_out(std::move(column.bytes)).attr("view")("u1")));
      continue;
    }
    py::list cells;
    for (std::size_t i = 0; i < column.num_cells(); ++i) cells.append(decoded(column.cell(i)));
    columns.append(py::make_tuple(move_out(std::move(column.codes)), cells));
  }
  py::list misfits;
  for (const auto& misfit : read.misfits)
    misfits.append(py::make_tuple(misfit.row, misfit.cells, decoded(misfit.outside)));
  return py::dict(py::arg("columns") = columns, py::arg("lines") = move_out(std::move(read.lines)),
                  py::arg("misfits") = misfits, py::arg("position") = read.position,
                  py::arg("next_line") = read.next_line, py::arg("joined_line") = read.joined_line);
}

/// NaN for an empty cell. It is None unless every other cell is a plain number below 2^53.
py::object plain_numbers(const Numpy<std::int64_t>& offsets, const py::buffer& bytes, int threads) {
  const py::buffer_info buffer = bytes.request();
  std::optional<Array<double>> numbers;
  const std::int64_t* first = offsets.data();
  const auto count = std::size_t(offsets.size() - 1);
  run_released(threads, [&](detail::Control& control) {
    numbers = engine::plain_numbers(text_of(buffer), first, count, control);
  });
  return numbers ? py::object(move_out(std::move(*numbers))) : py::none();
}

}  // namespace

void bind_delimited(py::module_& module) {
  py::class_<Delimited>(module, "Delimited")
      .def(py::init<std::string, std::int64_t, bool, bool>(), py::arg("delimiter"),
           py::arg("line") = 1, py::arg("is_last") = true, py::arg("counts_breaks") = true);
  module.def("split_rows", &split_rows);
  module.def("split_columns", &split_columns);
  module.def("plain_numbers", &plain_numbers);
}

}  // namespace hypermatch::bindings
