// Exact solution of a problem that is a bipartite graph, however it was given.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "hypermatch/core/incidence.hpp"
#include "hypermatch/core/matching.hpp"
#include "hypermatch/core/union_find.hpp"
#include "hypermatch/pairs/hungarian.hpp"
#include "hypermatch/pairs/push_relabel.hpp"

namespace hypermatch::detail {

/// For each vertex, whether it is on the left; or nothing, if an odd cycle rules that out.
inline std::optional<std::vector<bool>> two_colouring(const Hypergraph& graph, Control& control) {
  Meter meter(control);
  UnionFind sides(2 * graph.num_vertices());
  for (Edge e = 0; e < graph.num_edges(); ++e, meter.spend()) {
    const auto pins = graph.edge(e);
    sides.unite(2 * pins[0], 2 * pins[1] + 1);
    sides.unite(2 * pins[0] + 1, 2 * pins[1]);
    if (sides.find(2 * pins[0]) == sides.find(2 * pins[1])) return std::nullopt;
  }
  std::vector<bool> left(graph.num_vertices());
  for (Vertex v = 0; v < left.size(); ++v) left[v] = sides.find(2 * v) < sides.find(2 * v + 1);
  return left;
}

/// An optimum, if all capacities are 1, the edges form a bipartite graph and, with weights, the
/// Hungarian method needs no more than `work_limit` steps.
inline std::optional<Edges> solve_bipartite(const Hypergraph& graph, std::uint64_t work_limit,
                                            Control& control) {
  if (graph.has_capacities() || graph.num_pins() != 2 * graph.num_edges()) return std::nullopt;
  for (Edge e = 0; e < graph.num_edges(); ++e) {
    if (graph.edge(e).size() != 2) return std::nullopt;
  }
  const auto left = two_colouring(graph, control);
  if (!left) return std::nullopt;
  Meter meter(control);
  const Incidence incidence(graph, control);
  BipartiteGraph bipartite;
  bipartite.columns = graph.num_vertices();
  Edges edge_of_arc;
  for (Vertex v = 0; v < graph.num_vertices(); ++v) {
    if (!(*left)[v]) continue;
    for (const Edge e : incidence.at(v)) {
      meter.spend();
      if (graph.weight(e) <= 0) continue;
      bipartite.add_arc(graph.edge(e)[0] ^ graph.edge(e)[1] ^ v, graph.weight(e));
      edge_of_arc.push_back(e);
    }
    bipartite.end_row();
  }
  const auto arcs = graph.has_weights() ? max_weight_matching(bipartite, control, work_limit)
                                        : max_cardinality_matching(bipartite, control);
  if (!arcs) return std::nullopt;
  Edges edges;
  for (const std::uint32_t arc : *arcs) {
    if (arc != none) edges.push_back(edge_of_arc[arc]);
  }
  return edges;
}

}  // namespace hypermatch::detail
