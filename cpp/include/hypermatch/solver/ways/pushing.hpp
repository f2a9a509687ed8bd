// Builds matchings by pushing the prices until the edges of positive surplus keep all limits.
#pragma once

#include <optional>

#include "hypermatch/solver/construct/pushing.hpp"
#include "hypermatch/solver/ways/way.hpp"

namespace hypermatch::detail {

class PushingWay : public Way {
 public:
  bool applies(const Board& board) const override {
    return board.priced && board.has_differences();
  }

  Terms terms(const Board& board) const override {
    // In a plain cover the weighting walk gains sooner, and equal costs give nothing to push by.
    const bool hopeless = board.is_roomy && board.unit() == board.grain.step();
    if (!runs_) return {board.effort(0, 200), hopeless ? 0 : infinity, board.is_roomy};
    // Where tight limits leave a wide gap, good runs are rare, and there is no better way.
    const bool rare = !board.is_packing() && !board.is_roomy && board.width() > 0.1;
    // The first runs have settings drawn blindly, so under minimums a few more are worth waiting
    // for.
    const Work few_runs = board.is_packing() ? 0 : 3 * first_;
    return {1e6 + 30 * board.pins(), std::max(board.effort(rare ? 2e9 : 1.5e8, 100), few_runs)};
  }

  /// Nothing comes of a run before it ends, so the first turn waits for most of the first runs.
  Turn run(Board& board, Work work) override {
    const Work slice = runs_ ? work : 1e6 + 30 * board.pins();
    if (!runs_) {
      runs_.emplace(*board.priced, PushingRuns::is_large(board.graph()) ? 1 : board.chains(),
                    board.random().next());
      runs_->expect(board.effort(4e7, 40));
    }
    board.control().recall_team();
    const double deadline = board.control().elapsed() + 0.8 * board.context.time_left();
    Work spent = 0;
    do {
      spent += runs_->run(board, slice, board.starts, board.near_misses, board.control());
    } while (runs_->generations() < 0.75 && board.open() && board.control().elapsed() < deadline);
    if (first_ > 0) return {spent};
    first_ = spent;
    // The way that mends a near miss is credited with the gain, but this one has earned it too.
    return {spent, !board.has_matching() && runs_->came_close() ? 0.05 : 0};
  }

 private:
  std::optional<PushingRuns> runs_;
  Work first_ = 0;
};

}  // namespace hypermatch::detail
