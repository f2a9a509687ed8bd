// A problem with further vertices of capacity 1, which rule out no matching.
#pragma once

#include <string_view>
#include <utility>
#include <vector>

#include "hypermatch/solver/state/subproblem.hpp"

namespace hypermatch::detail {

/// Keeps the vertices for which `keep` holds, and adds one for each of `cliques`, whose edges must
/// clash pair by pair. The edges keep their numbers. `step` names the caller to the witness check.
inline Hypergraph with_cliques(const Hypergraph& graph, const std::vector<Edges>& cliques,
                               FunctionRef<bool(Vertex)> keep, std::string_view step,
                               Control& control) {
  std::vector<Vertex> renamed(graph.num_vertices(), none);
  Array<Capacity> minimums;
  Array<Capacity> capacities;
  for (Vertex v = 0; v < renamed.size(); ++v) {
    if (!keep(v)) continue;
    renamed[v] = static_cast<Vertex>(capacities.size());
    minimums.push_back(graph.minimum(v));
    capacities.push_back(graph.capacity(v));
  }
  Meter meter(control);
  std::vector<std::vector<Vertex>> joined(graph.num_edges());
  for (const Edges& clique : cliques) {
    for (const Edge e : clique) joined[e].push_back(static_cast<Vertex>(capacities.size()));
    minimums.push_back(0);
    capacities.push_back(1);
    meter.spend(clique.size());
  }
  Array<Offset> offsets{0};
  Array<Vertex> pins;
  Array<double> weights(graph.num_edges());
  for (Edge e = 0; e < graph.num_edges(); ++e, meter.spend(8)) {
    for (const Vertex v : graph.edge(e)) {
      if (renamed[v] != none) pins.push_back(renamed[v]);
    }
    pins.insert(pins.end(), joined[e].begin(), joined[e].end());
    offsets.push_back(pins.size());
    weights[e] = graph.weight(e);
  }
  Hypergraph result(Trusted{}, std::move(offsets), std::move(pins), capacities.size());
  result.set_weights(std::move(weights));
  result.set_capacities(std::move(capacities));
  result.set_minimums(std::move(minimums));
  if (const Witness witness(graph); witness) {
    AuditLog::record(step, is_feasible(result, witness.edges));
    Witness::attach(result, witness.edges);
  }
  return result;
}

}  // namespace hypermatch::detail
