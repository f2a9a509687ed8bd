// From integer labels to dense vertex ids. Ids follow the order of first appearance, so the same
// rows give the same hypergraph whether their labels are numbers or text.
#pragma once

#include <algorithm>
#include <atomic>
#include <bitset>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "hypermatch/core/hypergraph.hpp"
#include "hypermatch/core/parallel.hpp"
#include "hypermatch/core/random.hpp"

namespace hypermatch::detail {

template <class Label>
struct LabelColumn {
  const Label* data;
  std::ptrdiff_t stride;

  std::int64_t operator[](std::size_t row) const {
    return data[static_cast<std::ptrdiff_t>(row) * stride];
  }
};

/// Numbers labels as they come, with an open-addressing table of ids.
class LabelTable {
 public:
  Vertex add(std::int64_t label) {
    if (2 * labels.size() >= slots_.size()) grow();
    Vertex& slot = slots_[place(label)];
    if (slot == none) {
      if (labels.size() >= max_vertices) refuse("more than ", max_vertices, " vertices");
      slot = static_cast<Vertex>(labels.size());
      labels.push_back(label);
    }
    return slot;
  }
  Vertex id(std::int64_t label) const { return slots_[place(label)]; }

  Array<std::int64_t> labels;

 private:
  std::size_t place(std::int64_t label) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t i = mix(static_cast<std::uint64_t>(label)) & mask;
    while (slots_[i] != none && labels[slots_[i]] != label) i = (i + 1) & mask;
    return i;
  }
  void grow() {
    slots_.assign(std::max<std::size_t>(16, 2 * slots_.size()), none);
    for (Vertex v = 0; v < labels.size(); ++v) slots_[place(labels[v])] = v;
  }

  Array<Vertex> slots_;
};

/// Numbers the labels of one column: through a table over their range where that is no longer
/// than twice the rows, and through hashing otherwise.
class Numbering {
 public:
  void widen(std::int64_t low, std::int64_t high) {
    low_ = std::min(low_, low);
    high_ = std::max(high_, high);
  }

  void prepare(std::size_t rows) {
    if (rows == 0 || rows >= none || slot(high_) > 2 * rows) return;
    direct_.resize(slot(high_) + 1);
    for (auto& first : direct_) first.store(none, std::memory_order_relaxed);
  }

  /// Any thread: notes the first row of each label in a block.
  template <class Column>
  void note(const Column& column, std::size_t begin, std::size_t end) {
    if (direct_.empty()) return;
    for (auto row = static_cast<std::uint32_t>(begin); row < end; ++row) {
      std::atomic<std::uint32_t>& first = direct_[slot(column[row])];
      std::uint32_t known = first.load(std::memory_order_relaxed);
      while (row < known && !first.compare_exchange_weak(known, row, std::memory_order_relaxed)) {
      }
    }
  }

  template <class Column>
  void number(const Column& column, std::size_t rows, Control& control) {
    if (direct_.empty()) {
      Meter meter(control);
      for (std::size_t row = 0; row < rows; ++row, meter.spend()) table_.add(column[row]);
      return;
    }
    // A label's id is the rank of its first row among all first rows.
    std::vector<std::bitset<64>> is_first(rows / 64 + 1);
    for (const auto& first : direct_) {
      const std::uint32_t row = first.load(std::memory_order_relaxed);
      if (row != none) is_first[row / 64][row % 64] = true;
    }
    std::vector<Vertex> before(is_first.size() + 1, 0);
    for (std::size_t i = 0; i < is_first.size(); ++i) {
      before[i + 1] = before[i] + static_cast<Vertex>(is_first[i].count());
    }
    table_.labels.resize(before.back());
    parallel_blocks(control, direct_.size(), [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        const std::uint32_t row = direct_[i].load(std::memory_order_relaxed);
        if (row == none) continue;
        const auto earlier = (is_first[row / 64] << (63 - row % 64)).count() - 1;
        const Vertex v = before[row / 64] + static_cast<Vertex>(earlier);
        direct_[i].store(v, std::memory_order_relaxed);
        table_.labels[v] = low_ + static_cast<std::int64_t>(i);
      }
    });
  }

  Vertex id(std::int64_t label) const {
    return direct_.empty() ? table_.id(label)
                           : direct_[slot(label)].load(std::memory_order_relaxed);
  }
  Array<std::int64_t>& labels() { return table_.labels; }

 private:
  std::uint64_t slot(std::int64_t label) const {
    return static_cast<std::uint64_t>(label) - static_cast<std::uint64_t>(low_);
  }

  /// A vector may ask that its items can be moved, though this one is sized only once.
  struct Slot : std::atomic<std::uint32_t> {
    Slot() = default;
    Slot(Slot&& other) noexcept : atomic(other.load()) {}
  };

  std::int64_t low_ = std::numeric_limits<std::int64_t>::max();
  std::int64_t high_ = std::numeric_limits<std::int64_t>::min();
  Array<Slot> direct_;  // first rows, and then ids
  LabelTable table_;
};

struct Compacted {
  Array<Vertex> pins;  // row-major; each column's ids follow those of the column before
  std::vector<Vertex> sizes;
  std::vector<Array<std::int64_t>> labels;
};

template <class Label>
Compacted compact_labels(const std::vector<LabelColumn<Label>>& columns, std::size_t rows,
                         Control& control) {
  const std::size_t width = columns.size();
  std::vector<Numbering> numberings(width);
  std::mutex guard;
  parallel_blocks(control, rows, [&](std::size_t begin, std::size_t end) {
    for (std::size_t j = 0; j < width; ++j) {
      std::int64_t low = columns[j][begin];
      std::int64_t high = low;
      for (std::size_t row = begin; row < end; ++row) {
        low = std::min(low, columns[j][row]);
        high = std::max(high, columns[j][row]);
      }
      const std::lock_guard<std::mutex> lock(guard);
      numberings[j].widen(low, high);
    }
  });
  for (Numbering& numbering : numberings) numbering.prepare(rows);
  parallel_blocks(control, rows, [&](std::size_t begin, std::size_t end) {
    for (std::size_t j = 0; j < width; ++j) numberings[j].note(columns[j], begin, end);
  });
  const auto number = [&](std::size_t j) { numberings[j].number(columns[j], rows, control); };
  if (rows > block_size) {
    parallel_tasks(control, width, number);
  } else {
    for (std::size_t j = 0; j < width; ++j) number(j);
  }

  Compacted result;
  result.pins.resize(rows * width);
  for (Numbering& numbering : numberings) {
    result.sizes.push_back(static_cast<Vertex>(numbering.labels().size()));
  }
  parallel_blocks(control, rows, [&](std::size_t begin, std::size_t end) {
    Vertex base = 0;
    for (std::size_t j = 0; j < width; base += result.sizes[j++]) {
      for (std::size_t row = begin; row < end; ++row) {
        result.pins[row * width + j] = base + numberings[j].id(columns[j][row]);
      }
    }
  });
  for (Numbering& numbering : numberings) result.labels.push_back(std::move(numbering.labels()));
  return result;
}

}  // namespace hypermatch::detail
