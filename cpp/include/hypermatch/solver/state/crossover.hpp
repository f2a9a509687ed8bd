// The best matching that two matchings can make together, component by component of their
// difference.
#pragma once

#include <cstddef>
#include <vector>

#include "hypermatch/core/union_find.hpp"
#include "hypermatch/solver/state/subproblem.hpp"

namespace hypermatch::detail {

/// The edges in just one of the two fall into groups that share no vertex, so each group can follow
/// the matching that weighs more in it. Ties follow `fresh`, which keeps a search moving.
inline Edges crossover(const Hypergraph& graph, const Edges& known, const Edges& fresh) {
  const std::vector<bool> in_known = membership(known, graph.num_edges());
  const std::vector<bool> in_fresh = membership(fresh, graph.num_edges());
  Edges result;
  Edges differing;
  for (const Edge e : known) (in_fresh[e] ? result : differing).push_back(e);
  for (const Edge e : fresh) {
    if (!in_known[e]) differing.push_back(e);
  }
  UnionFind groups(differing.size());
  Array<std::uint32_t> last_at(graph.num_vertices(), none);
  for (std::uint32_t i = 0; i < differing.size(); ++i) {
    for (const Vertex v : graph.edge(differing[i])) {
      if (last_at[v] != none) groups.unite(i, last_at[v]);
      last_at[v] = i;
    }
  }
  std::vector<double> lead(differing.size(), 0);
  for (std::uint32_t i = 0; i < differing.size(); ++i) {
    lead[groups.find(i)] += (in_fresh[differing[i]] ? 1 : -1) * graph.weight(differing[i]);
  }
  for (std::uint32_t i = 0; i < differing.size(); ++i) {
    if ((lead[groups.find(i)] >= 0) == in_fresh[differing[i]]) result.push_back(differing[i]);
  }
  return result;
}

}  // namespace hypermatch::detail
