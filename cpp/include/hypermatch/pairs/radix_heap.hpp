// A priority queue for keys that never fall below the last one taken (Ahuja, Mehlhorn, Orlin,
// Tarjan).
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include "hypermatch/core/hypergraph.hpp"
#include "hypermatch/pairs/integers.hpp"

namespace hypermatch::detail {

/// Equal keys leave in the order in which they came, which keeps searches breadth first among ties.
template <class Number>
class RadixHeap {
 public:
  struct Item {
    Number key;
    Vertex vertex;
  };

  bool empty() const { return size_ == 0; }
  void push(Number key, Vertex vertex) {
    ++size_;
    file({key, vertex});
  }
  Item pop() {
    if (head_ == buckets_[0].size()) refill();
    --size_;
    return buckets_[0][head_++];
  }
  /// Empties the queue, and lets the keys start from 0 again.
  void clear() {
    buckets_[0].clear();
    while (const std::size_t b = take_bucket()) buckets_[b].clear();
    head_ = size_ = 0;
    last_ = 0;
  }

 private:
  static constexpr std::size_t bits = 8 * sizeof(Number);

  void file(const Item& item) {
    const std::size_t b = differing_width(item.key, last_);
    buckets_[b].push_back(item);
    used_[b / 64] |= std::uint64_t{b > 0 ? 1U : 0U} << (b % 64);
  }

  /// The lowest bucket with later keys, or 0.
  std::size_t take_bucket() {
    for (std::size_t i = 0; i < used_.size(); ++i) {
      if (used_[i] == 0) continue;
      const std::size_t b = 64 * i + lowest_bit(used_[i]);
      used_[i] &= used_[i] - 1;
      return b;
    }
    return 0;
  }

  void refill() {
    buckets_[0].clear();
    head_ = 0;
    std::vector<Item>& next = buckets_[take_bucket()];
    last_ = next[0].key;
    for (const Item& item : next) last_ = std::min(last_, item.key);
    for (const Item& item : next) file(item);
    next.clear();
  }

  std::array<std::vector<Item>, bits> buckets_;
  std::array<std::uint64_t, bits / 64> used_{};
  std::size_t head_ = 0;
  std::size_t size_ = 0;
  Number last_ = 0;
};

}  // namespace hypermatch::detail
