// Gives the small components to the exact solver, with twice the effort each time.
#pragma once

#include <algorithm>

#include "hypermatch/solver/prove/small_components.hpp"
#include "hypermatch/solver/ways/way.hpp"

namespace hypermatch::detail {

class ComponentsWay : public Way {
 public:
  bool applies(const Board& board) const override {
    return board.components.count > 1 && board.has_matching();
  }

  Terms terms(const Board& board) const override {
    return {2 * last_, last_ == 0 && board.has_differences() ? infinity : 0};
  }

  Turn run(Board& board, Work /*work*/) override {
    last_ = std::max(close_small_components(board.graph(), board, effort_, board.control()) / 2,
                     2 * last_);
    effort_ *= 2;
    return {last_};
  }

 private:
  double effort_ = 1;
  Work last_ = 0;
};

}  // namespace hypermatch::detail
