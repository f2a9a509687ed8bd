// Compensated summation: bounds must not drift below the truth on long inputs.
#pragma once

#include <cmath>

namespace hypermatch::detail {

/// Neumaier's sum. For terms of one sign the error is a few ulps, however many there are.
class Sum {
 public:
  void add(double term) {
    const double next = total_ + term;
    lost_ += std::abs(total_) >= std::abs(term) ? (total_ - next) + term : (term - next) + total_;
    total_ = next;
  }
  /// For an upper bound, whose own margin covers the rounding of positive terms only: this covers
  /// that of a negative term, and of the positive ones that it may cancel.
  void add_with_margin(double term) { add(term < 0 ? term * (1 - 0x1p-48) : term); }
  double value() const { return total_ + lost_; }

 private:
  double total_ = 0;
  double lost_ = 0;
};

}  // namespace hypermatch::detail
