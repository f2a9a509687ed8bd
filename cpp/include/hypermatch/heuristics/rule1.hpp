// Rule-1 (Lemma 1): an edge with at least d-1 vertices of degree 1 is in some maximum matching.
#pragma once

#include <cstddef>

#include "hypermatch/heuristics/residual.hpp"

namespace hypermatch::detail {

/// Applies Rule-1 once, if it applies anywhere. It can only start to hold for an edge when one of
/// the edge's vertices comes to degree 1, so the queue misses nothing.
inline bool apply_rule1(Residual& residual) {
  const std::size_t parts = residual.graph.num_parts();
  while (!residual.low_degree.empty(1)) {
    const Vertex v = residual.low_degree.pop(1);
    if (residual.degree(v) != 1) continue;
    const Edge e = residual.few_edges(v)[0];
    std::size_t shared = 0;
    for (std::size_t j = 0; j < parts; ++j) {
      const Vertex u = residual.pin(e, j);
      if (residual.degree(u) > 1) ++shared;
      // With v now private, Rule-2 may have started to hold at the edge's other vertices.
      if (residual.degree(u) == 2) residual.low_degree.push(u, 2);
    }
    if (shared <= 1) {
      residual.take(e);
      return true;
    }
  }
  return false;
}

}  // namespace hypermatch::detail
