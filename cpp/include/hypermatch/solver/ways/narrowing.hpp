// Moves the search on to a problem with the same optimum: one with fewer edges, or one with cuts.
#pragma once

#include <utility>

#include "hypermatch/solver/price/tightening.hpp"
#include "hypermatch/solver/reduce/amounts.hpp"
#include "hypermatch/solver/ways/way.hpp"

namespace hypermatch::detail {

/// The edges that the prices rule out follow from this.
inline double priced_gap(const Board& board) {
  return board.certificate().total() - board.best().weight;
}

class NarrowingWay : public Way {
 public:
  bool takes_quantities() const override { return true; }
  bool applies(const Board& board) const override {
    return !board.proving && priced_gap(board) < 0.8 * last_gap_;
  }

  Terms terms(const Board& /*board*/) const override {
    Terms terms{0, infinity};
    terms.goes_first = true;
    return terms;
  }

  Turn run(Board& board, Work /*work*/) override {
    last_gap_ = priced_gap(board);
    board.narrower = board.graph().has_quantities() ? with_sure_edges_fixed(board, 0.5)
                                                    : board.narrowed(board.lp ? 0.3 : 0.7);
    return {2 * board.pins()};
  }

 private:
  double last_gap_ = infinity;
};

class CutsWay : public Way {
 public:
  bool applies(const Board& board) const override {
    return board.lp && !board.proving && priced_gap(board) < 0.6 * last_gap_;
  }

  Terms terms(const Board& board) const override {
    return {board.effort(1e8, 50), board.effort(4e8, 200)};
  }

  Turn run(Board& board, Work work) override {
    last_gap_ = priced_gap(board);
    Narrowed problem = *board.narrowed(1);
    const double deadline = board.control().elapsed() + 0.4 * board.context.time_left();
    const Tightened tightened = tighten(problem, {1e-4, 2 * work, deadline}, board.control());
    board.offer_bound("cuts", problem.lift_bound(problem.start.bound));
    if (tightened.worthwhile && board.open()) board.narrower = std::move(problem);
    return {tightened.work};
  }

 private:
  double last_gap_ = infinity;
};

}  // namespace hypermatch::detail
