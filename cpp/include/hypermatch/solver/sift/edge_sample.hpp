// Copies of some edges of an input that may be too large to hold.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "hypermatch/core/matching.hpp"

namespace hypermatch::detail {

/// Edges of the whole input, by increasing row.
struct EdgeSample {
  Array<std::int64_t> rows;
  Array<Offset> offsets{0};
  Array<Vertex> pins;
  Array<double> weights;

  std::size_t num_edges() const { return rows.size(); }
  double weight(std::size_t i) const { return weights[i]; }
  Span<const Vertex> edge(std::size_t i) const {
    return {pins.data() + offsets[i], pins.data() + offsets[i + 1]};
  }
  template <class Source>
  void append(std::int64_t row, const Source& source, std::size_t i) {
    append(row, source.edge(i), source.weight(i));
  }
  void append(std::int64_t row, Span<const Vertex> members, double weight) {
    rows.push_back(row);
    pins.insert(pins.end(), members.begin(), members.end());
    offsets.push_back(pins.size());
    weights.push_back(weight);
  }

  /// Where the rows of `part`, which must all be here, stand.
  Edges positions_of(const EdgeSample& part) const {
    Edges positions;
    for (const std::int64_t row : part.rows)
      positions.push_back(
          static_cast<Edge>(std::lower_bound(rows.begin(), rows.end(), row) - rows.begin()));
    return positions;
  }
};

inline EdgeSample unite(const EdgeSample& a, const EdgeSample& b) {
  EdgeSample all;
  all.pins.reserve(a.pins.size() + b.pins.size());
  for (std::size_t i = 0, j = 0; i < a.num_edges() || j < b.num_edges();) {
    if (j == b.num_edges() || (i < a.num_edges() && a.rows[i] <= b.rows[j])) {
      if (j < b.num_edges() && a.rows[i] == b.rows[j]) ++j;
      all.append(a.rows[i], a, i);
      ++i;
    } else {
      all.append(b.rows[j], b, j);
      ++j;
    }
  }
  return all;
}

inline EdgeSample select(const EdgeSample& from, Edges edges) {
  sort_edges(edges, from.num_edges());
  EdgeSample rows;
  for (const Edge i : edges) rows.append(from.rows[i], from, i);
  return rows;
}

}  // namespace hypermatch::detail
