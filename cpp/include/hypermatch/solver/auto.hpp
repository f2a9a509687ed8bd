// The default solver on a whole hypergraph: by sifting if it is large and dense, else directly.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <optional>
#include <utility>

#include "hypermatch/solver/sifted.hpp"

namespace hypermatch {

/// Reduces, constructs, improves and bounds; see docs/method.md.
struct Auto {};

namespace detail {

struct SiftingRule {
  /// Fewer edges are solved as fast directly.
  static constexpr std::size_t least_edges = 300'000;
  /// With fewer edges a vertex, the core would hold most of them.
  static constexpr std::size_t least_density = 4;
  /// The rest of a time limit goes to the edges outside the core that could still matter.
  static constexpr double share_of_time = 0.7;
};

/// A survey, if the input is large and a core would hold only a small share of it.
inline std::optional<Survey> survey_for_sifting(const Hypergraph& graph, Control& control) {
  if (graph.has_quantities() || graph.num_edges() < SiftingRule::least_edges ||
      graph.num_edges() < SiftingRule::least_density * graph.num_vertices())
    return std::nullopt;
  Survey survey;
  const Array<std::uint32_t> degree = degrees(graph, control);
  survey.degrees.assign(degree.begin(), degree.end());
  for (std::size_t v = 0; v < degree.size(); ++v) survey.capacities.push_back(graph.capacity(v));
  survey.is_table = graph.num_parts() > 0;
  for (std::size_t j = 0; j < graph.num_parts(); ++j)
    survey.part_sizes.push_back(graph.part_size(j));
  if (!survey.is_table) survey.part_sizes = {static_cast<Vertex>(degree.size())};
  if (graph.num_edges() < Sifting::core_limit(survey.quotas(Sifting::default_depth)))
    return std::nullopt;
  survey.weights = weight_range(graph);
  survey.grain = Grain(graph);
  survey.witness = Witness(graph);
  return survey;
}

/// Sifts, and then spends any time that is left on all the edges that the prices cannot rule out.
inline void solve_by_sifting(const Hypergraph& graph, const Survey& survey, Answer& best,
                             const Context& context, const Report& report) {
  Control& control = *context.control;
  const Pass pass = [&](const Query& query) {
    Array<float> bars;
    return sieve(graph, [](std::size_t e) { return std::uint64_t{e}; }, query, bars, control);
  };
  Context inner = context;
  inner.until = control.elapsed() + SiftingRule::share_of_time * context.time_left();
  if (context.effort == Effort::exact) inner.effort = Effort::fixed;
  Sifting sifting(survey, Sifting::default_depth, pass, inner, report);
  sift_and_solve(sifting, inner, report);
  best.bound = std::min(best.bound, sifting.bound);
  if (sifting.weight > best.weight) {
    best.edges.assign(sifting.chosen.rows.begin(), sifting.chosen.rows.end());
    best.weight = sifting.weight;
  }
  if (!context.open_ended() || survey.grain.proves(best.weight, best.bound) || control.stopped())
    return;
  Incumbent incumbent(graph, best, false, control, report);
  if (sifting.covering.total < infinity)
    incumbent.offer(
        certify(graph, std::move(sifting.covering.prices), incumbent.components, control));
  PresolveStack stack(graph, best, report);
  stack.push(restrict_to(graph, incumbent.promising_edges(), best, control));
  until_stopped([&] { presolve_and_search(stack, context); });
  best = stack.postsolved();
}

/// `best` holds a maximal matching and a bound, before and after.
inline void solve_auto(const Hypergraph& graph, Answer& best, const Context& context,
                       const Report& report) {
  Control& control = *context.control;
  const double before = best.weight;
  const Edges start = best.edges;
  until_stopped([&] {
    if (settle_as_pairs(graph, best, context)) return;
    control.check();
    if (const std::optional<Survey> survey = survey_for_sifting(graph, control)) {
      solve_by_sifting(graph, *survey, best, context, report);
    } else {
      best = solve_in_memory(graph, best, context, report);
    }
  });
  best.edges = best.weight > before ? completed(graph, best.edges, control) : start;
  best.weight = total_weight(graph, best.edges);
}

}  // namespace detail
}  // namespace hypermatch
