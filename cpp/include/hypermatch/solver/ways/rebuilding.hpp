// Builds large regions of a matching without minimums anew.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "hypermatch/solver/improve/regions.hpp"
#include "hypermatch/solver/ways/way.hpp"

namespace hypermatch::detail {

class RebuildingWay : public Way {
 public:
  bool applies(const Board& board) const override { return board.is_packing(); }
  Terms terms(const Board& board) const override { return {1e7 + 100 * board.pins(), 0}; }

  Turn run(Board& board, Work work) override {
    const Hypergraph& graph = board.graph();
    const Incidence& incidence = board.incidence();
    // A region must repay the pass over the whole that it costs.
    const double least = std::max(100.0, double(graph.num_edges()) / 32);
    board.walks.run_chains(board.chains(), [&](Random random) {
      Edges current = board.best().edges;
      until_stopped([&] {
        for (Work spent = 0; spent < work; board.control().check()) {
          const double size = least * std::exp2(3.5 * random.uniform());
          current =
              resolve_region(graph, incidence, current, std::size_t(size), random, board.control());
          spent += 10 * board.pins() + 200 * size * mean_size(graph);
        }
      });
      return current;
    });
    return {work};
  }
};

}  // namespace hypermatch::detail
