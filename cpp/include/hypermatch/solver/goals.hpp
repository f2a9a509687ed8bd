// The order of the goals: first the minimums, then the fill, and then the value.
#pragma once

#include <algorithm>
#include <cstddef>
#include <initializer_list>
#include <utility>

#include "hypermatch/solver/auto.hpp"
#include "hypermatch/solver/construct/serving_greedy.hpp"
#include "hypermatch/solver/state/goals.hpp"

namespace hypermatch::detail {

struct GoalRule {
  /// A search that has met no minimums by this share of the time leaves the rest to the closest
  /// matching.
  static constexpr double patience = 0.6;
  /// Filling every place that the bound allows is tried with this share of the effort and the time.
  static constexpr double optimism = 0.15;
  /// The fill may take this share of the time, before the value gets the rest.
  static constexpr double fill_share = 0.5;
};

/// A problem without minimums, from any matching.
inline Answer solve_packing(const Hypergraph& graph, const Edges& start, const Context& context,
                            const Report& report) {
  Answer best = first_answer(graph, start, *context.control);
  report(best.weight, best.bound);
  if (!is_settled(graph, best)) solve_auto(graph, best, context, report);
  best.bound = Grain(graph).floor(best.bound);
  return best;
}

struct Goals {
  /// Without the fill. Its weight is minus infinity if the minimums were not met.
  Answer answer;
  /// In that case, the matching that came closest.
  Edges closest;
  /// A bound on the places filled.
  double most_filled = 0;
  bool closest_is_best = false;
};

inline void ignore(double /*weight*/, double /*bound*/) {}

/// Improves `goals.closest`, which may meet the minimums or show that nothing does.
inline void come_closer(const Hypergraph& graph, Goals& goals, const Context& context) {
  const MostServed served(graph);
  const Answer answer = solve_packing(served.problem, goals.closest, context, ignore);
  goals.closest = serve_greedily(graph, real_edges(answer.edges, graph));
  Witness(graph).check_bound("most served", answer.bound < served.needed ? -infinity : infinity);
  if (answer.bound < served.needed) goals.answer.bound = -infinity;
  const Answer found = first_answer(graph, goals.closest, *context.control);
  if (found.weight > goals.answer.weight)
    goals.answer = {found.edges, found.weight, goals.answer.bound};
}

/// The best matching within the limits. `start` need not keep to them.
inline Goals meet_minimums(const Hypergraph& graph, const Edges& start, const Context& context,
                           const Report& report) {
  Goals goals{{}, serve_greedily(graph, start)};
  Answer& best = goals.answer;
  if (!graph.has_minimums()) {
    best = solve_packing(graph, goals.closest, context, report);
    return goals;
  }
  best = first_answer(graph, goals.closest, *context.control);
  const auto missing = [&] { return best.weight == -infinity; };
  const auto search = [&](const Context& inner) {
    report(best.weight, best.bound);
    if (is_settled(graph, best)) return;
    best = solve_in_memory(graph, best, inner, report);
    if (missing()) return;
    best.edges = completed(graph, best.edges, *context.control);
    best.weight = total_weight(graph, best.edges);
  };
  Context hasty = context;
  hasty.give_up_at = context.control->elapsed() + GoalRule::patience * context.time_left();
  search(hasty);
  if (!missing()) return goals;
  const bool impossible = best.bound == -infinity;
  if (impossible && context.closest != Closest::always) return goals;
  Context closer = impossible ? context.fixed(GoalRule::patience) : context;
  closer.until = context.control->elapsed() + GoalRule::patience * context.time_left();
  come_closer(graph, goals, closer);
  if (!missing()) search(context);
  return goals;
}

/// Makes `fullest`, an answer to `counted`, fuller or its bound lower.
inline void fill_further(const Hypergraph& graph, const Fill& fill, const Hypergraph& counted,
                         Answer& fullest, const Context& context) {
  Control& control = *context.control;
  if (graph.num_vertices() <= SimplexRule::most_vertices || graph.has_quantities()) {
    // Covers are what the weights' prices are good at finding, and the search for many edges is
    // not.
    Context hopeful = context.fixed(2 * GoalRule::optimism);
    hopeful.share *= GoalRule::optimism;
    hopeful.give_up_at = hopeful.until;
    const Answer answer =
        solve_in_memory(fill.at_least(graph, fullest.bound), {{}, -infinity}, hopeful, ignore);
    if (answer.weight > -infinity)
      fullest = {real_edges(answer.edges, graph), fullest.bound, fullest.bound};
    if (answer.bound == -infinity) fullest.bound -= Grain(counted).step();
  }
  if (fullest.weight >= fullest.bound || !context.open_ended()) return;
  Context inner = context;
  inner.until = control.elapsed() + GoalRule::fill_share * context.time_left();
  const Answer answer = meet_minimums(counted, fullest.edges, inner, ignore).answer;
  fullest = {answer.edges, answer.weight, std::min(answer.bound, fullest.bound)};
}

/// Solves `stated`, which is `graph` with a fill to keep, from the best of `starts` that keeps it.
inline Answer best_when_filled(const Hypergraph& graph, const Hypergraph& stated,
                               std::initializer_list<const Edges*> starts, const Context& context,
                               const Report& report) {
  Edges start;
  double heaviest = -infinity;
  for (const Edges* edges : starts) {
    Edges whole = with_needed_spares(*edges, graph, stated);
    if (total_weight(stated, whole) <= heaviest || !is_feasible(stated, whole)) continue;
    heaviest = total_weight(stated, whole);
    start = std::move(whole);
  }
  Answer best = meet_minimums(stated, start, context, report).answer;
  best.edges = real_edges(std::move(best.edges), graph);
  return best;
}

/// `given` is a hint: the result is no worse, as far as it keeps to the limits.
inline Goals solve_in_order(const Hypergraph& graph, const Edges& given, const Context& context,
                            const Report& report) {
  Goals pairs{{{}, -infinity}, {}};
  if (std::optional<Edges> closest = settle_as_pairs(graph, pairs.answer, context)) {
    pairs.most_filled = double(count_filled(graph, *closest));
    // Rounding real weights may hide a last digit in which the hint is ahead.
    const Edges kept = given.empty() ? *closest : serve_greedily(graph, given);
    const double weight = total_weight(graph, kept);
    if (weight > pairs.answer.weight && double(count_filled(graph, kept)) == pairs.most_filled &&
        is_feasible(graph, kept))
      pairs.answer = {kept, weight, pairs.answer.bound};
    drop_needless(graph, pairs.answer.edges);
    pairs.closest = std::move(*closest);
    pairs.closest_is_best = true;
    return pairs;
  }
  const Edges& start = given.empty() ? pairs.answer.edges : given;
  if (!graph.has_fill()) return meet_minimums(graph, start, context, report);
  const Fill fill(graph, places_of(graph));
  const Hypergraph counted = weighed_by(graph, [&](Vertex v) { return fill.counts(v); });
  Goals goals = meet_minimums(counted, start, context.fixed(GoalRule::fill_share), ignore);
  if (goals.answer.weight == -infinity && goals.answer.bound > -infinity && context.open_ended()) {
    Context inner = context;
    inner.until = context.control->elapsed() + GoalRule::patience * context.time_left();
    goals = meet_minimums(counted, goals.closest, inner, ignore);
  }
  Answer fullest = goals.answer;
  if (fullest.weight == -infinity) return goals;
  fullest.bound = std::min(fullest.bound, double(fill.total()));
  if (fullest.weight < fullest.bound) fill_further(graph, fill, counted, fullest, context);
  goals.most_filled = fullest.bound * fill.multiple();
  if (fill.counts_edges() && !graph.has_weights()) {
    goals.answer = std::move(fullest);
    return goals;
  }
  const Edges kept = serve_greedily(graph, start);
  goals.answer = best_when_filled(graph, fill.at_least(graph, fullest.weight),
                                  {&fullest.edges, &kept}, context, report);
  // Where the fill is not proven, a cheaper matching may have made room for more.
  goals.answer.edges = completed(graph, fill_greedily(graph, goals.answer.edges), *context.control);
  goals.answer.weight = total_weight(graph, goals.answer.edges);
  return goals;
}

/// The best matching among those that lack no more than `closest` does.
inline Edges best_as_served(const Hypergraph& graph, const Edges& closest, const Context& context) {
  const std::vector<Amount> load = loads(graph, closest);
  const Array<Amount> places = places_of(graph);
  const Array<Amount> minimums =
      amounts_by_vertex(graph, [&](Vertex v) { return std::min(graph.least(v), places[v]); });
  Amount lack = 0;
  for (Vertex v = 0; v < load.size(); ++v)
    lack = std::min(lack + std::max<Amount>(minimums[v] - load[v], 0), unlimited);
  const Array<Amount> spare =
      amounts_by_vertex(graph, [&](Vertex v) { return std::min(minimums[v], lack); });
  if (std::accumulate(spare.begin(), spare.end(), 0.0) >= double(unlimited) / 2) return closest;
  const Hypergraph stated = with_spare_edges(graph, spare, 0, lack, minimums, places);
  return best_when_filled(graph, stated, {&closest}, context, ignore).edges;
}

/// If the minimums are not met, the closest matching serves the most and then has the best value.
/// Without a proof, the search starts afresh for as long as a time limit allows.
inline Goals solve_goals(const Hypergraph& graph, const Edges& given, const Context& context,
                         const Report& report) {
  Goals goals = solve_in_order(graph, given, context, report);
  if (goals.answer.weight > -infinity) return goals;
  const bool wanted = context.closest == Closest::always ||
                      (context.closest == Closest::unless_proven && goals.answer.bound > -infinity);
  if (wanted && !goals.closest_is_best)
    goals.closest = best_as_served(graph, goals.closest, context.fixed(GoalRule::fill_share));
  Context again = context;
  again.closest = Closest::never;
  while (goals.answer.bound > -infinity && context.open_ended() && context.time_left() < infinity &&
         !context.control->stopped()) {
    again.seed = mix(again.seed + 1);
    Goals next = solve_in_order(graph, goals.closest, again, report);
    if (next.answer.weight > -infinity) return next;
    goals.answer.bound = next.answer.bound;
  }
  return goals;
}

}  // namespace hypermatch::detail
