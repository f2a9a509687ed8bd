// Hands the open components to the prover, which works beside the other ways if a thread is free.
#pragma once

#include <algorithm>
#include <optional>

#include "hypermatch/solver/prove/handover.hpp"
#include "hypermatch/solver/prove/small_components.hpp"
#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

class ProverSubsolver : public Subsolver {
 public:
  bool takes_quantities() const override { return true; }
  /// Under minimums the prover is slower than the engine's own tree, but for its cuts, so it comes
  /// only after some seconds.
  bool applies(const SharedState& state) const override {
    const Context& context = state.context;
    if (context.prover == nullptr || state.proving || !can_tell_amounts(state.graph()))
      return false;
    if (!context.open_ended()) return !handover_ && state.is_packing();
    const double wait = state.is_packing() || context.effort == Effort::exact ? 0
                        : state.lp                                            ? 20
                                                                              : 3;
    return state.control().elapsed() >= std::max(wait, next_try_);
  }

  Request terms(const SharedState& /*state*/) const override { return {0, infinity, true}; }

  Turn run(SharedState& state, Work /*work*/) override {
    Control& control = state.control();
    const Context& context = state.context;
    // The engine's own exact solver is done long before the prover has started.
    if (!handover_ && state.has_matching() &&
        HandoverRule::worth_trying(context, state.graph().num_edges() / state.components.count,
                                   state.gap() / state.unit()))
      close_small_components(state.graph(), state, 1, control);
    if (!handover_) handover_.emplace(state.graph(), state, context);
    next_try_ = 1.5 * control.elapsed() + 0.1;
    const bool alone = control.threads() == 1 || !context.open_ended();
    if (state.open()) handover_->begin();
    state.proving = handover_->running();
    if (state.proving && alone) wait(state);
    return {state.pins()};
  }

  void listen(SharedState& state) override {
    if (!handover_) return;
    handover_->collect(0);
    state.proving = handover_->running();
    state.unprovable = !state.proving;
  }

  bool leave(const SharedState& /*state*/) override {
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

  /// With one thread the two take turns, and only the prover can end the run early.
  void wait(SharedState& state) {
    constexpr double share_of_time = 0.7;
    constexpr double poll_seconds = 0.01;  // short enough for time limits and Ctrl-C
    const PhaseTimer timer(state.context, "prove");
    const double deadline = state.control().elapsed() + share_of_time * state.context.time_left();
    while (handover_->running() && state.open() && state.control().elapsed() < deadline)
      handover_->collect(poll_seconds);
    handover_->end();
  }

  std::optional<Handover> handover_;
  double next_try_ = 0;
};

}  // namespace hypermatch::detail
