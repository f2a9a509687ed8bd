// Solves small regions of the best matching exactly.
#pragma once

#include <optional>

#include "hypermatch/solver/prove/exact_regions.hpp"
#include "hypermatch/solver/ways/way.hpp"

namespace hypermatch::detail {

class RegionsWay : public Way {
 public:
  bool applies(const Board& board) const override {
    return board.priced && board.has_differences() && board.has_matching();
  }

  Terms terms(const Board& board) const override {
    // In a cover, a bound that far off closes no region.
    const bool hopeless = board.is_roomy && board.width() > 0.15;
    return {4e6 + 10 * board.pins(), hopeless ? 0 : board.effort(1.2e8, 200)};
  }

  Turn run(Board& board, Work work) override {
    if (!regions_) regions_.emplace(*board.priced, board.random().next());
    board.control().recall_team();
    const auto chains = double(board.chains());
    const Work spent =
        regions_->run(board, work * chains, board.starts, board.chains(), board.control());
    return {spent / chains, 0, chains};
  }

 private:
  std::optional<ExactRegions> regions_;
};

}  // namespace hypermatch::detail
