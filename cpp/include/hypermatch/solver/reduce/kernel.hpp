// What the reductions leave, and the way back from its solution to one of the input.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "hypermatch/solver/state/subproblem.hpp"

namespace hypermatch::detail {

struct Kernel {
  /// Choose `if_any` if one of the watched edges is chosen, and else `if_none`.
  struct Decision {
    Edge if_none;
    Edge if_any;
    std::size_t watched_end;
  };

  Subproblem rest;
  double offset = 0;
  std::vector<Decision> decisions;
  Edges watched;

  /// From a matching of the kernel to one of the input, heavier by `offset`.
  Edges postsolve(const Edges& kernel_edges, std::size_t input_edges) const {
    Edges edges = rest.original(kernel_edges);
    std::vector<bool> chosen = membership(edges, input_edges);
    for (std::size_t i = decisions.size(); i-- > 0;) {
      const Edge* first = watched.data() + (i > 0 ? decisions[i - 1].watched_end : 0);
      const bool any = std::any_of(first, watched.data() + decisions[i].watched_end,
                                   [&](Edge e) { return chosen[e]; });
      const Edge e = any ? decisions[i].if_any : decisions[i].if_none;
      if (e == none) continue;
      chosen[e] = true;
      edges.push_back(e);
    }
    return edges;
  }
};

}  // namespace hypermatch::detail
