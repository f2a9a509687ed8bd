// Sparse tensors as text: one entry a line, its coordinates and then its value.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "hypermatch/core/labels.hpp"
#include "hypermatch/io/text.hpp"

namespace hypermatch {
namespace detail {

struct TnsHeader {
  std::size_t order = 0;
  std::vector<std::int64_t> sizes;  // empty unless the file declares them
  std::optional<std::uint64_t> entries;
  bool dense = false;
  bool weighted = false;  // whether the values matter, so that none may be rounded
  std::size_t bytes = 0;  // where the entries start
  std::uint64_t line = 1;

  double read_value(Cursor& cursor, const char* what) const {
    return weighted ? cursor.exact_real(what) : cursor.real(what);
  }
};

struct TnsEntries {
  Array<std::int64_t> coordinates;  // row-major
  Array<double> values;
};

/// The words on each of the next lines with content; 0 past the end.
inline std::array<std::size_t, 3> next_widths(Cursor cursor) {
  std::array<std::size_t, 3> widths{};
  for (std::size_t& width : widths) {
    if (!cursor.find_content()) break;
    width = cursor.words_left();
    cursor.next_line();
  }
  return widths;
}

/// Knows the headers of FROSTT (none), ParTI, MLIR and pyttb.
inline TnsHeader read_tns_header(std::string_view text) {
  Cursor cursor(text);
  TnsHeader header;
  if (!cursor.find_content()) return header;
  const auto widths = next_widths(cursor);
  const std::string_view kind = Cursor(cursor).word();
  const bool sparse = kind == "sptensor";
  header.dense = kind == "tensor" || kind == "matrix";
  if (sparse || header.dense) {
    cursor.word();
    cursor.end_line("the kind of tensor");
  }
  const bool mlir = widths[0] == 2 && widths[1] >= 2 && (widths[1] > 2 || widths[2] == 3);
  if (widths[0] == 1 || mlir) {
    cursor.find_content();
    header.order = cursor.count("the order (or 'sptensor' or 'tensor' before it)", max_parts);
    if (header.order == 0) cursor.fail("the order must be at least 1");
    if (mlir) header.entries = cursor.count("the number of entries", INT64_MAX);
    cursor.end_line("the order");
    cursor.find_content();
    for (std::size_t j = 0; j < header.order; ++j) {
      header.sizes.push_back(static_cast<std::int64_t>(cursor.count("a mode's size", INT64_MAX)));
    }
    cursor.end_line("the size of each mode");
    if (sparse) {
      cursor.find_content();
      header.entries = cursor.count("the number of entries", INT64_MAX);
      cursor.end_line("the number of entries");
    }
  } else {
    header.order = widths[0] - 1;
    if (header.order > max_parts) cursor.fail(header.order, " modes; the limit is ", max_parts);
  }
  header.bytes = text.size() - cursor.rest().size();
  header.line = cursor.line();
  return header;
}

/// Reads the entries of one piece into `entries` from `row` on, and returns the row after them.
inline std::size_t read_tns_piece(Cursor cursor, const TnsHeader& header, TnsEntries& entries,
                                  std::size_t row) {
  for (; cursor.find_content(); ++row) {
    if (row >= entries.values.size()) cursor.fail("the last entry is cut short");
    std::int64_t* coordinates = entries.coordinates.data() + row * header.order;
    for (std::size_t j = 0; j < header.order; ++j) {
      coordinates[j] = cursor.integer("a coordinate");
      if (!header.sizes.empty() && (coordinates[j] < 0 || coordinates[j] > header.sizes[j])) {
        cursor.fail("coordinate ", coordinates[j], " is outside the size ", header.sizes[j]);
      }
    }
    entries.values[row] = header.read_value(cursor, "the value after the coordinates");
    cursor.end_line("the coordinates and the value");
  }
  return row;
}

/// Reads whole lines of entries, the first of which is line `line` of the file.
inline TnsEntries read_tns_entries(std::string_view text, const TnsHeader& header,
                                   std::uint64_t line, Control& control) {
  const std::vector<std::string_view> pieces = split_at_lines(text);
  std::vector<std::size_t> lines(pieces.size() + 1, 0);
  std::vector<std::size_t> start(pieces.size() + 1, 0);
  parallel_tasks(control, pieces.size(), [&](std::size_t p) {
    lines[p + 1] = count_lines(pieces[p]);
    // An entry takes two bytes a field, so blank lines cannot claim much room.
    start[p + 1] = std::min(lines[p + 1], (pieces[p].size() + 1) / (2 * header.order + 2) + 1);
  });
  std::partial_sum(lines.begin(), lines.end(), lines.begin());
  std::partial_sum(start.begin(), start.end(), start.begin());
  TnsEntries entries{Array<std::int64_t>(start.back() * header.order), Array<double>(start.back())};
  std::vector<std::size_t> end(pieces.size());
  parallel_tasks(control, pieces.size(), [&](std::size_t p) {
    control.check();
    end[p] = read_tns_piece(Cursor(pieces[p], line + lines[p]), header, entries, start[p]);
  });
  std::size_t rows = 0;
  for (std::size_t p = 0; p < pieces.size(); rows += end[p] - start[p], ++p) {
    if (rows == start[p]) continue;
    std::int64_t* coordinates = entries.coordinates.data();
    double* values = entries.values.data();
    std::copy(coordinates + start[p] * header.order, coordinates + end[p] * header.order,
              coordinates + rows * header.order);
    std::copy(values + start[p], values + end[p], values + rows);
  }
  entries.coordinates.resize(rows * header.order);
  entries.values.resize(rows);
  return entries;
}

/// pyttb's dense layout: all values, the first mode varying fastest. Zeros are not edges.
inline TnsEntries read_dense_entries(Cursor cursor, const TnsHeader& header) {
  TnsEntries entries;
  std::vector<std::int64_t> at(header.order, 1);
  bool more = std::count(header.sizes.begin(), header.sizes.end(), 0) == 0;
  while (more) {
    if (!cursor.find_content()) cursor.fail("the file ends before the dense tensor is full");
    const double value = header.read_value(cursor, "a value");
    if (value != 0) {
      entries.coordinates.insert(entries.coordinates.end(), at.begin(), at.end());
      entries.values.push_back(value);
    }
    std::size_t j = 0;
    while (j < at.size() && at[j] == header.sizes[j]) at[j++] = 1;
    more = j < at.size();
    if (more) ++at[j];
  }
  if (cursor.find_content()) cursor.fail("more values than the sizes allow");
  return entries;
}

inline TnsEntries read_tns_body(std::string_view text, const TnsHeader& header, Control& control) {
  text.remove_prefix(header.bytes);
  if (header.order == 0) return {};
  if (header.dense) return read_dense_entries(Cursor(text, header.line), header);
  TnsEntries entries = read_tns_entries(text, header, header.line, control);
  if (header.entries && *header.entries != entries.values.size()) {
    refuse("line ", header.line - 1, ": the header promises ", *header.entries, " entries, but ",
           entries.values.size(), " follow");
  }
  return entries;
}

}  // namespace detail

/// A table with one edge for each entry of a `.tns` text. With `weighted`, values are weights.
inline Hypergraph parse_tns(std::string_view text, bool weighted = false, int threads = 0) {
  detail::Control control(threads);
  detail::TnsHeader header = detail::read_tns_header(text);
  header.weighted = weighted;
  if (header.order == 0) return {};
  detail::TnsEntries entries = detail::read_tns_body(text, header, control);
  const std::size_t rows = entries.values.size();
  std::vector<detail::LabelColumn<std::int64_t>> columns;
  columns.reserve(header.order);
  for (std::size_t j = 0; j < header.order; ++j) {
    columns.push_back({entries.coordinates.data() + (rows > 0 ? j : 0),
                       static_cast<std::ptrdiff_t>(header.order)});
  }
  detail::Compacted ids = detail::compact_labels(columns, rows, control);
  Hypergraph graph(detail::Trusted{}, std::move(ids.pins), ids.sizes);
  if (weighted) graph.set_weights(std::move(entries.values));
  return graph;
}

}  // namespace hypermatch
