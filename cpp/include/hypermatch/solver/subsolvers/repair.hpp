// Mends the few limits that another way has left broken.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/solver/improve/weighting_search.hpp"
#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

class RepairSubsolver : public Subsolver {
 public:
  bool applies(const SharedState& state) const override { return !state.near_misses.empty(); }
  Request terms(const SharedState& state) const override {
    return {2e6 + 30 * state.pins(), state.effort(5e7, 300)};
  }

  Turn run(SharedState& state, Work work) override {
    for (Edge e = appeal_.size(); e < state.graph().num_edges(); ++e)
      appeal_.push_back(state.appeal(e));
    const Incidence& incidence = state.incidence();
    const std::vector<Edges> misses = std::exchange(state.near_misses, {});
    std::vector<std::optional<Edges>> found(misses.size());
    std::vector<double> spent(misses.size(), 0);
    const std::uint64_t seed = state.random().next();
    parallel_tasks(state.control(), misses.size(), [&](std::size_t i) {
      WeightingSearch walk(state.graph(), incidence, appeal_, 0, Random(seed, i), state.control());
      walk.move_to(misses[i]);
      found[i] = walk.run(-infinity, work / 2);
      spent[i] = 2 * walk.spent() + 10 * state.pins();
    });
    for (const std::optional<Edges>& edges : found) {
      if (edges) state.offer(*edges);
    }
    return in_chains(*std::max_element(spent.begin(), spent.end()), spent.size());
  }

 private:
  Array<float> appeal_;
};

}  // namespace hypermatch::detail
