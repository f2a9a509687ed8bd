// The linear relaxation of a problem as it was given.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/core/progress.hpp"
#include "hypermatch/solver/price/relaxation.hpp"
#include "hypermatch/solver/state/goals.hpp"

namespace hypermatch {

/// With weights, each edge's reduced cost is its weight less its vertices' prices, and
///
///   bound = sum of price * (price > 0 ? capacity : minimum) + sum of max(0, reduced cost).
///
/// With quantities, an edge pays each price times its amount. With costs, the same holds with < and
/// min. An included edge adds its reduced cost whatever its sign, an excluded one nothing. With a
/// fill, each filled vertex of an edge adds `fill_price` to its reduced cost, and `fill_price *
/// filled` comes off the bound.
struct Relaxed {
  double bound = 0;
  Array<double> fractions;  // by edge
  Array<double> prices;     // by vertex
  /// The bound is on matchings that fill at least this many places.
  std::size_t filled = 0;
  double fill_price = 0;
  /// Whether the fractions keep all limits, and their value meets the bound, within one part in
  /// 100,000.
  bool converged = false;
};

namespace detail {

inline constexpr double relaxation_tolerance = 1e-5;

struct LinearSolution {
  Certificate certificate;
  Array<double> fractions;
  bool infeasible = false;
};

/// Whether `fractions` keep the limits, fill `filled` places and weigh `bound`, within `tolerance`
/// of each. The weight is measured by the magnitudes of its terms, which may cancel.
inline bool is_optimal_fraction(const Hypergraph& graph, const Array<double>& fractions,
                                double bound, double filled, double tolerance) {
  std::vector<double> load(graph.num_vertices(), 0);
  double weight = 0;
  double magnitude = 0;
  double largest = 0;
  for (Edge e = 0; e < graph.num_edges(); ++e) {
    if (graph.weight(e) != forbidden) largest = std::max(largest, std::abs(graph.weight(e)));
    if (fractions[e] == 0) continue;
    weight += fractions[e] * graph.weight(e);
    magnitude += fractions[e] * std::abs(graph.weight(e));
    graph.for_each_share(e, [&](Vertex v, double share) { load[v] += share * fractions[e]; });
  }
  double places = 0;
  for (Vertex v = 0; v < load.size(); ++v) {
    const double allowed = std::clamp(load[v], graph.lower(v), graph.upper(v));
    if (std::abs(load[v] - allowed) > tolerance * std::max(allowed, 1.0)) return false;
    places += graph.is_filled(v) ? load[v] * graph.unit(v) : 0;
  }
  const double scale = magnitude > 0 ? magnitude : largest > 0 ? largest : 1;
  return places >= filled * (1 - tolerance) && std::abs(bound - weight) <= tolerance * scale;
}

inline LinearSolution solve_linear(const Hypergraph& given, double most_work, Control& control) {
  // The primal-dual method would go on for ever where the problem is infeasible or badly scaled.
  const auto pins = double(given.num_pins());
  const double usual = std::min(2e9, 1e6 * pins) + 2e4 * pins;
  const RelaxationEffort effort{
      0, std::min(control.has_time_limit() && pins > 1000 ? infinity : usual, most_work)};
  Hypergraph graph = given;
  Array<Amount> places = places_of(given);
  for (Vertex v = 0; v < places.size(); ++v) {
    if (places[v] < given.least(v)) return {{}, {}, true};
    // One more than its edges keeps a vertex slack, and its price 0.
    places[v] += places[v] < given.most(v) ? 1 : 0;
  }
  graph.set_most(std::move(places));
  Control unstoppable(1);
  const Components whole(graph, false, unstoppable);
  const Incidence incidence(graph, unstoppable);
  Relaxation relaxation(graph, incidence, 0, control);
  LinearSolution solution{certify(given, relaxation.prices, whole, unstoppable),
                          Array<double>(graph.num_edges(), 0)};
  const auto consider = [&](Array<double> prices) {
    for (Vertex v = 0; v < prices.size(); ++v) {
      if (graph.most(v) < given.most(v)) prices[v] = std::min(prices[v], 0.0);
    }
    Certificate certificate = certify(given, std::move(prices), whole, control);
    if (certificate.total() <= solution.certificate.total())
      solution.certificate = std::move(certificate);
  };
  until_stopped([&] {
    relaxation.solve(effort, [&] {
      consider(relaxation.prices);
      if (relaxation.lp) consider(relaxation.exact_prices());
      std::fill(solution.fractions.begin(), solution.fractions.end(), 0.0);
      relaxation.for_each_fraction(
          [&](Edge e, double fraction) { solution.fractions[e] = std::clamp(fraction, 0.0, 1.0); });
      solution.infeasible = relaxation.infeasible || is_ray(graph, relaxation.prices.data());
      // With a margin, as the caller's prices and bound are derived once more.
      return !solution.infeasible &&
             !is_optimal_fraction(given, solution.fractions, solution.certificate.total(), 0,
                                  0.5 * relaxation_tolerance);
    });
  });
  return solution;
}

/// The weight of `fractions`, once each is cut down so far that no capacity is exceeded.
inline double weight_within_capacities(const Hypergraph& graph, const Array<double>& fractions) {
  std::vector<double> load(graph.num_vertices(), 0);
  for (Edge e = 0; e < graph.num_edges(); ++e)
    graph.for_each_share(e, [&](Vertex v, double share) { load[v] += share * fractions[e]; });
  Sum weight;
  for (Edge e = 0; e < graph.num_edges(); ++e) {
    double kept = 1;
    for (const Vertex v : graph.edge(e)) {
      if (!graph.is_plain(v) && load[v] > graph.upper(v))
        kept = std::min(kept, graph.upper(v) / load[v]);
    }
    if (fractions[e] > 0) weight.add(kept * fractions[e] * graph.weight(e));
  }
  return weight.value();
}

/// The price of the last vertex, which limits the free places. A vertex that could leave more of
/// them free than that allows has taken over a part of this price.
inline double fill_price(const Hypergraph& graph, const Array<double>& prices, std::size_t filled) {
  const Array<Amount> places = places_of(graph);
  double free = -double(filled);
  for (Vertex v = 0; v < places.size(); ++v) free += graph.is_filled(v) ? double(places[v]) : 0;
  double price = std::max(prices.back(), 0.0);
  for (Vertex v = 0; v < places.size(); ++v) {
    if (graph.is_filled(v) && double(places[v] - graph.least(v)) > free)
      price = std::max(price, -prices[v]);
  }
  return price;
}

inline Relaxed relax(const Hypergraph& graph, const Options& options) {
  check_minimums(graph);
  check_fill(graph);
  Control control = control_for(options);
  const Hypergraph rest = restricted(graph, options.include, options.exclude);
  const auto solve = [&](const Hypergraph& problem) {
    LinearSolution solution = solve_linear(problem, options.parameters.most_work, control);
    if (solution.infeasible) throw Uncovered(true, shortfalls(graph, options.include), {});
    return solution;
  };
  Relaxed result;
  LinearSolution solution;
  result.converged = true;
  bool by_total = false;  // whether the fill is a vertex of its own, whose price is the reward
  if (rest.has_fill()) {
    const Hypergraph counted = weighed_by(rest, [&](Vertex v) { return rest.is_filled(v); });
    const LinearSolution fullest = solve(counted);
    const double reached = std::min(weight_within_capacities(counted, fullest.fractions) + 1e-3,
                                    fullest.certificate.total() + 1e-9);
    const Fill fill = Fill::of_each_vertex(rest);
    Hypergraph stated;
    // Fractions keep the minimums only within a tolerance, so they may claim a little too much.
    for (const double share : {1.0, 1 - 1e-7, 1 - 0.5 * relaxation_tolerance, 0.99, 0.0}) {
      result.filled = static_cast<std::size_t>(std::max(share * reached, 0.0));
      stated = fill.at_least(rest, double(result.filled));
      solution = solve_linear(stated, options.parameters.most_work, control);
      if (!solution.infeasible) break;
    }
    if (solution.infeasible) solve(stated);
    by_total = fill.counts_amounts();
    result.converged =
        is_optimal_fraction(counted, fullest.fractions, fullest.certificate.total(), 0,
                            relaxation_tolerance) &&
        double(result.filled) + 1 >= (1 - relaxation_tolerance) * fullest.certificate.total();
    const Array<double>& prices = solution.certificate.prices();
    result.fill_price = by_total ? std::max(-prices.back(), 0.0) / stated.unit(prices.size() - 1)
                                 : fill_price(rest, prices, result.filled);
  } else {
    solution = solve(rest);
  }
  result.fractions.assign(
      solution.fractions.begin(),
      solution.fractions.begin() + static_cast<std::ptrdiff_t>(graph.num_edges()));
  result.prices.resize(graph.num_vertices());
  Array<double> net(
      graph.num_vertices());  // what an edge pays at a vertex, after the reward for filling it
  Sum bound;
  const std::vector<Amount> load = loads(graph, options.include);
  const Array<Amount> places = places_of(rest);
  for (Vertex v = 0; v < net.size(); ++v) {
    const double reward = rest.is_filled(v) ? result.fill_price * graph.unit(v) : 0;
    double price = solution.certificate.prices()[v] + (by_total ? 0 : reward);
    // Where a limit cannot bind, the edges' own bounds of 0 and 1 take over its price.
    if (price > 0 ? places[v] < rest.most(v) : rest.minimum(v) == 0) price = 0;
    result.prices[v] = price / graph.unit(v);
    net[v] = price - reward;
    result.filled += rest.is_filled(v) ? std::size_t(load[v]) : 0;
    bound.add_with_margin(income(graph, v, price));
  }
  bound.add_with_margin(-result.fill_price * double(result.filled));
  for (Edge e = 0; e < graph.num_edges(); ++e) {
    if (rest.weight(e) != forbidden) bound.add(std::max(reduced_cost(graph, net.data(), e), 0.0));
  }
  for (const Edge e : options.include) {
    bound.add_with_margin(reduced_cost(graph, net.data(), e));
    result.fractions[e] = 1;
  }
  result.converged =
      result.converged && is_optimal_fraction(graph, result.fractions, bound.value(),
                                              double(result.filled), relaxation_tolerance);
  const double sign = graph.has_costs() ? -1 : 1;
  result.bound = 0 + sign * (bound.value() + 0x1p-48 * std::abs(bound.value()));
  result.fill_price = 0 + sign * result.fill_price;
  for (double& price : result.prices) price = 0 + sign * price;
  return result;
}

}  // namespace detail

/// Uses `time_limit`, `threads`, `interrupt`, `include` and `exclude`. Throws `Uncovered` if not
/// even fractions can meet the minimums.
inline Relaxed relax(const Hypergraph& graph, const Options& options = {}) {
  return detail::relax(graph, options);
}

}  // namespace hypermatch
