// Hands the open components to the prover, which works beside the other ways if a thread is free.
#pragma once

#include <algorithm>
#include <optional>

#include "hypermatch/solver/prove/handover.hpp"
#include "hypermatch/solver/prove/small_components.hpp"
#include "hypermatch/solver/ways/way.hpp"

namespace hypermatch::detail {

class ProverWay : public Way {
 public:
  bool takes_quantities() const override { return true; }
  /// Under minimums the prover is slower than the engine's own tree, but for its cuts, so it comes
  /// only after some seconds.
  bool applies(const Board& board) const override {
    const Context& context = board.context;
    if (context.prover == nullptr || board.proving || !can_tell_amounts(board.graph()))
      return false;
    if (!context.open_ended()) return !handover_ && board.is_packing();
    const double wait = board.is_packing() || context.effort == Effort::exact ? 0
                        : board.lp                                            ? 20
                                                                              : 3;
    return board.control().elapsed() >= std::max(wait, next_try_);
  }

  Terms terms(const Board& /*board*/) const override { return {0, infinity, true}; }

  Turn run(Board& board, Work /*work*/) override {
    Control& control = board.control();
    const Context& context = board.context;
    // The engine's own exact solver is done long before the prover has started.
    if (!handover_ && board.has_matching() &&
        HandoverRule::worth_trying(context, board.graph().num_edges() / board.components.count,
                                   board.gap() / board.unit()))
      close_small_components(board.graph(), board, 1, control);
    if (!handover_) handover_.emplace(board.graph(), board, context);
    next_try_ = 1.5 * control.elapsed() + 0.1;
    const bool alone = control.threads() == 1 || !context.open_ended();
    if (board.open()) handover_->begin();
    board.proving = handover_->running();
    if (board.proving && alone) wait(board);
    return {board.pins()};
  }

  void listen(Board& board) override {
    if (!handover_) return;
    handover_->collect(0);
    board.proving = handover_->running();
    board.unprovable = !board.proving;
  }

  bool leave(const Board& /*board*/) override {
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
  void wait(Board& board) {
    constexpr double share_of_time = 0.7;
    constexpr double poll_seconds = 0.01;  // short enough for time limits and Ctrl-C
    const PhaseTimer timer(board.context, "prove");
    const double deadline = board.control().elapsed() + share_of_time * board.context.time_left();
    while (handover_->running() && board.open() && board.control().elapsed() < deadline)
      handover_->collect(poll_seconds);
    handover_->end();
  }

  std::optional<Handover> handover_;
  double next_try_ = 0;
};

}  // namespace hypermatch::detail
