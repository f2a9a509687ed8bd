// Gives each small, open component of a search to the exact solver.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

#include "hypermatch/solver/prove/enumeration.hpp"
#include "hypermatch/solver/prove/small_exact.hpp"
#include "hypermatch/solver/reduce/easy_components.hpp"
#include "hypermatch/solver/state/incumbent.hpp"

namespace hypermatch::detail {

/// What the exact solver, which has no set-up to pay for, tries before any other step.
struct SmallRule {
  static constexpr std::size_t most_edges = 5000;
  static constexpr std::size_t most_vertices = 300;
  /// A dense table of 15 x 15 x 15 mostly closes in this many steps a pin.
  static constexpr double steps_per_pin = 4000;
  static constexpr double least_steps = 2e5;

  static bool holds(const Hypergraph& graph) {
    return graph.num_edges() <= most_edges && graph.num_vertices() <= most_vertices;
  }
  static double steps(const Hypergraph& graph) {
    return least_steps + steps_per_pin * double(std::min(graph.num_pins(), 2 * graph.num_edges()));
  }
};

/// The exact methods that need no search loop: those for pairs, and for small problems.
inline void close_at_once(const Hypergraph& graph, Answer& answer, const Context& context) {
  if (is_settled(graph, answer) || settle_as_pairs(graph, answer, context)) return;
  const PhaseTimer timer(context, "branch");
  if (Enumeration::takes(graph)) {
    if (std::optional<Edges> edges = Enumeration(graph, {}, *context.control).run(answer.edges)) {
      answer = Enumeration::answer_of(graph, std::move(*edges));
      return;
    }
  }
  if (SmallRule::holds(graph))
    close_exactly(graph, answer, SmallRule::steps(graph), *context.control);
}

/// Each gets `effort` times its usual steps, and may be that much larger. Returns the work done.
inline double close_small_components(const Hypergraph& graph, Incumbent& incumbent, double effort,
                                     Control& control) {
  const std::vector<double> weights = incumbent.weights_by_component();
  const std::vector<bool> kept = membership(incumbent.promising_edges(), graph.num_edges());
  const std::vector<bool> chosen = membership(incumbent.best().edges, graph.num_edges());
  std::vector<Edges> groups = incumbent.components.group([&](Edge e) { return kept[e]; });
  std::vector<Answer> answers(groups.size(), {{}, -infinity});
  std::vector<double> work(groups.size(), 0);
  parallel_tasks(control, groups.size(), [&](std::size_t c) {
    if (incumbent.is_closed(c, weights[c]) ||
        double(groups[c].size()) > effort * SmallRule::most_edges)
      return;
    const Subproblem part = extract(graph, std::move(groups[c]), control);
    if (double(part.graph.num_vertices()) > effort * SmallRule::most_vertices) return;
    Answer answer{part.project([&](Edge e) { return chosen[e]; }), weights[c]};
    work[c] = close_exactly(part.graph, answer, effort * SmallRule::steps(part.graph), control);
    answer.edges = part.original(std::move(answer.edges));
    answers[c] = std::move(answer);
  });
  Edges edges;
  std::vector<bool> replaced;
  for (const Answer& answer : answers) {
    edges.insert(edges.end(), answer.edges.begin(), answer.edges.end());
    replaced.push_back(answer.weight > -infinity);
  }
  incumbent.offer_parts(std::move(edges), replaced);
  for (std::size_t c = 0; c < answers.size(); ++c)
    incumbent.offer_bound("small component", c, answers[c].bound);
  incumbent.add_up_bounds();
  return std::accumulate(work.begin(), work.end(), 10 * double(graph.num_pins()));
}

}  // namespace hypermatch::detail
