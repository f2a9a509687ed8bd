// Telling the caller how a run is going, and how it ended.
#pragma once

#include <algorithm>
#include <functional>
#include <utility>

#include "hypermatch/core/bounds.hpp"
#include "hypermatch/core/result.hpp"

namespace hypermatch::detail {

inline double checked_time_limit(const Options& options) {
  const double limit = options.time_limit.value_or(infinity);
  if (!(limit >= 0)) refuse("time_limit must be 0 or more seconds, not ", limit);
  return limit;
}

inline Control control_for(const Options& options) {
  return Control(options.threads, checked_time_limit(options), options.interrupt,
                 options.parameters);
}

/// Passes on only what improves on everything before it.
class Reporter {
 public:
  Reporter(Control& control, std::function<bool(const Progress&)> callback, bool costs)
      : control_(&control), callback_(std::move(callback)), costs_(costs) {}

  /// From the engine's terms, in which a cost is a negative weight, to the caller's.
  Progress translate(double weight, double bound) const {
    if (!costs_) return {control_->elapsed(), weight, bound, weight, bound};
    return {control_->elapsed(), 0 - weight, 0 - weight, 0 - weight, 0 - bound};
  }

  /// A bound below the weight is about to be discarded, and is not passed on.
  void update(double weight, double bound) {
    if (!callback_ || (weight <= weight_ && bound >= bound_)) return;
    weight_ = std::max(weight_, weight);
    bound_ = std::min(bound_, bound);
    if (bound_ < weight_ || bound_ == -infinity) return;
    if (!callback_(translate(weight_, bound_))) return;
    control_->stop(StopReason::callback);
    callback_ = nullptr;
  }
  void forget_bound() { bound_ = infinity; }

 private:
  Control* control_;
  std::function<bool(const Progress&)> callback_;
  bool costs_;
  double weight_ = -infinity;
  double bound_ = infinity;
};

/// Calls `attempt(trust_prover)`, which improves `weight` and `bound`. If the weight beats a bound
/// on the way, all bounds since `plain_bound` are discarded, and the attempt is repeated without
/// the prover.
inline void with_true_bound(const double& weight, double& bound, Control& control,
                            Reporter& reporter, Stats& stats, FunctionRef<void(bool)> attempt) {
  const double plain_bound = bound;
  for (const bool trust_prover : {true, false}) {
    attempt(trust_prover);
    if (!control.clear_refutation() && weight <= bound) return;
    stats["discarded_bounds"] += 1;
    bound = plain_bound;
    reporter.forget_bound();
  }
}

/// Fills in all but the edges and the fill.
inline void conclude(Result& result, double weight, double bound, bool is_optimal, Control& control,
                     Reporter& reporter) {
  const Progress last = reporter.translate(weight, bound);
  result.weight = result.value = last.value;
  result.bound = last.bound;
  result.upper_bound = last.upper_bound;
  result.lower_bound = std::min(last.value, last.bound);
  if (control.span_saving) result.stats["span_saving_seconds"] = *control.span_saving;
  result.is_optimal = is_optimal;
  result.stop_reason = control.reason();
  if (result.is_optimal && control.reason() != StopReason::interrupted) {
    result.stop_reason = StopReason::optimal;
  }
  if (bound < infinity) reporter.update(weight, bound);
}

}  // namespace hypermatch::detail
