// The distance between points.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>

#include "hypermatch/core/control.hpp"
#include "hypermatch/core/hypergraph.hpp"

namespace hypermatch::detail {

/// What two points cost together: `scale` times their distance, or infinity beyond the caliper.
struct Metric {
  bool is_squared = false;
  double caliper = infinity;
  double scale = 1;

  /// `add_costs` works on so many points at once, and its arrays must have that much to spare.
  static constexpr std::size_t lanes = 8;

  HYPERMATCH_KERNEL double cost_of(double squares) const {
    const double distance = is_squared ? squares : std::sqrt(squares);
    return distance <= caliper ? scale * distance : infinity;
  }
  double between(const double* a, const double* b, std::size_t dimensions) const {
    double squares = 0;
    for (std::size_t d = 0; d < dimensions; ++d) squares += (a[d] - b[d]) * (a[d] - b[d]);
    return cost_of(squares);
  }

  /// Adds the costs between `from` and `count` points, whose coordinates lie `stride` apart.
  HYPERMATCH_KERNEL void add_costs(const double* from, std::size_t dimensions, const double* points,
                                   std::size_t stride, std::size_t count, double* costs) const {
    const Metric own = *this;
    for (std::size_t first = 0; first < count; first += lanes) {
      std::array<double, lanes> squares{};
      for (std::size_t d = 0; d < dimensions; ++d) {
        const double* column = points + d * stride + first;
        HYPERMATCH_INDEPENDENT
        for (std::size_t i = 0; i < lanes; ++i)
          squares[i] += (from[d] - column[i]) * (from[d] - column[i]);
      }
      HYPERMATCH_INDEPENDENT
      for (std::size_t i = 0; i < lanes; ++i) costs[first + i] += own.cost_of(squares[i]);
    }
  }
};

}  // namespace hypermatch::detail
