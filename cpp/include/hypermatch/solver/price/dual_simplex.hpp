// The dual simplex method, with steepest-edge pricing and a bound-flipping ratio test.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "hypermatch/core/control.hpp"
#include "hypermatch/solver/price/linear_program.hpp"

namespace hypermatch::detail {

enum class LpStatus : std::uint8_t { optimal, infeasible, cut_off, unfinished };

/// Holds only scratch space and the count of work, so one serves many programs in turn.
class DualSimplex {
 public:
  explicit DualSimplex(Control& control) : simd_(control.simd()), meter_(control) {}

  Meter& meter() { return meter_; }
  /// After `infeasible`: prices that may grow for ever, if rounding has not deceived.
  const double* ray() const { return row_.data(); }

  /// Ends early once the objective is below `cutoff`.
  LpStatus solve(LinearProgram& lp, double cutoff, std::size_t most_pivots) {
    for (Array<double>* vector : {&row_, &column_, &products_, &shift_})
      vector->assign(lp.prices.size(), 0);
    if (lp.stale_basis) refresh(lp);
    if (lp.stale_values) compute_values(lp);
    for (std::size_t pivots = 0; pivots < most_pivots; ++pivots) {
      if (lp.inverse.is_stale()) refresh(lp);
      if (lp.objective < cutoff) return LpStatus::cut_off;
      const std::uint32_t row = choose_row(lp);
      if (row == none) return LpStatus::optimal;
      const std::uint32_t j = lp.basis[row];
      const double excess = lp.values[row] - std::clamp(lp.values[row], lp.lower[j], lp.upper[j]);
      lp.inverse.row(row, row_.data());
      alphas_.resize(lp.size());
      meter_.spend(lp.columns->multiply(row_.data(), alphas_.data()) + 3 * lp.size() +
                   3 * lp.inverse.solve_work() + 10 * lp.rows());
      const std::uint32_t entering = choose_column(lp, excess);
      if (entering == none) {
        for (double& y : row_) y = excess > 0 ? -y : y;
        return LpStatus::infeasible;
      }
      if (!pivot(lp, row, entering, excess)) refresh(lp);
    }
    return LpStatus::unfinished;
  }

  /// Factors the basis, and computes all else afresh from it.
  void refresh(LinearProgram& lp) {
    alphas_.assign(lp.size(), 0);
    for (std::size_t i = 0; i < lp.rows(); ++i) {
      alphas_[lp.basis[i]] = lp.steepness[i];
      lp.side[lp.basis[i]] = lp.is_free(lp.basis[i]) ? 1 : 0;
    }
    meter_.spend(lp.inverse.factor(*lp.columns, lp.basis) + lp.columns->num_pins() + 4 * lp.size());
    for (std::size_t i = 0; i < lp.rows(); ++i) {
      const std::uint32_t j = lp.basis[i];
      lp.steepness[i] = alphas_[j] > 0 ? alphas_[j] : 1;
      lp.side[j] = 0;
      lp.prices[i] = lp.weight[j];
    }
    lp.inverse.solve_transposed(lp.prices.data());
    lp.columns->multiply(lp.prices.data(), alphas_.data());
    for (std::size_t j = 0; j < lp.size(); ++j) {
      lp.reduced_cost[j] = lp.weight[j] - alphas_[j];
      const double wrong = lp.side[j] * lp.reduced_cost[j];
      if (wrong > lp.noise + 1e-15 * std::abs(lp.weight[j])) {
        lp.side[j] = -lp.side[j];
      } else if (wrong > 0) {
        lp.weight[j] -= std::exchange(lp.reduced_cost[j], 0);
      }
    }
    lp.stale_basis = false;
    compute_values(lp);
  }

 private:
  static constexpr double feasibility_tolerance = 1e-8;
  static constexpr double least_pivot = 1e-7;

  struct Breakpoint {
    double ratio;
    double alpha;
    std::uint32_t column;
  };

  void compute_values(LinearProgram& lp) {
    lp.values.assign(lp.prices.size(), 0);
    std::copy(lp.room.begin(), lp.room.end(), lp.values.begin());
    lp.objective = 0;
    const auto add = [&](std::size_t j, double amount) {
      if (amount == 0) return;
      lp.objective += amount * lp.weight[j];
      lp.columns->for_each_entry(j,
                                 [&](Vertex v, double share) { lp.values[v] -= share * amount; });
    };
    for (std::size_t j = 0; j < lp.size(); ++j) add(j, lp.resting_value(j));
    for (const std::uint32_t j : lp.basis) add(j, -lp.resting_value(j));
    lp.inverse.solve(lp.values.data(), simd_);
    for (std::size_t i = 0; i < lp.rows(); ++i)
      lp.objective += lp.values[i] * lp.weight[lp.basis[i]];
    for (const Edge e : lp.settled) lp.objective += lp.graph->weight(e);
    lp.stale_values = false;
    meter_.spend(lp.size() + lp.inverse.solve_work());
  }

  static std::uint32_t choose_row(const LinearProgram& lp) {
    std::uint32_t best = none;
    double most = 0;
    for (std::uint32_t i = 0; i < lp.rows(); ++i) {
      const std::uint32_t j = lp.basis[i];
      double excess = std::max(lp.lower[j] - lp.values[i], lp.values[i] - lp.upper[j]);
      excess = excess > feasibility_tolerance ? excess * excess : 0;
      if (excess <= most * lp.steepness[i]) continue;
      most = excess / lp.steepness[i];
      best = i;
    }
    return best;
  }

  /// Passes breakpoints, whose columns then flip to their other bounds, while the row's excess
  /// lasts. Near the last one, the largest pivot enters (Harris).
  std::uint32_t choose_column(const LinearProgram& lp, double excess) {
    const std::size_t size = lp.size();
    ratios_.resize(size);
    vectorised(simd_, [&]() HYPERMATCH_KERNEL {
      const double direction = excess > 0 ? 1 : -1;
      const double* side = lp.side.data();
      const double* reduced_cost = lp.reduced_cost.data();
      const double* alphas = alphas_.data();
      double* ratios = ratios_.data();
      HYPERMATCH_INDEPENDENT
      for (std::size_t j = 0; j < size; ++j) {
        const double alpha = direction * side[j] * alphas[j];
        const double room = -side[j] * reduced_cost[j];
        const double ratio = (room > 0 ? room : 0) / (alpha > least_pivot ? alpha : 1);
        ratios[j] = alpha > least_pivot ? ratio : infinity;
      }
    });
    // A heap of the least ratios, just enough of them to use up the excess.
    const auto earlier = [](const Breakpoint& a, const Breakpoint& b) { return a.ratio < b.ratio; };
    const auto drop = [&](const Breakpoint& b) {
      return b.alpha * (lp.upper[b.column] - lp.lower[b.column]);
    };
    const double tolerance = 0.01 * lp.noise;
    double slope = std::abs(excess) - feasibility_tolerance;
    double reach = infinity;
    passed_.clear();
    near_.clear();
    for (std::uint32_t j = 0; j < size; ++j) {
      if (ratios_[j] >= reach) continue;
      near_.push_back({ratios_[j], std::abs(alphas_[j]), j});
      passed_.push_back(near_.back());
      std::push_heap(passed_.begin(), passed_.end(), earlier);
      slope -= drop(near_.back());
      while (passed_.size() > 1 && slope + drop(passed_.front()) <= 0) {
        slope += drop(passed_.front());
        std::pop_heap(passed_.begin(), passed_.end(), earlier);
        passed_.pop_back();
      }
      if (slope <= 0) reach = passed_.front().ratio + tolerance / passed_.front().alpha + 1e-300;
    }
    meter_.spend(20 * near_.size());
    if (slope > 0) return none;
    Breakpoint best = passed_.front();
    for (const Breakpoint& b : near_) {
      if (b.ratio >= passed_.front().ratio) reach = std::min(reach, b.ratio + tolerance / b.alpha);
    }
    for (const Breakpoint& b : near_) {
      if (b.ratio >= passed_.front().ratio && b.ratio <= reach && b.alpha > best.alpha) best = b;
    }
    // A shorter step is better than a tiny pivot.
    double largest = 0;
    for (const Breakpoint& b : passed_) largest = std::max(largest, b.alpha);
    if (best.alpha < 0.01 * std::min(largest, 1.0)) {
      best.ratio = -1;
      for (const Breakpoint& b : passed_) {
        if (b.alpha >= 0.01 * std::min(largest, 1.0) && b.ratio > best.ratio) best = b;
      }
    }
    std::swap(passed_.front(), passed_.back());
    passed_.pop_back();
    const auto stays = [&](const Breakpoint& b) {
      return b.ratio > best.ratio || b.column == best.column;
    };
    passed_.erase(std::remove_if(passed_.begin(), passed_.end(), stays), passed_.end());
    return best.column;
  }

  void flip_passed(LinearProgram& lp) {
    if (passed_.empty()) return;
    std::fill(shift_.begin(), shift_.end(), 0.0);
    for (const Breakpoint& b : passed_) {
      const std::uint32_t j = b.column;
      const double change = lp.side[j] * (lp.upper[j] - lp.lower[j]);
      lp.side[j] = -lp.side[j];
      lp.objective += change * lp.reduced_cost[j];
      lp.columns->for_each_entry(j, [&](Vertex v, double share) { shift_[v] += share * change; });
    }
    lp.inverse.solve(shift_.data(), simd_);
    for (std::size_t i = 0; i < lp.rows(); ++i) lp.values[i] -= shift_[i];
    meter_.spend(lp.inverse.solve_work());
  }

  /// Does nothing, and returns false, if the row and the column disagree about the pivot.
  bool pivot(LinearProgram& lp, std::uint32_t row, std::uint32_t entering, double excess) {
    std::fill(column_.begin(), column_.end(), 0.0);
    lp.columns->for_each_entry(entering, [&](Vertex v, double share) { column_[v] = share; });
    lp.inverse.solve(column_.data(), simd_);
    const double alpha = column_[row];
    const double error = std::abs(alpha / alphas_[entering] - 1);
    if (!(error < (lp.inverse.age() > 0 ? 1e-7 : 0.1))) return false;
    products_ = row_;
    lp.inverse.solve(products_.data(), simd_);
    flip_passed(lp);

    const std::uint32_t leaving = lp.basis[row];
    if (lp.side[entering] * lp.reduced_cost[entering] > 0)
      lp.weight[entering] -= std::exchange(lp.reduced_cost[entering], 0);
    const double dual_step = lp.reduced_cost[entering] / alpha;
    const double step = (lp.values[row] - (excess > 0 ? lp.upper : lp.lower)[leaving]) / alpha;
    lp.objective += step * lp.reduced_cost[entering];
    double length = 0;
    for (const double x : row_) length += x * x;
    vectorised(simd_, [&]() HYPERMATCH_KERNEL {
      subtract_multiple(lp.reduced_cost, dual_step, alphas_);
      subtract_multiple(lp.prices, -dual_step, row_);
      subtract_multiple(lp.values, step, column_);
      const double inverse = 1 / alpha;
      const double squared = length;
      double* steepness = lp.steepness.data();
      const double* column = column_.data();
      const double* products = products_.data();
      HYPERMATCH_INDEPENDENT
      for (std::size_t i = 0, count = column_.size(); i < count; ++i) {
        const double share = column[i] * inverse;
        const double next = steepness[i] + share * (share * squared - 2 * products[i]);
        steepness[i] = next > 1e-4 ? next : 1e-4;
      }
    });
    lp.steepness[row] = std::max(length / (alpha * alpha), 1e-4);
    lp.values[row] = lp.resting_value(entering) + step;
    lp.reduced_cost[entering] = lp.side[entering] = 0;
    lp.reduced_cost[leaving] = -dual_step;
    if (lp.is_free(leaving)) lp.side[leaving] = excess > 0 ? -1 : 1;
    lp.basis[row] = entering;
    lp.inverse.update(row, column_.data());
    return true;
  }

  static HYPERMATCH_KERNEL void subtract_multiple(Array<double>& from, double multiple,
                                                  const Array<double>& of) {
    double* x = from.data();
    const double* y = of.data();
    HYPERMATCH_INDEPENDENT
    for (std::size_t i = 0, count = from.size(); i < count; ++i) x[i] -= multiple * y[i];
  }

  Simd simd_;
  Meter meter_;
  Array<double> row_;       // of the inverse
  Array<double> column_;    // the entering one, in terms of the basis
  Array<double> products_;  // of `row_` with the other rows
  Array<double> shift_;
  Array<double> alphas_;  // the pivot row
  Array<double> ratios_;
  std::vector<Breakpoint> passed_;
  std::vector<Breakpoint> near_;
};

}  // namespace hypermatch::detail
