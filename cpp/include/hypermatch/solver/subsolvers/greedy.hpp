// A greedy matching from the fractions and the reduced costs, whenever there are new ones.
#pragma once

#include <optional>
#include "hypermatch/solver/construct/greedy_cover.hpp"
#include "hypermatch/solver/construct/rounding.hpp"
#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

class GreedySubsolver : public Subsolver {
 public:
  std::optional<Request> request(const Snapshot& state) const override {
    const bool is_due =
        state.priced ? state.priced->version > seen_ : !state.is_packing() && seen_ < 0;
    return is_due ? std::optional(Request::once()) : std::nullopt;
  }

  void run(const Snapshot& state, const Task& /*task*/, Findings& found) override {
    const Hypergraph& graph = state.graph();
    Matching matching(graph);
    seen_ = state.priced ? state.priced->version : 0;
    if (state.priced) {
      for (const Edge e : order_by_fraction(state.priced->fractions, state.control())) {
        if (matching.has_room(e) && (state.is_packing() || state.priced->fractions[e] > 0.5F))
          matching.place(e);
      }
    }
    if (state.priced && graph.has_quantities() && state.is_packing()) {
      Array<Edge> order = input_order(graph.num_edges());
      sort_falling(order, [&](Edge e) { return state.priced->reduced_cost[e]; }, state.control());
      matching.offer_all(order);
    }
    const Array<double> none_yet(graph.num_vertices(), 0);
    if (!state.is_packing())
      cover_greedily(graph, state.priced ? state.priced->prices : none_yet, matching,
                     state.control());
    found.offer(matching.edges());
    found.count_chain((state.is_packing() ? 10 : 25) * state.pins());
  }

 private:
  int seen_ = -1;
};

}  // namespace hypermatch::detail
