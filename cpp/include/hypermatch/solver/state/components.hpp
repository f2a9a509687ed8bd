// Connected components, which can be solved and bounded one by one.
#pragma once

#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

#include "hypermatch/core/matching.hpp"
#include "hypermatch/core/parallel.hpp"
#include "hypermatch/core/union_find.hpp"
#include "hypermatch/core/witness.hpp"

namespace hypermatch::detail {

/// The union-find pass is serial, and irreducible input this large is all of a piece.
inline bool worth_splitting(const Hypergraph& graph) { return graph.num_pins() < 64 * block_size; }

struct Components {
  std::size_t count = 0;
  Array<std::uint32_t> of_edge;
  Array<std::uint32_t> of_vertex;  // `none` for a vertex without edges

  /// Unless `split`, everything counts as one component, which is valid and costs less.
  Components(const Hypergraph& graph, bool split, Control& control) {
    if (!split) {
      count = 1;
      of_edge.assign(graph.num_edges(), 0);
      of_vertex.assign(graph.num_vertices(), 0);
      return;
    }
    Meter meter(control);
    UnionFind sets(graph.num_vertices());
    for (Edge e = 0; e < graph.num_edges(); ++e) {
      const auto pins = graph.edge(e);
      for (std::size_t j = 1; j < pins.size(); ++j, meter.spend()) sets.unite(pins[0], pins[j]);
    }
    of_edge.resize(graph.num_edges());
    of_vertex.assign(graph.num_vertices(), none);
    for (Edge e = 0; e < graph.num_edges(); ++e, meter.spend()) {
      std::uint32_t own = none;
      std::uint32_t& id = graph.edge(e).empty() ? own : of_vertex[sets.find(graph.edge(e)[0])];
      if (id == none) id = static_cast<std::uint32_t>(count++);
      of_edge[e] = id;
    }
    for (Vertex v = 0; v < graph.num_vertices(); ++v) of_vertex[v] = of_vertex[sets.find(v)];
  }

  /// The part of the witness in each component.
  std::vector<Witness> witnesses(const Hypergraph& graph) const {
    const Witness whole(graph);
    Witness empty({}, 0);
    empty.margin = whole.margin;
    std::vector<Witness> parts(whole ? count : 0, empty);
    for (std::size_t i = 0; whole && i < whole.edges.size(); ++i) {
      Witness& part = parts[of_edge[whole.edges[i]]];
      part.edges.push_back(whole.edges[i]);
    }
    for (Witness& part : parts) part.weight = total_weight(graph, part.edges);
    return parts;
  }

  /// The edges for which `keep` holds, by component.
  template <class Keep>
  std::vector<Edges> group(const Keep& keep) const {
    std::vector<Edges> groups(count);
    for (Edge e = 0; e < of_edge.size(); ++e) {
      if (keep(e)) groups[of_edge[e]].push_back(e);
    }
    return groups;
  }
};

}  // namespace hypermatch::detail
