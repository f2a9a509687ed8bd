// A fair matching in a few passes, for time limits that the reductions might use up.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "hypermatch/core/incidence.hpp"
#include "hypermatch/core/matching.hpp"
#include "hypermatch/core/order.hpp"

namespace hypermatch::detail {

/// Greedy, by weight over the crowding at an edge's vertices.
inline Edges degree_greedy(const Hypergraph& graph, Control& control) {
  const Array<std::uint32_t> degree = degrees(graph, control);
  const auto grade = [&](Edge e) {
    double crowding = 1;
    for (const Vertex v : graph.edge(e))
      crowding += degree[v] / std::max(1.0, 1.0 * graph.capacity(v));
    // Coarse grades differ in few bytes, which is what the sort pays for.
    return 0x1.8p17 + std::floor(16 * std::log2(std::max(graph.weight(e) / crowding, 1e-300)));
  };
  Array<Edge> order = input_order(graph.num_edges());
  sort_falling(order, grade, control);
  Matching matching(graph);
  matching.offer_all(order);
  return matching.release();
}

}  // namespace hypermatch::detail
