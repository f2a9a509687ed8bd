// The sparse LU factors of a simplex basis: singletons first, and then Markowitz pivots on the
// rest.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "hypermatch/core/bits.hpp"
#include "hypermatch/solver/price/columns.hpp"

namespace hypermatch::detail {

class BasisFactor {
 public:
  /// Reorders `basis` so that each column stands at its pivot's row. Dependent columns are replaced
  /// by slacks.
  BasisFactor(const Columns& columns, std::vector<std::uint32_t>& basis)
      : row_of_(basis.size(), none), row_done_(basis.size(), 0) {
    const std::size_t size = basis.size();
    pivots_.reserve(size);
    take_singletons(columns, basis);
    eliminate_nucleus(columns, basis);
    std::vector<std::uint32_t> ordered(size);
    std::iota(ordered.begin(), ordered.end(), 0U);
    for (std::size_t c = 0; c < size; ++c) {
      if (row_of_[c] != none) ordered[row_of_[c]] = basis[c];
    }
    basis = std::move(ordered);
    index_upper();
  }

  /// The steps of one solve, and those that factoring took.
  std::size_t size() const { return lower_.size() + upper_.size() + 2 * pivots_.size(); }
  std::size_t work() const { return work_ + 12 * size(); }

  /// x becomes the solution of B x' = x.
  void solve(double* x) const {
    for (const std::uint32_t k : eliminating_) {
      const Pivot& pivot = pivots_[k];
      subtract(lower_, pivot.lower_begin, pivot.lower_end, x[pivot.row], x);
    }
    for (std::size_t k = pivots_.size(); k-- > 0;) {
      const std::uint32_t row = pivots_[k].row;
      subtract(upper_by_column_, column_begin_[row], column_begin_[row + 1],
               x[row] *= pivots_[k].inverse, x);
    }
  }

  /// y becomes the solution of y' B = y.
  void solve_transposed(double* y) const {
    for (const Pivot& pivot : pivots_)
      subtract(upper_, pivot.upper_begin, pivot.upper_end, y[pivot.row] *= pivot.inverse, y);
    for (std::size_t i = eliminating_.size(); i-- > 0;) {
      const Pivot& pivot = pivots_[eliminating_[i]];
      double sum = 0;
      for (std::uint32_t at = pivot.lower_begin; at < pivot.lower_end; ++at)
        sum += lower_[at].value * y[lower_[at].index];
      y[pivot.row] -= sum;
    }
  }

  /// Results below this are rounding errors of what should be 0.
  static constexpr double negligible = 1e-13;

 private:
  struct Entry {
    std::uint32_t index;
    double value;
  };
  struct Pivot {
    std::uint32_t row;
    double inverse;
    std::uint32_t lower_begin;
    std::uint32_t lower_end;
    std::uint32_t upper_begin;
    std::uint32_t upper_end;
  };

  static void subtract(const Array<Entry>& entries, std::uint32_t begin, std::uint32_t end,
                       double multiple, double* x) {
    if (multiple == 0) return;
    for (const Entry* entry = entries.data() + begin; entry != entries.data() + end; ++entry)
      x[entry->index] -= multiple * entry->value;
  }

  /// Its entries are those added to `lower_` and `upper_` since the last pivot.
  void close_pivot(std::uint32_t row, std::uint32_t column, double value) {
    const Pivot last = pivots_.empty() ? Pivot{} : pivots_.back();
    if (lower_.size() > last.lower_end)
      eliminating_.push_back(static_cast<std::uint32_t>(pivots_.size()));
    pivots_.push_back({row, 1 / value, last.lower_end, static_cast<std::uint32_t>(lower_.size()),
                       last.upper_end, static_cast<std::uint32_t>(upper_.size())});
    row_of_[column] = row;
    row_done_[row] = 1;
  }

  /// A column or a row with one entry left is a pivot that changes no other entry.
  void take_singletons(const Columns& columns, const std::vector<std::uint32_t>& basis) {
    const auto size = static_cast<std::uint32_t>(basis.size());
    std::vector<std::uint32_t> begin(size + 2, 0);
    std::vector<std::uint32_t> left(2 *
                                    std::size_t{size});  // entries of each column, then of each row
    for (const std::uint32_t j : basis) {
      for (const Vertex v : columns.pins(j)) ++begin[v + 2];
    }
    std::copy(begin.begin() + 2, begin.end(), left.begin() + size);
    std::partial_sum(begin.begin(), begin.end(), begin.begin());
    Array<Entry> at_row(begin.back());
    for (std::uint32_t c = 0; c < size; ++c) {
      left[c] = static_cast<std::uint32_t>(columns.pins(basis[c]).size());
      columns.for_each_entry(basis[c],
                             [&](Vertex v, double share) { at_row[begin[v + 1]++] = {c, share}; });
    }
    std::vector<std::uint32_t> queue;
    for (std::uint32_t i = 0; i < left.size(); ++i) {
      if (left[i] == 1) queue.push_back(i);
    }
    for (std::size_t head = 0; head < queue.size(); ++head) {
      const std::uint32_t item = queue[head];
      if (left[item] != 1) continue;
      const auto open_row = [&](Vertex v) { return row_done_[v] == 0; };
      const auto open_column = [&](const Entry& entry) { return row_of_[entry.index] == none; };
      std::uint32_t column = item;
      std::uint32_t row = item - size;
      if (item < size) {
        row = *std::find_if(columns.pins(basis[item]).begin(), columns.pins(basis[item]).end(),
                            open_row);
      } else {
        column =
            std::find_if(&at_row[begin[row]], at_row.data() + begin[row + 1], open_column)->index;
      }
      double value = 1;
      for (std::uint32_t i = begin[row]; i < begin[row + 1]; ++i) {
        const Entry& entry = at_row[i];
        if (entry.index == column) value = entry.value;
        if (entry.index == column || !open_column(entry)) continue;
        upper_.push_back(entry);
        if (--left[entry.index] == 1) queue.push_back(entry.index);
      }
      columns.for_each_entry(basis[column], [&](Vertex v, double share) {
        if (v == row || !open_row(v)) return;
        lower_.push_back({v, share / value});
        if (--left[size + v] == 1) queue.push_back(size + v);
      });
      left[column] = left[size + row] = 0;
      close_pivot(row, column, value);
    }
  }

  /// What the singletons leave. Values count only where the bits of their row and column say so.
  struct Nucleus {
    explicit Nucleus(std::size_t order)
        : size(order),
          words((order + 63) / 64),
          values(order * order),
          bits(2 * order * words, 0),
          counts(2 * order, 0) {}

    /// Lines are the rows, and then the columns.
    std::uint64_t* line(std::size_t i) { return bits.data() + i * words; }
    template <class Visit>
    void for_each(std::size_t i, const Visit& visit) {
      for (std::size_t w = 0; w < words; ++w) {
        for (std::uint64_t rest = line(i)[w]; rest != 0; rest &= rest - 1)
          visit(static_cast<std::uint32_t>(64 * w + lowest_bit(rest)));
      }
    }
    bool has(std::size_t r, std::size_t c) { return ((line(r)[c / 64] >> (c % 64)) & 1U) != 0; }
    void toggle(std::size_t r, std::size_t c, std::int32_t change) {
      line(r)[c / 64] ^= std::uint64_t{1} << (c % 64);
      line(size + c)[r / 64] ^= std::uint64_t{1} << (r % 64);
      counts[r] += change;
      counts[size + c] += change;
    }
    void subtract(std::size_t r, std::size_t c, double amount) {
      double& value = values[r * size + c];
      if (!has(r, c)) {
        value = -amount;
        toggle(r, c, 1);
      } else {
        value -= amount;
        if (std::abs(value) < negligible) toggle(r, c, -1);
      }
    }

    /// The entry of least fill-in, among those large enough to be stable, in the shortest columns.
    std::pair<std::uint32_t, std::uint32_t> choose(std::vector<std::uint32_t>& open) {
      constexpr std::size_t searched = 4;
      std::int32_t shortest = INT32_MAX;
      for (const std::uint32_t c : open) shortest = std::min(shortest, counts[size + c]);
      std::pair<std::uint32_t, std::uint32_t> best{none, none};
      std::int32_t least = INT32_MAX;
      for (std::size_t i = 0, seen = 0; i < open.size() && seen < searched; ++i) {
        const std::uint32_t c = open[i];
        if (counts[size + c] > shortest) continue;
        ++seen;
        double largest = 1e-8;
        for_each(size + c, [&](std::uint32_t r) {
          largest = std::max(largest, std::abs(values[r * size + c]));
        });
        if (best.second == none) best.second = c;
        for_each(size + c, [&](std::uint32_t r) {
          if (counts[r] >= least || std::abs(values[r * size + c]) < 0.1 * largest) return;
          least = counts[r];
          best = {r, c};
        });
      }
      *std::find(open.begin(), open.end(), best.second) = open.back();
      open.pop_back();
      return best;
    }

    std::size_t size;
    std::size_t words;
    Array<double> values;
    std::vector<std::uint64_t> bits;
    std::vector<std::int32_t> counts;
  };

  void eliminate_nucleus(const Columns& columns, const std::vector<std::uint32_t>& basis) {
    std::vector<std::uint32_t> rows;
    std::vector<std::uint32_t> positions;
    std::vector<std::uint32_t> local(basis.size());
    for (std::uint32_t i = 0; i < basis.size(); ++i) {
      local[i] = static_cast<std::uint32_t>(rows.size());
      if (row_done_[i] == 0) rows.push_back(i);
      if (row_of_[i] == none) positions.push_back(i);
    }
    Nucleus nucleus(rows.size());
    std::vector<std::uint32_t> open(rows.size());
    for (std::uint32_t c = 0; c < open.size(); ++c) {
      open[c] = c;
      columns.for_each_entry(basis[positions[c]], [&](Vertex v, double share) {
        if (row_done_[v] == 0) nucleus.subtract(local[v], c, -share);
      });
    }
    std::vector<Entry> pivot_row;
    while (!open.empty()) {
      const std::pair<std::uint32_t, std::uint32_t> pivot = nucleus.choose(open);
      const std::uint32_t row = pivot.first;
      const std::uint32_t column = pivot.second;
      if (row == none) {
        nucleus.for_each(nucleus.size + column,
                         [&](std::uint32_t r) { nucleus.toggle(r, column, -1); });
        continue;
      }
      const double value = nucleus.values[row * nucleus.size + column];
      pivot_row.clear();
      nucleus.for_each(row, [&](std::uint32_t c) {
        nucleus.toggle(row, c, -1);
        if (c == column) return;
        pivot_row.push_back({c, nucleus.values[row * nucleus.size + c]});
        upper_.push_back({positions[c], pivot_row.back().value});
      });
      nucleus.for_each(nucleus.size + column, [&](std::uint32_t r) {
        const double multiple = nucleus.values[r * nucleus.size + column] / value;
        nucleus.toggle(r, column, -1);
        lower_.push_back({rows[r], multiple});
        for (const Entry& entry : pivot_row)
          nucleus.subtract(r, entry.index, multiple * entry.value);
        work_ += 3 * pivot_row.size();
      });
      work_ += 2 * open.size();
      close_pivot(rows[row], positions[column], value);
    }
  }

  /// Names U's entries by their pivots' rows, and lists them by column too.
  void index_upper() {
    column_begin_.assign(row_of_.size() + 2, 0);
    for (Entry& entry : upper_) {
      entry = row_of_[entry.index] != none ? Entry{row_of_[entry.index], entry.value} : Entry{0, 0};
      ++column_begin_[entry.index + 2];
    }
    std::partial_sum(column_begin_.begin(), column_begin_.end(), column_begin_.begin());
    upper_by_column_.resize(upper_.size());
    for (const Pivot& pivot : pivots_) {
      for (std::uint32_t at = pivot.upper_begin; at < pivot.upper_end; ++at) {
        upper_by_column_[column_begin_[upper_[at].index + 1]++] = {pivot.row, upper_[at].value};
      }
    }
  }

  std::vector<Pivot> pivots_;
  std::vector<std::uint32_t> eliminating_;  // the pivots that have entries in L
  Array<Entry> lower_;
  Array<Entry> upper_;
  Array<Entry> upper_by_column_;
  std::vector<std::uint32_t> column_begin_;
  std::vector<std::uint32_t> row_of_;  // of each column of the basis as it was given
  std::vector<std::uint8_t> row_done_;
  std::size_t work_ = 0;
};

}  // namespace hypermatch::detail
