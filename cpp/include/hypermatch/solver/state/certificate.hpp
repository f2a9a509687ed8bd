// From any prices y >= 0 to a true bound. Give each edge the surplus s_e = w_e - sum of its prices.
// A matching weighs the surplus of its edges plus the prices that they pay, and so at most
//
//   sum of capacity_v * y_v  +  sum of max(0, s_e).
//
// The bound is computed here, in double precision, whatever produced the prices.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "hypermatch/core/parallel.hpp"
#include "hypermatch/core/sum.hpp"
#include "hypermatch/solver/state/components.hpp"

namespace hypermatch::detail {

/// Never below the exact surplus, in spite of rounding.
inline double surplus(double weight, double paid, std::size_t size) {
  return weight - paid * (1 - static_cast<double>(size + 1) * 0x1p-52);
}
inline double surplus(const Hypergraph& graph, const double* prices, std::size_t e) {
  double paid = 0;
  for (const Vertex v : graph.edge(e)) paid += prices[v];
  return surplus(graph.weight(e), paid, graph.edge(e).size());
}

struct Certificate {
  Array<double> prices;
  std::vector<double> bounds;  // of each component, not yet rounded
  double total = infinity;
};

/// An edge's surplus is moved into the price of a vertex of capacity 1 where it has one: that
/// costs the same, and lowers the surplus of the other edges there.
inline Certificate certify(const Hypergraph& graph, Array<double> prices,
                           const Components& components, Control& control) {
  std::vector<Edges> uncovered(block_count(graph.num_edges()));
  parallel_blocks(control, graph.num_edges(), [&](std::size_t begin, std::size_t end) {
    for (auto e = static_cast<Edge>(begin); e < end; ++e) {
      if (surplus(graph, prices.data(), e) > 0) uncovered[begin / block_size].push_back(e);
    }
  });
  std::vector<Sum> sums(components.count);
  for (const Edges& edges : uncovered) {
    control.check();
    for (std::size_t i = 0; i < edges.size(); ++i) {
      if (i + 16 < edges.size()) prefetch(graph.edge(edges[i + 16]).begin());
      if (i + 8 < edges.size()) {
        for (const Vertex v : graph.edge(edges[i + 8])) prefetch(&prices[v]);
      }
      const double left = surplus(graph, prices.data(), edges[i]);
      if (left <= 0) continue;
      Vertex dearest = none;
      for (const Vertex v : graph.edge(edges[i])) {
        if (graph.capacity(v) <= 1 && (dearest == none || prices[v] > prices[dearest])) dearest = v;
      }
      if (dearest == none) {
        sums[components.of_edge[edges[i]]].add(left);
      } else {
        prices[dearest] = (prices[dearest] + left) * (1 + 0x1p-51);
      }
    }
  }
  for (std::size_t v = 0; v < prices.size(); ++v) {
    const std::uint32_t c = components.of_vertex[v];
    if (c != none) sums[c].add(prices[v] * graph.capacity(v));
  }
  Certificate certificate{std::move(prices), {}, 0};
  for (const Sum& sum : sums) {
    certificate.bounds.push_back(sum.value());
    certificate.total += sum.value();
  }
  return certificate;
}

}  // namespace hypermatch::detail
