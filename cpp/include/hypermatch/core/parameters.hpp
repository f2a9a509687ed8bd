// The settings of the default solver that the package and the benchmarks can change.
#pragma once

#include <limits>

namespace hypermatch::detail {

struct Parameters {
  /// A search ends after this much work, in units of about a nanosecond.
  double most_work = std::numeric_limits<double>::infinity();
};

}  // namespace hypermatch::detail
