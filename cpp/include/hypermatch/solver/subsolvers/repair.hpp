// Repairs the few limits that another subsolver has left broken.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "hypermatch/solver/improve/weighting_search.hpp"
#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

class RepairSubsolver : public Subsolver {
 public:
  std::optional<Request> request(const Snapshot& state) const override {
    const Parameters& p = state.parameters();
    if (state.near_misses.version == seen_) return std::nullopt;
    const std::size_t count = state.near_misses.all.size();
    return Request{p.repair_task.of(state.pins()), state.effort(p.repair_stall), count, count};
  }

  void run(const Snapshot& state, const Task& task, Findings& found) override {
    seen_ = state.near_misses.version;
    Array<float> appeal(state.graph().num_edges());
    for (Edge e = 0; e < appeal.size(); ++e) appeal[e] = state.appeal(e);
    const Incidence& incidence = state.incidence();
    std::vector<Work> spent(task.chains, 0);
    offer_chains(task, found, [&](std::size_t i, Random random) {
      WeightingSearch walk(state.graph(), incidence, appeal, 0, random, state.control());
      walk.move_to(state.near_misses.all[i]);
      std::optional<Edges> edges = walk.run(-infinity, task.length / 2);
      spent[i] = 2 * walk.spent() + 10 * state.pins();
      return edges;
    });
    for (const Work work : spent) found.count_chain(work);
  }

 private:
  int seen_ = 0;  // the version of the near misses
};

}  // namespace hypermatch::detail
