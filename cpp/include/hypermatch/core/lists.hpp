// A list for each of some keys, stored end to end by a counting sort.
#pragma once

#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

#include "hypermatch/core/hypergraph.hpp"

namespace hypermatch::detail {

template <class Value>
class Lists {
 public:
  /// `for_each(add)` must call `add(key, value)` in the same way each time.
  template <class ForEach>
  void build(std::size_t keys, const ForEach& for_each) {
    starts_.assign(keys + 2, 0);
    for_each([&](std::size_t key, Value) { ++starts_[key + 2]; });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    values_.resize(starts_.back());
    for_each([&](std::size_t key, Value value) { values_[starts_[key + 1]++] = value; });
  }

  std::size_t num_keys() const { return starts_.size() - 2; }
  std::size_t num_values() const { return values_.size(); }
  /// The lists of `count` keys in a row.
  Span<const Value> from(std::size_t key, std::size_t count) const {
    return {values_.data() + starts_[key], values_.data() + starts_[key + count]};
  }
  Span<const Value> operator[](std::size_t key) const { return from(key, 1); }
  Span<Value> to_reorder(std::size_t key) {
    return {values_.data() + starts_[key], values_.data() + starts_[key + 1]};
  }

 private:
  std::vector<std::uint32_t> starts_;
  std::vector<Value> values_;
};

}  // namespace hypermatch::detail
