// Where all matchings have as many edges, a constant on every weight changes nothing. Taking it off
// makes the search the same whatever that constant was.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/solver/state/goals.hpp"
#include "hypermatch/solver/state/presolve_stack.hpp"

namespace hypermatch::detail {

struct FixedCount {
  double edges;
  /// The median over the covered vertices of their heaviest edge.
  double typical_weight;
};

/// The number of edges in any matching, if each edge has equally many pins at the vertices from
/// `begin` to `end` whose minimum is their capacity.
inline std::optional<FixedCount> fixed_count(const Hypergraph& graph, Vertex begin, Vertex end) {
  const auto counts = [&](Vertex v) {
    return v >= begin && v < end && graph.least(v) == graph.most(v) && graph.is_plain(v);
  };
  std::vector<double> heaviest(end - begin, forbidden);
  Amount each = 0;
  for (Edge e = 0; e < graph.num_edges(); ++e) {
    if (graph.weight(e) == forbidden) continue;
    Amount pins = 0;
    for (const Vertex v : graph.edge(e)) {
      if (!counts(v)) continue;
      ++pins;
      heaviest[v - begin] = std::max(heaviest[v - begin], graph.weight(e));
    }
    if (pins == 0 || (each > 0 && pins != each)) return std::nullopt;
    each = pins;
  }
  if (each == 0) return std::nullopt;
  double places = 0;
  for (Vertex v = begin; v < end; ++v) places += counts(v) ? double(graph.least(v)) : 0;
  heaviest.erase(std::remove(heaviest.begin(), heaviest.end(), forbidden), heaviest.end());
  const auto middle = heaviest.begin() + std::ptrdiff_t(heaviest.size() / 2);
  std::nth_element(heaviest.begin(), middle, heaviest.end());
  return FixedCount{std::floor(places / double(each)), *middle};
}

/// The problem with a typical weight taken off every edge, if that changes all totals alike.
inline std::optional<Reduced> centred(const Hypergraph& graph, const Answer& best,
                                      Control& control) {
  if (!graph.has_minimums() || !graph.has_weights()) return std::nullopt;
  std::optional<FixedCount> count = fixed_count(graph, 0, Vertex(graph.num_vertices()));
  for (std::size_t j = 0; !count && j < graph.num_parts(); ++j)
    count = fixed_count(graph, graph.part_begin(j), graph.part_begin(j + 1));
  if (!count || count->typical_weight == 0) return std::nullopt;
  const double shift = count->typical_weight;
  Grain grain(graph);
  const bool exact = grain.step() > 0;
  grain.add(std::abs(shift), std::abs(shift) * (double(graph.num_edges()) + count->edges));
  if (exact && grain.step() == 0) return std::nullopt;
  // Real weights are rounded up, so that a bound on the new ones holds for the old.
  const double margin = exact ? 0 : 0x1p-50;
  Array<double> weights = weights_of(graph);
  for (double& weight : weights) {
    if (weight == forbidden) continue;
    weight = (weight - shift) + margin * std::abs(weight - shift);
    if (std::abs(weight) > max_weight) return std::nullopt;
  }
  Reduced level{graph, {}};
  level.graph.set_weights(std::move(weights));

  level.offset = shift * count->edges;
  level.slack = margin * std::abs(level.offset);
  level.margin = margin;
  start_from(level, best.edges, best.bound, control);
  Witness(graph).check_bound(
      "centring", level.postsolve_bound(Witness(level.graph).weight + Witness(level.graph).margin));
  return level;
}

}  // namespace hypermatch::detail
