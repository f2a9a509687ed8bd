// Frees the part of a matching around one place, and solves it again.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "hypermatch/core/incidence.hpp"
#include "hypermatch/solver/improve/small_problem.hpp"
#include "hypermatch/solver/state/crossover.hpp"

namespace hypermatch::detail {

/// The edges met by a breadth-first search from a random edge, up to about `size` of them.
inline Edges grow_region(const Hypergraph& graph, const Incidence& incidence, std::size_t size,
                         Random& random) {
  constexpr std::size_t most_per_vertex = 64;
  std::vector<bool> met(graph.num_edges(), false);
  std::vector<bool> expanded(graph.num_vertices(), false);
  Edges region{random.below(graph.num_edges())};
  met[region[0]] = true;
  for (std::size_t head = 0; head < region.size() && region.size() < size; ++head) {
    for (const Vertex v : graph.edge(region[head])) {
      if (expanded[v]) continue;
      expanded[v] = true;
      const auto edges = incidence.at(v);
      const bool hub = edges.size() > most_per_vertex;
      for (std::size_t i = 0; i < std::min(edges.size(), most_per_vertex); ++i) {
        const Edge e = edges[hub ? random.below(edges.size()) : i];
        if (!met[e]) region.push_back(e);
        met[e] = true;
      }
    }
  }
  return region;
}

/// A matching that is no lighter than `current`.
inline Edges resolve_region(const Hypergraph& graph, const Incidence& incidence,
                            const Edges& current, std::size_t size, Random& random,
                            Control& control) {
  const std::vector<bool> inside =
      membership(grow_region(graph, incidence, size, random), graph.num_edges());
  Matching outside(graph);
  for (const Edge e : current) {
    if (!inside[e]) outside.offer(e);
  }
  solve_residual(graph, outside, graph.num_edges(), random, control);
  return crossover(graph, current, outside.edges());
}

}  // namespace hypermatch::detail
