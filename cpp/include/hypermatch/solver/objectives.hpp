// The order of the objectives. A problem in memory and one that is streamed both follow it.
#pragma once

#include <cstdint>
#include <initializer_list>

#include "hypermatch/core/function_ref.hpp"
#include "hypermatch/core/hypergraph.hpp"

namespace hypermatch::detail {

enum class Objective : std::uint8_t { minimums, fill, value };

/// Calls `solve` for each objective of a problem with these limits, until it returns false. It must
/// hold what the earlier ones have reached as a constraint. A search for the minimums does best if
/// it is guided by the next objective, so it may leave nothing to do for that one.
inline void solve_objectives(const Hypergraph& limits, FunctionRef<bool(Objective)> solve) {
  for (const Objective objective : {Objective::minimums, Objective::fill, Objective::value}) {
    if (objective == Objective::fill && !limits.has_fill()) continue;
    if (!solve(objective)) return;
  }
}

}  // namespace hypermatch::detail
