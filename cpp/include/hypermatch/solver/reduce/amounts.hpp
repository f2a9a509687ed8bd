// The reductions for a problem with quantities.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/core/matching.hpp"
#include "hypermatch/solver/state/incumbent.hpp"
#include "hypermatch/solver/state/presolve_stack.hpp"
#include "hypermatch/solver/state/subproblem.hpp"

namespace hypermatch::detail {

/// What the edges at a vertex use of it, and the simplest limits that allow the same choices.
struct Usage {
  Amount total = 0;
  Amount divisor = 0;
  Amount smallest = unlimited;
  Amount second_smallest = unlimited;

  void add(Amount amount) {
    total += amount;
    divisor = divisor == 1 ? 1 : std::gcd(divisor, amount);
    second_smallest = std::min(second_smallest, std::max(smallest, amount));
    smallest = std::min(smallest, amount);
  }

  /// Whether no two edges fit together, and any one meets the minimum.
  bool is_single(const Limits& limits) const {
    return smallest + second_smallest > limits.capacity && smallest >= limits.minimum;
  }

  /// An amount in the simpler terms; 0 if the vertex limits nothing.
  Amount restated(Amount amount, const Limits& limits) const {
    // Where all edges fit, what one has beyond the minimum is of no account.
    if (total <= limits.capacity) return divided_up(std::min(amount, limits.minimum));
    return is_single(limits) ? 1 : amount / divisor;
  }

  Limits restated(const Limits& limits) const {
    if (total > limits.capacity && is_single(limits)) return {limits.minimum > 0 ? 1 : 0, 1};
    return {divided_up(limits.minimum),
            std::min(limits.capacity, total) / std::max<Amount>(divisor, 1)};
  }

  Amount divided_up(Amount amount) const { return amount > 0 ? (amount - 1) / divisor + 1 : 0; }
};

/// Drops the edges that cannot be chosen and the vertices that limit nothing, and states each limit
/// in the smallest whole numbers. Gives nothing if a minimum is out of reach.
inline std::optional<Subproblem> simplify_amounts(const Hypergraph& graph, Control& control) {
  const Matching nothing(graph);
  const Witness witness(graph);
  Meter meter(control);
  Edges edges;
  std::vector<Usage> usage(graph.num_vertices());
  for (Edge e = 0; e < graph.num_edges(); ++e, meter.spend()) {
    if (graph.weight(e) <= useless_weight(graph) || !nothing.has_room(e)) continue;
    edges.push_back(e);
    graph.for_each_amount(e, [&](Vertex v, Amount amount) { usage[v].add(amount); });
  }
  const auto limits_of = [&](Vertex v) { return Limits{graph.least(v), graph.most(v)}; };
  std::vector<Vertex> renamed(usage.size(), none);
  Array<Amount> minimums;
  Array<Amount> capacities;
  for (Vertex v = 0; v < usage.size(); ++v) {
    if (graph.least(v) == 0 && usage[v].total <= graph.most(v)) continue;
    const Limits limits =
        usage[v].total < graph.least(v) ? Limits{1, 0} : usage[v].restated(limits_of(v));
    if (limits.minimum > limits.capacity) {
      witness.check_bound("amounts", -infinity);
      return std::nullopt;
    }
    renamed[v] = static_cast<Vertex>(minimums.size());
    minimums.push_back(limits.minimum);
    capacities.push_back(limits.capacity);
  }
  Array<Offset> offsets{0};
  Array<Vertex> pins;
  Array<Amount> amounts;
  Array<double> weights;
  for (const Edge e : edges) {
    graph.for_each_amount(e, [&](Vertex v, Amount amount) {
      if (renamed[v] == none) return;
      pins.push_back(renamed[v]);
      amounts.push_back(usage[v].restated(amount, limits_of(v)));
    });
    offsets.push_back(pins.size());
    weights.push_back(graph.weight(e));
    meter.spend();
  }
  Hypergraph rest(Trusted{}, std::move(offsets), std::move(pins), minimums.size());
  rest.set_weights(std::move(weights));
  rest.set_quantities(Trusted{}, std::move(amounts));
  rest.set_least(std::move(minimums));
  rest.set_most(std::move(capacities));
  witness.hand_on(rest, edges);
  if (witness) witness.check_bound("amounts", Witness(rest).weight + witness.margin);
  return Subproblem{std::move(rest), std::move(edges)};
}

/// The problem on the promising edges, less those that every better matching holds, if at most this
/// share of all is left. A matching without an edge falls short of the bound by that edge's
/// reduced cost.
inline std::optional<Reduced> with_sure_edges_fixed(const Incumbent& incumbent, double most) {
  if (!incumbent.has_matching()) return std::nullopt;
  const Hypergraph& graph = incumbent.graph();
  const Certificate& certificate = incumbent.certificate();
  const Answer& best = incumbent.best();
  const double target = best.weight + incumbent.grain.step();
  const std::vector<bool> chosen = membership(best.edges, graph.num_edges());
  const double enough = -least_reduced_cost(target, certificate.total());
  Edges sure;
  Edges open;
  for (const Edge e : incumbent.promising_edges()) {
    const bool needed =
        chosen[e] && reduced_cost(graph, certificate.prices().data(), e) * (1 - 1e-9) >
                         enough + 1e-12 * std::abs(graph.weight(e));
    (needed ? sure : open).push_back(e);
  }
  if (double(open.size()) > most * double(graph.num_edges())) return std::nullopt;
  const Witness witness(graph);
  const bool held =
      std::includes(witness.edges.begin(), witness.edges.end(), sure.begin(), sure.end());
  if (witness)
    AuditLog::record("sure edges", held || !witness.reaches(better_than(graph, best.edges,
                                                                        incumbent.grain.step())));
  Subproblem rest = extract_beside(graph, std::move(open), loads(graph, sure), incumbent.control());
  const Edges start = rest.inside(best.edges, graph);
  Reduced level = beside_fixed(graph, std::move(rest), std::move(sure));
  start_from(level, start, best.bound, incumbent.control());
  return level;
}

}  // namespace hypermatch::detail
