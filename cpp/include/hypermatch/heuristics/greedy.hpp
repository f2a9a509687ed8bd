// Greedy (section 3.1 of the paper): visit the edges in random order and take those that fit.
#pragma once

#include <algorithm>
#include <cstddef>

#include "hypermatch/core/matching.hpp"
#include "hypermatch/core/order.hpp"
#include "hypermatch/core/parallel.hpp"

namespace hypermatch {

/// With weights, heavier edges come first and only ties are random.
struct Greedy {
  /// The best of this many runs is kept.
  int runs = 1;
};

namespace detail {

inline Edges greedy(const Hypergraph& graph, Random random, Control& control) {
  Matching matching(graph);
  const bool whole = until_stopped([&] {
    Array<Edge> order = random_order(graph.num_edges(), random, control);
    if (graph.has_weights()) sort_falling(order, [&](Edge e) { return graph.weight(e); }, control);
    for (std::size_t begin = 0; begin < order.size(); begin += block_size) {
      control.check();
      const std::size_t end = std::min(order.size(), begin + block_size);
      matching.offer_all(Span<const Edge>{order.data() + begin, order.data() + end});
    }
  });
  if (!whole) matching.complete(control);
  return matching.release();
}

}  // namespace detail
}  // namespace hypermatch
