// Builds a matching from nothing, by belief propagation.
#pragma once

#include <algorithm>
#include <cmath>

#include "hypermatch/solver/construct/decimation.hpp"
#include "hypermatch/solver/ways/way.hpp"

namespace hypermatch::detail {

class BeliefsWay : public Way {
 public:
  bool applies(const Board& board) const override { return board.is_packing(); }

  /// A new construction pays only if it is much slower than the last.
  Terms terms(const Board& /*board*/) const override {
    return {3 * last_, last_ > 0 ? 0 : infinity};
  }

  Turn run(Board& board, Work work) override {
    const Hypergraph& graph = board.graph();
    Control& control = board.control();
    Decimation settings(graph, last_ > 0 ? board.random().next() : board.context.seed);
    settings.deadline = control.elapsed() + Decimation::share_of_time * board.context.time_left();
    if (last_ > 0) {
      settings.sharpness *= std::exp2(board.random().uniform() - 0.4);
      settings.pace = pace_ * std::max(work / last_, 1.0);
    } else if (graph.has_weights()) {
      // With many edges to choose from, the surplus that decides is a small part of each weight.
      // The beliefs cannot see it, so a rough first matching will do.
      settings.pace *= std::clamp(
          std::pow(3.5 * double(graph.num_vertices()) / double(graph.num_edges() + 1), 2), 0.1,
          1.0);
    }
    const Construction built = construct(graph, settings, control);
    board.offer(completed(graph, built.edges, control));
    pace_ = settings.pace;
    last_ = 1e4 + 20 * board.pins() +
            built.visits * mean_size(graph) * (graph.has_capacities() ? 5 : 1.3);
    return {last_};
  }

 private:
  double pace_ = 0;
  Work last_ = 0;
};

}  // namespace hypermatch::detail
