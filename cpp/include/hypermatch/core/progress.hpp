// Telling the caller how a run is going, and how it ended.
#pragma once

#include <algorithm>
#include <functional>
#include <stdexcept>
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

  void update(double weight, double bound) {
    if (!callback_ || (weight <= weight_ && bound >= bound_)) return;
    weight_ = std::max(weight_, weight);
    bound_ = std::max(std::min(bound_, bound), weight_);
    if (!callback_({control_->elapsed(), weight_, bound_})) return;
    control_->stop(StopReason::callback);
    callback_ = nullptr;
  }

 private:
  Control* control_;
  std::function<bool(const Progress&)> callback_;
  double weight_ = -1;
  double bound_ = infinity;
};

/// Fills in all but the edges. A bound that differs from the weight only by the margins for
/// rounding becomes the weight.
inline void conclude(Result& result, double weight, double bound, const Grain& grain,
                     Control& control, Reporter& reporter) {
  if (bound < weight * (1 - optimality_tolerance)) {
    throw std::logic_error("hypermatch: a bound fell below a matching; please report this");
  }
  result.weight = weight;
  result.upper_bound =
      grain.step() == 0 && bound <= weight * (1 + 2e-11) ? weight : std::max(bound, weight);
  result.is_optimal = grain.proves(weight, result.upper_bound);
  result.stop_reason = control.reason();
  if (result.is_optimal && control.reason() != StopReason::interrupted) {
    result.stop_reason = StopReason::optimal;
  }
  reporter.update(weight, result.upper_bound);
}

}  // namespace hypermatch::detail
