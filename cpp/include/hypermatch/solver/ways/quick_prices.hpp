// Rough prices for a problem without minimums, and the matching that their fractions round to.
#pragma once

#include "hypermatch/solver/improve/small_problem.hpp"
#include "hypermatch/solver/price/relaxation.hpp"
#include "hypermatch/solver/ways/way.hpp"

namespace hypermatch::detail {

class QuickPricesWay : public Way {
 public:
  /// These sweeps read all edges. With weights and very many edges, those on a core are quicker.
  bool applies(const Board& board) const override {
    return board.is_packing() && !board.lp && !done_ &&
           !(board.graph().has_weights() && RelaxationRule::is_dense(board.graph()));
  }
  Terms terms(const Board& /*board*/) const override { return {0, infinity}; }

  Turn run(Board& board, Work /*work*/) override {
    done_ = true;
    Pricing pricing = price(board.graph(), board, board.context);
    // Beyond this size rounding is mostly serial, and gains a few edges in a million.
    constexpr double most_rounded_pins = 3e6;
    const bool plain = !board.graph().has_weights() && !board.graph().has_capacities();
    if (board.open() && (!plain || board.pins() < most_rounded_pins))
      board.offer(
          round_fractions(board.graph(), pricing.fractions, board.random(), board.control()));
    if (board.open() && board.graph().has_weights() && !board.lp)
      board.post_prices(board.certificate().prices(), std::move(pricing.fractions));
    return {(pricing.sweeps + 50) * board.pins()};
  }

 private:
  bool done_ = false;
};

}  // namespace hypermatch::detail
