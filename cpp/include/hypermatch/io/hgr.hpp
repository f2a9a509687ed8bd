// The hMETIS format: `edges vertices [code]`, one edge a line, then perhaps the vertex weights.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <string_view>
#include <utility>
#include <vector>

#include "hypermatch/core/labels.hpp"
#include "hypermatch/io/text.hpp"

namespace hypermatch {
namespace detail {

struct HgrHeader {
  std::uint64_t edges = 0;
  std::uint64_t vertices = 0;
  bool edge_weights = false;
  bool vertex_weights = false;

  std::uint64_t records() const { return edges + (vertex_weights ? vertices : 0); }
};

struct HgrContent {
  HgrHeader header;
  Array<Offset> offsets;
  Array<std::int64_t> pins;  // 1-based, as written
  Array<double> weights;
  Array<double> vertex_weights;
  std::uint64_t empty_edges = 0;
};

inline HgrHeader read_hgr_header(Cursor& cursor) {
  HgrHeader header;
  cursor.find_content();
  header.edges = cursor.count("the number of edges", max_edges);
  header.vertices = cursor.count("the number of vertices", INT64_MAX - max_edges);
  const std::int64_t code = cursor.at_line_end() ? 0 : cursor.integer("the format code");
  if (code != 0 && code != 1 && code != 10 && code != 11) {
    cursor.fail("the format code must be 0, 1, 10 or 11, not ", code);
  }
  header.edge_weights = code % 10 == 1;
  header.vertex_weights = code >= 10;
  cursor.end_line("the header");
  return header;
}

/// A run of lines, with the numbers of its first line and first record.
struct HgrPiece {
  std::string_view text;
  std::uint64_t lines = 0;
  std::uint64_t filled = 0;
  std::uint64_t blank = 0;
  std::uint64_t first_line = 0;
  std::uint64_t first_record = 0;
  std::vector<std::int64_t> pins;

  void count() {
    for (Cursor cursor(text); !cursor.at_end(); cursor.next_line(), ++lines) {
      if (!cursor.at_comment()) ++(cursor.at_line_end() ? blank : filled);
    }
  }

  /// Leaves each edge's size, not yet its end, in the offsets.
  void read(bool blanks_count, HgrContent& content) {
    const HgrHeader& header = content.header;
    std::uint64_t record = first_record;
    for (Cursor cursor(text, first_line); !cursor.at_end(); cursor.end_line("the vertex weight")) {
      if (cursor.at_comment()) continue;
      if (cursor.at_line_end() && !(blanks_count && record < header.records())) continue;
      if (record >= header.records()) cursor.fail("more lines than the header promises");
      if (record >= header.edges) {
        content.vertex_weights[record++ - header.edges] = cursor.real("the vertex weight");
        continue;
      }
      if (header.edge_weights) {
        content.weights[record] = cursor.exact_real("the edge's weight");
        if (!std::isfinite(content.weights[record])) cursor.fail("the weight is not finite");
      }
      const std::size_t before = pins.size();
      while (!cursor.at_line_end()) {
        const std::int64_t v = cursor.integer("a vertex");
        if (v < 1 || static_cast<std::uint64_t>(v) > header.vertices) {
          cursor.fail("vertex ", v, " is not between 1 and ", header.vertices);
        }
        pins.push_back(v);
      }
      content.offsets[++record] = pins.size() - before;
    }
  }
};

/// Blank lines are empty edges only if the header's count cannot be met without them.
inline HgrContent read_hgr(std::string_view text, Control& control) {
  Cursor cursor(text);
  HgrContent content;
  const HgrHeader& header = content.header = read_hgr_header(cursor);
  std::vector<HgrPiece> pieces;
  for (const std::string_view run : split_at_lines(cursor.rest())) pieces.emplace_back().text = run;
  parallel_tasks(control, pieces.size(), [&](std::size_t p) { pieces[p].count(); });
  std::uint64_t filled = 0;
  for (const HgrPiece& piece : pieces) filled += piece.filled;
  const bool blanks_count = filled < header.records();
  std::uint64_t line = cursor.line();
  std::uint64_t records = 0;
  for (HgrPiece& piece : pieces) {
    piece.first_line = std::exchange(line, line + piece.lines);
    piece.first_record = records;
    records += piece.filled + (blanks_count ? piece.blank : 0);
  }
  if (records < header.records()) {
    refuse("line ", line - 1, ": the file ends after ", records, " of the ", header.records(),
           " lines that its header promises");
  }
  content.empty_edges = blanks_count ? header.records() - filled : 0;
  content.offsets.assign(header.edges + 1, 0);
  content.weights.resize(header.edge_weights ? header.edges : 0);
  content.vertex_weights.resize(header.vertex_weights ? header.vertices : 0);
  parallel_tasks(control, pieces.size(), [&](std::size_t p) {
    control.check();
    pieces[p].read(blanks_count, content);
  });
  std::partial_sum(content.offsets.begin(), content.offsets.end(), content.offsets.begin());
  content.pins.resize(content.offsets.back());
  parallel_tasks(control, pieces.size(), [&](std::size_t p) {
    const Offset first = content.offsets[std::min(pieces[p].first_record, header.edges)];
    std::copy(pieces[p].pins.begin(), pieces[p].pins.end(), content.pins.data() + first);
  });
  return content;
}

}  // namespace detail

/// The sets of an `.hgr` text, with its edge weights. Vertex weights are ignored.
inline Hypergraph parse_hgr(std::string_view text, int threads = 0) {
  detail::Control control(threads);
  detail::HgrContent content = detail::read_hgr(text, control);
  detail::Compacted ids = detail::compact_labels<std::int64_t>({{content.pins.data(), 1}},
                                                               content.pins.size(), control);
  Hypergraph graph =
      Hypergraph::from_csr(std::move(content.offsets), std::move(ids.pins), ids.sizes[0]);
  if (content.header.edge_weights) graph.set_weights(std::move(content.weights));
  return graph;
}

}  // namespace hypermatch
