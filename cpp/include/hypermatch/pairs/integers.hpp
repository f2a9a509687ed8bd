// The algorithms for pairs compute in integers, so that they end and their results are exact: in 64
// bits where those suffice, and else in 128.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "hypermatch/core/bits.hpp"
#include "hypermatch/core/wide.hpp"

namespace hypermatch::detail {

/// Of an even number.
inline std::int64_t half(std::int64_t x) { return x / 2; }
inline Wide half(Wide x) {
  const std::int64_t odd = x.high & 1;
  return {(x.high - odd) / 2, static_cast<std::uint64_t>(odd) << 63U | x.low >> 1U};
}

/// The width of the bits in which two numbers differ.
inline std::size_t differing_width(std::int64_t a, std::int64_t b) {
  return bit_width(static_cast<std::uint64_t>(a ^ b));
}
inline std::size_t differing_width(Wide a, Wide b) {
  return a.high != b.high ? 64 + differing_width(a.high, b.high) : bit_width(a.low ^ b.low);
}

/// The least integer that is not below `x`, which must be in range.
template <class Number>
Number ceiling(double x) {
  if constexpr (std::is_same_v<Number, Wide>) {
    if (std::abs(x) < 0x1p62) return ceiling<std::int64_t>(x);
    const double high = std::floor(std::abs(x) * 0x1p-64);
    const Wide size(static_cast<std::int64_t>(high),
                    static_cast<std::uint64_t>(std::abs(x) - high * 0x1p64));
    return x < 0 ? 0 - size : size;
  } else {
    const auto truncated = static_cast<std::int64_t>(x);
    return truncated + (static_cast<double>(truncated) < x ? 1 : 0);
  }
}

/// Beyond every number that the algorithms reach.
template <class Number>
constexpr Number unreached() {
  if constexpr (std::is_same_v<Number, Wide>) {
    return {INT64_MAX, 0};
  } else {
    return INT64_MAX;
  }
}

}  // namespace hypermatch::detail
