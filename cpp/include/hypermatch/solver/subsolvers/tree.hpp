// Branch and bound on the whole problem.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>

#include "hypermatch/solver/prove/tree_search.hpp"
#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

class TreeSubsolver : public Subsolver {
 public:
  /// Easy problems end in the first task. Each level takes several times the work of the last, so
  /// only a proof that is well on its way is worth waiting for.
  std::optional<Request> request(const Snapshot& state) const override {
    const Parameters& p = state.parameters();
    if (!state.lp) return std::nullopt;
    const double progress = state.has_matching() ? TreeSearch::progress(state) : 0.2;
    const Work left = state.effort(p.tree_allowance) * std::exp2(p.tree_doublings * progress) -
                      (tree_ ? tree_->spent() : 0);
    Request request{p.tree_task, !tree_ || left > 0 ? infinity : 0, workers(state)};
    request.allowance = left / 2;
    return request;
  }

  void run(const Snapshot& state, const Task& task, Findings& found) override {
    if (!tree_)
      tree_.emplace(*state.lp, state.priced->unit, state.grain, workers(state), state.control());
    const double before = tree_->spent();
    const double chains = task.chains > 1 ? efficiency * double(task.chains) : 1;
    found.progress = tree_->run(found, task.length * chains);
    found.count_shared(tree_->spent() - before, chains);
  }

 private:
  static constexpr double efficiency = 0.8;  // as workers wait for each other

  static std::size_t workers(const Snapshot& state) {
    const int threads = state.context.open_ended() ? state.control().threads() : 1;
    return std::size_t(std::max(state.parameters().tree_workers, 2.0 * threads));
  }

  std::optional<TreeSearch> tree_;
};

}  // namespace hypermatch::detail
