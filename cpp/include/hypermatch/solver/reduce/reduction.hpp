// A reduction under way: what all the rules read and write.
#pragma once

#include <cstdint>

#include "hypermatch/solver/reduce/editable_graph.hpp"
#include "hypermatch/solver/reduce/kernel.hpp"

namespace hypermatch::detail {

struct Reduction {
  Reduction(const Hypergraph& input, Control& control)
      : graph(input, control),
        vertex_mark(input.num_vertices(), 0),
        edge_mark(input.num_edges(), 0) {}

  /// Records what to choose when a solution is postsolved, by the edges watched since the last
  /// call.
  void decide(Edge if_none, Edge if_any, double gain) {
    kernel.decisions.push_back({if_none, if_any, kernel.watched.size()});
    offset.add(gain);
  }

  EditableGraph graph;
  Kernel kernel;
  Sum offset;
  /// Scratch for a rule: an item is marked while its entry equals `stamp`.
  Array<std::uint64_t> vertex_mark;
  Array<std::uint64_t> edge_mark;
  std::uint64_t stamp = 0;
  Edges rivals;
};

}  // namespace hypermatch::detail
