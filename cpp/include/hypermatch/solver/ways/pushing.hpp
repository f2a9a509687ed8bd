// Builds matchings by pushing the prices until the edges of positive surplus keep all limits.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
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
    Terms terms{0, infinity};
    terms.good_turn = std::min(growth * last_, std::max(last_, most_sweeps * sweep_));
    terms.least_turn = std::min(terms.good_turn, least_growth * last_);
    terms.goes_first = is_promising(board);
    if (!terms.goes_first) terms.patience = patience(board) - terms.good_turn / 2;
    return terms;
  }

  Turn run(Board& board, Work work) override {
    board.control().recall_team();
    PushingRuns::Harvest harvest =
        runs_.run(*board.priced, board, std::max<std::size_t>(board.chains(), 2), work,
                  turns_++ == 0 ? 50 : 20, board.random());
    const bool ties = std::abs(harvest.weight - board.best().weight) < board.least_gain() / 2;
    confirms_ = ties && harvest.weight > record_;
    for (const Edges& edges : harvest.matchings) board.offer(edges);
    outlook_ = ties ? -infinity : outlook(harvest.weight, board);
    record_ = std::max(record_, harvest.weight);
    board.starts = std::move(harvest.matchings);
    board.near_misses = std::move(harvest.misses);
    sweep_ = harvest.sweep_work;
    last_ = harvest.work;
    return {harvest.work, is_tight(board) ? 1e-4 : 0, harvest.all_work / harvest.work};
  }

  /// The settings that it has bred also suit a narrower problem, whose weights have another zero.
  bool leave(const Board& board) override {
    outlook_ = is_promising(board) ? infinity : -infinity;
    record_ = -infinity;
    return true;
  }

 private:
  static constexpr double growth = 3;
  static constexpr double least_growth = 1.5;
  /// Beyond this, more runs gain more than longer ones.
  static constexpr double most_sweeps = 3000;

  static bool is_tight(const Board& board) { return !board.is_roomy && !board.is_packing(); }

  /// What the next generation may reach. As a rule, each gains somewhat less than the last one
  /// did, and the second a fifth of the gap. The first two often fail for want of good settings.
  double outlook(double weight, const Board& board) const {
    if (weight == -infinity) return turns_ < 3 ? infinity : -infinity;
    if (record_ > -infinity) return weight + 0.7 * (weight - record_);
    return weight + board.gap() / 5;
  }

  bool is_promising(const Board& board) const {
    return outlook_ > (board.has_matching() ? board.best().weight + board.gap() / 100 : -infinity);
  }

  /// For generations that need luck. Between tight limits no other way does much better. Elsewhere
  /// there is little left to find once it has come to the same weight as another way.
  Work patience(const Board& board) const {
    if (!board.has_matching()) return board.effort(1e9, 0);
    if (is_tight(board)) return board.effort(6e8, 500);
    return confirms_ ? 0 : board.effort(1.2e8, 0);
  }

  PushingRuns runs_;
  int turns_ = 0;
  Work last_ = 0;
  Work sweep_ = 0;
  double record_ = -infinity;  // of its own runs
  double outlook_ = -infinity;
  bool confirms_ = false;
};

}  // namespace hypermatch::detail
