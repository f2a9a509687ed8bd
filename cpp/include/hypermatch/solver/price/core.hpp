// A core: each vertex's edges of greatest reduced cost at given prices.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "hypermatch/core/incidence.hpp"
#include "hypermatch/core/matching.hpp"
#include "hypermatch/core/random.hpp"

namespace hypermatch::detail {

/// Each edge's weight, times `scale`, less its vertices' prices. It is not rounded to be safe.
inline Array<double> reduced_costs(const Hypergraph& graph, const double* prices, Control& control,
                                   double scale = 1) {
  Array<double> result(graph.num_edges());
  const double useless = useless_weight(graph);
  parallel_blocks(control, result.size(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t e = begin; e < end; ++e) {
      double left = scale * graph.weight(e);
      graph.for_each_share(e, [&](Vertex v, double share) { left -= share * prices[v]; });
      result[e] = graph.weight(e) > useless ? left : -infinity;
    }
  });
  return result;
}

/// About how many edges each vertex holds: as many as fill it, or as meet its minimum if it has
/// room for all.
inline Array<Capacity> usual_counts(const Hypergraph& graph, const Incidence& incidence) {
  const std::vector<Amount> totals =
      graph.has_quantities() ? loads(graph, all_edges(graph.num_edges())) : std::vector<Amount>();
  return by_vertex(graph, [&](Vertex v) {
    const auto degree = static_cast<Amount>(incidence.at(v).size());
    const Amount total = totals.empty() ? degree : totals[v];
    const Amount load = std::min(
        graph.least(v) > 0 && graph.most(v) >= total ? graph.least(v) : graph.most(v), total);
    return static_cast<Capacity>(
        total == degree ? double(load) : std::ceil(double(load) / double(total) * double(degree)));
  });
}

/// The edges of score above `least` that are among the `depth` best at a vertex, for each place
/// that it has. With `spread`, an edge counts for only one of its vertices, so that a few large
/// edges cannot be the best of all. Empty edges are all kept.
inline Edges best_at_each_vertex(const Hypergraph& graph, const Incidence& incidence,
                                 const Array<double>& scores, double least, std::size_t depth,
                                 bool spread, Control& control) {
  Meter meter(control);
  std::vector<std::uint8_t> kept(graph.num_edges(), 0);
  Edges edges;
  Edges here;
  const Array<Capacity> counts = usual_counts(graph, incidence);
  for (Edge e = 0; e < graph.num_edges(); ++e) {
    if (graph.edge(e).empty() && scores[e] > least) edges.push_back(e);
  }
  for (Vertex v = 0; v < graph.num_vertices(); ++v) {
    const std::size_t quota = depth * counts[v];
    const auto better = [&](Edge a, Edge b) {
      return scores[a] != scores[b] ? scores[a] > scores[b] : mix(a) < mix(b);
    };
    double bar = least;
    here.clear();
    for (const Edge e : incidence.at(v)) {
      if (scores[e] < bar || scores[e] <= least || quota == 0 || (spread && kept[e] != 0)) continue;
      here.push_back(e);
      std::push_heap(here.begin(), here.end(), better);
      if (here.size() <= quota) continue;
      std::pop_heap(here.begin(), here.end(), better);
      here.pop_back();
      bar = scores[here.front()];
    }
    meter.spend(incidence.at(v).size());
    for (const Edge e : here) {
      if (kept[e] == 0) edges.push_back(e);
      kept[e] = 1;
    }
  }
  sort_edges(edges, graph.num_edges());
  return edges;
}

inline Edges useful_edges(const Hypergraph& graph) {
  Edges edges;
  for (Edge e = 0; e < graph.num_edges(); ++e) {
    if (graph.weight(e) > useless_weight(graph)) edges.push_back(e);
  }
  return edges;
}

/// The median over the vertices of the least loss, beyond none, that an edge there has. It is the
/// unit of temperatures and noise, where weights may be larger by orders of magnitude. Prices
/// that are not exact give a small loss to the edges that have `fractions`, which is not typical.
inline double typical_reduced_cost(const Hypergraph& graph, const Array<double>& reduced_cost,
                                   const Array<float>& fractions = {}) {
  std::vector<double> least(graph.num_vertices(), infinity);
  double magnitude = 0;
  double count = 0;
  for (Edge e = 0; e < graph.num_edges(); ++e) {
    if (reduced_cost[e] == -infinity) continue;
    magnitude += std::abs(graph.weight(e));
    count += 1;
  }
  magnitude = magnitude > 0 ? magnitude / count : 1;
  for (Edge e = 0; e < graph.num_edges(); ++e) {
    if (reduced_cost[e] > -1e-5 * (std::abs(graph.weight(e)) + magnitude)) continue;
    if (!fractions.empty() && fractions[e] > 0) continue;
    for (const Vertex v : graph.edge(e)) least[v] = std::min(least[v], -reduced_cost[e]);
  }
  least.erase(std::remove(least.begin(), least.end(), infinity), least.end());
  if (least.empty()) return 0.01 * magnitude;
  const auto middle = least.begin() + static_cast<std::ptrdiff_t>(least.size() / 2);
  std::nth_element(least.begin(), middle, least.end());
  return *middle;
}

}  // namespace hypermatch::detail
