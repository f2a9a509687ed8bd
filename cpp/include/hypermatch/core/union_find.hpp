// Disjoint sets, for merged vertices and for components.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

#include "hypermatch/core/array.hpp"

namespace hypermatch::detail {

/// Union by size with path halving. A root stores its set's size, negated.
class UnionFind {
 public:
  explicit UnionFind(std::size_t size) : parent_(size, -1) {}

  /// Leaves the paths alone, so that threads may call it together.
  std::uint32_t root(std::uint32_t x) const {
    while (parent_[x] >= 0) x = static_cast<std::uint32_t>(parent_[x]);
    return x;
  }
  std::uint32_t find(std::uint32_t x) {
    while (parent_[x] >= 0) {
      const std::int32_t above = parent_[static_cast<std::size_t>(parent_[x])];
      if (above >= 0) parent_[x] = above;
      x = static_cast<std::uint32_t>(parent_[x]);
    }
    return x;
  }
  /// Returns the root of the union.
  std::uint32_t unite(std::uint32_t a, std::uint32_t b) {
    a = find(a);
    b = find(b);
    if (a == b) return a;
    if (parent_[a] > parent_[b]) std::swap(a, b);
    parent_[a] += parent_[b];
    parent_[b] = static_cast<std::int32_t>(a);
    return a;
  }

 private:
  Array<std::int32_t> parent_;
};

}  // namespace hypermatch::detail
