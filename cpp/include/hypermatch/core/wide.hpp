// Whole numbers beyond 64 bits.
#pragma once

#include <cstdint>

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

}  // namespace hypermatch::detail
