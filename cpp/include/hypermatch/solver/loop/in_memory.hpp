// The default solver on a problem in memory: presolve, the quick exact methods, and then the search
// loop.
#pragma once

#include <algorithm>
#include <utility>

#include "hypermatch/solver/construct/degree_greedy.hpp"
#include "hypermatch/solver/loop/by_component.hpp"
#include "hypermatch/solver/reduce/centring.hpp"

namespace hypermatch::detail {

/// In seconds a pin.
struct HasteRule {
  /// The beliefs are worth starting with the first, and within a percent of their best by the
  /// second.
  static constexpr double least_beliefs = 4e-8;
  static constexpr double enough_beliefs = 6e-8;
  static constexpr double slowest_reductions = 1e-6;
};

/// The reductions give nothing if they are stopped, so with little time a hasty matching comes
/// first.
inline void start_hastily(const Hypergraph& graph, double share_of_time, Answer& best,
                          const Context& context, const Report& report) {
  Control& control = *context.control;
  const auto pins = static_cast<double>(graph.num_pins());
  const double time =
      std::min(share_of_time * context.time_left(), HasteRule::enough_beliefs * pins);
  Decimation settings(graph, context.seed);
  settings.deadline = control.elapsed() + time;
  const bool by_beliefs = time > HasteRule::least_beliefs * pins && !graph.has_capacities();
  Edges edges = by_beliefs ? completed(graph, construct(graph, settings, control).edges, control)
                           : degree_greedy(graph, control);
  const double weight = total_weight(graph, edges);
  if (weight <= best.weight) return;
  best = {std::move(edges), weight, best.bound};
  report(best.weight, best.bound);
}

inline void search_by_component(PresolveStack& stack, const Context& context) {
  const Hypergraph& graph = stack.graph();
  if (const Components components(graph, true, *context.control); components.count > 1) {
    ByComponent parts(graph, components, stack.best().edges, *context.control);
    until_stopped([&] { parts.solve(context, stack.report()); });
    parts.improve(stack.best());
  } else {
    close_at_once(graph, stack.best(), context);
    search(stack, false, context);
  }
}

inline void presolve_and_search(PresolveStack& stack, Context context) {
  if (std::optional<Reduced> level = centred(stack.graph(), stack.best(), *context.control))
    stack.push(std::move(*level));
  if (stack.graph().has_quantities())
    stack.push(presolve_amounts(stack.graph(), stack.best(), context));
  const Hypergraph& given = stack.graph();
  if (given.has_quantities()) {
    search_by_component(stack, context);
    return;
  }
  if (stack.best().bound == -infinity) return;
  const bool packing = !given.has_minimums();
  // The exact solver has no set-up to pay for. Fewer edges are enumerated after the reductions.
  if (packing && context.effort != Effort::light && given.has_weights() &&
      given.num_edges() > BitsetSearch::most_edges &&
      given.num_edges() >= 2 * given.num_vertices() && SmallRule::holds(given)) {
    note_kernel(given, context);
    close_at_once(given, stack.best(), context);
    if (is_settled(given, stack.best())) return;
  }
  const auto lacks = [&](double seconds_per_pin) {
    return packing && context.open_ended() &&
           context.time_left() <= seconds_per_pin * double(given.num_pins());
  };
  const bool hurried = lacks(HasteRule::enough_beliefs);
  if (hurried)
    start_hastily(given, Decimation::share_of_time, stack.best(), context, stack.report());
  const bool worthwhile = worth_presolving(given, *context.control);
  if (!hurried && worthwhile && lacks(HasteRule::slowest_reductions))
    start_hastily(given, 0.3, stack.best(), context, stack.report());
  const bool reduced = presolve(stack, context, worthwhile);
  const Hypergraph& graph = stack.graph();
  if (is_settled(graph, stack.best())) return;
  if (packing) {
    search(stack, reduced || worth_splitting(graph), context);
  } else {
    search_by_component(stack, context);
  }
}

}  // namespace hypermatch::detail
