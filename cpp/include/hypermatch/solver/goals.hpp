// How each objective is solved for a problem in memory.
#pragma once

#include <algorithm>
#include <cstddef>
#include <initializer_list>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/solver/auto.hpp"
#include "hypermatch/solver/construct/serving_greedy.hpp"
#include "hypermatch/solver/objectives.hpp"
#include "hypermatch/solver/state/goals.hpp"
#include "hypermatch/solver/state/standing.hpp"

namespace hypermatch::detail {

struct Goals {
  /// Without the fill. Its weight is minus infinity if the minimums were not met.
  Answer answer;
  /// In that case, the matching that came closest.
  Edges closest;
  /// A bound on the places filled.
  double most_filled = 0;
  /// Whether no matching lacks less, and whether none that lacks as little weighs more.
  bool lack_is_least = false;
  bool closest_is_heaviest = false;
};

/// Improves `goals.closest`, which may meet the minimums or show that nothing does.
inline void come_closer(const Hypergraph& graph, Goals& goals, const Context& context) {
  const MostServed served(graph);
  const Answer answer =
      solve_problem(served.problem, first_answer(served.problem, goals.closest, *context.control),
                    context, ignore);
  Edges closer = serve_greedily(graph, real_edges(answer.edges, graph));
  if (!standing_of(graph, closer).is_worse_than(standing_of(graph, goals.closest)))
    goals.closest = std::move(closer);
  goals.lack_is_least = answer.weight >= answer.bound;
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
  const double share = context.parameters().minimums_time;
  Context hasty = context;
  hasty.give_up_at = context.within(share).until;
  best = solve_problem(graph, first_answer(graph, goals.closest, *context.control), hasty, report);
  const bool impossible = best.bound == -infinity;
  if (best.weight > -infinity || (impossible && context.closest != Closest::always)) return goals;
  come_closer(graph, goals, impossible ? context.fixed(share) : context.within(share));
  if (best.weight > -infinity) best = solve_problem(graph, best, context, report);
  return goals;
}

/// Makes `fullest`, an answer to `counted`, fuller or its bound lower.
inline void fill_further(const Hypergraph& graph, const Fill& fill, const Hypergraph& counted,
                         Answer& fullest, const Context& context) {
  const Parameters& p = context.parameters();
  if (graph.num_vertices() <= SimplexRule::most_vertices || graph.has_quantities()) {
    // Covers are what the weights' prices are good at finding, and the search for many edges is
    // not.
    Context hopeful = context.fixed(2 * p.fill_optimism);
    hopeful.share *= p.fill_optimism;
    hopeful.give_up_at = hopeful.until;
    const Answer answer =
        solve_problem(fill.at_least(graph, fullest.bound), {{}, -infinity}, hopeful, ignore);
    if (answer.weight > -infinity)
      fullest = {real_edges(answer.edges, graph), fullest.bound, fullest.bound};
    if (answer.bound == -infinity) fullest.bound = bound_below(fullest.bound, Grain(counted));
  }
  if (fullest.weight >= fullest.bound || !context.open_ended()) return;
  const Answer answer =
      meet_minimums(counted, fullest.edges, context.within(p.fill_time), ignore).answer;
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

/// The best value among the matchings that are as full as `fullest`, an answer to `counted`.
///
/// Each component keeps its own count, so that they stay apart. Unless the fill is proven, places
/// might move between them, so the bound then needs a further search with one count for all.
inline Answer best_as_full(const Hypergraph& graph, const Fill& fill, const Hypergraph& counted,
                           const Answer& fullest, const Edges& hint, const Context& context,
                           const Report& report) {
  Edges start = fullest.edges;
  Context joint = context;
  Control unstoppable(1);
  if (const Components components = fill.components(graph, unstoppable); components.count > 1) {
    std::vector<Amount> counts(components.count, 0);
    for (const Edge e : start) counts[components.of_edge[e]] += Amount(counted.weight(e));
    const Hypergraph apart = fill.at_least(graph, components.of_vertex, counts);
    if (fullest.weight >= fullest.bound)
      return best_when_filled(graph, apart, {&start, &hint}, context, report);

    // A component that holds most of the edges is left to the further search.
    std::vector<std::size_t> sizes(components.count, 0);
    for (const std::uint32_t c : components.of_edge) ++sizes[c];
    const auto is_left = [&](Edge e) {
      const std::uint32_t c =
          e < graph.num_edges() ? components.of_edge[e] : components.of_vertex[apart.edge(e)[0]];
      return 2 * sizes[c] > graph.num_edges();
    };
    const Edges whole = with_needed_spares(start, graph, apart);
    const std::vector<bool> chosen = membership(whole, apart.num_edges());
    Edges include;
    Edges exclude;
    for (Edge e = 0; e < apart.num_edges(); ++e) {
      if (is_left(e)) (chosen[e] ? include : exclude).push_back(e);
    }
    const double share =
        0.8 * (1 - double(include.size() + exclude.size()) / double(apart.num_edges()));
    Context inner = context.fixed(share);
    inner.share *= share;
    joint.share *= 1 - share;
    const Answer rest =
        meet_minimums(restricted(apart, include, exclude), whole, inner, ignore).answer;
    include.insert(include.end(), rest.edges.begin(), rest.edges.end());
    start = real_edges(std::move(include), graph);
  }
  return best_when_filled(graph, fill.at_least(graph, fullest.weight), {&start, &hint}, joint,
                          report);
}

/// Solves a problem that has a fill.
inline Goals solve_with_fill(const Hypergraph& graph, const Edges& start, const Context& context,
                             const Report& report) {
  const Fill fill(graph, places_of(graph));
  const Hypergraph counted = weighed_by(graph, [&](Vertex v) { return fill.counts(v); });
  Goals goals;
  Answer& best = goals.answer;
  solve_objectives(graph, [&](Objective objective) {
    if (objective == Objective::minimums) {
      goals = meet_minimums(counted, start, context.fixed(context.parameters().fill_time), ignore);
      if (best.weight == -infinity && best.bound > -infinity && context.open_ended())
        goals = meet_minimums(counted, goals.closest,
                              context.within(context.parameters().minimums_time), ignore);
    } else if (objective == Objective::fill) {
      best.bound = Grain(counted).floor(std::min(best.bound, double(fill.total())));
      if (best.weight < best.bound) fill_further(graph, fill, counted, best, context);
      goals.most_filled = best.bound * fill.multiple();
    } else if (!fill.counts_edges() || graph.has_weights()) {
      best =
          best_as_full(graph, fill, counted, best, serve_greedily(graph, start), context, report);
      // Where the fill is not proven, a cheaper matching may have made room for more.
      best.edges = completed(graph, fill_greedily(graph, best.edges), *context.control);
      best.weight = total_weight(graph, best.edges);
    }
    return best.weight > -infinity;
  });
  return goals;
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
    pairs.lack_is_least = pairs.closest_is_heaviest = true;
    return pairs;
  }
  if (Enumeration::takes(graph)) {
    const PhaseTimer timer(context, "branch");
    Edges first = completed(graph, serve_greedily(graph, given), *context.control);
    if (std::optional<Edges> best =
            Enumeration(graph, context.blamed, *context.control).run(std::move(first)))
      return {Enumeration::answer_of(graph, *best), *best, double(count_filled(graph, *best)), true,
              true};
  }
  const Edges& start = given.empty() ? pairs.answer.edges : given;
  return graph.has_fill() ? solve_with_fill(graph, start, context, report)
                          : meet_minimums(graph, start, context, report);
}

}  // namespace hypermatch::detail
