// Rounds of cuts on a problem after reduced-cost fixing, for as long as they close a fair share of
// its gap.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "hypermatch/core/bounds.hpp"
#include "hypermatch/solver/price/relaxation.hpp"
#include "hypermatch/solver/price/subset_rows.hpp"
#include "hypermatch/solver/state/presolve_stack.hpp"

namespace hypermatch::detail {

struct TighteningRule {
  static constexpr int most_rounds = 12;
  /// A round adds this many cuts for each vertex, and a few.
  static constexpr double cuts_per_vertex = 0.2;
  /// A round that closes less of the gap is the last.
  static constexpr double least_gain_of_round = 0.02;
  /// Cuts slow every later step, which only this share of the gap repays.
  static constexpr double least_gain = 0.1;
};

struct Tightened {
  /// Whether the problem now has the cuts that bind. Its bound is lowered either way.
  bool worthwhile = false;
  double work = 0;
};

inline Tightened tighten(Reduced& problem, const RelaxationEffort& effort, Control& control) {
  using Rule = TighteningRule;
  struct Stage {
    Stage(Hypergraph given, Control& control)
        : graph(std::move(given)), incidence(graph, control) {}
    Hypergraph graph;
    Incidence incidence;
  };
  const std::size_t vertices = problem.graph.num_vertices();
  const Grain grain(problem.graph);
  auto stage = std::make_unique<Stage>(problem.graph, control);
  Relaxation relaxation(stage->graph, stage->incidence, grain.step(), control);
  const auto bound = [&] {
    const double total =
        certify(stage->graph, relaxation.prices, Components(stage->graph, false, control), control)
            .total();
    problem.start.bound = std::min(problem.start.bound, grain.round_down(total));
    return total;
  };
  relaxation.solve(effort, [] { return true; });
  const double first = bound();
  const double gap = first - problem.start.weight;
  Tightened result;
  double last = first;
  for (int round = 0;
       round < Rule::most_rounds && relaxation.converged &&
       relaxation.work + result.work < effort.most_work && control.elapsed() < effort.deadline;
       ++round) {
    Support support;
    relaxation.for_each_fraction([&](Edge e, double fraction) {
      if (fraction > 0.005 && fraction < 0.995) support.emplace_back(e, fraction);
    });
    SubsetRowSearch search(stage->graph, support, control);
    const std::vector<Triple> cuts =
        search.run(10 + static_cast<std::size_t>(Rule::cuts_per_vertex * double(vertices)));
    result.work += search.work() + 10 * double(stage->graph.num_pins());
    if (cuts.empty()) break;
    auto next = std::make_unique<Stage>(
        with_cuts(stage->graph, cuts, [](Vertex) { return true; }, control), control);
    relaxation.extend_to(next->graph, next->incidence, effort);
    stage = std::move(next);
    const double before = std::exchange(last, bound());
    if (before - last < Rule::least_gain_of_round * gap ||
        last < problem.start.weight + grain.step())
      break;
  }
  result.work += relaxation.work;
  result.worthwhile = first - last > Rule::least_gain * gap;
  const auto binds = [&](Vertex v) { return v < vertices || relaxation.prices[v] > 1e-9 * gap; };
  if (result.worthwhile) problem.graph = with_cuts(stage->graph, {}, binds, control);
  return result;
}

}  // namespace hypermatch::detail
