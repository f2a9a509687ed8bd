// Assignment on a dense matrix by shortest augmenting paths (Jonker and Volgenant), in doubles.
// Each step of a search is one vectorised pass over a row. Nothing is allocated once a size has
// been seen.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <limits>
#include <utility>
#include <vector>

#include "hypermatch/core/function_ref.hpp"
#include "hypermatch/core/hypergraph.hpp"
#include "hypermatch/core/packs.hpp"
#include "hypermatch/core/simd.hpp"
#include "hypermatch/core/sum.hpp"

namespace hypermatch::detail {

class DensePaths {
 public:
  explicit DensePaths(Simd simd) : simd_(simd) {}

  /// For each row its column.
  std::vector<std::uint32_t> column_of;

  /// `costs` has no more rows than columns, and each row is contiguous. Infinity forbids a cell.
  /// Returns false if not every row can be assigned, or if `go_on`, which hears the cells read so
  /// far, ends the work.
  bool solve(const double* costs, std::size_t rows, std::size_t columns,
             FunctionRef<bool(double)> go_on) {
    costs_ = costs;
    rows_ = rows;
    columns_ = columns;
    column_of.assign(rows, none);
    row_of_.assign(columns, none);
    price_.assign(columns, 0);
    busy_.assign(columns, 0);
    distance_.resize(columns);
    scans_ = 0;
    bool done = true;
    vectorised(simd_, [&]() HYPERMATCH_KERNEL {
      if (rows == columns && columns >= least_reduced) done = reduce_columns();
      if (done && rows == columns && columns >= least_reduced) bid();
      for (std::uint32_t i = 0; done && i < rows; ++i) {
        if (column_of[i] == none) done = augment(i) && go_on(double(scans_ * columns));
      }
    });
    return done;
  }

  /// No assignment of all rows costs less than this, whatever rounding did to the prices.
  double lower_bound() {
    Sum bound;
    double magnitude = 0;
    vectorised(simd_, [&]() HYPERMATCH_KERNEL {
      for (std::size_t i = 0; i < rows_; ++i) {
        const double least = least_of(row(i), price_.data());
        bound.add(least);
        magnitude += std::abs(least);
      }
    });
    for (const double price : price_) {
      bound.add(rows_ == columns_ ? price : std::min(price, 0.0));
      magnitude += std::abs(price);
    }
    return bound.value() - magnitude * 0x1p-50;
  }

 private:
  static constexpr double endless = std::numeric_limits<double>::infinity();
  static constexpr std::size_t least_reduced = 16;
  static constexpr std::size_t bids_per_row = 6;
  static constexpr std::size_t longest_chain = 20;
  static constexpr std::size_t lanes = Doubles::size;

  /// A row that the search has reached. A column's distance through it is the cell, less the
  /// column's price, plus `offset`.
  struct Step {
    std::uint32_t row;
    std::uint32_t through;  // the column that it holds
    double offset;
    double distance;
    double price;  // of that column
  };

  const double* row(std::size_t i) const { return costs_ + i * columns_; }

  /// Calls `visit(first)` for runs of `lanes` columns. The last run overlaps the one before.
  template <class Visit>
  HYPERMATCH_KERNEL void for_each_run(const Visit& visit) const {
    const std::size_t last = columns_ - lanes;
    for (std::size_t j = 0; j < last; j += lanes) visit(j);
    visit(last);
  }

  HYPERMATCH_KERNEL double least_of(const double* cells, const double* prices) const {
    double least = endless;
    if (columns_ < lanes) {
      for (std::size_t j = 0; j < columns_; ++j) least = std::min(least, cells[j] - prices[j]);
      return least;
    }
    Doubles some(endless);
    Doubles others(endless);
    for_each_run([&](std::size_t j) HYPERMATCH_KERNEL {
      some = lesser_of(std::exchange(others, some),
                       Doubles::load(cells + j) - Doubles::load(prices + j));
    });
    return lesser_of(some, others).least();
  }

  /// The first column at which `value(run)` equals `wanted`, which must be its least.
  template <class Value, class Plain>
  HYPERMATCH_KERNEL std::uint32_t find(double wanted, const Value& value,
                                       const Plain& plain) const {
    std::size_t j = 0;
    const auto holds = [&](const Doubles& some)
                           HYPERMATCH_KERNEL { return some.least() == wanted; };
    while (j + 4 * lanes <= columns_ &&
           !holds(lesser_of(lesser_of(value(j), value(j + lanes)),
                            lesser_of(value(j + 2 * lanes), value(j + 3 * lanes)))))
      j += 4 * lanes;
    while (plain(j) != wanted) ++j;
    return static_cast<std::uint32_t>(j);
  }

  void match(std::uint32_t i, std::uint32_t j) {
    column_of[i] = j;
    row_of_[j] = i;
    busy_[j] = endless;
  }

  /// Prices each column at its least cell.
  HYPERMATCH_KERNEL bool reduce_columns() {
    double* price = price_.data();
    std::copy_n(row(0), columns_, price);
    for (std::size_t i = 1; i < rows_; ++i) {
      const double* cells = row(i);
      HYPERMATCH_INDEPENDENT
      for (std::size_t j = 0, count = columns_; j < count; ++j)
        price[j] = cells[j] < price[j] ? cells[j] : price[j];
    }
    return *std::max_element(price_.begin(), price_.end()) < endless;
  }

  /// Each free row takes its best column, and lowers that one's price until its second best is as
  /// good. The row that it displaces bids next. Bids are limited, as they can crawl.
  HYPERMATCH_KERNEL void bid() {
    std::size_t left = bids_per_row * rows_;
    for (std::uint32_t first = 0; first < rows_; ++first) {
      left += left == 0 ? 1 : 0;
      for (std::uint32_t i = first, chain = 0;
           i != none && column_of[i] == none && left > 0 && chain < longest_chain;
           --left, ++chain) {
        std::fill(distance_.begin(), distance_.end(), endless);
        const auto [least, j] = scan(i, 0);
        if (j == none) break;
        distance_[j] = endless;
        const double second = smallest_distance();
        const std::uint32_t displaced = row_of_[j];
        const bool lowers = second < endless && price_[j] - (second - least) < price_[j];
        if (lowers) price_[j] -= second - least;
        if (displaced != none && !lowers) break;
        if (displaced != none) column_of[displaced] = none;
        match(i, j);
        i = displaced;
      }
    }
  }

  HYPERMATCH_KERNEL double smallest_distance() const {
    Doubles some(endless);
    Doubles others(endless);
    const double* distance = distance_.data();
    for_each_run([&](std::size_t j) HYPERMATCH_KERNEL {
      some = lesser_of(std::exchange(others, some), Doubles::load(distance + j));
    });
    return lesser_of(some, others).least();
  }

  /// Shortens the distances through row i, and returns the nearest column; a free one if it can.
  HYPERMATCH_KERNEL std::pair<double, std::uint32_t> scan(std::size_t i, double offset) {
    ++scans_;
    const double* cells = row(i);
    const double* price = price_.data();
    const double* busy = busy_.data();
    double* distance = distance_.data();
    double least = endless;
    double least_free = endless;
    if (columns_ < lanes) {
      for (std::size_t j = 0; j < columns_; ++j) {
        distance[j] = std::min(distance[j], cells[j] - price[j] + offset);
        least = std::min(least, distance[j]);
        least_free = std::min(least_free, distance[j] + busy[j]);
      }
    } else {
      const Doubles shift(offset);
      // Two of each, so that one minimum need not wait for the last.
      std::array<Doubles, 4> nearest{endless, endless, endless, endless};
      const auto run = [&](std::size_t j, std::size_t side) HYPERMATCH_KERNEL {
        const Doubles now = lesser_of(Doubles::load(distance + j),
                                      Doubles::load(cells + j) - Doubles::load(price + j) + shift);
        now.store(distance + j);
        nearest[side] = lesser_of(nearest[side], now);
        nearest[side + 2] = lesser_of(nearest[side + 2], now + Doubles::load(busy + j));
      };
      const std::size_t count = columns_;
      std::size_t j = 0;
      for (; j + 2 * lanes <= count; j += 2 * lanes) {
        run(j, 0);
        run(j + lanes, 1);
      }
      if (j + lanes <= count) run(std::exchange(j, j + lanes), 0);
      least = lesser_of(nearest[0], nearest[1]).least();
      least_free = lesser_of(nearest[2], nearest[3]).least();
      for (; j < count; ++j) {
        distance[j] = std::min(distance[j], cells[j] - price[j] + offset);
        least = std::min(least, distance[j]);
        least_free = std::min(least_free, distance[j] + busy[j]);
      }
    }
    if (!(least < endless)) return {least, none};
    if (least_free == least)
      return {least, find(
                         least,
                         [&](std::size_t j) HYPERMATCH_KERNEL {
                           return Doubles::load(distance + j) + Doubles::load(busy + j);
                         },
                         [&](std::size_t j) { return distance[j] + busy[j]; })};
    return {least,
            find(
                least, [&](std::size_t j) HYPERMATCH_KERNEL { return Doubles::load(distance + j); },
                [&](std::size_t j) { return distance[j]; })};
  }

  /// Dijkstra's search from a free row. A column that has been reached has a price of minus
  /// infinity for the time being, which keeps it out of the passes without any test.
  HYPERMATCH_KERNEL bool augment(std::uint32_t start) {
    std::fill(distance_.begin(), distance_.end(), endless);
    steps_.assign(1, {start, none, 0, 0, 0});
    std::pair<double, std::uint32_t> nearest = scan(start, 0);
    for (; nearest.second != none && row_of_[nearest.second] != none;
         nearest = scan(steps_.back().row, steps_.back().offset)) {
      const auto [distance, j] = nearest;
      steps_.push_back(
          {row_of_[j], j, distance - (row(row_of_[j])[j] - price_[j]), distance, price_[j]});
      price_[j] = -endless;
      distance_[j] = endless;
    }
    if (nearest.second == none) return false;
    // The row through which a column was reached is found again, which spares each pass a store.
    Step end{none, nearest.second, 0, nearest.first, price_[nearest.second]};
    for (std::size_t known = steps_.size(); known > 0;) {
      const auto through = [&](const Step& step) {
        return row(step.row)[end.through] - end.price + step.offset;
      };
      std::size_t k = known - 1;
      while (k > 0 && through(steps_[k]) > end.distance) --k;
      match(steps_[k].row, end.through);
      end = steps_[known = k];
    }
    for (std::size_t k = 1; k < steps_.size(); ++k)
      price_[steps_[k].through] =
          steps_[k].price - std::max(nearest.first - steps_[k].distance, 0.0);
    return true;
  }

  Simd simd_;
  const double* costs_ = nullptr;
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  std::size_t scans_ = 0;
  std::vector<std::uint32_t> row_of_;
  std::vector<double> price_;
  std::vector<double> busy_;  // infinite for a column that has a row, and else 0
  std::vector<double> distance_;
  std::vector<Step> steps_;
};

}  // namespace hypermatch::detail
