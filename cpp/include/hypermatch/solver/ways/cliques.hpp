// Moves the search on to the same problem with its clashes merged into larger cliques.
#pragma once

#include "hypermatch/solver/price/cliques.hpp"
#include "hypermatch/solver/ways/way.hpp"

namespace hypermatch::detail {

class CliquesWay : public Way {
 public:
  bool applies(const Board& board) const override {
    return !done_ && !board.is_roomy && !board.proving && board.certificate().total() < infinity;
  }

  Terms terms(const Board& /*board*/) const override { return {0, infinity}; }

  Turn run(Board& board, Work /*work*/) override {
    done_ = true;
    const Array<float> unknown;
    CliqueMerger merger(board.graph(), board.incidence(),
                        board.priced ? board.priced->fractions : unknown,
                        Random(board.context.seed, 11), board.control());
    if (merger.run(board.effort(5e7, 100)))
      board.narrower = Narrowed{merger.merged(board.control()), board.best(),
                                [](const Edges& same) { return same; }};
    return {merger.spent() + board.pins()};
  }

 private:
  bool done_ = false;
};

}  // namespace hypermatch::detail
