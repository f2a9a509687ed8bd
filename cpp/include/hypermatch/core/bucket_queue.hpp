// Vertices waiting to be looked at, by degree.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace hypermatch::detail {

/// Buckets for the keys 1..Keys; other keys are ignored. An item waits at most once in a bucket
/// and is not moved when its key changes: whoever pops it checks the key.
template <std::size_t Keys>
class BucketQueue {
 public:
  explicit BucketQueue(std::size_t items) : waiting_(items * Keys, false) {}

  void push(std::uint32_t item, std::size_t key) {
    if (key == 0 || key > Keys || waiting_[item * Keys + key - 1]) return;
    waiting_[item * Keys + key - 1] = true;
    buckets_[key - 1].push_back(item);
  }
  bool empty(std::size_t key) const { return buckets_[key - 1].empty(); }
  std::uint32_t pop(std::size_t key) {
    const std::uint32_t item = buckets_[key - 1].back();
    buckets_[key - 1].pop_back();
    waiting_[item * Keys + key - 1] = false;
    return item;
  }

 private:
  std::array<std::vector<std::uint32_t>, Keys> buckets_;
  std::vector<bool> waiting_;
};

}  // namespace hypermatch::detail
