// Branch and bound on the whole problem.
#pragma once

#include <optional>

#include "hypermatch/solver/prove/tree_search.hpp"
#include "hypermatch/solver/ways/way.hpp"

namespace hypermatch::detail {

class TreeWay : public Way {
 public:
  bool takes_quantities() const override { return true; }
  bool applies(const Board& board) const override { return board.lp.has_value(); }

  /// Easy problems end in the first turn. Each level takes several times the work of the last, so
  /// only a proof that is well on its way is worth waiting for.
  Terms terms(const Board& board) const override {
    const double progress = board.has_matching() ? TreeSearch::progress(board) : 0.2;
    const Work allowed = board.effort(4e7, 20) * std::exp2(7 * progress);
    return {2e7, !tree_ || tree_->spent() < allowed ? infinity : 0};
  }

  Turn run(Board& board, Work work) override {
    if (!tree_) tree_.emplace(*board.lp, board.priced->unit, board.grain, board.control());
    board.control().recall_team();
    const double before = tree_->spent();
    const double threads = 0.8 * double(board.chains());
    const double closed = tree_->run(board, work * threads);
    return {(tree_->spent() - before) / threads, closed, threads};
  }

 private:
  std::optional<TreeSearch> tree_;
};

}  // namespace hypermatch::detail
