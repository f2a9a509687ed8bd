// Connected components, which can be solved and bounded one by one.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

#include "hypermatch/core/matching.hpp"
#include "hypermatch/core/parallel.hpp"
#include "hypermatch/core/union_find.hpp"
#include "hypermatch/core/witness.hpp"

namespace hypermatch::detail {

/// The union-find pass is serial, and irreducible input this large is one component.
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
    link(graph, [](Vertex) { return true; }, control);
  }

  /// Only the vertices for which `joins` holds connect edges, and the others are in no component.
  Components(const Hypergraph& graph, Control& control, FunctionRef<bool(Vertex)> joins) {
    link(graph, joins, control);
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

 private:
  template <class Joins>
  void link(const Hypergraph& graph, const Joins& joins, Control& control) {
    Meter meter(control);
    UnionFind sets(graph.num_vertices());
    const auto first_of = [&](Edge e) {
      return std::find_if(graph.edge(e).begin(), graph.edge(e).end(), joins);
    };
    for (Edge e = 0; e < graph.num_edges(); ++e) {
      const Vertex* first = first_of(e);
      for (const Vertex* v = first; v != graph.edge(e).end(); ++v, meter.spend()) {
        if (v != first && joins(*v)) sets.unite(*first, *v);
      }
    }
    of_edge.resize(graph.num_edges());
    of_vertex.assign(graph.num_vertices(), none);
    for (Edge e = 0; e < graph.num_edges(); ++e, meter.spend()) {
      const Vertex* first = first_of(e);
      std::uint32_t own = none;
      std::uint32_t& id = first == graph.edge(e).end() ? own : of_vertex[sets.find(*first)];
      if (id == none) id = static_cast<std::uint32_t>(count++);
      of_edge[e] = id;
    }
    for (Vertex v = 0; v < graph.num_vertices(); ++v) of_vertex[v] = of_vertex[sets.find(v)];
  }
};

}  // namespace hypermatch::detail
