// Bit operations that C++17 lacks.
#pragma once

#include <bitset>
#include <cstddef>
#include <cstdint>

namespace hypermatch::detail {

inline std::size_t bit_count(std::uint64_t word) { return std::bitset<64>(word).count(); }

/// The position of the lowest set bit, of which there must be one.
inline std::size_t lowest_bit(std::uint64_t word) {
#ifdef __GNUC__
  return static_cast<std::size_t>(__builtin_ctzll(word));
#else
  return bit_count((word & (~word + 1)) - 1);
#endif
}

}  // namespace hypermatch::detail
