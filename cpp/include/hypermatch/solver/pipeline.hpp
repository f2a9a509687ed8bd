// The default solver in memory: presolve, search, and again on whatever the prices leave.
#pragma once

#include <optional>
#include <utility>

#include "hypermatch/solver/construct/degree_greedy.hpp"
#include "hypermatch/solver/reduce/presolve.hpp"
#include "hypermatch/solver/search.hpp"

namespace hypermatch::detail {

HYPERMATCH_SEPARABLE
Answer solve_pipeline(const Hypergraph& graph, Answer best, const Context& context,
                      const Report& report);

using Solver = Answer (*)(const Hypergraph&, Answer, const Context&, const Report&);

/// `again` solves what is left if the search narrows the problem.
HYPERMATCH_SEPARABLE
Answer search(const Hypergraph& graph, Answer start, bool split, const Context& context,
              const Report& report, Solver again = solve_pipeline<>) {
  Search steps(graph, std::move(start), split, context, report);
  if (const std::optional<Restriction> narrow = steps.run()) {
    steps.ledger().offer(narrow->lift(
        again(narrow->rest.graph, narrow->start, steps.deeper(), narrow->relay(report))));
  }
  return steps.ledger().best();
}

/// The reductions give nothing if they are stopped.
inline void start_greedily_if_short_of_time(const Hypergraph& graph, Answer& best,
                                            const Context& context, const Report& report) {
  constexpr double reduction_seconds_per_pin = 1e-6;  // at their slowest
  const double needed = reduction_seconds_per_pin * double(graph.num_pins());
  if (!context.open_ended() || context.time_left() > needed) return;
  Edges edges = degree_greedy(graph, *context.control);
  const double weight = total_weight(graph, edges);
  if (weight <= best.weight) return;
  best.edges = std::move(edges);
  best.weight = weight;
  report(best.weight, best.bound);
}

inline void presolve_and_search(const Hypergraph& graph, Answer& best, Context context,
                                const Report& report) {
  const Presolved presolved(graph, context);
  if (context.depth == 0) context.structured = presolved.halved();
  const Report relay = presolved.relay(report);
  Answer answer = presolved.project(best);
  relay(answer.weight, answer.bound);
  until_stopped([&] { answer = search(presolved.rest(), answer, true, context, relay); });
  presolved.lift(answer, best);
}

/// Never worse than `best`, in weight or in bound. The matching need not be maximal.
template <class>
Answer solve_pipeline(const Hypergraph& graph, Answer best, const Context& context,
                      const Report& report) {
  until_stopped([&] {
    if (leads_with_prices(graph) && SmallRule::holds(graph)) {
      note_kernel(graph, context);
      const PhaseTimer timer(context, "branch");
      close_exactly(graph, best, SmallRule::steps(graph), *context.control);
      if (is_settled(graph, best)) return;
    }
    start_greedily_if_short_of_time(graph, best, context, report);
    if (worth_reducing(graph, *context.control)) {
      presolve_and_search(graph, best, context, report);
      return;
    }
    note_kernel(graph, context);
    std::optional<Answer> easy = answer_if_easy(graph, *context.control);
    best = easy ? std::move(*easy) : search(graph, best, worth_splitting(graph), context, report);
  });
  return best;
}

}  // namespace hypermatch::detail
