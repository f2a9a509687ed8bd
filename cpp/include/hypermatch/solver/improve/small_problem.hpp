// Solves what a partial matching leaves open, as a small problem of its own.
#pragma once

#include <cstddef>
#include <utility>

#include "hypermatch/core/random.hpp"
#include "hypermatch/solver/state/context.hpp"

namespace hypermatch::detail {

/// Extends `fixed` by solving the edges that still fit, unless there are more than `most` of them.
inline void solve_residual(const Hypergraph& graph, Matching& fixed, std::size_t most,
                           Random& random, Control& control, Subsolver solve) {
  Edges fitting;
  Meter meter(control);
  for (Edge e = 0; e < graph.num_edges(); ++e, meter.spend()) {
    if (fixed.fits(e)) fitting.push_back(e);
    if (fitting.size() > most) return;
  }
  const Subproblem hole =
      extract(graph, std::move(fitting), [&](Vertex v) { return fixed.room(v); }, control);
  const Context context{&control, nullptr, nullptr, Effort::light, random.next()};
  fixed.offer_all(hole.lift(solve(hole.graph, {}, context, [](double, double) {}).edges));
}

}  // namespace hypermatch::detail
