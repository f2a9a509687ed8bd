// Exact solution of a problem whose edges have at most two members, by the algorithm that suits it.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/core/attributes.hpp"
#include "hypermatch/core/bounds.hpp"
#include "hypermatch/pairs/bipartite.hpp"
#include "hypermatch/pairs/cardinality.hpp"
#include "hypermatch/pairs/weighted_blossom.hpp"

namespace hypermatch::detail {

struct PairSolution {
  /// Unless the run was stopped, they meet as much of the minimums as any matching, then fill as
  /// many places, and then weigh as much, but for `slack`.
  Edges edges;
  /// What rounding the weights may have lost; infinite if the run was stopped.
  double slack = infinity;
  /// Whether that is well within the tolerance of a proof.
  bool exact = false;

  /// On the matchings that serve and fill as much.
  double bound(const Hypergraph& graph) const {
    Grain grain;
    for (const Edge e : edges) grain.add(std::abs(graph.weight(e)), std::abs(graph.weight(e)));
    const double margin =
        slack == 0 && grain.step() > 0 ? 0 : 0x1p-48 * total_magnitude(graph, edges);
    return total_weight(graph, edges) + (slack + margin);
  }

  void judge(const Hypergraph& graph, double rounding) {
    // The reductions leave only a small margin for the problems that they hand over.
    const double tolerance = useless_weight(graph) == 0 ? 1e-13 : 0.1 * optimality_tolerance;
    slack = rounding;
    exact =
        slack == 0 || (slack <= tolerance * total_magnitude(graph, edges) && slack < Grain::finest);
  }
};

inline bool has_only_pairs(const Hypergraph& graph) {
  if (graph.num_parts() > 0 || graph.num_pins() > 2 * graph.num_edges())
    return graph.num_pins() <= 2 * graph.num_edges();
  for (Edge e = 0; e < graph.num_edges(); ++e) {
    if (graph.edge(e).size() > 2) return false;
  }
  return true;
}

/// Does nothing if `Number` has too few bits to be worth a try.
template <class Number>
void solve_network(const Hypergraph& graph, const Array<Capacity>& places, double largest,
                   const std::optional<std::vector<bool>>& rows, PairSolution& solution,
                   Control& control) {
  const Units<Number> units(graph, largest, std::accumulate(places.begin(), places.end(), 0.0));
  if (!units.precise) return;
  Network<Number> network(graph, places, units, control);
  bool finished = false;
  if (rows) {
    Flow<Number> flow(network, *rows, graph.num_edges());
    flow.price_columns();
    finished = until_stopped([&] { optimise(flow, control); });
    if (finished || solution.slack == infinity) solution.edges = flow.edges(graph);
  } else {
    WeightedBlossom<Number> matcher(network, control);
    finished = until_stopped([&] { matcher.run(); });
    if (finished || solution.slack == infinity) solution.edges = matcher.release([](Vertex) {});
  }
  if (finished) solution.judge(graph, units.slack(graph, solution.edges));
}

/// Nothing if an edge has more than two members, or there are both an odd cycle and capacities.
HYPERMATCH_SEPARABLE std::optional<PairSolution> solve_pairs(const Hypergraph& graph,
                                                             Control& control) {
  if (!has_only_pairs(graph)) return std::nullopt;
  PairSolution solution;
  if (!graph.has_weights() && !graph.has_capacities() && useless_weight(graph) == 0 &&
      graph.num_pins() == 2 * graph.num_edges()) {
    CardinalityMatcher matcher(graph, control);
    if (until_stopped([&] { matcher.run(); })) solution = {{}, 0, true};
    solution.edges = matcher.release();
    return solution;
  }
  Array<Capacity> places(graph.num_vertices(), 0);
  Edges empty;
  double largest = 0;
  for (Edge e = 0; e < graph.num_edges(); ++e) {
    if (!is_candidate(graph, e)) continue;
    if (graph.edge(e).empty()) empty.push_back(e);
    largest = std::max(largest, std::abs(graph.weight(e)));
    for (const Vertex v : graph.edge(e)) places[v] += places[v] < graph.capacity(v) ? 1 : 0;
  }
  bool possible = true;
  until_stopped([&] {
    const std::optional<std::vector<bool>> rows = find_rows(graph, places, control);
    possible = rows || *std::max_element(places.begin(), places.end()) <= 1;
    if (possible) solve_network<std::int64_t>(graph, places, largest, rows, solution, control);
    if (possible && !solution.exact)
      solve_network<Wide>(graph, places, largest, rows, solution, control);
  });
  solution.edges.insert(solution.edges.end(), empty.begin(), empty.end());
  return possible ? std::optional(std::move(solution)) : std::nullopt;
}

}  // namespace hypermatch::detail
