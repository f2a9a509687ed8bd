// A budget often does not bind. So a problem in which few vertices have amounts is first solved
// without them, with all the reductions, sifting and subsolvers of a plain problem.
#pragma once

#include <algorithm>
#include <utility>

#include "hypermatch/solver/goals.hpp"
#include "hypermatch/solver/state/few_amounts.hpp"

namespace hypermatch::detail {

/// Solves the objectives in their order. `given` is a hint, as for `solve_in_order`.
inline Goals solve_loosely_first(const Hypergraph& graph, const Edges& given,
                                 const Context& context, const Report& report) {
  const Parameters& p = context.parameters();
  if (few_with_amounts(graph, p).empty() || Enumeration::takes(graph))
    return solve_in_order(graph, given, context, report);
  const Hypergraph plain = without_amounts(graph, weights_of(graph));
  // The plain problem's bounds hold, but its matchings count only once they are checked.
  const double empty = graph.has_minimums() ? -infinity : 0;
  const Report bounds_only = [&](double /*weight*/, double bound) {
    if (!graph.has_fill()) report(empty, bound);
  };
  const auto fits = [&](const Goals& goals) {
    return goals.answer.weight > -infinity && is_feasible(graph, goals.answer.edges);
  };
  const auto is_done = [&](const Goals& goals) {
    report(goals.answer.weight, goals.answer.bound);
    return !context.open_ended() ||
           (is_settled(plain, goals.answer) &&
            double(count_filled(graph, goals.answer.edges)) == goals.most_filled);
  };
  Context first = context.fixed(context.open_ended() ? p.few_amounts_first_time : 1);
  first.closest = Closest::never;
  Goals loose = solve_in_order(plain, given, first, bounds_only);
  if (loose.answer.bound == -infinity) {
    Goals impossible{loose.answer, serve_greedily(graph, given)};
    if (context.closest == Closest::always)
      come_closer(graph, impossible, context.fixed(p.minimums_time));
    return impossible;
  }
  const bool is_loose = fits(loose);
  if (is_loose && is_done(loose)) return loose;
  // With a fill, a bound holds only for matchings as full as the one that it came with.
  double bound = graph.has_fill() ? infinity : loose.answer.bound;
  if (is_loose) {
    Goals longer = solve_in_order(plain, loose.answer.edges,
                                  context.within(p.few_amounts_second_time), bounds_only);
    if (!graph.has_fill()) bound = longer.answer.bound = std::min(longer.answer.bound, bound);
    if (fits(longer)) loose = std::move(longer);
    if (is_done(loose)) return loose;
  }
  Goals goals = solve_in_order(graph, is_loose ? loose.answer.edges : given, context, report);
  goals.answer.bound = std::min(goals.answer.bound, bound);
  return goals;
}

}  // namespace hypermatch::detail
