// The table as a grid, in which a move finds the row that differs from another in some columns.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "hypermatch/core/random.hpp"
#include "hypermatch/rules/rule_set.hpp"

namespace hypermatch::detail {

class RowGrid {
 public:
  static constexpr std::size_t most_axes = 5;

  struct Axis {
    std::uint32_t size;
    bool is_ordered;
    std::int64_t stride;
  };
  /// A place in the grid, which may hold no row.
  using Key = std::int64_t;

  /// The axes are the columns that no other one determines, as the day determines the week.
  RowGrid(const std::vector<TableColumn>& columns, std::size_t rows) {
    std::vector<std::pair<std::uint32_t, const TableColumn*>> sorted;
    for (const TableColumn& column : columns) {
      const std::uint32_t size = size_of(column);
      const bool names_rows = size >= rows && columns.size() > 1 && !column.is_ordered;
      if (size > 1 && !names_rows) sorted.emplace_back(size, &column);
    }
    std::stable_sort(sorted.begin(), sorted.end(), [](const auto& a, const auto& b) {
      return std::pair(a.first, a.second->is_ordered) > std::pair(b.first, b.second->is_ordered);
    });
    std::vector<const TableColumn*> kept;
    std::int64_t places = 1;
    for (const auto& entry : sorted) {
      const std::uint32_t size = entry.first;
      const TableColumn* column = entry.second;
      const auto determines = [&](const auto* other) { return is_function_of(*column, *other); };
      if (kept.size() == most_axes || double(places) * size > 0x1p62 ||
          std::any_of(kept.begin(), kept.end(), determines))
        continue;
      kept.push_back(column);
      axes.push_back({size, column->is_ordered, places});
      places *= size;
    }
    labels_.resize(rows * axes.size());
    for (std::size_t e = 0; e < rows; ++e) {
      for (std::size_t j = 0; j < axes.size(); ++j)
        labels_[e * axes.size() + j] = kept[j]->labels[e];
    }
    is_dense_ = places <= std::int64_t(8 * rows + 1024);
    std::size_t slots = 1;
    while (slots < 2 * rows) slots *= 2;
    table_.assign(is_dense_ ? std::size_t(places) : slots, none);
    for (Edge e = 0; e < rows; ++e) {
      Edge& entry = table_[slot_of(key(e))];
      entry = std::min(entry, e);
    }
  }

  std::vector<Axis> axes;

  std::uint32_t label(Edge row, std::size_t axis) const {
    return labels_[row * axes.size() + axis];
  }
  void prefetch_row(Edge row) const { prefetch(&labels_[row * axes.size()]); }
  Key key(Edge row) const {
    Key sum = 0;
    for (std::size_t j = 0; j < axes.size(); ++j) sum += axes[j].stride * label(row, j);
    return sum;
  }
  /// What the axes in `mask` add to the row's key.
  Key part(Edge row, unsigned mask) const {
    Key sum = 0;
    for (std::size_t j = 0; j < axes.size(); ++j)
      sum += (mask >> j & 1U) * axes[j].stride * label(row, j);
    return sum;
  }
  /// The first row at this place, or `none`.
  Edge at(Key place) const { return table_[slot_of(place)]; }
  /// The row that has this label instead of its own.
  Edge with(Edge row, std::size_t axis, std::uint32_t other) const {
    return at(key(row) + axes[axis].stride * (Key{other} - label(row, axis)));
  }

 private:
  static std::uint32_t size_of(const TableColumn& column) {
    const rules::Column& labels = column.labels;
    return labels.empty() ? 0 : *std::max_element(labels.begin(), labels.end()) + 1;
  }

  static bool is_function_of(const TableColumn& column, const TableColumn& other) {
    rules::Column image(size_of(other), none);
    for (std::size_t e = 0; e < column.labels.size(); ++e) {
      std::uint32_t& known = image[other.labels[e]];
      if (known != none && known != column.labels[e]) return false;
      known = column.labels[e];
    }
    return true;
  }

  std::size_t slot_of(Key place) const {
    if (is_dense_) return std::size_t(place);
    std::size_t slot = mix(std::uint64_t(place)) & (table_.size() - 1);
    while (table_[slot] != none && key(table_[slot]) != place)
      slot = (slot + 1) & (table_.size() - 1);
    return slot;
  }

  std::vector<std::uint32_t> labels_;
  Edges table_;
  bool is_dense_ = true;
};

}  // namespace hypermatch::detail
