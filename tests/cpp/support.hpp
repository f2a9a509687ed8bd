// Random problems, and their optima by brute force.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "check.hpp"
#include "hypermatch/core/matching.hpp"
#include "hypermatch/core/random.hpp"

namespace hypermatch::detail {

/// The seed picks unit, whole or real weights, and capacities or none.
inline Hypergraph random_sets(std::uint64_t seed, std::size_t edges, std::size_t vertices,
                              std::size_t widest) {
  Random random(seed);
  Array<Offset> offsets{0};
  Array<Vertex> pins;
  Array<double> weights;
  for (std::size_t e = 0; e < edges; ++e) {
    const std::size_t size = random.below(3) > 0 ? 2 + widest / 4 : random.below(widest + 1);
    for (std::size_t j = 0; j < size; ++j) pins.push_back(random.below(vertices));
    offsets.push_back(pins.size());
    weights.push_back(std::array{1.0, 1.0 * random.below(4), random.uniform() - 0.1}[seed % 3]);
  }
  Hypergraph graph = Hypergraph::from_csr(offsets, pins, vertices);
  graph.set_weights(weights);
  Array<Capacity> capacities(vertices);
  for (Capacity& c : capacities)
    c = seed % 2 == 0 ? 1 : std::array{0U, 1U, 1U, 1U, 2U, 2U, 3U}[random.below(7)];
  graph.set_capacities(capacities);
  return graph;
}

inline Hypergraph tiny(std::uint64_t seed) {
  return random_sets(seed, 4 + seed % 7, 3 + seed % 5 + seed % 4, 3);
}

inline Edges brute_force(const Hypergraph& graph, const Matching& chosen, Edge e) {
  if (e == graph.num_edges()) return chosen.edges();
  Edges best = brute_force(graph, chosen, e + 1);
  if (!chosen.fits(e)) return best;
  Matching more = chosen;
  more.offer(e);
  const Edges with = brute_force(graph, more, e + 1);
  return total_weight(graph, with) > total_weight(graph, best) ? with : best;
}
inline Edges brute_force(const Hypergraph& graph) { return brute_force(graph, Matching(graph), 0); }

/// A tiny problem with weights of both signs, over `decades` orders of magnitude, and with
/// minimums.
inline Hypergraph tiny_cover(std::uint64_t seed, double decades = 0) {
  Hypergraph graph = random_sets(seed, 8 + seed % 4, 4 + seed % 3, 4);
  Random random(seed, 1);
  Array<double> weights(graph.num_edges());
  for (double& weight : weights)
    weight = (random.below(7) - 4.0) * std::pow(10, decades * (random.uniform() - 0.5));
  graph.set_weights(weights);
  graph.set_minimums(
      by_vertex(graph, [&](Vertex v) { return random.below(3) > 0 ? graph.capacity(v) : 0; }));
  return graph;
}

/// Under minimums; minus infinity if they cannot be met.
inline double best_by_enumeration(const Hypergraph& graph) {
  double best = -infinity;
  for (unsigned subset = 0; subset < 1U << graph.num_edges(); ++subset) {
    Edges edges;
    for (Edge e = 0; e < graph.num_edges(); ++e) {
      if ((subset >> e & 1U) != 0) edges.push_back(e);
    }
    if (is_feasible(graph, edges)) best = std::max(best, total_weight(graph, edges));
  }
  return best;
}

}  // namespace hypermatch::detail
