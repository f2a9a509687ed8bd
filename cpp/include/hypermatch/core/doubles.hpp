// Four doubles as one value, for minima, which a compiler does not vectorise in a plain loop.
#pragma once

#include <array>
#include <cstddef>
#include <cstring>

#include "hypermatch/core/simd.hpp"

namespace hypermatch::detail {

struct Doubles {
  static constexpr std::size_t size = 4;
#ifdef __GNUC__
  using Lanes = double __attribute__((vector_size(32)));
#else
  using Lanes = std::array<double, size>;
#endif

  Doubles() = default;
  HYPERMATCH_KERNEL Doubles(double x) : lanes{x, x, x, x} {}

  static HYPERMATCH_KERNEL Doubles load(const double* from) {
    Doubles result;
    std::memcpy(&result.lanes, from, sizeof result.lanes);
    return result;
  }
  HYPERMATCH_KERNEL void store(double* to) const { std::memcpy(to, &lanes, sizeof lanes); }
  HYPERMATCH_KERNEL double least() const {
    const double low = lanes[0] < lanes[1] ? lanes[0] : lanes[1];
    const double high = lanes[2] < lanes[3] ? lanes[2] : lanes[3];
    return low < high ? low : high;
  }

  Lanes lanes;
};

#ifdef __GNUC__
#define HYPERMATCH_LANEWISE(result, formula) \
  const Doubles::Lanes x = a.lanes;          \
  const Doubles::Lanes y = b.lanes;          \
  (result).lanes = (formula)
#else
#define HYPERMATCH_LANEWISE(result, formula)        \
  for (std::size_t l = 0; l < Doubles::size; ++l) { \
    const double x = a.lanes[l];                    \
    const double y = b.lanes[l];                    \
    (result).lanes[l] = (formula);                  \
  }
#endif

inline HYPERMATCH_KERNEL Doubles operator+(const Doubles& a, const Doubles& b) {
  Doubles result;
  HYPERMATCH_LANEWISE(result, x + y);
  return result;
}
inline HYPERMATCH_KERNEL Doubles operator-(const Doubles& a, const Doubles& b) {
  Doubles result;
  HYPERMATCH_LANEWISE(result, x - y);
  return result;
}
inline HYPERMATCH_KERNEL Doubles lesser_of(const Doubles& a, const Doubles& b) {
  Doubles result;
  HYPERMATCH_LANEWISE(result, x < y ? x : y);
  return result;
}

#undef HYPERMATCH_LANEWISE

}  // namespace hypermatch::detail
