// Measured traits of an input, from which the solver's settings follow.
#pragma once

#include <algorithm>
#include <cstddef>

#include "hypermatch/core/hypergraph.hpp"

namespace hypermatch::detail {

inline double mean_size(const Hypergraph& graph) {
  return static_cast<double>(graph.num_pins() + 1) / static_cast<double>(graph.num_edges() + 1);
}

struct WeightRange {
  double largest = 1;
  double mean = 1;  // of the positive ones
};

inline WeightRange weight_range(const Hypergraph& graph) {
  double largest = 0;
  double total = 0;
  double count = 0;
  for (std::size_t e = 0; graph.has_weights() && e < graph.num_edges(); ++e) {
    largest = std::max(largest, graph.weight(e));
    total += std::max(graph.weight(e), 0.0);
    count += graph.weight(e) > 0 ? 1 : 0;
  }
  return count > 0 ? WeightRange{largest, total / count} : WeightRange{};
}

}  // namespace hypermatch::detail
