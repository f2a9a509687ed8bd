// How one matching ranks against another, over all goals.
#pragma once

#include <tuple>
#include <vector>

#include "hypermatch/core/matching.hpp"
#include "hypermatch/core/wide.hpp"

namespace hypermatch::detail {

/// The fields are in the order of their importance. The fill counts only once nothing is lacking.
struct Standing {
  Wide lack = 0;
  std::size_t short_vertices = 0;
  /// Those of them that no cause names.
  std::size_t innocent = 0;
  Amount filled = 0;
  double weight = 0;

  /// Counts a vertex that lacks `amount`, or with a `sign` of -1 takes that back.
  void add_lack(Amount amount, bool is_blamed, int sign = 1) {
    if (amount <= 0) return;
    lack = lack + sign * amount;
    short_vertices += sign;
    innocent += is_blamed ? 0 : sign;
  }

  bool is_worse_than(const Standing& other) const {
    if (lack != other.lack) return lack > other.lack;
    const Amount counts = lack == 0 ? 1 : 0;
    return std::tuple(other.short_vertices, other.innocent, counts * filled, weight) <
           std::tuple(short_vertices, innocent, counts * other.filled, other.weight);
  }
};

inline std::vector<bool> marks_of(const Hypergraph& graph, Span<const Vertex> vertices) {
  std::vector<bool> marked(graph.num_vertices(), false);
  for (const Vertex v : vertices) marked[v] = true;
  return marked;
}

inline Standing standing_of(const Hypergraph& graph, const Edges& edges,
                            Span<const Vertex> blamed = {}) {
  Standing standing;
  standing.weight = total_weight(graph, edges);
  if (graph.has_fill()) standing.filled = Amount(count_filled(graph, edges));
  if (!graph.has_minimums()) return standing;
  const std::vector<Amount> load = loads(graph, edges);
  const std::vector<bool> is_blamed = marks_of(graph, blamed);
  for (Vertex v = 0; v < load.size(); ++v)
    standing.add_lack(graph.least(v) - load[v], is_blamed[v]);
  return standing;
}

}  // namespace hypermatch::detail
