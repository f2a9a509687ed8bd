// The matrix of a linear relaxation: a slack column for each vertex, and then some of the edges.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "hypermatch/core/matching.hpp"

namespace hypermatch::detail {

/// Held by column and by row. Edges come in order of size, which keeps loops over them predictable.
class Columns {
 public:
  Columns(const Hypergraph& graph, const Edges& edges)
      : edges_(graph.num_vertices(), none), row_begin_(graph.num_vertices() + 2, 0) {
    const std::size_t rows = graph.num_vertices();
    edges_.insert(edges_.end(), edges.begin(), edges.end());
    begin_.resize(edges_.size() + 1);
    std::iota(begin_.begin(), begin_.begin() + static_cast<std::ptrdiff_t>(rows) + 1, 0U);
    for (std::size_t j = rows; j < edges_.size(); ++j)
      begin_[j + 1] = begin_[j] + static_cast<std::uint32_t>(graph.edge(edges_[j]).size());
    pins_.resize(begin_.back());
    std::iota(pins_.begin(), pins_.begin() + static_cast<std::ptrdiff_t>(rows), 0U);
    for (std::size_t j = rows; j < edges_.size(); ++j) {
      Vertex* next = pins_.data() + begin_[j];
      for (const Vertex v : graph.edge(edges_[j])) ++row_begin_[(*next++ = v) + 2];
    }
    std::partial_sum(row_begin_.begin(), row_begin_.end(), row_begin_.begin());
    row_columns_.resize(row_begin_.back());
    if (graph.has_quantities()) {
      shares_.assign(rows, 1);
      for (const Edge e : edges)
        graph.for_each_share(e, [&](Vertex, double share) { shares_.push_back(share); });
      row_shares_.resize(row_columns_.size());
    }
    for (auto j = static_cast<std::uint32_t>(rows); j < edges_.size(); ++j) {
      for_each_entry(j, [&](Vertex v, double share) {
        if (!shares_.empty()) row_shares_[row_begin_[v + 1]] = share;
        row_columns_[row_begin_[v + 1]++] = j;
      });
    }
  }

  std::size_t rows() const { return row_begin_.size() - 2; }
  std::size_t size() const { return edges_.size(); }
  std::size_t num_pins() const { return pins_.size(); }
  /// `none` for a slack.
  Edge edge(std::size_t j) const { return edges_[j]; }
  Span<const Vertex> pins(std::size_t j) const {
    return {pins_.data() + begin_[j], pins_.data() + begin_[j + 1]};
  }
  /// Calls `visit(row, coefficient)`.
  template <class Visit>
  void for_each_entry(std::size_t j, const Visit& visit) const {
    if (shares_.empty()) {
      for (const Vertex v : pins(j)) visit(v, 1.0);
    } else {
      for (std::uint32_t i = begin_[j]; i < begin_[j + 1]; ++i) visit(pins_[i], shares_[i]);
    }
  }
  /// The columns of the edges at v.
  Span<const std::uint32_t> row(std::size_t v) const {
    return {row_columns_.data() + row_begin_[v], row_columns_.data() + row_begin_[v + 1]};
  }

  /// For each column, its product with `values`. Returns the work done.
  std::size_t multiply(const double* values, double* sums) const {
    std::size_t touched = 0;
    for (std::size_t v = 0; v < rows(); ++v) {
      sums[v] = values[v];
      touched += values[v] != 0 ? row(v).size() : 0;
    }
    if (3 * touched < 2 * num_pins()) {
      std::fill(sums + rows(), sums + size(), 0.0);
      for (std::size_t v = 0; v < rows(); ++v) {
        const double value = values[v];
        if (value == 0) continue;
        if (shares_.empty()) {
          for (const std::uint32_t j : row(v)) sums[j] += value;
        } else {
          for (std::uint32_t i = row_begin_[v]; i < row_begin_[v + 1]; ++i)
            sums[row_columns_[i]] += value * row_shares_[i];
        }
      }
      return touched + size() / 4;
    }
    for (std::size_t j = rows(); j < size(); ++j) {
      double sum = 0;
      for_each_entry(j, [&](Vertex v, double share) { sum += share * values[v]; });
      sums[j] = sum;
    }
    return num_pins();
  }

 private:
  Edges edges_;
  Array<std::uint32_t> begin_;
  Array<Vertex> pins_;
  Array<std::uint32_t> row_begin_;
  Array<std::uint32_t> row_columns_;
  Array<double> shares_;  // these two only with quantities
  Array<double> row_shares_;
};

}  // namespace hypermatch::detail
