// The inverse of a simplex basis in product form: LU factors, and one dense column for each pivot
// since.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "hypermatch/core/simd.hpp"
#include "hypermatch/solver/price/basis_factor.hpp"

namespace hypermatch::detail {

/// Copies share the factors. Vectors must be padded with zeros to `padded(rows)`.
class BasisInverse {
 public:
  static std::size_t padded(std::size_t rows) { return (rows + run - 1) / run * run; }

  /// Reorders `basis`, and returns the work done.
  std::size_t factor(const Columns& columns, std::vector<std::uint32_t>& basis) {
    factor_ = std::make_shared<const BasisFactor>(columns, basis);
    length_ = padded(basis.size());
    rows_.clear();
    updates_.clear();
    return factor_->work();
  }

  std::size_t age() const { return rows_.size(); }
  std::size_t solve_work() const { return factor_->size() + updates_.size() / 4; }
  /// Once the updates have cost the solves as much as new factors would, or errors may have grown.
  bool is_stale() const {
    return age() >= most_updates ||
           (age() >= 24 && 3 * age() * updates_.size() > 8 * factor_->work());
  }

  /// `column` has been solved for, and enters at `row`.
  void update(std::uint32_t row, const double* column) {
    rows_.push_back(row);
    updates_.resize(updates_.size() + length_);
    double* update = &updates_[updates_.size() - length_];
    const double inverse = 1 / column[row];
    for (std::size_t i = 0; i < length_; ++i) update[i] = column[i] * inverse;
    update[row] = 1 - inverse;
  }

  void solve(double* x, Simd simd) const {
    factor_->solve(x);
    vectorised(simd, [&]() HYPERMATCH_KERNEL {
      const std::size_t length = length_;
      for (std::size_t k = 0; k < rows_.size(); ++k) {
        const double* update = updates_.data() + k * length;
        const double multiple = x[rows_[k]];
        if (multiple == 0) continue;
        HYPERMATCH_INDEPENDENT
        for (std::size_t i = 0; i < length; ++i) x[i] -= multiple * update[i];
      }
    });
  }

  /// Row `row` of the inverse. Each update adds at most one entry to it before the factors do.
  void row(std::uint32_t row, double* y) const {
    std::fill_n(y, length_, 0.0);
    y[row] = 1;
    std::array<std::uint32_t, most_updates + 1> used{row};
    std::size_t count = 1;
    for (std::size_t k = rows_.size(); k-- > 0;) {
      const double* update = updates_.data() + k * length_;
      double sum = 0;
      for (std::size_t i = 0; i < count; ++i) sum += update[used[i]] * y[used[i]];
      if (std::abs(sum) < BasisFactor::negligible) continue;
      if (std::find(used.begin(), used.begin() + count, rows_[k]) == used.begin() + count)
        used[count++] = rows_[k];
      y[rows_[k]] -= sum;
    }
    factor_->solve_transposed(y);
    for (std::size_t i = 0; i < length_; ++i)
      y[i] = std::abs(y[i]) < BasisFactor::negligible ? 0 : y[i];
  }

  /// Only right after `factor`.
  void solve_transposed(double* y) const { factor_->solve_transposed(y); }

 private:
  static constexpr std::size_t run = 4;
  static constexpr std::size_t most_updates = 128;

  std::shared_ptr<const BasisFactor> factor_;
  std::size_t length_ = 0;
  std::vector<std::uint32_t> rows_;
  Array<double> updates_;
};

}  // namespace hypermatch::detail
