// Fix most of a matching, and solve the hole that is left as a small problem of its own: around one
// place, or where the relaxation is undecided.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "hypermatch/core/incidence.hpp"
#include "hypermatch/core/order.hpp"
#include "hypermatch/solver/context.hpp"
#include "hypermatch/solver/crossover.hpp"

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

/// Extends `fixed` by solving the edges that still fit, unless there are more than `most` of them.
inline void fill_hole(const Hypergraph& graph, Matching& fixed, std::size_t most, Random& random,
                      Control& control, Subsolver solve) {
  Edges fitting;
  Meter meter(control);
  for (Edge e = 0; e < graph.num_edges(); ++e, meter.spend()) {
    if (fixed.fits(e)) fitting.push_back(e);
    if (fitting.size() > most) return;
  }
  const Subproblem hole =
      extract(graph, std::move(fitting), [&](Vertex v) { return fixed.room(v); }, control);
  const Context context{&control, nullptr, nullptr, Effort::light, random.next()};
  fixed.offer_all(hole.lift(solve(hole.graph, {}, context, [](double, double) {}).edges));
}

/// Fixes the edges whose fraction is at least `sure`. The rest is solved again if it is much
/// smaller than the whole, and otherwise taken in the order of the fractions.
inline Edges round_fractions(const Hypergraph& graph, const Array<float>& fractions, float sure,
                             Random& random, Control& control, Subsolver solve) {
  Array<Edge> order;
  for (Edge e = 0; e < fractions.size(); ++e) {
    if (fractions[e] > 0.01F) order.push_back(e);
  }
  const auto grade = [&](Edge e) { return 256 + std::floor(255 * fractions[e]); };
  sort_falling(order, grade, control);
  Matching matching(graph);
  for (std::size_t i = 0; i < order.size() && fractions[order[i]] >= sure; ++i) {
    matching.offer(order[i]);
  }
  fill_hole(graph, matching, std::min<std::size_t>(graph.num_edges() / 2, 50'000), random, control,
            solve);
  matching.offer_all(order);
  matching.complete(control);
  return matching.release();
}

/// A matching that is no lighter than `current`.
inline Edges resolve_region(const Hypergraph& graph, const Incidence& incidence,
                            const Edges& current, std::size_t size, Random& random,
                            Control& control, Subsolver solve) {
  const std::vector<bool> inside =
      membership(grow_region(graph, incidence, size, random), graph.num_edges());
  Matching outside(graph);
  for (const Edge e : current) {
    if (!inside[e]) outside.offer(e);
  }
  fill_hole(graph, outside, graph.num_edges(), random, control, solve);
  return crossover(graph, current, outside.edges());
}

}  // namespace hypermatch::detail
