// Hands the open components to the prover, which works beside the other subsolvers if a thread is
// free.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "hypermatch/solver/prove/handover.hpp"
#include "hypermatch/solver/prove/small_components.hpp"
#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

class ProverSubsolver : public Subsolver {
 public:
  /// Under minimums the prover is slower than the engine's own tree, but for its cuts, so it comes
  /// only after some seconds.
  std::optional<Request> request(const Snapshot& state) const override {
    const Context& context = state.context;
    if (context.prover == nullptr || state.proving || !can_tell_amounts(state.graph()))
      return std::nullopt;
    const double wait = state.is_packing() || context.effort == Effort::exact ? 0
                        : state.lp ? state.parameters().highs_wait_for_tree
                                   : state.parameters().highs_wait;
    const bool is_due = context.open_ended()
                            ? state.control().elapsed() >= std::max(wait, next_try_)
                            : !handover_ && state.is_packing();
    Request request = Request::once();
    request.last_resort = request.alone = true;
    return is_due ? std::optional(request) : std::nullopt;
  }

  /// The engine's own exact solver is done long before the prover has started. The prover itself
  /// outlives the task, so it starts at the merge.
  void run(const Snapshot& state, const Task& /*task*/, Findings& found) override {
    if (!handover_ && state.has_matching() &&
        HandoverRule::worth_trying(state.context,
                                   state.graph().num_edges() / state.components.count,
                                   state.gap() / state.unit()))
      close_small_components(state.graph(), found, 1, state.control());
    is_starting_ = true;
    found.count_chain(state.pins());
  }

  void listen(Snapshot& state) override {
    if (std::exchange(is_starting_, false)) start(state);
    if (!handover_) return;
    handover_->collect(0);
    state.proving = handover_->running();
    state.unprovable = !state.proving;
  }

  bool leave(const Snapshot& /*state*/) override {
    if (handover_) handover_->end();
    return false;
  }

 private:
  /// The prover's tolerances would hide one unit among larger amounts.
  static bool can_tell_amounts(const Hypergraph& graph) {
    for (Vertex v = 0; graph.has_quantities() && v < graph.num_vertices(); ++v) {
      if (graph.unit(v) > 0x1p20) return false;
    }
    return true;
  }

  void start(Snapshot& state) {
    if (!handover_) handover_.emplace(state.graph(), state, state.context);
    next_try_ = 1.5 * state.control().elapsed() + 0.1;
    const bool alone = state.control().threads() == 1 || !state.context.open_ended();
    if (state.open()) handover_->begin();
    if (handover_->running() && alone) wait(state);
  }

  /// With one thread the two take turns, and only the prover can end the run early.
  void wait(Snapshot& state) {
    constexpr double poll_seconds = 0.01;  // short enough for time limits and Ctrl-C
    const PhaseTimer timer(state.context, "prove");
    const double deadline = state.context.within(state.parameters().highs_time).until;
    while (handover_->running() && state.open() && state.control().elapsed() < deadline)
      handover_->collect(poll_seconds);
    handover_->end();
  }

  std::optional<Handover> handover_;
  double next_try_ = 0;
  bool is_starting_ = false;
};

}  // namespace hypermatch::detail
