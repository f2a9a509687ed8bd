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
#include "hypermatch/core/function_ref.hpp"
#include "hypermatch/core/witness.hpp"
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
  /// Of the edges, unless the run was stopped.
  std::vector<double> weights{};

  /// On the matchings that serve and fill as much.
  double bound(const Hypergraph& graph) const {
    const Grain grain(graph, edges);
    const double margin =
        slack == 0 && grain.step() > 0 ? 0 : 0x1p-48 * total_magnitude(graph, edges);
    return total_weight(graph, edges) + (slack + margin);
  }

  void judge(const Hypergraph& graph, double rounding) {
    weights.clear();
    for (const Edge e : edges) weights.push_back(graph.weight(e));
    slack = rounding;
    exact = slack == 0 || (is_close(graph) && slack < Grain::finest);
  }

  bool is_close(const Hypergraph& limits) const {
    // The reductions leave only a small margin for the problems that they hand over.
    const double tolerance = useless_weight(limits) == 0 ? 1e-13 : 0.1 * optimality_tolerance;
    return slack <= tolerance * magnitude();
  }

  double magnitude() const {
    double total = 0;
    for (const double weight : weights) total += std::abs(weight);
    return total;
  }
};

/// The extremes of a problem's weights, and the most edges that a matching can have.
struct PairScale {
  double largest = 0;  // in magnitude
  double highest = 0;
  double places = 0;
};

/// Solves in as few bits as are exact; `solve(wide, reach)` lets no weight count beyond `reach`.
///
/// A huge stand-in for "forbidden" rounds all other weights away, even in 128 bits. The problem is
/// then solved again with a reach just beyond any total of the weights that lost their digits.
/// Raising a weight to -reach keeps the result a bound, and where a stand-in cannot be avoided, as
/// few as possible are still used.
inline PairSolution solve_in_integers(const Hypergraph& limits, const PairScale& scale,
                                      FunctionRef<PairSolution(bool, double)> solve,
                                      Control& control) {
  PairSolution best = solve(false, scale.largest);
  for (double reach = scale.largest > 0 ? scale.largest : 1;
       !best.exact && reach > 0 && !control.stopped();) {
    PairSolution next = solve(true, reach);
    if (next.slack == infinity) return best.slack < infinity || next.edges.empty() ? best : next;
    if (reach < scale.highest) next = {next.edges, infinity, false, next.weights};
    Sum lead;
    for (const double weight : next.weights) lead.add(weight);
    for (const double weight : best.weights) lead.add(-weight);
    if (next.exact || best.slack == infinity || lead.value() >= 0) {
      next.slack = std::min(next.slack, best.slack);
      best = std::move(next);
    }
    const double coarse = 0x1p-30 * reach / (scale.places + 1);
    reach = 0;
    for (const double weight : best.weights)
      reach = std::max(reach, std::abs(weight) < coarse ? std::abs(weight) : 0);
    reach *= 4 * (scale.places + 1);
  }
  // Totals of this size are not exact in any case.
  best.exact = best.exact || (best.magnitude() >= 0x1p53 && best.is_close(limits));
  return best;
}

inline bool has_only_pairs(const Hypergraph& graph) {
  if (graph.has_quantities()) return false;
  if (graph.num_parts() > 0 || graph.num_pins() > 2 * graph.num_edges())
    return graph.num_pins() <= 2 * graph.num_edges();
  for (Edge e = 0; e < graph.num_edges(); ++e) {
    if (graph.edge(e).size() > 2) return false;
  }
  return true;
}

/// Gives no edges if `Number` has too few bits to be worth a try.
template <class Number>
PairSolution solve_network(const Hypergraph& graph, const Array<Capacity>& places, double reach,
                           const std::optional<std::vector<bool>>& rows, Control& control) {
  PairSolution solution;
  const Units<Number> units(graph, reach, std::accumulate(places.begin(), places.end(), 0.0));
  if (!units.precise) return solution;
  until_stopped([&] {
    Network<Number> network(graph, places, units, control);
    bool finished = false;
    if (rows) {
      Flow<Number> flow(network, *rows, graph.num_edges());
      flow.price_columns();
      finished = until_stopped([&] { optimise(flow, control); });
      solution.edges = flow.edges(graph);
    } else {
      WeightedBlossom<Number> matcher(network, control);
      finished = until_stopped([&] { matcher.run(); });
      solution.edges = matcher.release([](Vertex) {});
    }
    if (finished) solution.judge(graph, units.slack(graph, solution.edges));
  });
  return solution;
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
  PairScale scale;
  for (Edge e = 0; e < graph.num_edges(); ++e) {
    if (!is_candidate(graph, e)) continue;
    if (graph.edge(e).empty()) empty.push_back(e);
    scale.largest = std::max(scale.largest, std::abs(graph.weight(e)));
    scale.highest = std::max(scale.highest, graph.weight(e));
    for (const Vertex v : graph.edge(e)) places[v] += places[v] < graph.capacity(v) ? 1 : 0;
  }
  bool possible = true;
  until_stopped([&] {
    const std::optional<std::vector<bool>> rows = find_rows(graph, places, control);
    possible = rows || *std::max_element(places.begin(), places.end()) <= 1;
    if (!possible) return;
    scale.places = std::accumulate(places.begin(), places.end(), 0.0);
    const auto solve = [&](bool wide, double reach) {
      return wide ? solve_network<Wide>(graph, places, reach, rows, control)
                  : solve_network<std::int64_t>(graph, places, reach, rows, control);
    };
    solution = solve_in_integers(graph, scale, solve, control);
  });
  solution.edges.insert(solution.edges.end(), empty.begin(), empty.end());
  if (const Witness witness(graph); witness && solution.slack < infinity) {
    const bool fuller = count_filled(graph, witness.edges) > count_filled(graph, solution.edges);
    AuditLog::record("pairs", is_feasible(graph, solution.edges) && !fuller);
    if (count_filled(graph, witness.edges) == count_filled(graph, solution.edges))
      witness.check_bound("pairs", solution.bound(graph));
  }
  return possible ? std::optional(std::move(solution)) : std::nullopt;
}

}  // namespace hypermatch::detail
