// Solves the components that are bipartite or tiny, and so takes them out of the problem.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/core/bounds.hpp"
#include "hypermatch/pairs/bipartite.hpp"
#include "hypermatch/solver/reduce/bitset_search.hpp"
#include "hypermatch/solver/state/components.hpp"
#include "hypermatch/solver/state/context.hpp"
#include "hypermatch/solver/state/subproblem.hpp"

namespace hypermatch::detail {

/// The steps that all attempts share: a few milliseconds, and far less inside a larger search.
inline constexpr std::uint64_t easy_allowance = 2'000'000;
inline constexpr std::uint64_t light_easy_allowance = 20'000;

inline std::optional<Edges> solve_if_easy(const Hypergraph& graph, std::uint64_t allowance,
                                          Control& control) {
  constexpr std::uint64_t steps_per_pin = 200;     // keeps the attempt near linear
  constexpr std::uint64_t polynomial_factor = 20;  // the Hungarian method is sure to end
  const std::uint64_t steps = allowance + steps_per_pin * graph.num_pins();
  if (auto edges = solve_bipartite(graph, polynomial_factor * allowance + steps, control))
    return edges;
  if (graph.num_edges() > BitsetSearch::most_edges) return std::nullopt;
  return BitsetSearch(graph, control).run(steps);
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
                                     [&](Edge e) { return graph.edge(e).size() == 2; });
      if (!pairs && groups[c].size() > BitsetSearch::most_edges) continue;
      const Subproblem piece = extract(graph, groups[c], control);
      if (auto edges = solve_if_easy(piece.graph, allowance, control)) {
        groups[c] = piece.lift(std::move(*edges));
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
