// Gives the small components to the exact solver, with twice the effort each time.
#pragma once

#include <algorithm>
#include <optional>

#include "hypermatch/solver/prove/small_components.hpp"
#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

class ComponentsSubsolver : public Subsolver {
 public:
  std::optional<Request> request(const Snapshot& state) const override {
    if (state.components.count <= 1 || !state.has_matching()) return std::nullopt;
    Request request{2 * last_, last_ == 0 && state.has_differences() ? infinity : 0};
    request.threads = state.components.count;
    return request;
  }

  void run(const Snapshot& state, const Task& /*task*/, Findings& found) override {
    const Work work = close_small_components(state.graph(), found, effort_, state.control());
    last_ = std::max(work / 2, 2 * last_);
    effort_ *= 2;
    found.count_chain(last_);
  }

 private:
  double effort_ = 1;
  Work last_ = 0;
};

}  // namespace hypermatch::detail
