// Eight floats or four doubles as one value, for kernels in which a compiler would turn the choices
// of a plain loop into branches.
#pragma once

#include <array>
#include <cstddef>
#include <cstring>

#include "hypermatch/core/simd.hpp"

namespace hypermatch::detail {

#ifdef __GNUC__
#define HYPERMATCH_EACH_LANE(result, x) (result).lanes = (x)
#define HYPERMATCH_LANE(pack) (pack).lanes
#else
#define HYPERMATCH_EACH_LANE(result, x) \
  for (std::size_t l = 0; l < size; ++l) (result).lanes[l] = (x)
#define HYPERMATCH_LANE(pack) (pack).lanes[l]
#endif

template <class Number>
struct alignas(32) Pack {
  static constexpr std::size_t size = 32 / sizeof(Number);
#ifdef __GNUC__
  using Lanes __attribute__((vector_size(32))) = Number;
#else
  using Lanes = std::array<Number, size>;
#endif

  Pack() = default;
  HYPERMATCH_KERNEL Pack(Number x) : lanes{} {
    HYPERMATCH_EACH_LANE(*this, x - HYPERMATCH_LANE(*this));
  }

  HYPERMATCH_KERNEL Number operator[](std::size_t l) const { return lanes[l]; }
  void set(std::size_t l, Number x) { lanes[l] = x; }

  static HYPERMATCH_KERNEL Pack load(const Number* from) {
    Pack result;
    std::memcpy(&result.lanes, from, sizeof result.lanes);
    return result;
  }
  HYPERMATCH_KERNEL void store(Number* to) const { std::memcpy(to, &lanes, sizeof lanes); }

  HYPERMATCH_KERNEL Number least() const {
    Number result = lanes[0];
    for (std::size_t l = 1; l < size; ++l) result = result < lanes[l] ? result : lanes[l];
    return result;
  }

  friend HYPERMATCH_KERNEL Pack operator+(const Pack& a, const Pack& b) {
    Pack result;
    HYPERMATCH_EACH_LANE(result, HYPERMATCH_LANE(a) + HYPERMATCH_LANE(b));
    return result;
  }

  friend HYPERMATCH_KERNEL Pack operator-(const Pack& a, const Pack& b) {
    Pack result;
    HYPERMATCH_EACH_LANE(result, HYPERMATCH_LANE(a) - HYPERMATCH_LANE(b));
    return result;
  }

  friend HYPERMATCH_KERNEL Pack operator*(const Pack& a, const Pack& b) {
    Pack result;
    HYPERMATCH_EACH_LANE(result, HYPERMATCH_LANE(a) * HYPERMATCH_LANE(b));
    return result;
  }

  /// In a product of packs, GCC fills the lanes with `x` one by one.
  HYPERMATCH_KERNEL Pack times(Number x) const {
    Pack result;
    HYPERMATCH_EACH_LANE(result, HYPERMATCH_LANE(*this) * x);
    return result;
  }

  /// In each lane, `a > b ? yes : no`.
  friend HYPERMATCH_KERNEL Pack if_above(const Pack& a, const Pack& b, const Pack& yes,
                                         const Pack& no) {
    Pack result;
    HYPERMATCH_EACH_LANE(result, HYPERMATCH_LANE(a) > HYPERMATCH_LANE(b) ? HYPERMATCH_LANE(yes)
                                                                         : HYPERMATCH_LANE(no));
    return result;
  }

  friend HYPERMATCH_KERNEL Pack greater_of(const Pack& a, const Pack& b) {
    return if_above(a, b, a, b);
  }

  friend HYPERMATCH_KERNEL Pack lesser_of(const Pack& a, const Pack& b) {
    Pack result;
    HYPERMATCH_EACH_LANE(
        result, HYPERMATCH_LANE(a) < HYPERMATCH_LANE(b) ? HYPERMATCH_LANE(a) : HYPERMATCH_LANE(b));
    return result;
  }

  Lanes lanes;
};

#undef HYPERMATCH_EACH_LANE
#undef HYPERMATCH_LANE

using Floats = Pack<float>;
using Doubles = Pack<double>;

}  // namespace hypermatch::detail
