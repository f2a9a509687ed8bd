// Greedy passes under minimums, which cannot be stopped, so that there is always a closest
// matching.
#pragma once

#include <algorithm>
#include <vector>

#include "hypermatch/core/matching.hpp"

namespace hypermatch::detail {

/// Keeps what fits of `start`. Then takes the edges that only serve vertices in need, and then
/// those that serve any.
inline Edges serve_greedily(const Hypergraph& graph, const Edges& start) {
  Matching matching(graph);
  const auto usable = [&](Edge e) {
    return matching.has_room(e) && !matching.has(e) && graph.weight(e) != forbidden;
  };
  const auto needy = [&](Vertex v) { return matching.is_below_minimum(v); };
  const auto content = [&](Vertex v) { return graph.minimum(v) > 0 && !needy(v); };
  for (const Edge e : start) {
    if (usable(e)) matching.place(e);
  }
  for (const bool strict : {true, false}) {
    for (Edge e = 0; graph.has_minimums() && e < graph.num_edges(); ++e) {
      const auto pins = graph.edge(e);
      if (!usable(e) || std::none_of(pins.begin(), pins.end(), needy)) continue;
      if (!strict || std::none_of(pins.begin(), pins.end(), content)) matching.place(e);
    }
  }
  return matching.release();
}

/// Adds the edges that fit and fill a place.
inline Edges fill_greedily(const Hypergraph& graph, const Edges& start) {
  Matching matching(graph);
  for (const Edge e : start) matching.place(e);
  for (Edge e = 0; e < graph.num_edges(); ++e) {
    const auto pins = graph.edge(e);
    if (matching.has_room(e) && !matching.has(e) && graph.weight(e) != forbidden &&
        std::any_of(pins.begin(), pins.end(), [&](Vertex v) { return graph.is_filled(v); }))
      matching.place(e);
  }
  return matching.release();
}

}  // namespace hypermatch::detail
