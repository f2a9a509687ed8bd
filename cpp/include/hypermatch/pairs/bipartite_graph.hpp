// The sparse bipartite graph of the two exact matching algorithms.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "hypermatch/core/hypergraph.hpp"

namespace hypermatch::detail {

/// Rows, each with a run of arcs to columns. A matching gives each row an arc, or `none`.
struct BipartiteGraph {
  std::size_t columns = 0;
  std::vector<std::uint32_t> begin{0};
  std::vector<std::uint32_t> column;
  std::vector<double> weight;  // positive

  std::size_t rows() const { return begin.size() - 1; }
  void add_arc(std::uint32_t to, double arc_weight) {
    column.push_back(to);
    weight.push_back(arc_weight);
  }
  void end_row() { begin.push_back(static_cast<std::uint32_t>(column.size())); }
};

}  // namespace hypermatch::detail
