// Maximum-weight bipartite matching, not necessarily perfect: the Hungarian method with one
// shortest-path search a row.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "hypermatch/core/control.hpp"
#include "hypermatch/pairs/bipartite_graph.hpp"

namespace hypermatch::detail {

/// Invariant over the rows added so far: a matched row holds a column of greatest profit (weight
/// less price), a free row has no positive profit, and a free column has price 0.
class WeightMatcher {
 public:
  WeightMatcher(const BipartiteGraph& graph, Control& control)
      : graph_(&graph), meter_(control), arc_of_(graph.rows(), none), columns_(graph.columns) {}

  /// Gives up after `work_limit` steps.
  std::optional<std::vector<std::uint32_t>> run(std::uint64_t work_limit) {
    for (std::uint32_t row = 0; row < graph_->rows(); ++row) {
      if (meter_.spent() > work_limit) return std::nullopt;
      add(row);
    }
    return std::move(arc_of_);
  }

 private:
  struct Column {
    double price = 0;
    double loss = infinity;  // the least profit given up on a path to here
    std::uint32_t holder = none;
    std::uint32_t from_row = none;
    std::uint32_t from_arc = none;
    bool settled = false;
  };

  /// The path ends at a free column, or at a row that gives up its column.
  void add(std::uint32_t row) {
    end_loss_ = 0;
    end_row_ = row;
    end_column_ = none;
    expand(row, 0);
    while (!heap_.empty() && std::get<0>(heap_.front()) < end_loss_) {
      std::pop_heap(heap_.begin(), heap_.end(), std::greater<>());
      Column& column = columns_[std::get<2>(heap_.back())];
      heap_.pop_back();
      if (std::exchange(column.settled, true)) continue;
      const double released = column.loss + (graph_->weight[arc_of_[column.holder]] - column.price);
      if (released < end_loss_) {
        end_loss_ = released;
        end_row_ = column.holder;
        end_column_ = none;
      }
      expand(column.holder, released);
    }
    augment();
    for (const std::uint32_t c : reached_) {
      Column& column = columns_[c];
      if (std::exchange(column.settled, false)) column.price += end_loss_ - column.loss;
      column.loss = infinity;
    }
    reached_.clear();
    heap_.clear();
  }

  void expand(std::uint32_t row, double base) {
    for (auto arc = graph_->begin[row]; arc < graph_->begin[row + 1]; ++arc) {
      const std::uint32_t c = graph_->column[arc];
      Column& column = columns_[c];
      const double loss = base - (graph_->weight[arc] - column.price);
      if (column.settled || loss >= column.loss || loss >= end_loss_) continue;
      if (column.loss == infinity) reached_.push_back(c);
      column.loss = loss;
      column.from_row = row;
      column.from_arc = arc;
      if (column.holder == none) {
        end_loss_ = loss;
        end_column_ = c;
      } else {
        // Ties go breadth first, which keeps paths short when many weights are equal.
        heap_.emplace_back(loss, ++clock_, c);
        std::push_heap(heap_.begin(), heap_.end(), std::greater<>());
      }
    }
    meter_.spend(8 + graph_->begin[row + 1] - graph_->begin[row]);
  }

  void augment() {
    const auto column_of = [&](std::uint32_t arc) {
      return arc == none ? none : graph_->column[arc];
    };
    auto c = end_column_ != none ? end_column_ : column_of(std::exchange(arc_of_[end_row_], none));
    while (c != none) {
      Column& column = columns_[c];
      column.holder = column.from_row;
      c = column_of(std::exchange(arc_of_[column.from_row], column.from_arc));
    }
  }

  const BipartiteGraph* graph_;
  Meter meter_;
  std::vector<std::uint32_t> arc_of_;
  std::vector<Column> columns_;
  std::vector<std::uint32_t> reached_;
  std::vector<std::tuple<double, std::uint32_t, std::uint32_t>> heap_;
  std::uint32_t clock_ = 0;
  double end_loss_ = 0;
  std::uint32_t end_row_ = none;
  std::uint32_t end_column_ = none;
};

inline std::optional<std::vector<std::uint32_t>> max_weight_matching(
    const BipartiteGraph& graph, Control& control,
    std::uint64_t work_limit = std::numeric_limits<std::uint64_t>::max()) {
  return WeightMatcher(graph, control).run(work_limit);
}

}  // namespace hypermatch::detail
