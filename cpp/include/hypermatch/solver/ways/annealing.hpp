// Annealed walks over matchings without minimums. The best heat differs widely from input to input,
// so there are several.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "hypermatch/solver/ways/way.hpp"

namespace hypermatch::detail {

/// Small, weighted and far from its bound: the best matching is then hard to find, and worth it.
inline bool is_rugged(const Board& board) {
  const Hypergraph& graph = board.graph();
  return graph.has_weights() && !graph.has_capacities() &&
         graph.num_edges() <= Improver::most_kicked_edges && board.width() > 0.035;
}

inline Work rugged_turn(const Board& board) { return std::min(1e4 * board.pins(), 5e7); }

/// `Heat` is the first temperature, in hundredths of a typical chosen edge.
template <int Heat>
class AnnealingWay : public Way {
 public:
  bool applies(const Board& board) const override { return board.is_packing(); }

  Terms terms(const Board& board) const override {
    const Work walk = board.pins() + std::min(2000 * board.pins(), 6e6);
    // A hotter walk pays only where it can visit each pin many times.
    const Work least = Heat > 10 ? std::max(walk, 50 * board.pins()) : walk;
    if (Heat > 30 && is_rugged(board)) return {rugged_turn(board), turns_ < 4 ? infinity : 0};
    return {least, std::min(1.15 * walk, 1e7)};
  }

  Turn run(Board& board, Work work) override {
    const double spread = turns_++ > 0 ? std::exp2(1.4 * board.random().uniform() - 0.8) : 1;
    board.walks.anneal(0.01 * Heat * spread, work, board.chains());
    return in_chains(work, board.chains());
  }

 private:
  int turns_ = 0;
};

/// Forces an edge in and repairs, where single moves would never let a large or a heavy edge in.
class KicksWay : public Way {
 public:
  bool applies(const Board& board) const override { return board.walks.can_kick(); }

  Terms terms(const Board& board) const override {
    return {rugged_turn(board), is_rugged(board) && turns_ < 8 ? infinity : 0};
  }

  Turn run(Board& board, Work work) override {
    const double heat = 0.45 * std::exp2(0.6 * board.random().uniform() - 0.3);
    board.walks.iterated_local_search(heat, work, board.chains());
    ++turns_;
    return in_chains(work, board.chains());
  }

 private:
  int turns_ = 0;
};

}  // namespace hypermatch::detail
