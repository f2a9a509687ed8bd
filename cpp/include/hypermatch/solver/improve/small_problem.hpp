// The small-problem solver: a light pass of the steps up to here, for what a partial matching
// leaves open. Rounding is here too, as each of the two calls the other.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>

#include "hypermatch/solver/construct/decimation.hpp"
#include "hypermatch/solver/construct/rounding.hpp"
#include "hypermatch/solver/improve/improver.hpp"
#include "hypermatch/solver/price/pricing.hpp"
#include "hypermatch/solver/reduce/presolve.hpp"

namespace hypermatch::detail {

struct SmallProblemEffort {
  /// Few rounds of decimation, and one short annealing of this many steps a pin.
  static constexpr double pace = 20;
  static constexpr double heat = 0.2;
  static constexpr double steps_per_pin = 200;
  /// Beyond this many edges a problem is not small.
  static constexpr std::size_t most_edges = 50'000;
};

HYPERMATCH_SEPARABLE
Answer solve_small(const Hypergraph& graph, Context context);

/// Extends `fixed` by solving the edges that still fit, unless there are more than `most` of them.
inline void solve_residual(const Hypergraph& graph, Matching& fixed, std::size_t most,
                           Random& random, Control& control) {
  Edges fitting;
  Meter meter(control);
  for (Edge e = 0; e < graph.num_edges(); ++e, meter.spend()) {
    if (fixed.fits(e)) fitting.push_back(e);
    if (fitting.size() > most) return;
  }
  const Subproblem residual = extract(
      graph, std::move(fitting), [&](Vertex v) { return Limits{0, fixed.room(v)}; }, control);
  const Context context{&control, nullptr, nullptr, Effort::light, random.next()};
  fixed.offer_all(residual.original(solve_small(residual.graph, context).edges));
}

/// Fixes the edges that the relaxation is sure of. The rest is solved again if it is much smaller
/// than the whole, and otherwise taken in the order of the fractions.
inline Edges round_fractions(const Hypergraph& graph, const Array<float>& fractions, Random& random,
                             Control& control) {
  constexpr float sure = 0.8F;  // no two such edges can share a vertex of capacity 1, even roughly
  const Array<Edge> order = order_by_fraction(fractions, control);
  Matching matching = sure_edges(graph, order, fractions, sure);
  solve_residual(graph, matching, std::min(graph.num_edges() / 2, SmallProblemEffort::most_edges),
                 random, control);
  matching.offer_all(order);
  matching.complete(control);
  return matching.release();
}

/// Improves `best`, and returns the smaller problem that the prices leave, if they do.
inline std::optional<Reduced> search_small(const Hypergraph& graph, Answer& best, bool split,
                                           const Context& context) {
  using Limit = SmallProblemEffort;
  Control& control = *context.control;
  Incumbent incumbent(graph, best, split, control, [](double, double) {});
  Improver improver(graph, incumbent, context);
  std::optional<Reduced> after_fixing;
  until_stopped([&] {
    Decimation settings(graph, context.seed);
    settings.deadline = control.elapsed() + Decimation::share_of_time * context.time_left();
    settings.pace = Limit::pace;
    if (incumbent.open())
      incumbent.offer(completed(graph, construct(graph, settings, control).edges, control));
    if (!incumbent.open()) return;
    const Array<float> fractions = price(graph, incumbent, context).fractions;
    if (incumbent.open())
      incumbent.offer(round_fractions(graph, fractions, improver.random(), control));
    if (incumbent.open())
      improver.anneal(Limit::heat, Limit::steps_per_pin * double(graph.num_pins()), 1);
    if (incumbent.open()) after_fixing = incumbent.after_fixing();
  });
  best = incumbent.best();
  return after_fixing;
}

template <class>
Answer solve_small(const Hypergraph& graph, Context context) {
  PresolveStack stack(graph, {}, [](double, double) {});
  until_stopped([&] {
    while (true) {
      const bool split = presolve(stack, context) || worth_splitting(stack.graph());
      std::optional<Reduced> after_fixing =
          search_small(stack.graph(), stack.best(), split, context);
      if (!after_fixing) return;
      stack.push(std::move(*after_fixing));
    }
  });
  return stack.postsolved();
}

}  // namespace hypermatch::detail
