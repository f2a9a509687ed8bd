// Branch and bound on the whole problem.
#pragma once

#include <optional>

#include "hypermatch/solver/prove/tree_search.hpp"
#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

class TreeSubsolver : public Subsolver {
 public:
  bool takes_quantities() const override { return true; }
  bool applies(const SharedState& state) const override { return state.lp.has_value(); }

  /// Easy problems end in the first turn. Each level takes several times the work of the last, so
  /// only a proof that is well on its way is worth waiting for.
  Request terms(const SharedState& state) const override {
    const double progress = state.has_matching() ? TreeSearch::progress(state) : 0.2;
    const Work allowed = state.effort(4e7, 20) * std::exp2(7 * progress);
    return {2e7, !tree_ || tree_->spent() < allowed ? infinity : 0};
  }

  Turn run(SharedState& state, Work work) override {
    if (!tree_) tree_.emplace(*state.lp, state.priced->unit, state.grain, state.control());
    state.control().recall_team();
    const double before = tree_->spent();
    const double threads = 0.8 * double(state.chains());
    const double closed = tree_->run(state, work * threads);
    return {(tree_->spent() - before) / threads, closed, threads};
  }

 private:
  std::optional<TreeSearch> tree_;
};

}  // namespace hypermatch::detail
