// The greedy method for minimums: Chvátal's rule, on costs that the prices of those in need reduce.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

#include "hypermatch/core/control.hpp"
#include "hypermatch/core/matching.hpp"

namespace hypermatch::detail {

/// Adds edges that fit until no vertex that is below its minimum has one. The next edge is the one
/// of least reduced cost for each vertex in need, as in the method of Caprara, Fischetti and Toth.
inline void cover_greedily(const Hypergraph& graph, const Array<double>& prices, Matching& matching,
                           Control& control) {
  Meter meter(control);
  const auto needy = [&](Vertex v) { return matching.is_below_minimum(v); };
  const auto score = [&](Edge e) {
    double cost = graph.cost(e);
    double served = 0;
    if (!matching.has_room(e)) return infinity;
    graph.for_each_amount(e, [&](Vertex v, Amount amount) {
      const double useful = double(std::clamp<Amount>(matching.lack(v), 0, amount)) / graph.unit(v);
      served += useful;
      cost += prices[v] < 0 ? prices[v] * useful : prices[v] * (double(amount) / graph.unit(v));
    });
    meter.spend(graph.edge(e).size());
    return served == 0 || matching.has(e) ? infinity : cost > 0 ? cost / served : cost * served;
  };
  // Scores mostly rise as vertices are served, so an entry is brought up to date only at the top.
  std::vector<std::pair<double, Edge>> heap;
  const auto push = [&](double value, Edge e) {
    if (value < infinity) heap.emplace_back(value, e);
  };
  for (Edge e = 0; e < graph.num_edges(); ++e) push(score(e), e);
  std::make_heap(heap.begin(), heap.end(), std::greater<>());
  std::size_t lacking = 0;
  for (Vertex v = 0; v < graph.num_vertices(); ++v) lacking += needy(v) ? 1 : 0;
  while (!heap.empty() && lacking > 0) {
    std::pop_heap(heap.begin(), heap.end(), std::greater<>());
    const auto [known, e] = heap.back();
    heap.pop_back();
    const double now = score(e);
    if (now == infinity) continue;
    if (now > known) {
      heap.emplace_back(now, e);
      std::push_heap(heap.begin(), heap.end(), std::greater<>());
      continue;
    }
    for (const Vertex v : graph.edge(e)) lacking -= needy(v) ? 1 : 0;
    matching.place(e);
    for (const Vertex v : graph.edge(e)) lacking += needy(v) ? 1 : 0;
  }
}

}  // namespace hypermatch::detail
