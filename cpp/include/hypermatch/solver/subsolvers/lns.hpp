// Solves small neighbourhoods of the best matching exactly.
#pragma once

#include <optional>

#include "hypermatch/solver/prove/lns.hpp"
#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

class LnsSubsolver : public Subsolver {
 public:
  bool applies(const SharedState& state) const override {
    return state.priced && state.has_differences() && state.has_matching();
  }

  Request terms(const SharedState& state) const override {
    // In a cover, a bound that far off closes no neighbourhood.
    const bool hopeless = state.is_roomy && state.width() > 0.15;
    return {4e6 + 10 * state.pins(), hopeless ? 0 : state.effort(1.2e8, 200)};
  }

  Turn run(SharedState& state, Work work) override {
    if (!regions_) regions_.emplace(*state.priced, state.random().next());
    state.control().recall_team();
    const auto chains = double(state.chains());
    const Work spent =
        regions_->run(state, work * chains, state.starts, state.chains(), state.control());
    return {spent / chains, 0, chains};
  }

 private:
  std::optional<Lns> regions_;
};

}  // namespace hypermatch::detail
