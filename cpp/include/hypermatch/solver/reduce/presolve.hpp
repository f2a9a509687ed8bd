// All that is done before a search: the reductions, and then the easy components.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/solver/reduce/amounts.hpp"
#include "hypermatch/solver/reduce/easy_components.hpp"
#include "hypermatch/solver/reduce/partitioning.hpp"
#include "hypermatch/solver/reduce/reducer.hpp"
#include "hypermatch/solver/reduce/sampling.hpp"
#include "hypermatch/solver/state/presolve_stack.hpp"

namespace hypermatch::detail {

/// Moving real weights between edges rounds them. This share covers that many times over.
inline double reduction_margin(const Hypergraph& graph) {
  return Grain(graph).step() > 0 ? 0 : 1e-12;
}

inline Reduced presolve_packing(const Hypergraph& graph, const Answer& best, Context& context) {
  Control& control = *context.control;
  Kernel kernel = [&] {
    const PhaseTimer timer(context, "reduce");
    return Reducer(graph, control).run();
  }();
  const Hypergraph reduced = std::exchange(kernel.rest.graph, {});
  note_kernel(reduced, context);
  // Edges that could never be chosen do not count, as dropping them shows no structure.
  std::size_t candidates = 0;
  for (Edge e = 0; e < graph.num_edges(); ++e) candidates += is_candidate(graph, e) ? 1 : 0;
  context.structured = 2 * reduced.num_edges() < candidates;
  Closed closed = close_easy_components(reduced, context);
  Subproblem rest = extract(reduced, std::move(closed.open), control);
  const std::vector<bool> chosen = membership(best.edges, graph.num_edges());
  const Edges start = rest.project([&](Edge e) { return chosen[kernel.rest.origin[e]]; });
  const double offset = kernel.offset + total_weight(reduced, closed.chosen);
  const double margin = reduction_margin(graph);
  auto postsolve = [kernel = std::move(kernel), settled = std::move(closed.chosen),
                    origin = std::move(rest.origin),
                    count = graph.num_edges()](const Edges& inside) {
    Edges edges = settled;
    for (const Edge e : inside) edges.push_back(origin[e]);
    return kernel.postsolve(edges, count);
  };
  Reduced level{std::move(rest.graph), {}, std::move(postsolve), offset, margin * offset, margin};
  start_from(level, start, best.bound, control);
  return level;
}

inline Reduced presolve_minimums(const Hypergraph& graph, const Answer& best, Context& context) {
  const PhaseTimer timer(context, "reduce");
  PartitioningKernel kernel = PartitioningReducer(graph, *context.control).run(best.edges);
  if (kernel.infeasible) return {{}, {{}, -infinity, -infinity}, {}};
  note_kernel(kernel.rest.graph, context);
  Reduced level = beside_fixed(graph, std::move(kernel.rest), std::move(kernel.fixed));
  start_from(level, kernel.start, best.bound, *context.control);
  return level;
}

/// The other reductions do not support quantities.
inline Reduced presolve_amounts(const Hypergraph& graph, const Answer& best, Context& context) {
  const PhaseTimer timer(context, "reduce");
  std::optional<Subproblem> rest = simplify_amounts(graph, *context.control);
  if (!rest) return {{}, {{}, -infinity, -infinity}, {}};
  note_kernel(rest->graph, context);
  const Edges start = rest->inside(best.edges, graph);
  Reduced level = beside_fixed(graph, std::move(*rest));
  start_from(level, start, best.bound, *context.control);
  return level;
}

inline bool worth_presolving(const Hypergraph& graph, Control& control) {
  return graph.has_quantities() || graph.has_minimums() || worth_reducing(graph, control);
}

/// Applies the reductions, if that is `worthwhile`. Returns whether they ran.
HYPERMATCH_SEPARABLE
bool presolve(PresolveStack& stack, Context& context, bool worthwhile) {
  if (stack.graph().has_quantities())
    stack.push(presolve_amounts(stack.graph(), stack.best(), context));
  const Hypergraph& graph = stack.graph();
  if (graph.has_quantities() || stack.best().bound == -infinity) return false;
  if (graph.has_minimums()) {
    stack.push(presolve_minimums(graph, stack.best(), context));
  } else if (worthwhile) {
    stack.push(presolve_packing(graph, stack.best(), context));
  } else {
    note_kernel(graph, context);
    if (std::optional<Answer> easy = answer_if_easy(graph, *context.control))
      stack.best() = std::move(*easy);
    return false;
  }
  return true;
}

inline bool presolve(PresolveStack& stack, Context& context) {
  return presolve(stack, context, worth_presolving(stack.graph(), *context.control));
}

}  // namespace hypermatch::detail
