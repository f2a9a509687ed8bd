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

/// Passes on only what improves on everything before it.
class Reporter {
 public:
  Reporter(Control& control, std::function<bool(const Progress&)> callback)
      : control_(&control), callback_(std::move(callback)) {}

  /// A bound below the weight is about to be discarded, and is not passed on.
  void update(double weight, double bound) {
    if (!callback_ || (weight <= weight_ && bound >= bound_)) return;
    weight_ = std::max(weight_, weight);
    bound_ = std::min(bound_, bound);
    if (bound_ < weight_) return;
    if (!callback_({control_->elapsed(), weight_, bound_})) return;
    control_->stop(StopReason::callback);
    callback_ = nullptr;
  }
  void forget_bound() { bound_ = infinity; }

 private:
  Control* control_;
  std::function<bool(const Progress&)> callback_;
  double weight_ = -1;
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

/// Fills in all but the edges.
inline void conclude(Result& result, double weight, double bound, const Grain& grain,
                     Control& control, Reporter& reporter) {
  result.weight = weight;
  result.upper_bound = bound;
  result.is_optimal = grain.proves(weight, result.upper_bound);
  result.stop_reason = control.reason();
  if (result.is_optimal && control.reason() != StopReason::interrupted) {
    result.stop_reason = StopReason::optimal;
  }
  reporter.update(weight, result.upper_bound);
}

}  // namespace hypermatch::detail
