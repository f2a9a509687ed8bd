// The default solver on a whole hypergraph: by sifting if it is large and dense, else directly.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <optional>
#include <utility>

#include "hypermatch/solver/loop/in_memory.hpp"
#include "hypermatch/solver/prove/whole_numbers.hpp"
#include "hypermatch/solver/sift/sifter.hpp"

namespace hypermatch {

/// Reduces, constructs, improves and bounds; see docs/method.md.
struct Auto {};

namespace detail {

/// A survey, if the input is large and a core would hold only a small share of it.
inline std::optional<Survey> survey_for_sifting(const Hypergraph& graph, Control& control) {
  constexpr std::size_t least_density =
      4;  // with fewer edges a vertex, the core would hold most of them
  if (graph.has_quantities() || graph.has_minimums() ||
      graph.num_edges() < std::max(EdgeSource::least_edges, least_density * graph.num_vertices()))
    return std::nullopt;
  Survey survey;
  const Array<std::uint32_t> degree = degrees(graph, control);
  survey.degrees.assign(degree.begin(), degree.end());
  for (std::size_t v = 0; v < degree.size(); ++v) survey.capacities.push_back(graph.capacity(v));
  survey.is_table = graph.num_parts() > 0;
  for (std::size_t j = 0; j < graph.num_parts(); ++j)
    survey.part_sizes.push_back(graph.part_size(j));
  if (!survey.is_table) survey.part_sizes = {static_cast<Vertex>(degree.size())};
  if (graph.num_edges() < EdgeSource{&survey, nullptr}.core_limit()) return std::nullopt;
  survey.weights = weight_range(graph);
  survey.grain = Grain(graph);
  survey.witness = Witness(graph);
  return survey;
}

/// Sifts, and then spends any time that is left on all the edges that the prices cannot rule out.
inline void solve_by_sifting(const Hypergraph& graph, const Survey& survey, Answer& best,
                             const Context& context, const Report& report) {
  Control& control = *context.control;
  const EdgeSource source{&survey, passes_over(graph, control)};
  Context inner = context.within(context.parameters().sifting_time);
  if (context.effort == Effort::exact) inner.effort = Effort::fixed;
  Sifter sifter(source, packing_objective(survey), {}, inner, report);
  until_stopped([&] {
    sifter.grow_core();
    sifter.solve_cores(inner, false);
  });
  best.bound = std::min(best.bound, sifter.bound);
  if (sifter.weight > best.weight)
    best = {{sifter.chosen.rows.begin(), sifter.chosen.rows.end()}, sifter.weight, best.bound};
  if (!context.open_ended() || survey.grain.proves(best.weight, best.bound) || control.stopped())
    return;
  Incumbent incumbent(graph, best, false, control, report);
  if (sifter.certificate.total() < infinity)
    incumbent.offer(certify(graph, sifter.certificate.prices(), incumbent.components, control));
  PresolveStack stack(graph, best, report);
  stack.push(restrict_to(graph, incumbent.promising_edges(), best, control));
  until_stopped([&] { presolve_and_search(stack, context); });
  best = stack.postsolved();
}

/// The default solver on a problem with weights and limits, and nothing else. The answer is never
/// worse than `best`, in weight or in bound, and its matching is maximal if it is another.
inline Answer solve_problem(const Hypergraph& graph, Answer best, const Context& context,
                            const Report& report) {
  Control& control = *context.control;
  report(best.weight, best.bound);
  if (is_settled(graph, best)) return best;
  Answer found = best;
  until_stopped([&] {
    if (!graph.has_minimums() && (settle_as_pairs(graph, found, context) || control.stopped()))
      return;
    if (const std::optional<Survey> survey =
            context.is_core ? std::nullopt : survey_for_sifting(graph, control)) {
      solve_by_sifting(graph, *survey, found, context, report);
      return;
    }
    if (const auto runs = context.is_window ? std::nullopt : Multiples::of(graph)) {
      WholeNumbers(graph, *runs, context).improve(found, report);
      if (is_settled(graph, found)) return;
    }
    PresolveStack stack(graph, found, report);
    until_stopped([&] { presolve_and_search(stack, context); });
    found = stack.postsolved();
  });
  best.bound = Grain(graph).floor(found.bound);
  if (found.weight <= best.weight) return best;
  best.edges = completed(graph, found.edges, control);
  best.weight = total_weight(graph, best.edges);
  return best;
}

/// The context of a whole call. With `exact`, the search goes on until the gap is closed.
inline Context context_for(const Options& options, Control& control, Stats& stats, Prover* prover,
                           bool exact) {
  const Effort bounded = control.has_time_limit() ? Effort::timed : Effort::fixed;
  Context context{&control, &stats, prover, exact ? Effort::exact : bounded, options.seed};
  context.closest = options.closest;
  context.blamed = {options.blamed.data(), options.blamed.data() + options.blamed.size()};
  context.solve = solve_problem;
  return context;
}

}  // namespace detail
}  // namespace hypermatch
