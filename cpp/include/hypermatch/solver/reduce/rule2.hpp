// The paper's Rule-2, with weights: a vertex of degree 2 whose two neighbours merge.
#pragma once

#include <algorithm>
#include <array>
#include <utility>

#include "hypermatch/solver/reduce/reduction.hpp"

namespace hypermatch::detail {

/// For edges {v, a} and {v, b} of one weight, which no edge at a exceeds,
/// and capacities of 1: some optimum holds one of the two, so a and b become one vertex.
inline bool apply_rule2(Reduction& state, Vertex v) {
  EditableGraph& graph = state.graph;
  if (graph.degree(v) != 2 || graph.capacity(v) != 1) return false;
  std::array<Edge, 2> pair{none, none};
  graph.for_all_edges(v, [&](Edge e) { pair[pair[0] == none ? 0 : 1] = e; });
  if (graph.size(pair[0]) != 2 || graph.size(pair[1]) != 2) return false;
  const auto other = [&](Edge e) { return graph.edge(e)[graph.edge(e)[0] == v ? 1 : 0]; };
  // Renaming the vertex of lower degree keeps chains of merges near linear.
  if (graph.degree(other(pair[0])) > graph.degree(other(pair[1]))) std::swap(pair[0], pair[1]);
  const Vertex a = other(pair[0]);
  const Vertex b = other(pair[1]);
  const double weight = graph.weight(pair[0]);
  bool holds =
      a != b && weight == graph.weight(pair[1]) && graph.capacity(a) == 1 && graph.capacity(b) == 1;
  graph.for_edges(a, [&](Edge e) { return holds = holds && graph.weight(e) <= weight; });
  if (!holds) return false;
  graph.remove_edge(pair[0]);
  graph.remove_edge(pair[1]);
  graph.for_all_edges(a, [&](Edge e) {
    const auto pins = graph.edge(e);
    if (std::find(pins.begin(), pins.end(), b) != pins.end()) {
      graph.remove_edge(e);
    } else {
      state.kernel.watched.push_back(e);
    }
  });
  state.decide(pair[0], pair[1], weight);
  graph.rename(a, b);
  return true;
}

}  // namespace hypermatch::detail
