// The one search loop. Packing, covers and minimums all go through it.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/solver/loop/scheduler.hpp"
#include "hypermatch/solver/reduce/presolve.hpp"

namespace hypermatch::detail {

/// Improves the last problem of `stack`, which has been reduced, and narrows it whenever a way
/// can. If `split`, its components are bounded one by one.
HYPERMATCH_SEPARABLE
void search(PresolveStack& stack, bool split, Context context,
            const std::vector<SubsolverEntry>& subsolvers = chosen_subsolvers()) {
  Scheduler scheduler(context, stack.graph().num_pins(), subsolvers);
  while (!is_settled(stack.graph(), stack.best())) {
    std::optional<Reduced> restart;
    {
      SharedState state(stack.graph(), stack.best(), split, context, stack.report());
      scheduler.run(state);
      stack.best() = state.best();
      restart = std::move(state.restart);
    }
    if (!restart) return;
    stack.push(std::move(*restart));
    context.seed = mix(context.seed + 1);
    Context inner = context;
    split = presolve(stack, inner) || worth_splitting(stack.graph());
    split = split && stack.best().weight > -infinity && !stack.graph().has_quantities();
  }
}

}  // namespace hypermatch::detail
