// What sifting knows of the whole input before its first pass.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "hypermatch/core/bounds.hpp"
#include "hypermatch/core/witness.hpp"
#include "hypermatch/solver/state/traits.hpp"

namespace hypermatch::detail {

struct Survey {
  Array<std::uint64_t> degrees;
  Array<Capacity> capacities;
  std::vector<Vertex> part_sizes;  // one entry for sets
  bool is_table = false;
  WeightRange weights;
  Grain grain;
  /// On the weight of any matching, if one is known without a pass.
  double bound = infinity;
  /// The goals beyond weight, for a table: empty, or one entry for each vertex.
  Array<Capacity> minimums;
  std::vector<bool> fill;
  bool has_costs = false;
  /// By rows, and with the places that it fills.
  Witness witness;
  double witness_filled = 0;

  bool has_goals() const { return !minimums.empty() || !fill.empty(); }

  Capacity uses(std::size_t v) const {
    return static_cast<Capacity>(std::min<std::uint64_t>(degrees[v], capacities[v]));
  }
  /// For each part, the most edges that its vertices could hold.
  std::vector<double> part_uses() const {
    std::vector<double> totals;
    std::size_t v = 0;
    for (const Vertex size : part_sizes) {
      double& total = totals.emplace_back(0);
      for (const std::size_t end = v + size; v < end; ++v) total += uses(v);
    }
    return totals;
  }

  /// A vertex of the tightest part keeps `depth` edges for each unit of capacity. The vertices of
  /// a roomier part mostly stay free, and keep fewer.
  Array<std::uint32_t> quotas(double depth) const {
    const std::vector<double> totals = part_uses();
    double tightest = *std::min_element(totals.begin(), totals.end());
    // Costly edges are chosen only for the minimums, however much room there is.
    if (has_costs && fill.empty())
      tightest = std::min(tightest, std::accumulate(minimums.begin(), minimums.end(), 0.0));
    Array<std::uint32_t> result;
    for (std::size_t j = 0; j < totals.size(); ++j) {
      for (Vertex i = 0; i < part_sizes[j]; ++i) {
        const std::size_t v = result.size();
        double wanted = std::ceil(depth * uses(v) * (tightest + 1) / (totals[j] + 1));
        if (!minimums.empty()) wanted = std::max(wanted, depth * minimums[v]);
        result.push_back(static_cast<std::uint32_t>(std::min({wanted, double(degrees[v]), 1e9})));
      }
    }
    return result;
  }

  /// Whether a pass with these quotas, which kept `pins`, dropped no edge for lack of room. A
  /// vertex whose list did not fill has kept all, and every edge has a vertex in each part.
  bool kept_all(const Array<Vertex>& pins, const Array<std::uint32_t>& quotas) const {
    std::vector<std::uint32_t> kept(quotas.size(), 0);
    for (const Vertex v : pins) ++kept[v];
    std::size_t v = 0;
    for (const Vertex size : part_sizes) {
      bool all = true;
      for (const std::size_t end = v + size; v < end; ++v)
        all = all && (kept[v] < quotas[v] || uses(v) == 0);
      if (all) return true;
    }
    return false;
  }
};

}  // namespace hypermatch::detail
