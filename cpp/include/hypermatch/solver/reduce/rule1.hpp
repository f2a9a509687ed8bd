// The paper's Rule-1, with weights and capacities: edges that have at most one vertex left.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include "hypermatch/solver/reduce/reduction.hpp"

namespace hypermatch::detail {

/// The heaviest edge {v} is taken unless another edge wants v, which then pays that weight.
inline void transfer_weight(Reduction& state, Vertex v) {
  EditableGraph& graph = state.graph;
  Edge best = none;
  graph.for_all_edges(v, [&](Edge e) {
    if (graph.size(e) == 1 && (best == none || graph.weight(e) > graph.weight(best))) best = e;
  });
  const double weight = graph.weight(best);
  graph.for_all_edges(v, [&](Edge e) {
    graph.lower_weight(e, weight);
    if (graph.alive(e)) state.kernel.watched.push_back(e);
  });
  state.decide(best, none, weight);
}

/// With capacity b, an edge {v} among the b heaviest at v can replace one that fills v. And once
/// there are b such edges of any weight, nothing lighter than all of them is needed at v.
inline void take_heavy_singletons(Reduction& state, Vertex v) {
  EditableGraph& graph = state.graph;
  std::vector<std::pair<double, std::uint64_t>> ranked;
  graph.for_all_edges(v, [&](Edge e) {
    ranked.emplace_back(graph.weight(e), (std::uint64_t{graph.size(e) == 1} << 32U) | e);
  });
  graph.meter.spend(8 * ranked.size());
  std::sort(ranked.begin(), ranked.end(), std::greater<>());
  const std::size_t capacity = graph.capacity(v);
  std::size_t singletons = 0;
  for (std::size_t rank = 0; rank < ranked.size(); ++rank) {
    const auto e = static_cast<Edge>(ranked[rank].second);
    if (!graph.alive(e)) continue;
    if (singletons >= capacity) {
      graph.remove_edge(e);
    } else if (graph.size(e) == 1) {
      ++singletons;
      graph.urgent_edges.settle(e);
      if (rank >= capacity) continue;
      state.decide(e, none, graph.weight(e));
      graph.remove_edge(e);
      graph.use_capacity(v);
    }
  }
}

/// An edge with no vertex is taken. One with a single vertex is as in the paper's Rule-1.
inline void apply_rule1(Reduction& state, Edge e) {
  EditableGraph& graph = state.graph;
  if (!graph.alive(e)) return;
  if (graph.size(e) == 0) {
    state.decide(e, none, graph.weight(e));
    graph.remove_edge(e);
  } else if (const Vertex v = graph.edge(e)[0]; graph.capacity(v) == 1) {
    transfer_weight(state, v);
  } else {
    take_heavy_singletons(state, v);
  }
}

}  // namespace hypermatch::detail
