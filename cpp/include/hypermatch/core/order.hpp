// Orders in which to visit edges.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <numeric>
#include <utility>

#include "hypermatch/core/control.hpp"
#include "hypermatch/core/hypergraph.hpp"
#include "hypermatch/core/random.hpp"

namespace hypermatch::detail {

inline Array<Edge> input_order(std::size_t count) {
  Array<Edge> order(count);
  std::iota(order.begin(), order.end(), Edge{0});
  return order;
}

inline Array<Edge> random_order(std::size_t count, Random& random, Control& control) {
  Array<Edge> order(count);
  Meter meter(control);
  for (Edge e = 0; e < count; ++e, meter.spend()) {
    const std::uint32_t place = random.below(e + 1);
    order[e] = e;
    std::swap(order[e], order[place]);
  }
  return order;
}

/// A stable radix sort by falling `score(edge)`, in linear time, which can be stopped.
template <class Score>
void sort_falling(Array<Edge>& order, const Score& score, Control& control) {
  Meter meter(control);
  Array<std::uint64_t> keys(order.size());
  std::uint64_t varying = 0;
  for (std::size_t i = 0; i < order.size(); ++i, meter.spend()) {
    const double value = score(order[i]);
    std::uint64_t bits = 0;
    std::memcpy(&bits, &value, sizeof bits);
    keys[i] = (bits >> 63U) != 0 ? bits : ~bits & (~std::uint64_t{0} >> 1U);
    varying |= keys[i] ^ keys[0];
  }
  Array<std::uint64_t> next_keys(order.size());
  Array<Edge> next_order(order.size());
  for (unsigned shift = 0; shift < 64; shift += 8) {
    if (((varying >> shift) & 255U) == 0) continue;
    std::array<std::size_t, 257> start{};
    for (const std::uint64_t key : keys) ++start[((key >> shift) & 255U) + 1];
    std::partial_sum(start.begin(), start.end(), start.begin());
    for (std::size_t i = 0; i < order.size(); ++i, meter.spend()) {
      const std::size_t place = start[(keys[i] >> shift) & 255U]++;
      next_keys[place] = keys[i];
      next_order[place] = order[i];
    }
    keys.swap(next_keys);
    order.swap(next_order);
  }
}

}  // namespace hypermatch::detail
