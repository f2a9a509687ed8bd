// Builds matchings by pushing the prices until the edges of positive reduced cost keep all limits.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

#include "hypermatch/solver/construct/wedelin.hpp"
#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

/// A turn is one generation of runs. Slower runs are better, so each is longer than the last.
class WedelinSubsolver : public Subsolver {
 public:
  bool applies(const SharedState& state) const override {
    return state.priced && state.has_differences();
  }

  Request terms(const SharedState& state) const override {
    if (turns_ == 0) return {state.effort(8e6, 0), infinity};
    Request terms{0, infinity};
    terms.good_turn = std::min(growth * last_, std::max(last_, most_sweeps * sweep_));
    terms.least_turn = std::min(terms.good_turn, least_growth * last_);
    terms.goes_first = is_promising(state);
    if (!terms.goes_first) terms.stall_limit = stall_limit(state) - terms.good_turn / 2;
    return terms;
  }

  Turn run(SharedState& state, Work work) override {
    state.control().recall_team();
    Wedelin::Harvest harvest =
        runs_.run(*state.priced, state, std::max<std::size_t>(state.chains(), 2), work,
                  turns_++ == 0 ? 50 : 20, state.random());
    const bool ties = std::abs(harvest.weight - state.best().weight) < state.least_gain() / 2;
    confirms_ = ties && harvest.weight > record_;
    for (const Edges& edges : harvest.matchings) state.offer(edges);
    outlook_ = ties ? -infinity : outlook(harvest.weight, state);
    record_ = std::max(record_, harvest.weight);
    state.starts = std::move(harvest.matchings);
    state.near_misses = std::move(harvest.misses);
    sweep_ = harvest.sweep_work;
    last_ = harvest.work;
    return {harvest.work, is_tight(state) ? 1e-4 : 0, harvest.all_work / harvest.work};
  }

  /// The settings that it has bred also suit a narrower problem, whose weights have another zero.
  bool leave(const SharedState& state) override {
    outlook_ = is_promising(state) ? infinity : -infinity;
    record_ = -infinity;
    return true;
  }

 private:
  static constexpr double growth = 3;
  static constexpr double least_growth = 1.5;
  /// Beyond this, more runs gain more than longer ones.
  static constexpr double most_sweeps = 3000;

  static bool is_tight(const SharedState& state) { return !state.is_roomy && !state.is_packing(); }

  /// What the next generation may reach. As a rule, each gains somewhat less than the last one
  /// did, and the second a fifth of the gap. The first two often fail for want of good settings.
  double outlook(double weight, const SharedState& state) const {
    if (weight == -infinity) return turns_ < 3 ? infinity : -infinity;
    if (record_ > -infinity) return weight + 0.7 * (weight - record_);
    return weight + state.gap() / 5;
  }

  bool is_promising(const SharedState& state) const {
    return outlook_ > (state.has_matching() ? state.best().weight + state.gap() / 100 : -infinity);
  }

  /// For generations that need luck. Between tight limits no other way does much better. Elsewhere
  /// there is little left to find once it has come to the same weight as another way.
  Work stall_limit(const SharedState& state) const {
    if (!state.has_matching()) return state.effort(1e9, 0);
    if (is_tight(state)) return state.effort(6e8, 500);
    return confirms_ ? 0 : state.effort(1.2e8, 0);
  }

  Wedelin runs_;
  int turns_ = 0;
  Work last_ = 0;
  Work sweep_ = 0;
  double record_ = -infinity;  // of its own runs
  double outlook_ = -infinity;
  bool confirms_ = false;
};

}  // namespace hypermatch::detail
