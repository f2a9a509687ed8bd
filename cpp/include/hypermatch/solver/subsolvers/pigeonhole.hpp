// Looks for vertices that cannot all be served, while no matching is known.
#pragma once

#include <cstddef>
#include <optional>

#include "hypermatch/solver/prove/pigeonhole.hpp"
#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

class PigeonholeSubsolver : public Subsolver {
 public:
  bool applies(const SharedState& state) const override {
    const std::size_t edges = state.graph().num_edges();
    return !state.has_matching() && edges > 0 && edges <= Pigeonhole::most_edges;
  }
  Request terms(const SharedState& /*state*/) const override { return {1e7, 4e7}; }

  Turn run(SharedState& state, Work work) override {
    const double start = crowds_ ? crowds_->spent() : 0;
    if (!crowds_)
      crowds_.emplace(state.graph(), state.incidence(), Random(state.context.seed, 9),
                      state.control());
    while (state.open() && crowds_->spent() < start + work) {
      if (crowds_->finds_one()) state.offer_bound("crowd", -infinity);
    }
    return {crowds_->spent() - start};
  }

 private:
  std::optional<Pigeonhole> crowds_;
};

}  // namespace hypermatch::detail
