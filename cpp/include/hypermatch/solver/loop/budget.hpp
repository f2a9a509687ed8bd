// How long a search goes on. Only this sets the default call, a time limit and `exact` apart.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>

#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

/// Every search begins as the default call, which is thrifty: it gives a subsolver no task beyond
/// its stall limit, and has work that grows linearly with the pins. A time limit then goes on until
/// the time is up, and `exact` until there is a proof or the prover has given up.
class Budget {
 public:
  Budget(const Context& context, std::size_t pins) : context_(&context), pins_(double(pins)) {}

  /// The work of each of `threads()`, so about the nanoseconds that have passed.
  Work spent = 0;
  /// The default call reckons with two threads on any machine, so that its result is the same on
  /// all.
  std::size_t threads() const {
    return context_->open_ended() ? std::size_t(context_->control->threads()) : 2;
  }

  bool is_thrifty() const { return thrifty_; }
  /// Returns whether the search goes on, now that the default call would have ended.
  bool go_on() { return std::exchange(thrifty_, false) && context_->open_ended(); }
  static double stretch(const Snapshot& state) {
    return state.has_matching() ? 1 : state.parameters().budget_stretch;
  }
  /// What is left of the most that any search may do.
  Work capped() const { return context_->share * context_->most_work - spent; }

  /// Of the default call's work. The part that grows with the input is for gaps that are worth it.
  Work left(const Snapshot& state) const {
    const Parameters& p = state.parameters();
    const double width = state.has_matching() ? state.width() : infinity;
    const double worth = std::min(std::max(state.looseness(), width / p.budget_wide_gap), 1.0);
    return stretch(state) * std::max(context_->share * p.budget.fixed,
                                     p.budget.per_pin * pins_ * worth * worth) -
           spent;
  }

  bool allows(const Snapshot& state) {
    const double time = context_->time_left();
    if (time <= 0 || capped() <= 0 ||
        (!state.has_matching() && context_->control->elapsed() > context_->give_up_at))
      return false;
    if (thrifty_) return left(state) > 0 || go_on();
    // The engine's tree has no tolerances, so it may yet close what the prover had to leave open.
    if (time == infinity && (state.unprovable || context_->prover == nullptr))
      end_ = std::min(end_, spent + state.parameters().budget_last_resort);
    return spent < end_;
  }

 private:
  const Context* context_;
  double pins_;
  Work end_ = infinity;
  bool thrifty_ = true;
};

}  // namespace hypermatch::detail
