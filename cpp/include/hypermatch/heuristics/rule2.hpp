// Rule-2 (Lemma 2): if two edges meet, and in all parts but one their vertices touch no other
// edge, some maximum matching holds one of them. Which one is decided last, by unfolding.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "hypermatch/heuristics/residual.hpp"

namespace hypermatch::detail {

/// Two edges that were removed, and the part in which their vertices were merged.
struct Fold {
  std::array<Edge, 2> edges;
  std::uint32_t part;
};

/// The one part in which the pair meets other edges (0 if there is none), or `none` if there are
/// several.
inline std::uint32_t open_part(const Residual& residual, const std::array<Edge, 2>& pair) {
  std::uint32_t open = none;
  for (std::uint32_t j = 0; j < residual.graph.num_parts(); ++j) {
    const Vertex a = residual.pin(pair[0], j);
    const Vertex b = residual.pin(pair[1], j);
    const bool closed =
        a == b ? residual.degree(a) == 2 : residual.degree(a) == 1 && residual.degree(b) == 1;
    if (closed) continue;
    if (open != none) return none;
    open = j;
  }
  return open == none ? 0 : open;
}

/// Applies Rule-2 once, if it applies anywhere.
inline bool apply_rule2(Residual& residual, std::vector<Fold>& folds) {
  while (!residual.low_degree.empty(2)) {
    const Vertex v = residual.low_degree.pop(2);
    if (residual.degree(v) != 2) continue;
    const std::array<Edge, 2> pair = residual.few_edges(v);
    const std::uint32_t part = open_part(residual, pair);
    if (part == none) continue;
    const Vertex a = residual.pin(pair[0], part);
    const Vertex b = residual.pin(pair[1], part);
    if (a == b || (residual.degree(a) == 1 && residual.degree(b) == 1)) {
      // The paper only renames a shared vertex, but if another edge took it, neither would fit.
      residual.take(pair[0]);
    } else {
      residual.remove(pair[0]);
      residual.remove(pair[1]);
      residual.merge(a, b);
      folds.push_back({pair, part});
    }
    return true;
  }
  return false;
}

/// Adds one edge of each fold to `edges`, in linear time.
///
/// The folds link the members of a merged vertex into a tree, and at most one member is in use.
/// Spreading from it, each fold takes the edge on its far side, which uses the next member. A tree
/// that nothing uses starts anywhere; the latest fold goes first, as its edges may use older trees.
inline void unfold(const Hypergraph& graph, const std::vector<Fold>& folds, Edges& edges) {
  if (folds.empty()) return;
  // The sides 2f and 2f + 1 of fold f, chained by the input vertex that they hold.
  Array<std::uint32_t> first_side(graph.num_vertices(), none);
  Array<std::uint32_t> next_side(2 * folds.size());
  for (std::uint32_t side = 0; side < next_side.size(); ++side) {
    const Fold& fold = folds[side / 2];
    next_side[side] = std::exchange(first_side[graph.edge(fold.edges[side % 2])[fold.part]], side);
  }
  std::vector<bool> decided(folds.size(), false);
  const auto choose = [&](std::size_t side) {
    if (decided[side / 2]) return;
    decided[side / 2] = true;
    edges.push_back(folds[side / 2].edges[side % 2]);
  };
  std::size_t spread = 0;
  for (std::size_t f = folds.size(); f-- > 0;) {
    for (; spread < edges.size(); ++spread) {
      for (const Vertex v : graph.edge(edges[spread])) {
        for (auto side = first_side[v]; side != none; side = next_side[side]) choose(side ^ 1U);
      }
    }
    choose(2 * f);
  }
}

}  // namespace hypermatch::detail
