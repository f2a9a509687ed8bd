// The algorithms for pairs compute in integers, so that they end and their results are exact: in 64
// bits where those suffice, and else in 128.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "hypermatch/core/bits.hpp"

namespace hypermatch::detail {

/// A signed integer of 128 bits, which not every compiler has.
struct Wide {
  Wide() = default;
  constexpr Wide(std::int64_t value)
      : high(value < 0 ? -1 : 0), low(static_cast<std::uint64_t>(value)) {}
  constexpr Wide(std::int64_t upper, std::uint64_t lower) : high(upper), low(lower) {}

  friend Wide operator+(Wide a, Wide b) {
    const std::uint64_t sum = a.low + b.low;
    return {a.high + b.high + (sum < a.low ? 1 : 0), sum};
  }
  friend Wide operator-(Wide a, Wide b) {
    return {a.high - b.high - (a.low < b.low ? 1 : 0), a.low - b.low};
  }
  friend bool operator==(Wide a, Wide b) { return a.high == b.high && a.low == b.low; }
  friend bool operator!=(Wide a, Wide b) { return !(a == b); }
  friend bool operator<(Wide a, Wide b) {
    return a.high != b.high ? a.high < b.high : a.low < b.low;
  }
  friend bool operator>(Wide a, Wide b) { return b < a; }
  friend bool operator<=(Wide a, Wide b) { return !(b < a); }
  friend bool operator>=(Wide a, Wide b) { return !(a < b); }
  explicit operator double() const {
    if (high < 0) return -static_cast<double>(Wide(0) - *this);
    return static_cast<double>(high) * 0x1p64 + static_cast<double>(low);
  }

  std::int64_t high;
  std::uint64_t low;
};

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
