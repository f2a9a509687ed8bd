// Edges that another edge can replace in any matching.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "hypermatch/solver/reduce/reduction.hpp"

namespace hypermatch::detail {

/// Looking through the edges of a vertex of higher degree costs more than it finds.
inline constexpr std::uint32_t hub_degree = 256;

/// An edge that holds all of e's vertices, one of capacity 1, and is no heavier, gives way to e.
inline bool remove_dominated_by(Reduction& state, Edge e) {
  EditableGraph& graph = state.graph;
  if (!graph.alive(e)) return false;
  ++state.stamp;
  Vertex rarest = none;
  bool exclusive = false;
  for (const Vertex v : graph.edge(e)) {
    state.vertex_mark[v] = state.stamp;
    exclusive = exclusive || graph.capacity(v) == 1;
    if (rarest == none || graph.degree(v) < graph.degree(rarest)) rarest = v;
  }
  if (!exclusive || graph.degree(rarest) > hub_degree) return false;
  const std::uint32_t degree = graph.degree(rarest);
  graph.for_all_edges(rarest, [&](Edge f) {
    if (f == e || graph.size(f) < graph.size(e) || graph.weight(f) > graph.weight(e)) return;
    std::size_t common = 0;
    for (const Vertex v : graph.edge(f)) common += state.vertex_mark[v] == state.stamp ? 1 : 0;
    graph.meter.spend(graph.size(f));
    if (common == graph.size(e)) graph.remove_edge(f);
  });
  return graph.degree(rarest) < degree;
}

/// With capacities of 1, f also gives way to a neighbour e that is no lighter and whose other
/// neighbours all conflict with f.
inline bool has_dominated_neighbourhood(Reduction& state, Edge f) {
  EditableGraph& graph = state.graph;
  ++state.stamp;
  state.rivals.clear();
  for (const Vertex v : graph.edge(f)) {
    if (graph.capacity(v) != 1 || state.rivals.size() + graph.degree(v) > hub_degree) continue;
    state.vertex_mark[v] = state.stamp;
    graph.for_all_edges(v, [&](Edge e) {
      if (std::exchange(state.edge_mark[e], state.stamp) != state.stamp && e != f)
        state.rivals.push_back(e);
    });
  }
  return std::any_of(state.rivals.begin(), state.rivals.end(), [&](Edge e) {
    bool covered = graph.weight(e) >= graph.weight(f);
    for (const Vertex v : graph.edge(e)) {
      if (!covered) break;
      graph.meter.spend();
      if (state.vertex_mark[v] == state.stamp) continue;
      graph.for_edges(v, [&](Edge g) { return covered = state.edge_mark[g] == state.stamp; });
    }
    return covered;
  });
}

}  // namespace hypermatch::detail
