// Gives the small components to the exact solver, with twice the effort each time.
#pragma once

#include <algorithm>

#include "hypermatch/solver/prove/small_components.hpp"
#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

class ComponentsSubsolver : public Subsolver {
 public:
  bool applies(const SharedState& state) const override {
    return state.components.count > 1 && state.has_matching();
  }

  Request terms(const SharedState& state) const override {
    return {2 * last_, last_ == 0 && state.has_differences() ? infinity : 0};
  }

  Turn run(SharedState& state, Work /*work*/) override {
    last_ = std::max(close_small_components(state.graph(), state, effort_, state.control()) / 2,
                     2 * last_);
    effort_ *= 2;
    return {last_};
  }

 private:
  double effort_ = 1;
  Work last_ = 0;
};

}  // namespace hypermatch::detail
