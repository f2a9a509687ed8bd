// From the fractions of the relaxation to a matching.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "hypermatch/core/order.hpp"
#include "hypermatch/solver/improve/small_problem.hpp"

namespace hypermatch::detail {

/// Fixes the edges whose fraction is at least `sure`. The rest is solved again if it is much
/// smaller than the whole, and otherwise taken in the order of the fractions.
inline Edges round_fractions(const Hypergraph& graph, const Array<float>& fractions, float sure,
                             Random& random, Control& control, Subsolver solve) {
  Array<Edge> order;
  for (Edge e = 0; e < fractions.size(); ++e) {
    if (fractions[e] > 0.01F) order.push_back(e);
  }
  const auto grade = [&](Edge e) { return 256 + std::floor(255 * fractions[e]); };
  sort_falling(order, grade, control);
  Matching matching(graph);
  for (std::size_t i = 0; i < order.size() && fractions[order[i]] >= sure; ++i) {
    matching.offer(order[i]);
  }
  solve_residual(graph, matching, std::min<std::size_t>(graph.num_edges() / 2, 50'000), random,
                 control, solve);
  matching.offer_all(order);
  matching.complete(control);
  return matching.release();
}

}  // namespace hypermatch::detail
