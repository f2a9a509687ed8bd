// Builds matchings by Wedelin's method, which moves the prices until the edges of positive reduced
// cost keep all limits.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>

#include "hypermatch/solver/construct/wedelin.hpp"
#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

/// A task is one generation of runs. Slower runs are better, so each is longer than the last.
class WedelinSubsolver : public Subsolver {
 public:
  std::optional<Request> request(const Snapshot& state) const override {
    const Parameters& p = state.parameters();
    if (!state.priced || !state.has_differences()) return std::nullopt;
    // The runs are bred in pairs of chains, which try two depths of the core.
    Request request{state.effort(p.wedelin_task), infinity,
                    state.context.open_ended() ? Request::any_chains : 2, 2};
    if (generations_ == 0) return request;
    request.good_work =
        std::min(p.wedelin_growth * last_, std::max(last_, p.wedelin_most_sweeps * sweep_));
    request.least_work = std::min(request.good_work, p.wedelin_least_growth * last_);
    // Runs that are long enough grow in number instead.
    if (!state.context.open_ended() && !Wedelin::is_large(state.graph()))
      request.most_chains = std::size_t(p.wedelin_growth * last_ / request.good_work * chains_);
    request.most_chains = std::max(request.most_chains, request.least_chains);
    request.goes_first = is_promising(state);
    if (!request.goes_first) request.stall_limit = stall_limit(state) - request.good_work / 2;
    return request;
  }

  void run(const Snapshot& state, const Task& task, Findings& found) override {
    Wedelin::Harvest harvest = runs_.run(*state.priced, state, task.chains, task.length,
                                         generations_++ == 0 ? 50 : 20, Random(task.seed));
    const bool ties = std::abs(harvest.weight - state.best().weight) < state.least_gain() / 2;
    confirms_ = ties && harvest.weight > record_;
    for (const Edges& edges : harvest.matchings) found.offer(edges);
    outlook_ = ties ? -infinity : outlook(harvest.weight, found);
    record_ = std::max(record_, harvest.weight);
    found.starts = std::move(harvest.matchings);
    found.near_misses = std::move(harvest.misses);
    sweep_ = harvest.sweep_work;
    chains_ = double(task.chains);
    found.length = last_ = harvest.work;
    found.work = harvest.all_work;
    found.is_useful = state.is_tight();
  }

  /// The settings that it has bred also suit a smaller problem, whose weights have another zero.
  bool leave(const Snapshot& state) override {
    outlook_ = is_promising(state) ? infinity : -infinity;
    record_ = -infinity;
    return true;
  }

 private:
  /// What the next generation may reach. As a rule, each gains somewhat less than the last one
  /// did, and the second a fifth of the gap. The first two often fail for want of good settings.
  double outlook(double weight, const Incumbent& incumbent) const {
    if (weight == -infinity) return generations_ < 3 ? infinity : -infinity;
    if (record_ > -infinity) return weight + 0.7 * (weight - record_);
    return weight + incumbent.gap() / 5;
  }

  bool is_promising(const Snapshot& state) const {
    return outlook_ > (state.has_matching() ? state.best().weight + state.gap() / 100 : -infinity);
  }

  /// For generations that need luck. Unless the limits are tight, there is little left to find once
  /// it has come to the same weight as another subsolver.
  Work stall_limit(const Snapshot& state) const {
    const Parameters& p = state.parameters();
    if (!state.has_matching()) return state.effort(p.wedelin_unmet_stall);
    if (state.is_tight()) return state.effort(p.wedelin_tight_stall);
    return confirms_ ? 0 : state.effort(p.wedelin_stall);
  }

  Wedelin runs_;
  int generations_ = 0;
  double chains_ = 2;
  Work last_ = 0;
  Work sweep_ = 0;
  double record_ = -infinity;  // of its own runs
  double outlook_ = -infinity;
  bool confirms_ = false;
};

}  // namespace hypermatch::detail
