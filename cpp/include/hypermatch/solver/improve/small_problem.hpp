// The small-problem solver: a light pass of the steps up to here, for what a partial matching
// leaves open. Rounding is here too, as each of the two calls the other.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>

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

inline Answer solve_small(const Hypergraph& graph, Answer best, const Context& context);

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
  fixed.offer_all(residual.lift(solve_small(residual.graph, {}, context).edges));
}

/// Fixes the edges whose fraction is at least `sure`. The rest is solved again if it is much
/// smaller than the whole, and otherwise taken in the order of the fractions.
inline Edges round_fractions(const Hypergraph& graph, const Array<float>& fractions, float sure,
                             Random& random, Control& control) {
  const Array<Edge> order = order_by_fraction(fractions, control);
  Matching matching = sure_edges(graph, order, fractions, sure);
  solve_residual(graph, matching, std::min(graph.num_edges() / 2, SmallProblemEffort::most_edges),
                 random, control);
  matching.offer_all(order);
  matching.complete(control);
  return matching.release();
}

/// Prices the problem, and offers the rounded relaxation.
inline void price_and_round(Improver& improver) {
  constexpr float sure = 0.8F;  // no two such edges can share a vertex of capacity 1, even roughly
  const Array<float> fractions = price(improver.graph(), improver.ledger(), improver.context());
  if (!improver.ledger().open()) return;
  const PhaseTimer timer(improver.context(), "construct");
  improver.offer(
      round_fractions(improver.graph(), fractions, sure, improver.random(), improver.control()));
}

inline Answer search_small(const Hypergraph& graph, Answer start, bool split,
                           const Context& context) {
  using Limit = SmallProblemEffort;
  Ledger ledger(graph, std::move(start), split, *context.control, [](double, double) {});
  Improver improver(graph, ledger, context);
  until_stopped([&] {
    Decimation settings(graph, context.seed);
    settings.deadline =
        improver.control().elapsed() + Decimation::share_of_time * context.time_left();
    settings.pace = Limit::pace;
    if (ledger.open()) improver.construct(settings);
    if (ledger.open()) price_and_round(improver);
    if (ledger.open())
      improver.anneal(Limit::heat, Limit::steps_per_pin * double(graph.num_pins()), 1);
    if (!ledger.open()) return;
    if (const std::optional<Restriction> narrow = ledger.narrowed(context.depth)) {
      ledger.offer(narrow->lift(solve_small(narrow->rest.graph, narrow->start, context.deeper())));
    }
  });
  return ledger.best();
}

/// Never worse than `best`, in weight or in bound.
inline Answer solve_small(const Hypergraph& graph, Answer best, const Context& context) {
  until_stopped([&] {
    if (worth_reducing(graph, *context.control)) {
      const Presolved presolved(graph, context);
      presolved.lift(search_small(presolved.rest(), presolved.project(best), true, context), best);
    } else if (std::optional<Answer> answer = answer_if_easy(graph, *context.control)) {
      best = std::move(*answer);
    } else {
      best = search_small(graph, best, worth_splitting(graph), context);
    }
  });
  return best;
}

}  // namespace hypermatch::detail
