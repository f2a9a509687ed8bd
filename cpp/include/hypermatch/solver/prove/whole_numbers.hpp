// A problem whose edges are chosen many times. Its relaxation has one column for each run of
// multiples, and some best counts usually lie close to that optimum. So a small window around it is
// solved, however large the counts are.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "hypermatch/core/order.hpp"
#include "hypermatch/solver/price/relaxation.hpp"
#include "hypermatch/solver/price/sweeps.hpp"
#include "hypermatch/solver/reduce/multiples.hpp"
#include "hypermatch/solver/state/context.hpp"
#include "hypermatch/solver/state/goals.hpp"
#include "hypermatch/solver/state/presolve_stack.hpp"

namespace hypermatch::detail {

class WholeNumbers {
 public:
  WholeNumbers(const Hypergraph& graph, const Multiples& runs, const Context& context)
      : graph_(&graph), runs_(&runs), context_(context), counts_(runs.size(), 0) {}

  void improve(Answer& best, const Report& report) {
    const PhaseTimer timer(context_, "bound");
    const double bound = graph_->num_vertices() <= SimplexRule::most_vertices ? relax_by_simplex()
                                                                              : relax_by_sweeps();
    Witness(*graph_).check_bound("whole numbers", bound);
    best.bound = std::min(best.bound, Grain(*graph_).round_down(bound));
    if (best.bound == -infinity) return;
    for (const double shift : {0.5, 1e-6, 1 - 1e-6}) offer(rounded(shift, 0), best, report);
    if (is_settled(*graph_, best)) return;
    const std::vector<Amount> low = rounded(1e-6, -1);
    const std::vector<Amount> high = rounded(1 - 1e-6, 1);
    Edges owners;
    for (Edge run = 0; run < low.size(); ++run)
      owners.insert(owners.end(), std::size_t(high[run] - low[run]), run);
    const std::optional<Hypergraph> window =
        above(low, owners, std::vector<Amount>(owners.size(), 1));
    if (!window) return;
    Answer start = first_answer(*window, {}, *context_.control);
    // This only ends the search early, as the window's bounds say nothing of the whole.
    const Edges below = runs_->edges_for(low);
    const double margin = Grain(*graph_).step() > 0 ? 0 : 1e-12 * total_magnitude(*graph_, below);
    start.bound = std::min(start.bound, best.bound - total_weight(*graph_, below) + margin);
    Context inner = context_.fixed(0.5);
    inner.is_window = true;
    const Answer answer = context_.solve(*window, start, inner, ignore);
    std::vector<Amount> counts = low;
    for (const Edge e : answer.edges) ++counts[owners[e]];
    offer(counts, best, report);
  }

 private:
  std::vector<Amount> rounded(double shift, Amount step) const {
    std::vector<Amount> counts(runs_->size());
    for (std::size_t run = 0; run < counts.size(); ++run) {
      const double count = std::floor(counts_[run] + shift) + double(step);
      counts[run] = count > 0 ? Amount(std::min(count, double(runs_->most[run]))) : 0;
    }
    return counts;
  }

  void offer(const std::vector<Amount>& counts, Answer& best, const Report& report) const {
    Edges edges = runs_->edges_for(counts);
    const double weight = total_weight(*graph_, edges);
    if (weight > best.weight && is_feasible(*graph_, edges))
      best = {std::move(edges), weight, best.bound};
    report(best.weight, best.bound);
  }

  /// The problem of adding to the counts `low`, with these multiples of the runs `owners`. Nothing
  /// if those counts do not fit.
  std::optional<Hypergraph> above(const std::vector<Amount>& low, const Edges& owners,
                                  const std::vector<Amount>& multiples) const {
    const Hypergraph& graph = *graph_;
    const std::vector<Amount> load = loads(graph, runs_->edges_for(low));
    Array<Offset> offsets{0};
    Array<Vertex> pins;
    Array<Amount> amounts;
    Array<double> weights;
    for (std::size_t i = 0; i < owners.size(); ++i) {
      graph.for_each_amount(runs_->units[owners[i]], [&](Vertex v, Amount amount) {
        pins.push_back(v);
        amounts.push_back(amount * multiples[i]);
      });
      offsets.push_back(pins.size());
      weights.push_back(graph.weight(runs_->units[owners[i]]) * double(multiples[i]));
    }
    for (Vertex v = 0; v < load.size(); ++v) {
      if (load[v] > graph.most(v)) return std::nullopt;
    }
    Hypergraph result(Trusted{}, std::move(offsets), std::move(pins), graph.num_vertices());
    result.set_weights(std::move(weights));
    result.set_quantities(Trusted{}, std::move(amounts));
    result.set_least(amounts_by_vertex(
        graph, [&](Vertex v) { return std::max<Amount>(graph.least(v) - load[v], 0); }));
    result.set_most(amounts_by_vertex(
        graph, [&](Vertex v) { return std::min(graph.most(v), places_[v]) - load[v]; }));
    return result;
  }

  /// What no counts exceed, from any prices in the units of `priced`. With `scale` 0, a result
  /// below 0 proves that there are none.
  double bound_from(const Hypergraph& priced, const double* given, double scale) const {
    const Hypergraph& graph = *graph_;
    Array<double> prices(graph.num_vertices());
    Sum bound;
    for (Vertex v = 0; v < prices.size(); ++v) {
      prices[v] = std::isfinite(given[v]) ? given[v] / priced.unit(v) : 0;
      if (graph.least(v) == 0) prices[v] = std::max(prices[v], 0.0);
      if (graph.most(v) >= places_[v]) prices[v] = std::min(prices[v], 0.0);
      bound.add_with_margin(prices[v] * double(prices[v] > 0 ? graph.most(v) : graph.least(v)));
    }
    for (std::size_t run = 0; run < runs_->size(); ++run) {
      const Edge e = runs_->units[run];
      Payment payment;
      graph.for_each_amount(
          e, [&](Vertex v, Amount amount) { payment.add(double(amount) * prices[v]); });
      const double weight =
          scale * (graph.weight(e) + Multiples::rounding * std::abs(graph.weight(e)));
      bound.add(std::max(payment.left_of(weight, graph.edge(e).size()), 0.0) *
                double(runs_->most[run]));
    }
    return bound.value();
  }

  /// These two set `counts_`, and return a bound.
  double relax_by_simplex() {
    const std::size_t size = runs_->size();
    const Hypergraph units =
        above(std::vector<Amount>(size, 0), all_edges(size), std::vector<Amount>(size, 1)).value();
    for (Vertex v = 0; v < places_.size(); ++v) {
      if (units.least(v) > units.most(v)) return -infinity;
    }
    LinearProgram lp(units, all_edges(size), 0);
    for (std::size_t j = lp.rows(); j < lp.size(); ++j)
      lp.upper[j] = double(runs_->most[lp.columns->edge(j)]);
    DualSimplex simplex(*context_.control);
    const std::size_t pivots = 1000 + 20 * lp.rows();
    LpStatus status = simplex.solve(lp, -infinity, pivots);
    if (status == LpStatus::optimal) {
      lp.remove_noise();
      status = simplex.solve(lp, -infinity, pivots);
    }
    if (status == LpStatus::infeasible && bound_from(units, simplex.ray(), 0) < 0) return -infinity;
    simplex.refresh(lp);
    for (std::size_t j = lp.rows(); j < lp.size(); ++j)
      counts_[lp.columns->edge(j)] = lp.resting_value(j);
    for (std::size_t i = 0; i < lp.rows(); ++i) {
      if (lp.basis[i] >= lp.rows()) counts_[lp.columns->edge(lp.basis[i])] = lp.values[i];
    }
    return bound_from(units, lp.prices.data(), 1);
  }

  /// The sweeps give few digits, so they run on ever narrower ranges around their last counts.
  double relax_by_sweeps() {
    constexpr Amount narrowing = 8;
    constexpr double sweeps_in_a_round = 2000;
    double bound = infinity;
    Array<double> prices(graph_->num_vertices(), 0);  // for each whole amount
    for (Amount radius = *std::max_element(runs_->most.begin(), runs_->most.end()); radius >= 1;
         radius /= narrowing) {
      const std::vector<Amount> low = rounded(0.0, -radius);
      std::vector<Amount> width = rounded(1.0, radius);
      for (std::size_t run = 0; run < width.size(); ++run) width[run] -= low[run];
      const std::optional<Hypergraph> ranges = above(low, all_edges(low.size()), width);
      if (!ranges) break;
      Sweeps sweeps{prices, Array<float>(low.size())};
      for (Vertex v = 0; v < prices.size(); ++v) sweeps.prices[v] *= ranges->unit(v);
      for (std::size_t run = 0; run < low.size(); ++run)
        sweeps.fractions[run] = float((counts_[run] - double(low[run])) / double(width[run]));
      sweeps.run(*ranges, sweeps_in_a_round, *context_.control);
      for (Vertex v = 0; v < prices.size(); ++v) prices[v] = sweeps.prices[v] / ranges->unit(v);
      for (std::size_t run = 0; run < low.size(); ++run)
        counts_[run] = double(low[run]) + sweeps.fractions[run] * double(width[run]);
      bound = std::min(bound, bound_from(*ranges, sweeps.prices.data(), 1));
    }
    return bound;
  }

  const Hypergraph* graph_;
  const Multiples* runs_;
  Context context_;
  Array<Amount> places_ = totals();
  std::vector<double> counts_;

  /// The load of each vertex if every edge were chosen.
  Array<Amount> totals() const {
    const std::vector<Amount> load = loads(*graph_, runs_->edges_for(runs_->most));
    return {load.begin(), load.end()};
  }
};

}  // namespace hypermatch::detail
