// The search on a problem that the reductions can shrink no further.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>

#include "hypermatch/solver/portfolio.hpp"
#include "hypermatch/solver/price/primal_dual.hpp"
#include "hypermatch/solver/prove/handover.hpp"

namespace hypermatch::detail {

class Search {
 public:
  Search(const Hypergraph& graph, Answer start, bool split, const Context& context,
         const Report& report, Subsolver solve)
      : graph_(&graph),
        context_(context),
        ledger_(graph, std::move(start), split, *context.control, report),
        improver_(graph, ledger_, context_),
        handover_(graph, ledger_, context_),
        report_(report),
        solve_(solve) {}

  Answer run() {
    until_stopped([&] {
      Decimation settings(*graph_, context_.seed);
      settings.deadline = control().elapsed() + 0.8 * context_.time_left();
      if (light()) settings.pace = 20;
      if (open()) improver_.construct(settings);
      if (open()) price();
      if (open()) walk();
      if (!open() || narrow()) return;
      if (context_.open_ended()) {
        persist();
      } else {
        handover_.begin();
        wait_for_proof(infinity);
      }
    });
    handover_.end();
    return ledger_.best();
  }

 private:
  Control& control() const { return *context_.control; }
  bool light() const { return context_.effort == Effort::light; }
  bool open() const { return !ledger_.proven() && !control().stopped(); }

  /// Lowers the bound for as long as that closes a fair share of the gap.
  void price() {
    Array<float> fractions;
    {
      const PhaseTimer timer(context_, "bound");
      const double deadline = control().elapsed() + 0.5 * context_.time_left();
      const double most =
          std::clamp(1e8 / double(graph_->num_pins() + 1), 30.0, light() ? 80 : 1500.0);
      PrimalDual relaxation(*graph_, control());
      double before = infinity;
      for (int sweeps = 12, done = 0; done < most && open(); done += sweeps, sweeps += sweeps / 2) {
        relaxation.run(sweeps);
        ledger_.offer(certify(*graph_, relaxation.prices(), ledger_.components, control()));
        const double bound = ledger_.certificate().total;
        const double gap = bound - ledger_.best().weight - ledger_.grain.step();
        const double progress = std::exchange(before, bound) - bound;
        if (done >= 30 && (progress < 0.08 * gap || progress < 1e-7 * bound)) break;
        if (control().elapsed() > deadline) break;
      }
      fractions = relaxation.fractions();
    }
    if (open()) improver_.round(fractions, solve_);
  }

  /// Walks from cool to hot; the hotter walks pay on small problems only.
  void walk() {
    const auto pins = static_cast<double>(graph_->num_pins());
    if (light()) {
      improver_.anneal(0.2, 200 * pins, 1);
      return;
    }
    constexpr std::size_t chains = 2;
    const double work = pins + std::min(2000 * pins, 6e6);
    for (const double heat : {0.1, 0.2, 0.35}) {
      if (heat > 0.1 && work < 50 * pins) break;
      for (int turn = 0; turn < 4 && open(); ++turn) {
        if (improver_.anneal(heat, work, chains) < 0.02 * ledger_.gap()) break;
      }
    }
    if (open() && improver_.can_kick() && mean_size(*graph_) > 6)
      improver_.iterated_local_search(1, 4 * work, chains);
    // One step from the bound, a longer search still costs less than starting the prover.
    const bool last_step = ledger_.gap() <= ledger_.grain.step();
    if (open() && improver_.can_search_exhaustively())
      improver_.search_exhaustively(last_step ? 4e7 : work, chains);
  }

  /// If the prices rule out many edges, solves the rest as a new problem, which may reduce again.
  bool narrow() {
    if (context_.depth >= 8 || handover_.running()) return false;
    Edges edges = ledger_.promising_edges();
    if (10 * edges.size() > 7 * graph_->num_edges()) return false;
    Context inner = context_;
    ++inner.depth;
    const Answer answer =
        solve_within(*graph_, std::move(edges), ledger_.best(), inner, report_, solve_);
    ledger_.offer(answer.edges);
    ledger_.offer_bound(answer.bound);
    return true;
  }

  /// Searches on, with the prover beside it, until a proof or the end of the time.
  void persist() {
    Portfolio portfolio(*graph_, improver_, context_, solve_);
    const bool one_thread = control().threads() == 1;
    const bool endless = context_.time_left() == infinity;
    double next_review = 0;
    while (open() && context_.time_left() > 0) {
      if (control().elapsed() >= next_review) {
        if (next_review > 0 && narrow()) return;
        handover_.begin();
        next_review = 1.5 * control().elapsed() + 0.1;
        if (one_thread) wait_for_proof(0.7 * context_.time_left());
      }
      if (endless && !handover_.running()) return;
      portfolio.step();
      handover_.collect(0);
    }
  }

  void wait_for_proof(double seconds) {
    if (!handover_.running()) return;
    const PhaseTimer timer(context_, "prove");
    const double deadline = control().elapsed() + seconds;
    while (handover_.running() && open() && control().elapsed() < deadline) handover_.collect(0.01);
    handover_.end();
  }

  const Hypergraph* graph_;
  Context context_;
  Ledger ledger_;
  Improver improver_;
  Handover handover_;
  Report report_;
  Subsolver solve_;
};

}  // namespace hypermatch::detail
