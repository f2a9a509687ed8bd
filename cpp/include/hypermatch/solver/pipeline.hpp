// The default solver in memory: reduce, close the easy components, search the rest.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/pairs/bipartite.hpp"
#include "hypermatch/solver/construct/degree_greedy.hpp"
#include "hypermatch/solver/reduce/bitset_search.hpp"
#include "hypermatch/solver/reduce/reducer.hpp"
#include "hypermatch/solver/search.hpp"

namespace hypermatch::detail {

inline Answer solve_pipeline(const Hypergraph& graph, Answer start, const Context& context,
                             const Report& report);

inline std::optional<Edges> solve_if_easy(const Hypergraph& graph, std::uint64_t allowance,
                                          Control& control) {
  const std::uint64_t steps = allowance + 200 * graph.num_pins();
  if (auto edges = solve_bipartite(graph, 20 * allowance + steps, control)) return edges;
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
      (context.effort == Effort::light ? 20'000 : 2'000'000) / (groups.size() + 1);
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

inline void note_kernel(const Hypergraph& kernel, const Context& context) {
  if (context.stats == nullptr) return;
  context.stats->try_emplace("kernel_edges", static_cast<double>(kernel.num_edges()));
  context.stats->try_emplace("kernel_vertices", static_cast<double>(kernel.num_vertices()));
}

/// The reductions take up to about a microsecond a pin, and give nothing if they are stopped.
inline void start_greedily_if_short_of_time(const Hypergraph& graph, Answer& best,
                                            const Context& context, const Report& report) {
  if (!context.open_ended() || context.time_left() > 1e-6 * double(graph.num_pins())) return;
  Edges edges = degree_greedy(graph, *context.control);
  const double weight = total_weight(graph, edges);
  if (weight <= best.weight) return;
  best.edges = std::move(edges);
  best.weight = weight;
  report(best.weight, best.bound);
}

/// Improves `best` through the kernel.
inline void solve_reduced(const Hypergraph& graph, Answer& best, Context context,
                          const Report& report) {
  Control& control = *context.control;
  const Kernel kernel = [&] {
    const PhaseTimer timer(context, "reduce");
    return Reducer(graph, control).run();
  }();
  const Hypergraph& reduced = kernel.rest.graph;
  note_kernel(reduced, context);
  if (context.depth == 0) context.structured = 2 * reduced.num_edges() < graph.num_edges();
  Closed closed = close_easy_components(reduced, context);
  const double offset = kernel.offset + total_weight(reduced, closed.chosen);
  // Moving real weights between edges rounds them; the margin covers that many times over.
  const double margin = Grain(graph).step() > 0 ? 1 : 1 + 1e-12;
  const Subproblem rest = extract(reduced, std::move(closed.open), control);
  const std::vector<bool> chosen = membership(best.edges, graph.num_edges());
  Answer answer;
  answer.edges = completed(
      rest.graph, rest.project([&](Edge e) { return chosen[kernel.rest.origin[e]]; }), control);
  answer.weight = total_weight(rest.graph, answer.edges);
  answer.bound = Grain(rest.graph)
                     .round_down(std::min(cheap_bound(rest.graph),
                                          std::max(best.bound * margin - offset, 0.0)));
  const Report relay = [&](double weight, double bound) {
    report(offset + weight, (offset + bound) * margin);
  };
  relay(answer.weight, answer.bound);
  until_stopped(
      [&] { answer = Search(rest.graph, answer, true, context, relay, solve_pipeline).run(); });
  for (const Edge e : answer.edges) closed.chosen.push_back(rest.origin[e]);
  Edges edges = kernel.lift(closed.chosen, graph.num_edges());
  const double weight = total_weight(graph, edges);
  best.bound = std::min(best.bound, (offset + answer.bound) * margin);
  if (weight < best.weight) return;
  best.edges = std::move(edges);
  best.weight = weight;
}

/// Never worse than `start`, in weight or in bound. The matching need not be maximal.
inline Answer solve_pipeline(const Hypergraph& graph, Answer start, const Context& context,
                             const Report& report) {
  Control& control = *context.control;
  until_stopped([&] {
    if (worth_reducing(graph, control)) {
      start_greedily_if_short_of_time(graph, start, context, report);
      solve_reduced(graph, start, context, report);
      return;
    }
    note_kernel(graph, context);
    if (auto edges = solve_if_easy(graph, 2'000'000, control)) {
      const double weight = total_weight(graph, *edges);
      start = {std::move(*edges), weight, Grain(graph).step() > 0 ? weight : weight * (1 + 1e-12)};
    } else {
      // The union-find pass is serial, and input this large and irreducible is all of a piece.
      const bool split = graph.num_pins() < 64 * block_size;
      start = Search(graph, start, split, context, report, solve_pipeline).run();
    }
  });
  return start;
}

}  // namespace hypermatch::detail
