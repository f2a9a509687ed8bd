// The arithmetic of pushing prices.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "hypermatch/core/array.hpp"
#include "hypermatch/core/simd.hpp"

namespace hypermatch::detail {

/// One step of the in-the-middle method at a vertex, for several runs at once.
struct MiddleStep {
  static constexpr std::size_t lanes = 8;
  using Vector = std::array<float, lanes>;
  struct Row {
    std::size_t begin = 0;
    std::uint32_t size = 0;
    std::uint32_t places = 0;
  };

  Array<std::uint32_t> items;  // of each vertex: positions in the core, and free places after it
  Array<Vector> surplus;       // with the pushes
  Array<Vector> pushes;        // beside `items`
  Vector factor{};
  Vector memory{};
  Vector least_push{};

  HYPERMATCH_KERNEL void update(const Row& row, Vector& violations) {
    const std::uint32_t* own = items.data() + row.begin;
    Vector* own_pushes = pushes.data() + row.begin;
    Vector* all = surplus.data();
    const Vector keeps = memory;
    Vector taken{};
    Vector last;  // the worst item that gets a place
    Vector next;  // and the best that does not
    last.fill(lowest);
    next.fill(lowest);
    for (std::uint32_t i = 0; i < row.size; ++i) {
      Vector& s = all[own[i]];
      Vector& push = own_pushes[i];
      HYPERMATCH_INDEPENDENT
      for (std::size_t l = 0; l < lanes; ++l) {
        taken[l] += s[l] > 0 ? 1.0F : 0.0F;
        const float kept = keeps[l] * push[l];
        const float value = s[l] - push[l] + kept;
        push[l] = kept;
        s[l] = value;
        const float loser = value < last[l] ? value : last[l];
        last[l] = value > last[l] ? value : last[l];
        next[l] = loser > next[l] ? loser : next[l];
      }
    }
    if (row.places != 1) rank(row, last, next);
    Vector middle;
    Vector force;
    const auto places = static_cast<float>(row.places);
    HYPERMATCH_INDEPENDENT
    for (std::size_t l = 0; l < lanes; ++l) {
      const float below = next[l] > lowest ? next[l] : last[l] - 2;
      const float gap = last[l] - below;
      violations[l] += taken[l] != places ? 1.0F : 0.0F;
      middle[l] = 0.5F * (last[l] + below);
      force[l] = factor[l] * (gap < 1e6F ? gap : 1e6F) + least_push[l];
    }
    for (std::uint32_t i = 0; i < row.size; ++i) {
      Vector& s = all[own[i]];
      Vector& push = own_pushes[i];
      HYPERMATCH_INDEPENDENT
      for (std::size_t l = 0; l < lanes; ++l) {
        const float change = s[l] > middle[l] ? force[l] : -force[l];
        s[l] += change - middle[l];
        push[l] += change;
      }
    }
  }

 private:
  /// With more places, sorting each lane is faster than a vector of insertions.
  static constexpr std::size_t most_ranked = 24;
  static constexpr float lowest = -1e30F;

  HYPERMATCH_KERNEL void rank(const Row& row, Vector& last, Vector& next) {
    const std::uint32_t* own = items.data() + row.begin;
    if (row.places == 0) {
      next = last;
      for (float& value : last) value += 2;
    } else if (row.places <= most_ranked) {
      std::array<Vector, most_ranked + 1> best;
      for (std::size_t k = 0; k <= row.places; ++k) best[k].fill(lowest);
      for (std::uint32_t i = 0; i < row.size; ++i) {
        Vector value = surplus[own[i]];
        for (std::size_t k = 0; k <= row.places; ++k) {
          HYPERMATCH_INDEPENDENT
          for (std::size_t l = 0; l < lanes; ++l) {
            const float loser = value[l] < best[k][l] ? value[l] : best[k][l];
            best[k][l] = value[l] > best[k][l] ? value[l] : best[k][l];
            value[l] = loser;
          }
        }
      }
      last = best[row.places - 1];
      next = best[row.places];
    } else {
      for (std::size_t l = 0; l < lanes; ++l) rank_one(row, l, last[l], next[l]);
    }
  }

  HYPERMATCH_OUTLINED void rank_one(const Row& row, std::size_t l, float& last, float& next) {
    std::vector<float> sorted{lowest};
    sorted.reserve(row.size + 1);
    for (std::uint32_t i = 0; i < row.size; ++i) sorted.push_back(surplus[items[row.begin + i]][l]);
    const auto cut = sorted.begin() + row.places;
    std::nth_element(sorted.begin(), cut, sorted.end(), std::greater<>());
    next = *cut;
    last = *std::min_element(sorted.begin(), cut);
  }
};

}  // namespace hypermatch::detail
