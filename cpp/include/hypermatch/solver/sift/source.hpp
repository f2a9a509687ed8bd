// An input whose edges are not held as a hypergraph, but searched for those that the prices favour.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "hypermatch/solver/sift/searched.hpp"
#include "hypermatch/solver/state/subproblem.hpp"

namespace hypermatch::detail {

/// An array, a table in memory, a file and a cluster all serve as one.
struct EdgeSource {
  static constexpr double default_depth = 8;
  /// Fewer edges are solved as fast directly.
  static constexpr std::size_t least_edges = 300'000;
  /// A core holds up to this many times what one pass keeps.
  static constexpr std::uint32_t core_factor = 3;

  const Survey* survey;
  /// Gives the best edges at some prices, and limits the reduced cost of all others.
  Pass pass;
  /// How many edges a pass keeps for each place of a vertex.
  double depth = default_depth;
  /// Set if the edges are searched for. A pass then takes no longer than pricing a core does.
  SearchedSource* searched = nullptr;

  Array<std::uint32_t> quotas() const { return survey->quotas(depth); }
  /// The most edges that a core holds.
  std::size_t core_limit() const {
    const Array<std::uint32_t> kept = quotas();
    return core_factor * std::accumulate(kept.begin(), kept.end(), std::size_t{0});
  }
};

/// The passes over edges that are in memory, and numbered from 0.
template <class Listed>
Pass passes_over(const Listed& edges, Control& control) {
  return [&edges, &control](const Query& query) {
    Array<float> bars;
    return sieve(edges, [](std::size_t e) { return std::uint64_t{e}; }, query, bars, control);
  };
}

/// Some edges of an input, with all its limits and its fill.
inline Hypergraph table_of(const EdgeSample& edges, const Survey& survey) {
  Hypergraph graph =
      survey.is_table ? Hypergraph(Trusted{}, edges.pins, survey.part_sizes)
                      : Hypergraph(Trusted{}, edges.offsets, edges.pins, survey.capacities.size());
  graph.set_weights(edges.weights);
  graph.set_capacities(by_vertex(graph, [&](Vertex v) {
    return survey.minimums.empty() ? survey.uses(v) : std::max(survey.uses(v), survey.minimums[v]);
  }));
  if (!survey.minimums.empty()) graph.set_minimums(survey.minimums);
  if (!survey.fill.empty()) graph.set_fill(survey.fill);
  survey.witness.hand_on(graph, edges.rows);
  return graph;
}

/// Some edges of any input, with its capacities alone, and weighed as `query` does.
inline Hypergraph packing_of(const EdgeSample& edges, const Survey& survey, const Query& query) {
  Hypergraph graph(Trusted{}, edges.offsets, edges.pins, survey.capacities.size());
  Array<double> weights(edges.num_edges());
  for (Edge i = 0; i < weights.size(); ++i) weights[i] = query.worth(edges, i);
  graph.set_weights(std::move(weights));
  graph.set_capacities(by_vertex(graph, [&](Vertex v) {
    return survey.degrees[v] > 0 ? survey.uses(v) : std::min<Capacity>(survey.capacities[v], 1);
  }));
  survey.witness.hand_on(graph, edges.rows);
  return graph;
}

inline std::vector<Capacity> shortfalls(const EdgeSample& edges, const Survey& survey) {
  return shortfalls(table_of(edges, survey), all_edges(edges.num_edges()));
}

}  // namespace hypermatch::detail
