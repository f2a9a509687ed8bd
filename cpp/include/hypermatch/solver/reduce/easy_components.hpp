// Solves the components that are pairs or tiny, and so takes them out of the problem.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/core/bounds.hpp"
#include "hypermatch/pairs/pairs.hpp"
#include "hypermatch/solver/reduce/bitset_search.hpp"
#include "hypermatch/solver/state/components.hpp"
#include "hypermatch/solver/state/context.hpp"
#include "hypermatch/solver/state/subproblem.hpp"

namespace hypermatch::detail {

inline void note_kernel(const Hypergraph& kernel, const Context& context) {
  if (context.stats == nullptr) return;
  context.stats->try_emplace("kernel_edges", static_cast<double>(kernel.num_edges()));
  context.stats->try_emplace("kernel_vertices", static_cast<double>(kernel.num_vertices()));
}

/// The steps that all attempts share: a few milliseconds, and far less inside a larger search.
inline constexpr std::uint64_t easy_allowance = 2'000'000;
inline constexpr std::uint64_t light_easy_allowance = 20'000;

inline std::optional<Edges> solve_if_easy(const Hypergraph& graph, std::uint64_t allowance,
                                          Control& control) {
  constexpr std::uint64_t steps_per_pin = 200;  // keeps the attempt near linear
  constexpr std::size_t least_edges_as_pairs =
      12;  // fewer are searched before the pairs are set up
  const auto search = [&] {
    auto edges = BitsetSearch(graph, control).run(allowance + steps_per_pin * graph.num_pins());
    if (audited && edges) Witness(graph).check_bound("enumeration", total_weight(graph, *edges));
    return edges;
  };
  if (graph.num_edges() < least_edges_as_pairs) {
    if (std::optional<Edges> edges = search()) return edges;
  }
  std::optional<PairSolution> pairs = solve_pairs(graph, control);
  if (pairs && pairs->exact) return std::move(pairs->edges);
  return graph.num_edges() <= BitsetSearch::most_edges ? search() : std::nullopt;
}

/// Improves `best` if the edges have at most two members. Returns the matching that comes closest
/// to the minimums, if that ends the search.
inline std::optional<Edges> settle_as_pairs(const Hypergraph& graph, Answer& best,
                                            const Context& context) {
  if (!has_only_pairs(graph)) return std::nullopt;
  const PhaseTimer timer(context, "pairs");
  std::optional<PairSolution> pairs = solve_pairs(graph, *context.control);
  if (!pairs) return std::nullopt;
  const bool met = !graph.has_minimums() || is_feasible(graph, pairs->edges);
  if (pairs->slack < infinity)
    best.bound = met ? std::min(best.bound, pairs->bound(graph)) : -infinity;
  if (met && total_weight(graph, pairs->edges) >= best.weight) {
    best.edges = pairs->edges;
    best.weight = total_weight(graph, best.edges);
  }
  if (!pairs->exact && best.bound > -infinity) return std::nullopt;
  note_kernel({}, context);
  return std::move(pairs->edges);
}

/// The components that were solved exactly, and the edges of the others.
struct Closed {
  Edges chosen;
  Edges open;
};

inline Closed close_easy_components(const Hypergraph& graph, const Context& context) {
  const PhaseTimer timer(context, "components");
  Control& control = *context.control;
  std::vector<Edges> groups = Components(graph, true, control).group([](Edge) { return true; });
  const std::uint64_t allowance =
      (context.effort == Effort::light ? light_easy_allowance : easy_allowance) /
      (groups.size() + 1);
  std::vector<std::uint8_t> solved(groups.size(), 0);
  constexpr std::size_t run = 32;
  parallel_tasks(control, (groups.size() + run - 1) / run, [&](std::size_t task) {
    for (std::size_t c = task * run; c < std::min(groups.size(), (task + 1) * run); ++c) {
      const bool pairs = std::all_of(groups[c].begin(), groups[c].end(),
                                     [&](Edge e) { return graph.edge(e).size() <= 2; });
      if (!pairs && groups[c].size() > BitsetSearch::most_edges) continue;
      const Subproblem part = extract(graph, groups[c], control);
      if (auto edges = solve_if_easy(part.graph, allowance, control)) {
        groups[c] = part.original(std::move(*edges));
        solved[c] = 1;
      }
    }
  });
  Closed closed;
  for (std::size_t c = 0; c < groups.size(); ++c) {
    Edges& into = solved[c] != 0 ? closed.chosen : closed.open;
    into.insert(into.end(), groups[c].begin(), groups[c].end());
  }
  return closed;
}

/// The same for a whole problem that was not worth reducing.
inline std::optional<Answer> answer_if_easy(const Hypergraph& graph, Control& control) {
  std::optional<Edges> edges = solve_if_easy(graph, easy_allowance, control);
  if (!edges) return std::nullopt;
  const double weight = total_weight(graph, *edges);
  return Answer{std::move(*edges), weight, Grain(graph).step() > 0 ? weight : weight * (1 + 1e-12)};
}

}  // namespace hypermatch::detail
