// How far a phase of the search on rows has come: by the clock under a time limit, and else by
// work.
#pragma once

#include <algorithm>

#include "hypermatch/core/control.hpp"

namespace hypermatch::detail {

class Pace {
 public:
  /// `amount` is in nanoseconds, or in units of work on each thread, which take about as long.
  Pace(const Control& control, double its_amount)
      : amount(its_amount), control_(&control), start_(control.elapsed()) {}

  double amount;

  /// From 0 to 1.
  double progress(double work) const {
    const double done = control_->has_time_limit() ? 1e9 * (control_->elapsed() - start_) : work;
    return amount > 0 ? std::min(done / amount, 1.0) : 1;
  }
  double left(double work) const { return amount * (1 - progress(work)); }

 private:
  const Control* control_;
  double start_;
};

}  // namespace hypermatch::detail
