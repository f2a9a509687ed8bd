// Eight floats as one value, for kernels in which a compiler would turn the choices of a plain loop
// into branches.
#pragma once

#include <array>
#include <cstddef>
#include <cstring>

#include "hypermatch/core/simd.hpp"

namespace hypermatch::detail {

#ifdef __GNUC__
#define HYPERMATCH_EACH_LANE(result, x) (result).lanes = (x)
#define HYPERMATCH_LANE(floats) (floats).lanes
#else
#define HYPERMATCH_EACH_LANE(result, x) \
  for (std::size_t l = 0; l < Floats::size; ++l) (result).lanes[l] = (x)
#define HYPERMATCH_LANE(floats) (floats).lanes[l]
#endif

struct alignas(32) Floats {
  static constexpr std::size_t size = 8;
#ifdef __GNUC__
  using Lanes = float __attribute__((vector_size(32)));
#else
  using Lanes = std::array<float, size>;
#endif

  Floats() = default;
  HYPERMATCH_KERNEL Floats(float x) : lanes{x, x, x, x, x, x, x, x} {}

  HYPERMATCH_KERNEL float operator[](std::size_t l) const { return lanes[l]; }
  static HYPERMATCH_KERNEL Floats load(const float* from) {
    Floats result;
    std::memcpy(&result.lanes, from, sizeof result.lanes);
    return result;
  }
  void set(std::size_t l, float x) { lanes[l] = x; }

  Lanes lanes;
};

inline HYPERMATCH_KERNEL Floats operator+(const Floats& a, const Floats& b) {
  Floats result;
  HYPERMATCH_EACH_LANE(result, HYPERMATCH_LANE(a) + HYPERMATCH_LANE(b));
  return result;
}

inline HYPERMATCH_KERNEL Floats operator-(const Floats& a, const Floats& b) {
  Floats result;
  HYPERMATCH_EACH_LANE(result, HYPERMATCH_LANE(a) - HYPERMATCH_LANE(b));
  return result;
}

inline HYPERMATCH_KERNEL Floats operator*(const Floats& a, const Floats& b) {
  Floats result;
  HYPERMATCH_EACH_LANE(result, HYPERMATCH_LANE(a) * HYPERMATCH_LANE(b));
  return result;
}

/// In each lane, `a > b ? yes : no`.
inline HYPERMATCH_KERNEL Floats if_above(const Floats& a, const Floats& b, const Floats& yes,
                                         const Floats& no) {
  Floats result;
  HYPERMATCH_EACH_LANE(
      result, HYPERMATCH_LANE(a) > HYPERMATCH_LANE(b) ? HYPERMATCH_LANE(yes) : HYPERMATCH_LANE(no));
  return result;
}

inline HYPERMATCH_KERNEL Floats greater_of(const Floats& a, const Floats& b) {
  return if_above(a, b, a, b);
}

inline HYPERMATCH_KERNEL Floats lesser_of(const Floats& a, const Floats& b) {
  Floats result;
  HYPERMATCH_EACH_LANE(
      result, HYPERMATCH_LANE(a) < HYPERMATCH_LANE(b) ? HYPERMATCH_LANE(a) : HYPERMATCH_LANE(b));
  return result;
}

#undef HYPERMATCH_EACH_LANE
#undef HYPERMATCH_LANE

}  // namespace hypermatch::detail
