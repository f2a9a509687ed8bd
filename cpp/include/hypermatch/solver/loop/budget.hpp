// How long a search goes on. Only this sets the default call, a time limit and `exact` apart.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>

#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

/// Every search begins as the default call, which is thrifty: it gives a way no turn beyond that
/// way's patience, and has work that grows linearly with the pins. A time limit then goes on until
/// the time is up, and `exact` until there is a proof or the prover has given up.
class Budget {
 public:
  Budget(const Context& context, std::size_t pins) : context_(&context), pins_(double(pins)) {}

  Work spent = 0;

  bool is_thrifty() const { return thrifty_; }
  /// Returns whether the search goes on, now that the default call would have ended.
  bool go_on() { return std::exchange(thrifty_, false) && context_->open_ended(); }
  /// Ending without any matching is so much worse that it gets this many times the work.
  static double stretch(const SharedState& state) { return state.has_matching() ? 1 : 4; }

  /// What is left of the most that any search may do.
  Work capped() const { return context_->share * context_->parameters.most_work - spent; }

  /// Of the default call's work. The part that grows with the input is for gaps that are worth it.
  Work left(const SharedState& state) const {
    const double width = state.has_matching() ? state.width() : infinity;
    const double worth = std::min(std::max(state.looseness(), width / wide), 1.0);
    return stretch(state) *
               std::max(context_->share * fixed_work, work_per_pin * pins_ * worth * worth) -
           spent;
  }

  bool allows(const SharedState& state) {
    const double time = context_->time_left();
    if (time <= 0 || capped() <= 0 ||
        (!state.has_matching() && context_->control->elapsed() > context_->give_up_at))
      return false;
    if (thrifty_) return left(state) > 0 || go_on();
    // The engine's tree has no tolerances, so it may yet close what the prover had to leave open.
    if (time == infinity && (state.unprovable || context_->prover == nullptr))
      end_ = std::min(end_, spent + last_resort);
    return spent < end_;
  }

 private:
  static constexpr Work fixed_work = 1.2e9;
  static constexpr Work work_per_pin = 4500;
  static constexpr double wide = 0.03;
  static constexpr Work last_resort = 3e9;

  const Context* context_;
  double pins_;
  Work end_ = infinity;
  bool thrifty_ = true;
};

}  // namespace hypermatch::detail
