// Breeds the settings of the in-the-middle method, as the best differ from input to input.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "hypermatch/solver/construct/in_the_middle.hpp"

namespace hypermatch::detail {

/// Settings as positions, between 0 and 1, within their ranges.
struct WedelinGenes {
  static constexpr std::size_t count = 6;

  std::array<double, count> at{};
  /// At which the parent's run ended.
  float last_strength = 0.3F;

  WedelinSettings settings() const {
    const auto even = [&](std::size_t i, double low, double high) {
      return float(low + (high - low) * at[i]);
    };
    const auto wide = [&](std::size_t i, double low, double high) {
      return float(low * std::pow(high / low, at[i]));
    };
    return {
        even(0, 0, 0.5), even(1, 0, 0.55),   even(2, -0.75, 0.75), even(3, 0, 0.6) * last_strength,
        last_strength,   wide(4, 0.01, 2.5), wide(5, 0.01, 0.6)};
  }
};

class WedelinBreeder {
 public:
  /// The first generation spreads evenly over the middle of each range. Later ones stay near the
  /// best of the last.
  std::vector<WedelinGenes> draw(std::size_t count, Random& random) const {
    std::vector<WedelinGenes> drawn(count);
    for (std::size_t i = 0; i < count && !parents_.empty(); ++i) {
      drawn[i] = parents_[random.below(1 + random.below(parents_.size()))];
      for (double& gene : drawn[i].at) {
        gene = std::abs(gene + mutation * (random.uniform() - random.uniform()));
        gene = std::min(gene, 2 - gene);
      }
    }
    for (std::size_t g = 0; g < WedelinGenes::count && parents_.empty(); ++g) {
      Edges order = all_edges(count);
      random.shuffle(order);
      for (std::size_t i = 0; i < count; ++i)
        drawn[i].at[g] = 0.1 + 0.8 * (order[i] + random.uniform()) / double(count);
    }
    return drawn;
  }

  /// `ranked` has the last generation, best first.
  void select(std::vector<WedelinGenes> ranked) {
    ranked.resize((ranked.size() + 2) / 3);
    if (!ranked.empty()) parents_ = std::move(ranked);
  }

 private:
  static constexpr double mutation = 0.25;

  std::vector<WedelinGenes> parents_;
};

}  // namespace hypermatch::detail
