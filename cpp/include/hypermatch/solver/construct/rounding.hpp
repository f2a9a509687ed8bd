// From the fractions of the relaxation to the start of a matching.
#pragma once

#include <cmath>
#include <cstddef>

#include "hypermatch/core/matching.hpp"
#include "hypermatch/core/order.hpp"

namespace hypermatch::detail {

/// The edges that the relaxation uses, by falling fraction.
inline Array<Edge> order_by_fraction(const Array<float>& fractions, Control& control) {
  Array<Edge> order;
  for (Edge e = 0; e < fractions.size(); ++e) {
    if (fractions[e] > 0.01F) order.push_back(e);
  }
  sort_falling(order, [&](Edge e) { return 256 + std::floor(255 * fractions[e]); }, control);
  return order;
}

/// Those at the front of `order` whose fraction is at least `sure`.
inline Matching sure_edges(const Hypergraph& graph, const Array<Edge>& order,
                           const Array<float>& fractions, float sure) {
  Matching matching(graph);
  for (std::size_t i = 0; i < order.size() && fractions[order[i]] >= sure; ++i)
    matching.offer(order[i]);
  return matching;
}

}  // namespace hypermatch::detail
