// A core of a problem with quantities, with the pins at each vertex.
#pragma once

#include <algorithm>
#include <numeric>
#include <utility>

#include "hypermatch/core/hypergraph.hpp"
#include "hypermatch/solver/state/subproblem.hpp"

namespace hypermatch::detail {

struct PinLists {
  /// Of the `edges` of `whole`, which are sorted. `reduced_costs` are those of all its edges.
  PinLists(const Hypergraph& whole, Edges edges, const Array<double>& reduced_costs)
      : problem{with_edges(whole, edges), std::move(edges)},
        begin(whole.num_vertices() + 2, 0),
        pins(graph().num_pins()),
        owner(pins.size()) {
    for (const Vertex v : graph().pins()) ++begin[v + 2];
    std::partial_sum(begin.begin(), begin.end(), begin.begin());
    for (Edge e = 0; e < graph().num_edges(); ++e) {
      reduced_cost.push_back(reduced_costs[problem.origin[e]]);
      for (Offset i = graph().offset(e); i < graph().offset(e + 1); ++i) {
        owner[i] = e;
        pins[begin[graph().pins()[i] + 1]++] = i;
      }
    }
  }

  const Hypergraph& graph() const { return problem.graph; }
  Span<const Offset> at(Vertex v) const {
    return {pins.data() + begin[v], pins.data() + begin[v + 1]};
  }
  Subproblem problem;
  Array<Offset> begin;  // of each vertex's run of `pins`
  Array<Offset> pins;
  Array<Edge> owner;           // by pin
  Array<double> reduced_cost;  // by edge
};

}  // namespace hypermatch::detail
