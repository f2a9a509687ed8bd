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

/// In seconds a pin. The reductions give nothing if they are stopped, so with little time a hasty
/// construction comes first.
struct HasteRule {
  static constexpr double slowest_reductions = 1e-6;
  /// The beliefs are worth starting with the first, and within a percent of their best by the
  /// second.
  static constexpr double least_beliefs = 4e-8;
  static constexpr double enough_beliefs = 6e-8;
  static constexpr double share_before_reductions = 0.3;
};

inline void start_hastily(const Hypergraph& graph, double share_of_time, Answer& best,
                          const Context& context, const Report& report) {
  Control& control = *context.control;
  const auto pins = static_cast<double>(graph.num_pins());
  const double time =
      std::min(share_of_time * context.time_left(), HasteRule::enough_beliefs * pins);
  Decimation settings(graph, context.seed);
  settings.deadline = control.elapsed() + time;
  const bool by_beliefs = time > HasteRule::least_beliefs * pins && !graph.has_capacities();
  Edges edges = by_beliefs ? completed(graph, construct(graph, settings, control), control)
                           : degree_greedy(graph, control);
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
    const auto has_time = [&](double per_pin) {
      return !context.open_ended() || context.time_left() > per_pin * double(graph.num_pins());
    };
    const bool hurried = !has_time(HasteRule::enough_beliefs);
    if (hurried) start_hastily(graph, Decimation::share_of_time, best, context, report);
    if (worth_reducing(graph, *context.control)) {
      if (!hurried && !has_time(HasteRule::slowest_reductions))
        start_hastily(graph, HasteRule::share_before_reductions, best, context, report);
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
