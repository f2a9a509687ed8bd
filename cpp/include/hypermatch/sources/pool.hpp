// The arcs of an exchange, and what each of them gains at given prices.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "hypermatch/core/lists.hpp"
#include "hypermatch/core/parallel.hpp"

namespace hypermatch::detail {

struct Arc {
  Vertex to;
  /// Its weight, or what it gains.
  double value;
};

/// No arc ends at a donor, and no two have the same ends.
struct ExchangePool {
  /// By giver, in the order of the receivers.
  Lists<Arc> arcs;
  std::vector<bool> is_donor;
  std::size_t longest_cycle = 0;
  std::size_t longest_chain = 0;

  Vertex size() const { return Vertex(is_donor.size()); }

  /// Of a chain, which begins with its donor, or else of a cycle.
  double weight_of(Span<const Vertex> nodes) const {
    double weight = 0;
    for (std::size_t i = is_donor[nodes[0]] ? 1 : 0; i < nodes.size(); ++i) {
      const Span<const Arc> own = arcs[nodes[(i > 0 ? i : nodes.size()) - 1]];
      weight += std::partition_point(own.begin(), own.end(), [&](const Arc& arc) {
                  return arc.to < nodes[i];
                })->value;
    }
    return weight;
  }

  /// For each vertex, the most that an arc gains and is then `ahead` of it. An arc gains its weight
  /// less the price of its receiver.
  Array<double> step_back(const Array<double>& prices, const Array<double>& ahead,
                          Control& control) const {
    Array<double> beyond(size());
    for (Vertex v = 0; v < size(); ++v) beyond[v] = ahead[v] - prices[v];
    Array<double> best(size(), forbidden);
    const std::size_t shares = 1 + arcs.num_values() / (4 * block_size);
    parallel_tasks(control, shares, [&](std::size_t share) {
      for (std::size_t v = size() * share / shares; v < size() * (share + 1) / shares; ++v) {
        if (prices[v] == infinity) continue;
        double most = forbidden;
        for (const Arc& arc : arcs[v]) most = std::max(most, arc.value + beyond[arc.to]);
        best[v] = most;
      }
    });
    return best;
  }
};

}  // namespace hypermatch::detail
