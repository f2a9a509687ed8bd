// A greedy matching from the fractions and the surpluses, whenever there are new ones.
#pragma once

#include "hypermatch/solver/construct/greedy_cover.hpp"
#include "hypermatch/solver/construct/rounding.hpp"
#include "hypermatch/solver/ways/way.hpp"

namespace hypermatch::detail {

class GreedyWay : public Way {
 public:
  bool takes_quantities() const override { return true; }
  bool applies(const Board& board) const override {
    return board.priced ? board.priced->version > seen_ : !board.is_packing() && seen_ < 0;
  }

  Terms terms(const Board& /*board*/) const override { return {0, infinity}; }

  Turn run(Board& board, Work /*work*/) override {
    const Hypergraph& graph = board.graph();
    Matching matching(graph);
    seen_ = board.priced ? board.priced->version : 0;
    if (board.priced) {
      for (const Edge e : order_by_fraction(board.priced->fractions, board.control())) {
        if (matching.has_room(e) && (board.is_packing() || board.priced->fractions[e] > 0.5F))
          matching.place(e);
      }
    }
    if (board.priced && graph.has_quantities() && board.is_packing()) {
      Array<Edge> order = input_order(graph.num_edges());
      sort_falling(order, [&](Edge e) { return board.priced->surplus[e]; }, board.control());
      matching.offer_all(order);
    }
    const Array<double> none_yet(graph.num_vertices(), 0);
    if (!board.is_packing())
      cover_greedily(graph, board.priced ? board.priced->prices : none_yet, matching,
                     board.control());
    board.offer(matching.edges());
    return {(board.is_packing() ? 10 : 25) * board.pins()};
  }

 private:
  int seen_ = -1;
};

}  // namespace hypermatch::detail
