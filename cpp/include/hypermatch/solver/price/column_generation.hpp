// Solves the linear relaxation exactly: by the simplex method on a core, which grows by the edges
// that its prices miss.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "hypermatch/solver/price/core.hpp"
#include "hypermatch/solver/price/dual_simplex.hpp"

namespace hypermatch::detail {

struct SimplexRule {
  /// Beyond this many vertices the factors fill in, and the primal-dual method is faster.
  static constexpr std::size_t most_vertices = 2000;
  /// The edges that a vertex adds in a round.
  static constexpr std::size_t depth = 3;
  /// Far more than any solve that is not cycling needs.
  static std::size_t most_pivots(const LinearProgram& lp) {
    return 1000 + 60 * lp.rows() + lp.size();
  }
};

/// Goes on from `lp`, in which no edge may be fixed. After `infeasible`, no edge breaks the ray.
inline LpStatus generate_columns(LinearProgram& lp, const Incidence& incidence,
                                 DualSimplex& simplex, double most_work, double deadline,
                                 Control& control) {
  const Hypergraph& graph = *lp.graph;
  const double start = static_cast<double>(simplex.meter().spent());
  while (true) {
    LpStatus status = LpStatus::unfinished;
    constexpr std::size_t run = 200;
    for (std::size_t pivots = 0; status == LpStatus::unfinished; pivots += run) {
      if (pivots > SimplexRule::most_pivots(lp) ||
          double(simplex.meter().spent()) - start > most_work || control.elapsed() > deadline)
        return status;
      status = simplex.solve(lp, -infinity, run);
    }
    const bool feasible = status == LpStatus::optimal;
    Array<double> scores = reduced_costs(graph, feasible ? lp.prices.data() : simplex.ray(),
                                         control, feasible ? 1 : 0);
    for (std::size_t j = lp.rows(); j < lp.size(); ++j) scores[lp.columns->edge(j)] = -infinity;
    double least = feasible ? 0 : 1e-9;
    if (!feasible) {
      // Of the edges that break the ray, those that would cost the least.
      const Array<double> reduced_cost = reduced_costs(graph, lp.prices.data(), control);
      for (Edge e = 0; e < scores.size(); ++e)
        scores[e] = scores[e] > least ? reduced_cost[e] : -infinity;
      least = -infinity;
    }
    const Edges added =
        best_at_each_vertex(graph, incidence, scores, least, SimplexRule::depth, true, control);
    simplex.meter().spend(3 * graph.num_pins());
    if (!added.empty()) lp.rebuild(added);
    if (!lp.forget_start() && added.empty()) return status;
  }
}

}  // namespace hypermatch::detail
