// The smaller problems with the same optimum that presolve and restarts lead to, and their
// postsolve.
#pragma once

#include <algorithm>
#include <cmath>
#include <deque>
#include <functional>
#include <utility>
#include <vector>

#include "hypermatch/core/bounds.hpp"
#include "hypermatch/solver/state/subproblem.hpp"

namespace hypermatch::detail {

/// A smaller problem, and the way back from it.
struct Reduced {
  Hypergraph graph;
  Answer start;
  /// From a matching of `graph` to one of the whole, which is heavier by `offset`.
  std::function<Edges(const Edges&)> postsolve = [](const Edges& same) { return same; };
  double offset = 0;
  /// With real weights, the optimum of the whole may be greater still: by `slack`, and by `margin`
  /// times the magnitude of the rest's.
  double slack = 0;
  double margin = 0;

  double postsolve_bound(double bound) const {
    return std::isinf(bound) ? bound : offset + bound + (slack + margin * std::abs(bound));
  }
};

/// The problem that is left once `fixed` are chosen, and only the edges of `rest` may join them.
inline Reduced beside_fixed(const Hypergraph& graph, Subproblem rest, Edges fixed = {}) {
  const double offset = total_weight(graph, fixed);
  const double margin = fixed.empty() || Grain(graph).step() > 0 ? 0 : 1e-14;
  const double slack = margin * total_magnitude(graph, fixed);
  auto postsolve = [fixed = std::move(fixed),
                    origin = std::move(rest.origin)](const Edges& inside) {
    Edges edges = fixed;
    for (const Edge e : inside) edges.push_back(origin[e]);
    return edges;
  };
  return {std::move(rest.graph), {}, std::move(postsolve), offset, slack, margin};
}

/// The problem on `edges`, which must hold the best matching's and an optimal one's.
inline Reduced restrict_to(const Hypergraph& graph, Edges edges, const Answer& best,
                           Control& control) {
  Subproblem rest = extract(graph, std::move(edges), control);
  Edges start = rest.inside(best.edges, graph);
  Reduced level = beside_fixed(graph, std::move(rest));
  level.start = {std::move(start), best.weight, best.bound};
  return level;
}

/// What is known before any search. `edges` counts only if it meets the minimums.
inline Answer first_answer(const Hypergraph& graph, const Edges& edges, Control& control) {
  Answer answer{{}, -infinity, Grain(graph).round_down(cheap_bound(graph))};
  if (!is_feasible(graph, edges)) return answer;
  answer.edges = completed(graph, edges, control);
  answer.weight = total_weight(graph, answer.edges);
  return answer;
}

/// Gives `level` what the `chosen` edges of the rest and the bound on the whole say about it.
inline void start_from(Reduced& level, const Edges& chosen, double bound, Control& control) {
  level.start = first_answer(level.graph, chosen, control);
  const double left = bound - level.offset + 2 * (level.slack + level.margin * std::abs(bound));
  level.start.bound = std::min(level.start.bound, Grain(level.graph).floor(left));
}

inline bool is_settled(const Hypergraph& graph, const Answer& answer) {
  return Grain(graph).proves(answer.weight, answer.bound, total_magnitude(graph, answer.edges));
}

/// A problem and all that it has been reduced to. `graph` and `best` are those of the last.
class PresolveStack {
 public:
  PresolveStack(const Hypergraph& graph, Answer best, Report report)
      : whole_(&graph), best_(std::move(best)), report_(std::move(report)) {}

  const Hypergraph& graph() const { return levels_.empty() ? *whole_ : levels_.back().graph; }
  Answer& best() { return levels_.empty() ? best_ : levels_.back().start; }

  void push(Reduced level) {
    levels_.push_back(std::move(level));
    report()(best().weight, best().bound);
  }

  /// Takes news of the last problem, and passes it on in terms of the whole.
  Report report() const {
    return [this](double weight, double bound) {
      for (auto level = levels_.rbegin(); level != levels_.rend(); ++level) {
        weight += level->offset;
        bound = level->postsolve_bound(bound);
      }
      report_(weight, bound);
    };
  }

  /// The answer for the whole. It is never worse than at the start, in weight or in bound.
  Answer postsolved() {
    while (!levels_.empty()) {
      const Reduced level = std::move(levels_.back());
      levels_.pop_back();
      best().bound = std::min(best().bound, level.postsolve_bound(level.start.bound));
      if (level.start.weight == -infinity) continue;
      Edges edges = level.postsolve(level.start.edges);
      const double weight = total_weight(graph(), edges);
      if (weight >= best().weight) best() = {std::move(edges), weight, best().bound};
    }
    return std::move(best_);
  }

 private:
  const Hypergraph* whole_;
  Answer best_;
  Report report_;
  std::deque<Reduced> levels_;
};

}  // namespace hypermatch::detail
