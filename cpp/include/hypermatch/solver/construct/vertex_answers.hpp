// What a vertex answers to each of its edges in the max-sum method: the best total of the offers of
// its other edges with that edge in, less the best with it out.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include "hypermatch/core/hypergraph.hpp"
#include "hypermatch/core/packs.hpp"
#include "hypermatch/core/simd.hpp"

namespace hypermatch::detail {

/// Holds the tables, so that one serves many vertices in turn.
class VertexAnswers {
 public:
  /// Stands for an answer that is infinite.
  static constexpr float certain = 1e4F;

  explicit VertexAnswers(Simd simd) : simd_(simd) {}

  std::vector<float> offers;
  std::vector<float> answers;
  double work = 0;

  /// Every edge uses 1.
  void count(std::size_t least, std::size_t most) {
    const std::size_t size = offers.size();
    answers.resize(size);
    const std::array<float, 2> full = ranked(most);
    const std::array<float, 2> served = least == most ? full : ranked(least);
    for (std::size_t i = 0; i < size; ++i) {
      const auto without = [&](const std::array<float, 2>& at) {
        return offers[i] >= at[0] ? at[1] : at[0];
      };
      answers[i] = -std::max(without(full), std::min(without(served), 0.0F));
    }
    work += double(size) * (most > 1 ? 8 : 3);
  }

  /// The amounts of the edges taken must add up to between `least` and `most`. Large amounts are
  /// rounded, so whatever comes of the answers must be checked with the exact ones.
  void weigh(const double* amounts, double least, double most) {
    const std::size_t size = offers.size();
    answers.resize(size);
    // An edge that loses is in no best choice unless a minimum needs it.
    active_.clear();
    for (std::uint32_t i = 0; i < size; ++i) {
      if (least > 0 || offers[i] > 0) active_.push_back(i);
    }
    taken_.clear();
    if (active_.size() > window + window / 4) keep_doubtful(amounts, least, most);
    double fixed = 0;
    double margin = 0;  // below the load of the edges that are taken, for leaving one of them out
    for (const std::uint32_t i : taken_) {
      fixed += amounts[i];
      margin = std::max(margin, amounts[i]);
    }
    double reach = fixed + (size > 0 ? *std::max_element(amounts, amounts + size) : 0);
    for (const std::uint32_t i : active_) reach += amounts[i];
    const bool open = reach <= most;
    const double span = (open ? std::max(least, fixed) : most) - fixed + margin;
    const double scale = std::min(widest / std::max(span, 1.0), 1.0);
    const auto cells = [&](double amount) {
      return static_cast<std::uint32_t>(std::clamp(amount * scale + 0.5, 0.0, widest + 1));
    };
    const Table table{cells(margin), cells(least - fixed + margin), cells(span), open};
    sizes_.resize(size);
    for (std::size_t i = 0; i < size; ++i) sizes_[i] = std::min(cells(amounts[i]), table.most + 1);
    ahead_.resize((active_.size() + 1) * table.width());
    behind_.assign(2 * table.width(), nothing);
    vectorised(simd_, [&]() HYPERMATCH_KERNEL {
      fill_ahead(table);
      const float now = ahead_[table.start];
      for (std::size_t i = 0; i < size; ++i) {
        const std::uint32_t load = table.start + sizes_[i];
        answers[i] =
            (load <= table.most || open ? ahead_[std::min(load, table.most)] : nothing) - now;
      }
      for (const std::uint32_t i : taken_) answers[i] = now - ahead_[table.start - sizes_[i]];
      answer_active(table);
    });
    work += 6 * double(size) + double(active_.size()) * (25 + 0.35 * double(table.width()));
  }

 private:
  static constexpr float nothing = -1e12F;
  static constexpr double widest = 1023;
  static constexpr std::size_t window = 32;

  /// Loads are counted in cells. If `open`, any load beyond `most` counts as that.
  struct Table {
    std::uint32_t start;
    std::uint32_t least;
    std::uint32_t most;
    bool open;
    std::size_t width() const { return (most + Floats::size) / Floats::size * Floats::size; }
  };

  /// Only the edges near the margin of a greedy choice go into the tables. The others are taken or
  /// left as that choice has them.
  void keep_doubtful(const double* amounts, double least, double most) {
    ranking_.clear();
    for (const std::uint32_t i : active_) ranking_.emplace_back(offers[i] / float(amounts[i]), i);
    std::sort(ranking_.begin(), ranking_.end(), std::greater<>());
    float price = 0;
    double load = 0;
    for (const auto& [worth, i] : ranking_) {
      if (worth <= 0 && load >= least) break;
      load += amounts[i];
      if (load > most || worth <= 0) price = worth;
      if (load > most) break;
    }
    load = 0;
    for (auto& [key, i] : ranking_) {
      const bool pays = key > price && (load += amounts[i]) <= most;
      key = std::abs(offers[i] - price * float(amounts[i]));
      answers[i] = pays ? 1 : 0;
    }
    std::nth_element(ranking_.begin(), ranking_.begin() + window, ranking_.end());
    active_.clear();
    for (const auto& [distance, i] : ranking_) {
      if (active_.size() < window) {
        active_.push_back(i);
      } else if (answers[i] > 0) {
        taken_.push_back(i);
      }
    }
    work += 45 * double(ranking_.size());
  }

  /// The offers of rank `rank` and of the next, counted from 1.
  std::array<float, 2> ranked(std::size_t rank) {
    if (rank == 0) return {certain, certain};
    if (rank > offers.size()) return {-certain, -certain};
    std::array<float, 2> best{-certain, -certain};
    if (rank == 1) {
      for (const float offer : offers)
        best = {std::max(best[0], offer), std::max(best[1], std::min(best[0], offer))};
      return best;
    }
    sorted_ = offers;
    const auto place = sorted_.begin() + static_cast<std::ptrdiff_t>(rank - 1);
    std::nth_element(sorted_.begin(), place, sorted_.end(), std::greater<>());
    return {*place, rank < sorted_.size() ? *std::max_element(place + 1, sorted_.end()) : -certain};
  }

  /// Table k holds, for each load so far, the best that the active edges from k on can add.
  HYPERMATCH_KERNEL void fill_ahead(const Table& shape) {
    const auto [start, least, most, open] = shape;
    const std::size_t width = shape.width();
    float* last = ahead_.data() + active_.size() * width;
    for (std::size_t load = 0; load < width; ++load)
      last[load] = load >= least && load <= most ? 0 : nothing;
    for (std::size_t k = active_.size(); k-- > 0;) {
      const float offer = offers[active_[k]];
      const std::size_t size = sizes_[active_[k]];
      float* table = ahead_.data() + k * width;
      const float* next = table + width;
      const std::size_t fitting = most + 1 - size;
      HYPERMATCH_INDEPENDENT
      for (std::size_t load = 0; load < fitting; ++load)
        table[load] = greater(next[load], offer + next[load + size]);
      const float beyond = open ? offer + next[most] : nothing;
      HYPERMATCH_INDEPENDENT
      for (std::size_t load = fitting; load < width; ++load)
        table[load] = greater(next[load], beyond);
    }
  }

  /// Goes forward with the best total of the edges so far for each load.
  HYPERMATCH_KERNEL void answer_active(const Table& shape) {
    const auto [start, least, most, open] = shape;
    const std::size_t width = shape.width();
    float* table = behind_.data();
    float* next = table + width;
    table[start] = 0;
    std::size_t reach = start + 1;  // no greater load has been made
    for (std::size_t k = 0; k < active_.size(); ++k) {
      const float offer = offers[active_[k]];
      const std::size_t size = sizes_[active_[k]];
      const float* ahead = ahead_.data() + (k + 1) * width;
      const std::size_t fitting = std::min(most + 1 - size, reach);
      const float over =
          open && fitting < reach ? *std::max_element(table + fitting, table + reach) : nothing;
      answers[active_[k]] = greater(best_sum(table, ahead + size, fitting), over + ahead[most]) -
                            best_sum(table, ahead, reach);
      std::copy_n(table, size, next);
      HYPERMATCH_INDEPENDENT
      for (std::size_t load = 0; load < fitting; ++load)
        next[load + size] = greater(table[load + size], offer + table[load]);
      next[most] = greater(next[most], offer + over);
      reach = fitting + size;
      std::swap(table, next);
    }
  }

  static HYPERMATCH_KERNEL float greater(float a, float b) { return a > b ? a : b; }

  static HYPERMATCH_KERNEL float best_sum(const float* a, const float* b, std::size_t count) {
    float best = nothing;
    if (count < Floats::size) {
      for (std::size_t i = 0; i < count; ++i) best = greater(best, a[i] + b[i]);
      return best;
    }
    const auto sums = [&](std::size_t i)
                          HYPERMATCH_KERNEL { return Floats::load(a + i) + Floats::load(b + i); };
    Floats even = sums(count - Floats::size);
    Floats odd = sums(0);
    for (std::size_t i = Floats::size; i + Floats::size < count; i += 2 * Floats::size) {
      even = greater_of(even, sums(i));
      odd = greater_of(odd, sums(std::min(i + Floats::size, count - Floats::size)));
    }
    even = greater_of(even, odd);
    for (std::size_t l = 0; l < Floats::size; ++l) best = greater(best, even[l]);
    return best;
  }

  Simd simd_;
  std::vector<float> sorted_;
  std::vector<std::uint32_t> active_;
  std::vector<std::uint32_t> taken_;
  std::vector<std::uint32_t> sizes_;
  std::vector<std::pair<float, std::uint32_t>> ranking_;
  Array<float> ahead_;
  Array<float> behind_;
};

}  // namespace hypermatch::detail
