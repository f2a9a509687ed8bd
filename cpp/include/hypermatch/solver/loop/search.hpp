// The one search loop: choose a batch of tasks, run them side by side, and merge their findings in
// the order of the batch.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "hypermatch/solver/loop/scheduler.hpp"
#include "hypermatch/solver/reduce/presolve.hpp"

namespace hypermatch::detail {

/// The bound is taken before its rounding, so that progress within a step shows.
inline double unrounded_gap(const Snapshot& state) {
  return std::min(state.certificate().total(), state.best().bound + state.grain.step()) -
         state.best().weight;
}

/// Runs the tasks, merges what they find, and notes the seconds and the gain of each.
inline std::vector<std::optional<Findings>> run_batch(std::vector<Pull>& batch, Snapshot& state) {
  Control& control = state.control();
  std::vector<std::optional<Findings>> found(batch.size());
  if (batch.size() > 1 || batch[0].task.chains > 1) control.recall_team();
  const double start = control.clock();
  parallel_tasks(control, batch.size(), [&, &snapshot = std::as_const(state)](std::size_t i) {
    const double begun = control.clock();
    Findings& own = found[i].emplace(snapshot);
    until_stopped([&] { batch[i].arm->subsolver->run(snapshot, batch[i].task, own); });
    batch[i].seconds = control.clock() - begun;
  });
  // The statistics divide the batch's time among its tasks.
  double all_seconds = 1e-12;
  for (const Pull& pull : batch) all_seconds += pull.seconds;
  const double share = (control.clock() - start) / all_seconds;
  for (std::size_t i = 0; i < batch.size(); ++i) {
    Pull& pull = batch[i];
    const double begun = control.clock();
    const double gap = unrounded_gap(state);
    state.merge(*found[i]);
    until_stopped([&] { pull.arm->subsolver->listen(state); });
    // The first matching, or the first bound, closes all of a gap that was infinite.
    pull.gain = unrounded_gap(state) < gap ? std::min(1 - unrounded_gap(state) / gap, 1.0) : 0;
    if (state.context.stats == nullptr) continue;
    Stats& stats = *state.context.stats;
    const double seconds = share * pull.seconds + control.clock() - begun;
    const std::string key = "ways/" + std::string(pull.arm->entry.name);
    stats[std::string(pull.arm->entry.phase) + "_seconds"] += seconds;
    stats[key + "/seconds"] += seconds;
    stats[key + "/work"] += found[i]->work + 1e4;
    stats[key + "/gain"] += pull.gain;
  }
  return found;
}

/// Runs batches until there is a proof or a restart, or the budget ends. What the subsolvers have
/// gained before a restart still counts.
inline void search_snapshot(Scheduler& scheduler, Snapshot& state) {
  for (Arm& arm : scheduler.arms) {
    if (!arm.subsolver) arm.subsolver = arm.entry.make();
    arm.spent = 0;
    arm.idle = arm.has_gained ? 0 : arm.idle / 2;
  }
  until_stopped([&] {
    while (state.open() && !state.restart && scheduler.budget.allows(state)) {
      std::vector<Pull> batch = scheduler.next_batch(state);
      if (batch.empty() && !scheduler.budget.go_on()) break;
      if (!batch.empty()) scheduler.book(batch, run_batch(batch, state));
      for (Arm& arm : scheduler.arms) arm.subsolver->listen(state);
    }
  });
  for (Arm& arm : scheduler.arms) {
    if (!arm.subsolver->leave(state)) arm.subsolver = nullptr;
  }
}

/// Improves the last problem of `stack`, which has been presolved, and restarts on a smaller one
/// whenever a subsolver finds that. If `split`, its components are bounded one by one.
HYPERMATCH_SEPARABLE
void search_with(const std::vector<SubsolverEntry>& subsolvers, PresolveStack& stack, bool split,
                 Context context) {
  Scheduler scheduler(context, stack.graph().num_pins(), subsolvers);
  while (!is_settled(stack.graph(), stack.best())) {
    std::optional<Reduced> restart;
    {
      Snapshot state(stack.graph(), stack.best(), split, context, stack.report());
      search_snapshot(scheduler, state);
      stack.best() = state.best();
      restart = std::move(state.restart);
    }
    if (!restart) break;
    stack.push(std::move(*restart));
    context.seed = mix(context.seed + 1);
    Context inner = context;
    split = presolve(stack, inner) || worth_splitting(stack.graph());
    split = split && stack.best().weight > -infinity && !stack.graph().has_quantities();
  }
  if (context.work_done != nullptr) *context.work_done += scheduler.budget.spent;
}

inline void search(PresolveStack& stack, bool split, const Context& context) {
  search_with(chosen_subsolvers(context.parameters()), stack, split, context);
}

}  // namespace hypermatch::detail
