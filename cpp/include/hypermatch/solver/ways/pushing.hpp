// Builds matchings by pushing the prices until the edges of positive surplus keep all limits.
#pragma once

#include <algorithm>
#include <utility>

#include "hypermatch/solver/construct/pushing.hpp"
#include "hypermatch/solver/ways/way.hpp"

namespace hypermatch::detail {

/// A turn is one generation of runs. Slower runs are better, so each is longer than the last.
class PushingWay : public Way {
 public:
  bool applies(const Board& board) const override {
    return board.priced && board.has_differences();
  }

  Terms terms(const Board& board) const override {
    if (turns_ == 0) return {board.effort(8e6, 0), infinity};
    const Work next = std::min(growth * last_, std::max(last_, most_sweeps * sweep_));
    return {next, turns_ < sure_turns ? infinity : std::max(board.effort(2e8, 0), 1.3 * next)};
  }

  Turn run(Board& board, Work work) override {
    board.control().recall_team();
    PushingRuns::Harvest harvest =
        runs_.run(*board.priced, board, std::max<std::size_t>(board.chains(), 2), work,
                  turns_++ == 0 ? 50 : 20, board.random());
    for (const Edges& edges : harvest.matchings) board.offer(edges);
    board.starts = std::move(harvest.matchings);
    board.near_misses = std::move(harvest.misses);
    sweep_ = harvest.sweep_work;
    last_ = harvest.work;
    return {harvest.work};
  }

 private:
  static constexpr double growth = 3;
  /// Beyond this, more runs gain more than longer ones.
  static constexpr double most_sweeps = 3000;
  /// The first generations mostly serve to find good settings, so they need not gain.
  static constexpr int sure_turns = 3;

  PushingRuns runs_;
  int turns_ = 0;
  Work last_ = 0;
  Work sweep_ = 0;
};

}  // namespace hypermatch::detail
