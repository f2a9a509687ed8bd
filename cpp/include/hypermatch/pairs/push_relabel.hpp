// Maximum-cardinality bipartite matching: push-relabel with global relabelling, no recursion.
#pragma once

#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "hypermatch/core/control.hpp"
#include "hypermatch/pairs/bipartite_graph.hpp"

namespace hypermatch::detail {

/// A column's label never exceeds the length of its shortest alternating path to a free column. A
/// free row takes its lowest column, evicting the holder; a row with no finite label stays free.
class CardinalityMatcher {
 public:
  CardinalityMatcher(const BipartiteGraph& graph, Control& control)
      : graph_(&graph),
        meter_(control),
        arc_of_(graph.rows(), none),
        holder_(graph.columns, none),
        label_(graph.columns, 0),
        column_begin_(graph.columns + 2, 0),
        column_rows_(graph.column.size()) {
    for (const std::uint32_t c : graph.column) ++column_begin_[c + 2];
    std::partial_sum(column_begin_.begin(), column_begin_.end(), column_begin_.begin());
    for (std::uint32_t row = 0; row < graph.rows(); ++row, meter_.spend()) {
      for (auto arc = graph.begin[row]; arc < graph.begin[row + 1]; ++arc) {
        column_rows_[column_begin_[graph.column[arc] + 1]++] = row;
      }
    }
  }

  std::vector<std::uint32_t> run() {
    std::vector<std::uint32_t> active(graph_->rows());
    std::iota(active.begin(), active.end(), 0U);
    const std::uint64_t period = graph_->column.size() + graph_->columns;
    std::uint64_t next_relabel = meter_.spent() + period;
    while (!active.empty()) {
      std::size_t kept = 0;
      for (const std::uint32_t row : active) {
        const std::uint32_t evicted = push(row);
        if (evicted != none) active[kept++] = evicted;
        if (meter_.spent() < next_relabel) continue;
        relabel();
        next_relabel = meter_.spent() + period;
      }
      active.resize(kept);
    }
    return std::move(arc_of_);
  }

 private:
  /// Returns the evicted row, or `none`.
  std::uint32_t push(std::uint32_t row) {
    std::uint32_t best = none;
    std::uint32_t lowest = none;
    std::uint32_t second = none;
    for (auto arc = graph_->begin[row]; arc < graph_->begin[row + 1]; ++arc) {
      const std::uint32_t label = label_[graph_->column[arc]];
      if (label < lowest) {
        second = std::exchange(lowest, label);
        best = arc;
      } else if (label < second) {
        second = label;
      }
    }
    meter_.spend(1 + graph_->begin[row + 1] - graph_->begin[row]);
    arc_of_[row] = best;
    if (best == none) return none;
    const std::uint32_t c = graph_->column[best];
    label_[c] = second >= graph_->columns ? none : second + 1;
    const std::uint32_t evicted = std::exchange(holder_[c], row);
    if (evicted != none) arc_of_[evicted] = none;
    return evicted;
  }

  /// Makes the labels exact, by a search backwards from the free columns.
  void relabel() {
    std::vector<std::uint32_t> queue;
    for (std::uint32_t c = 0; c < graph_->columns; ++c) {
      label_[c] = holder_[c] == none ? 0 : none;
      if (holder_[c] == none) queue.push_back(c);
    }
    for (std::size_t head = 0; head < queue.size(); ++head) {
      const std::uint32_t c = queue[head];
      for (auto i = column_begin_[c]; i < column_begin_[c + 1]; ++i, meter_.spend()) {
        const std::uint32_t arc = arc_of_[column_rows_[i]];
        if (arc == none || label_[graph_->column[arc]] != none) continue;
        label_[graph_->column[arc]] = label_[c] + 1;
        queue.push_back(graph_->column[arc]);
      }
    }
  }

  const BipartiteGraph* graph_;
  Meter meter_;
  std::vector<std::uint32_t> arc_of_;
  std::vector<std::uint32_t> holder_;
  std::vector<std::uint32_t> label_;
  std::vector<std::uint32_t> column_begin_;
  std::vector<std::uint32_t> column_rows_;
};

inline std::vector<std::uint32_t> max_cardinality_matching(const BipartiteGraph& graph,
                                                           Control& control) {
  return CardinalityMatcher(graph, control).run();
}

}  // namespace hypermatch::detail
