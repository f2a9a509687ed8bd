// Looks for vertices that cannot all be served, while no matching is known.
#pragma once

#include <cstddef>
#include <optional>

#include "hypermatch/solver/prove/pigeonhole.hpp"
#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

class PigeonholeSubsolver : public Subsolver {
 public:
  std::optional<Request> request(const Snapshot& state) const override {
    const std::size_t edges = state.graph().num_edges();
    if (state.has_matching() || edges == 0 || edges > Pigeonhole::most_edges) return std::nullopt;
    return Request{state.parameters().pigeonhole_task, state.parameters().pigeonhole_stall};
  }

  void run(const Snapshot& state, const Task& task, Findings& found) override {
    const double start = search_ ? search_->spent() : 0;
    if (!search_)
      search_.emplace(state.graph(), state.incidence(), Random(state.context.seed, 9),
                      state.control());
    while (found.open() && search_->spent() < start + task.length) {
      if (search_->finds_one()) found.offer_bound("crowd", -infinity);
    }
    found.count_chain(search_->spent() - start);
  }

 private:
  std::optional<Pigeonhole> search_;
};

}  // namespace hypermatch::detail
