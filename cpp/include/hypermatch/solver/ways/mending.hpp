// Mends the few limits that another way has left broken.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/solver/improve/weighting_walk.hpp"
#include "hypermatch/solver/ways/way.hpp"

namespace hypermatch::detail {

class MendingWay : public Way {
 public:
  bool applies(const Board& board) const override { return !board.near_misses.empty(); }
  Terms terms(const Board& board) const override {
    return {2e6 + 30 * board.pins(), board.effort(5e7, 300)};
  }

  Turn run(Board& board, Work work) override {
    for (Edge e = appeal_.size(); e < board.graph().num_edges(); ++e)
      appeal_.push_back(board.appeal(e));
    const Incidence& incidence = board.incidence();
    const std::vector<Edges> misses = std::exchange(board.near_misses, {});
    std::vector<std::optional<Edges>> found(misses.size());
    std::vector<double> spent(misses.size(), 0);
    const std::uint64_t seed = board.random().next();
    parallel_tasks(board.control(), misses.size(), [&](std::size_t i) {
      WeightingWalk walk(board.graph(), incidence, appeal_, 0, Random(seed, i), board.control());
      walk.move_to(misses[i]);
      found[i] = walk.run(-infinity, work / 2);
      spent[i] = 2 * walk.spent() + 10 * board.pins();
    });
    for (const std::optional<Edges>& edges : found) {
      if (edges) board.offer(*edges);
    }
    return in_chains(*std::max_element(spent.begin(), spent.end()), spent.size());
  }

 private:
  Array<float> appeal_;
};

}  // namespace hypermatch::detail
