// Bipartite-reduction (section 3.5): match two parts, then the matched pairs with a third, and on.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

#include "hypermatch/core/incidence.hpp"
#include "hypermatch/core/result.hpp"
#include "hypermatch/pairs/pairs.hpp"

namespace hypermatch {

struct BipartiteReduction {
  /// The parts in the order in which they join. Empty means 0, 1, 2...
  std::vector<std::size_t> order;
  /// Whether each step but the last keeps the most edges alive, instead of matching most vertices.
  bool weighted = true;
};

namespace detail {

/// For each vertex of the first part, the edges that agree with all steps so far.
struct Clusters {
  std::vector<std::size_t> begin;
  Edges edges;
};

/// Matches the clusters with the vertices of `part`, and drops the edges that disagree.
inline void join_part(const Hypergraph& graph, std::size_t part, bool weighted, Clusters& clusters,
                      Control& control) {
  const auto column = [&](Edge e) { return graph.edge(e)[part] - graph.part_begin(part); };
  const auto rows = static_cast<Vertex>(clusters.begin.size() - 1);
  Meter meter(control);
  Array<Vertex> pins;
  Array<double> alive;
  std::vector<Edge> last_arc(graph.part_size(part), none);
  for (Vertex row = 0; row < rows; ++row) {
    const std::size_t first_arc = alive.size();
    for (std::size_t i = clusters.begin[row]; i < clusters.begin[row + 1]; ++i, meter.spend()) {
      const std::uint32_t c = column(clusters.edges[i]);
      if (last_arc[c] == none || last_arc[c] < first_arc) {
        last_arc[c] = static_cast<Edge>(alive.size());
        pins.insert(pins.end(), {row, rows + c});
        alive.push_back(0);
      }
      alive[last_arc[c]] += 1;
    }
  }
  Hypergraph step(Trusted{}, std::move(pins), {rows, graph.part_size(part)});
  if (weighted) step.set_weights(std::move(alive));
  const Edges arcs = solve_pairs(step, control)->edges;
  control.check();
  std::vector<Vertex> partner(rows, none);
  for (const Edge arc : arcs) partner[step.edge(arc)[0]] = step.edge(arc)[1] - rows;

  std::size_t kept = 0;
  for (std::size_t row = 0; row < rows; ++row) {
    const std::size_t first = std::exchange(clusters.begin[row], kept);
    for (std::size_t i = first; partner[row] != none && i < clusters.begin[row + 1]; ++i) {
      const Edge e = clusters.edges[i];
      if (column(e) == partner[row]) clusters.edges[kept++] = e;
    }
  }
  clusters.begin.back() = kept;
  clusters.edges.resize(kept);
}

inline Edges bipartite_reduction(const Hypergraph& graph, const BipartiteReduction& settings,
                                 Control& control, Stats& stats) {
  std::vector<std::size_t> parts(graph.num_parts());
  std::iota(parts.begin(), parts.end(), std::size_t{0});
  const std::vector<std::size_t>& order = settings.order.empty() ? parts : settings.order;
  if (!std::is_permutation(parts.begin(), parts.end(), order.begin(), order.end())) {
    refuse("order must hold each part from 0 to ", parts.size() - 1, " once");
  }
  Matching matching(graph);
  until_stopped([&] {
    Clusters clusters{{0}, {}};
    {
      const Incidence incidence(graph, control);
      for (Vertex v = graph.part_begin(order[0]); v < graph.part_begin(order[0] + 1); ++v) {
        clusters.edges.insert(clusters.edges.end(), incidence.at(v).begin(), incidence.at(v).end());
        clusters.begin.push_back(clusters.edges.size());
      }
    }
    for (std::size_t j = 1; j < order.size(); ++j) {
      join_part(graph, order[j], settings.weighted && j + 1 < order.size(), clusters, control);
    }
    matching.offer_all(clusters.edges);
  });
  // The paper's method ends here, with a matching that need not be maximal.
  stats["size_before_completion"] = static_cast<double>(matching.edges().size());
  matching.complete(control);
  return matching.release();
}

}  // namespace detail
}  // namespace hypermatch
