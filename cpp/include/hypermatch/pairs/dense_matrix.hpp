// A matrix of any type and layout, assigned by the dense kernel.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/core/bounds.hpp"
#include "hypermatch/core/dense_array.hpp"
#include "hypermatch/pairs/dense_paths.hpp"

namespace hypermatch::detail {

/// Holds its scratch space, so that one serves many matrices in turn.
class DenseMatrix {
 public:
  enum class Status : std::uint8_t { solved, invalid, infeasible, stopped };
  /// What NaN means, and whether only cells that pay are taken.
  enum class Rule : std::uint8_t { refuse_nan, forbid_nan, only_paying };
  using Cell = std::pair<std::uint32_t, std::uint32_t>;

  explicit DenseMatrix(Simd simd) : simd_(simd), paths_(simd) {}

  /// The chosen cells by row, and their weights.
  std::vector<Cell> cells;
  std::vector<double> weights;

  /// Assigns every index of the shorter axis. `go_on` hears the cells read so far.
  Status solve(const DenseArray& array, Rule rule, FunctionRef<bool(double)> go_on) {
    cells.clear();
    weights.clear();
    along_ = array.shape[0] != array.shape[1] ? (array.shape[0] < array.shape[1] ? 1 : 0)
             : std::abs(array.strides[1]) <= std::abs(array.strides[0]) ? 1
                                                                        : 0;
    rows_ = array.shape[1 - along_];
    columns_ = array.shape[along_];
    if (rows_ == 0) return Status::solved;
    if (!load(array, rule)) return Status::invalid;
    bool stopped = false;
    if (!paths_.solve(costs_, rows_, columns_,
                      [&](double work) { return !(stopped = !go_on(work)); }))
      return stopped ? Status::stopped : Status::infeasible;
    for (std::uint32_t i = 0; i < rows_; ++i) {
      const std::uint32_t j = paths_.column_of[i];
      if (rule != Rule::only_paying || costs_[i * columns_ + j] < 0)
        cells.push_back(along_ == 1 ? Cell(i, j) : Cell(j, i));
    }
    if (along_ == 0) std::sort(cells.begin(), cells.end());
    for (const auto& [i, j] : cells)
      weights.push_back(0 - costs_[along_ == 1 ? i * columns_ + j : j * columns_ + i]);
    return Status::solved;
  }

  /// After `solved`: a true bound on the weight, if it proves the result.
  std::optional<double> proof() {
    if (rows_ == 0) return 0;
    Sum total;
    double magnitude = 0;
    for (const double weight : weights) {
      total.add(weight);
      magnitude += std::abs(weight);
    }
    const double bound = 0 - paths_.lower_bound();
    const double step = common_step();
    if (step > 0)
      return magnitude < 0x1p53 * step && bound < total.value() + step
                 ? std::optional(total.value())
                 : std::nullopt;
    // Beside a huge stand-in for "forbidden" that cannot be avoided, doubles round the rest away.
    for (const double weight : weights)
      if (weight != 0 && std::abs(weight) < optimality_tolerance * magnitude) return std::nullopt;
    const bool close = bound - total.value() <= 0.1 * optimality_tolerance * magnitude;
    return close ? std::optional(std::max(bound, total.value())) : std::nullopt;
  }

  /// Lets go of the space that a large matrix took.
  void shrink() {
    if (copy_.size() > most_kept) copy_ = Array<double>();
  }

  /// The greatest magnitude of a finite cell.
  double largest = 0;

 private:
  static constexpr double endless = std::numeric_limits<double>::infinity();
  static constexpr std::size_t most_kept = 1U << 20U;

  /// 1 or `Grain::finest` if every finite cell is a multiple of it, and else 0.
  double common_step() const {
    for (const double step : {1.0, Grain::finest}) {
      bool whole = true;
      for (std::size_t i = 0; whole && i < rows_; ++i) {
        std::size_t misses = 0;
        vectorised(simd_, [&]() HYPERMATCH_KERNEL {
          const double* row = costs_ + i * columns_;
          // Adding this rounds a smaller size to a multiple of the step. A larger one is a
          // multiple.
          const double rounder = 0x1p52 * step;
          for (std::size_t j = 0, count = columns_; j < count; ++j) {
            const double size = std::abs(row[j]) < rounder ? std::abs(row[j]) : 0;
            misses += size + rounder - rounder != size ? 1 : 0;
          }
        });
        whole = misses == 0;
      }
      if (whole) return step;
    }
    return 0;
  }

  /// Costs whose rows are contiguous: the caller's own if they are so already.
  bool load(const DenseArray& array, Rule rule) {
    const std::size_t count = rows_ * columns_;
    const bool as_given = array.type == DenseArray::Type::float64 && array.sign < 0 &&
                          array.mask == nullptr && rule != Rule::only_paying &&
                          array.strides[along_] == sizeof(double) &&
                          array.strides[1 - along_] == std::ptrdiff_t(columns_ * sizeof(double)) &&
                          reinterpret_cast<std::uintptr_t>(array.data) % alignof(double) == 0;
    if (as_given) {
      costs_ = static_cast<const double*>(array.data);
      if (is_valid(count)) return true;
    }
    copy_.resize(count);
    costs_ = copy_.data();
    array.read_costs(along_, copy_.data());
    vectorised(simd_, [&]() HYPERMATCH_KERNEL {
      double* costs = copy_.data();
      const double top = rule == Rule::only_paying ? 0 : endless;
      for (std::size_t i = 0; rule != Rule::refuse_nan && i < count; ++i)
        costs[i] = costs[i] < top ? costs[i] : top;
    });
    return is_valid(count);
  }

  /// Whether no cell is NaN or minus infinity. Sets `largest`.
  bool is_valid(std::size_t count) {
    std::uint64_t bad = 0;
    vectorised(simd_, [&]() HYPERMATCH_KERNEL {
      const double* costs = costs_;
      std::uint64_t flags = 0;
      std::int64_t most = 0;
      for (std::size_t i = 0; i < count; ++i) {
        flags |= costs[i] > -endless ? 0 : 1;
        const double size = costs[i] < endless ? std::abs(costs[i]) : 0;
        std::int64_t bits = 0;
        std::memcpy(&bits, &size, sizeof bits);
        most = bits > most ? bits : most;
      }
      bad = flags;
      std::memcpy(&largest, &most, sizeof largest);
    });
    return bad == 0;
  }

  Simd simd_;
  DensePaths paths_;
  Array<double> copy_;
  const double* costs_ = nullptr;
  std::size_t along_ = 1;
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
};

}  // namespace hypermatch::detail
