// Looks for vertices that cannot all be served, while no matching is known.
#pragma once

#include <cstddef>
#include <optional>

#include "hypermatch/solver/prove/crowds.hpp"
#include "hypermatch/solver/ways/way.hpp"

namespace hypermatch::detail {

class CrowdsWay : public Way {
 public:
  bool applies(const Board& board) const override {
    const std::size_t edges = board.graph().num_edges();
    return !board.has_matching() && edges > 0 && edges <= Crowds::most_edges;
  }
  Terms terms(const Board& /*board*/) const override { return {1e7, 4e7}; }

  Turn run(Board& board, Work work) override {
    const double start = crowds_ ? crowds_->spent() : 0;
    if (!crowds_)
      crowds_.emplace(board.graph(), board.incidence(), Random(board.context.seed, 9),
                      board.control());
    while (board.open() && crowds_->spent() < start + work) {
      if (crowds_->finds_one()) board.offer_bound("crowd", -infinity);
    }
    return {crowds_->spent() - start};
  }

 private:
  std::optional<Crowds> crowds_;
};

}  // namespace hypermatch::detail
