// Exact solution of a problem that is a bipartite graph, with any capacities and minimums.
#pragma once

#include <array>
#include <cstdint>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/core/union_find.hpp"
#include "hypermatch/pairs/auction.hpp"
#include "hypermatch/pairs/shortest_paths.hpp"

namespace hypermatch::detail {

/// For each vertex, whether it is a row, which the side with fewer places is; or nothing, if an odd
/// cycle rules that out.
inline std::optional<std::vector<bool>> find_rows(const Hypergraph& graph,
                                                  const Array<Capacity>& places, Control& control) {
  std::vector<bool> rows(graph.num_vertices(), true);
  if (graph.num_parts() == 2) {
    const auto middle = places.begin() + graph.part_size(0);
    const bool first =
        std::accumulate(places.begin(), middle, 0.0) <= std::accumulate(middle, places.end(), 0.0);
    for (Vertex v = 0; v < rows.size(); ++v) rows[v] = (v < graph.part_size(0)) == first;
    return rows;
  }
  Meter meter(control);
  UnionFind sides(2 * graph.num_vertices());
  for (Edge e = 0; e < graph.num_edges(); ++e, meter.spend()) {
    const auto pins = graph.edge(e);
    if (pins.size() < 2 || !is_candidate(graph, e)) continue;
    sides.unite(2 * pins[0], 2 * pins[1] + 1);
    sides.unite(2 * pins[0] + 1, 2 * pins[1]);
    if (sides.find(2 * pins[0]) == sides.find(2 * pins[1])) return std::nullopt;
  }
  std::vector<std::uint64_t> totals(2 * graph.num_vertices(), 0);
  for (Vertex v = 0; v < rows.size(); ++v) totals[sides.find(2 * v)] += places[v];
  const auto rank = [&](std::uint32_t side) {
    return std::pair(totals[sides.find(side)], sides.find(side));
  };
  for (Vertex v = 0; v < rows.size(); ++v) rows[v] = rank(2 * v) < rank(2 * v + 1);
  return rows;
}

/// Goes on from the columns' duals. Most problems need only short paths, and no auction. Where
/// the weights hardly differ from the duals, they need finer rounds.
template <class Number>
void optimise(Flow<Number>& flow, Control& control) {
  constexpr double steps_per_arc = 6;
  Meter meter(control);
  flow.choose(meter);
  ShortestPaths<Number> paths(flow, meter);
  const double steps = 1e5 + steps_per_arc * double(flow.network->arcs.size());
  if (paths.run(steps)) return;
  double increment = first_increment(*flow.network);
  auction(flow, AuctionRule::rounds, increment, meter);
  for (int tries = 0; tries < AuctionRule::most_tries && increment >= 1; ++tries) {
    if (paths.run(double(meter.spent()) + steps)) return;
    auction(flow, AuctionRule::more_rounds, increment, meter);
  }
  paths.run(infinity);
}

}  // namespace hypermatch::detail
