// The one search loop. Packing, covers and minimums all go through it.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/solver/reduce/presolve.hpp"
#include "hypermatch/solver/scheduler.hpp"

namespace hypermatch::detail {

/// Improves the last problem of `descent`, which has been reduced, and narrows it whenever a way
/// can. If `split`, its components are bounded one by one.
HYPERMATCH_SEPARABLE
void search(Descent& descent, bool split, Context context,
            const std::vector<WayEntry>& ways = chosen_ways()) {
  Scheduler scheduler(context, descent.graph().num_pins(), ways);
  while (!is_settled(descent.graph(), descent.best())) {
    std::optional<Narrowed> narrower;
    {
      Board board(descent.graph(), descent.best(), split, context, descent.report());
      scheduler.run(board);
      descent.best() = board.best();
      narrower = std::move(board.narrower);
    }
    if (!narrower) return;
    descent.push(std::move(*narrower));
    context.seed = mix(context.seed + 1);
    Context inner = context;
    split = presolve(descent, inner) || worth_splitting(descent.graph());
    split = split && descent.best().weight > -infinity && !descent.graph().has_quantities();
  }
}

}  // namespace hypermatch::detail
