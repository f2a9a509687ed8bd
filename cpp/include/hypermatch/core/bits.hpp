// Bit operations that C++17 lacks.
#pragma once

#include <array>
#include <bitset>
#include <cstddef>
#include <cstdint>

namespace hypermatch::detail {

/// 1 << i for each i, as a table, which loops can read with vector instructions.
inline constexpr std::array<std::uint32_t, 32> lane_bits = [] {
  std::array<std::uint32_t, 32> powers{};
  for (std::size_t i = 0; i < powers.size(); ++i) powers[i] = 1U << i;
  return powers;
}();

inline std::size_t bit_count(std::uint64_t word) { return std::bitset<64>(word).count(); }

/// The position of the lowest set bit, of which there must be one.
inline std::size_t lowest_bit(std::uint64_t word) {
#ifdef __GNUC__
  return static_cast<std::size_t>(__builtin_ctzll(word));
#else
  return bit_count((word & (~word + 1)) - 1);
#endif
}

/// One more than the position of the highest set bit, or 0 if there is none.
inline std::size_t bit_width(std::uint64_t word) {
#ifdef __GNUC__
  return word == 0 ? 0 : 64 - static_cast<std::size_t>(__builtin_clzll(word));
#else
  for (unsigned shift = 1; shift < 64; shift *= 2) word |= word >> shift;
  return bit_count(word);
#endif
}

}  // namespace hypermatch::detail
