// Vertices that can never be overused, and so constrain nothing.
#pragma once

#include <cstddef>
#include <cstdint>

#include "hypermatch/solver/reduce/reduction.hpp"

namespace hypermatch::detail {

/// A vertex with no more edges than capacity cannot be overused.
inline void drop_slack_vertex(Reduction& state, Vertex v) {
  EditableGraph& graph = state.graph;
  if (graph.degree(v) <= graph.capacity(v)) graph.drop_vertex(v);
}

/// Nor can one whose edges all share another vertex of no greater capacity.
inline bool drop_nested_vertex(Reduction& state, Vertex v) {
  EditableGraph& graph = state.graph;
  bool first = true;
  std::size_t shared = 0;
  graph.for_edges(v, [&](Edge e) {
    const std::uint64_t before = state.stamp++;
    shared = 0;
    graph.meter.spend(graph.size(e));
    for (const Vertex u : graph.edge(e)) {
      if (first ? u == v || graph.capacity(u) > graph.capacity(v)
                : state.vertex_mark[u] != before) {
        continue;
      }
      state.vertex_mark[u] = state.stamp;
      ++shared;
    }
    first = false;
    return shared > 0;
  });
  if (shared > 0) graph.drop_vertex(v);
  return shared > 0;
}

}  // namespace hypermatch::detail
