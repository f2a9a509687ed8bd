// The search on a problem that the reductions can shrink no further: construct, price, improve,
// prove.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <utility>

#include "hypermatch/solver/portfolio.hpp"
#include "hypermatch/solver/prove/handover.hpp"

namespace hypermatch::detail {

/// The local search that every run gets. It is counted in steps, so that it is reproducible.
struct FixedEffort {
  /// As many chains on any number of threads.
  static constexpr std::size_t chains = 2;
  /// A chain of one walk takes at most some tens of milliseconds, and one pass.
  static constexpr double steps_per_pin = 2000;
  static constexpr double most_steps = 6e6;
  /// In typical edges. The hotter walks pay only where they can visit each pin this often.
  static constexpr std::array<double, 3> heats{0.1, 0.2, 0.35};
  static constexpr double least_hot_steps_per_pin = 50;
  /// A heat is repeated while it closes this share of the gap.
  static constexpr int turns = 4;
  static constexpr double least_gain = 0.02;
  /// Larger edges evict so many others that single moves never let them in; kicks do.
  static constexpr double large_edge = 6;
  static constexpr double kick_heat = 1;
  static constexpr double kick_walks = 4;
  /// One step from the bound, this much exhaustive search still costs less than starting the
  /// prover.
  static constexpr double last_step_work = 4e7;
  /// From here on a walk would not even visit each edge once.
  static constexpr std::size_t vast_pins = 3'000'000;
};

/// What a rugged problem gets besides: some tenths of a second.
struct RuggedEffort {
  static constexpr double least_gap = 0.035;
  /// One in three anneals, and the others kick.
  static constexpr int turns = 12;
  static constexpr double steps_per_pin = 1e4;
  static constexpr double most_steps = 5e7;
  static constexpr double heat = 0.33;
  static constexpr double kick_heat = 0.4;
};

/// How an open-ended search shares its time with the prover.
struct ReviewRule {
  /// Narrowing and handing over cost a pass, so they are considered at growing intervals.
  static constexpr double growth = 1.5;
  static constexpr double least_interval = 0.1;
  /// With one thread the two take turns, and only the prover can end the run early.
  static constexpr double prover_share = 0.7;
  /// Short enough for time limits and Ctrl-C.
  static constexpr double poll_seconds = 0.01;
  /// Where the engine's own tree can run, HiGHS is slower but for its cuts, and comes second.
  static constexpr double steps_before_handover = 2e10;
  static constexpr double exact_steps_before_handover = 1e9;
  /// Elsewhere a better matching comes first, as the prices may then split the problem.
  static constexpr double treeless_steps_before_handover = 3e9;
  /// Without a time limit, the tree gets this much more where HiGHS has given no proof.
  static constexpr double last_resort_steps = 3e9;
  /// Beyond this share of the bound, the gap is mostly the relaxation's, and prices say little.
  static constexpr double wide_gap = 0.02;
};

class Search {
 public:
  Search(const Hypergraph& graph, Answer start, bool split, const Context& context,
         const Report& report)
      : graph_(&graph),
        context_(context),
        split_(split),
        ledger_(graph, std::move(start), split, *context.control, report),
        improver_(graph, ledger_, context_),
        handover_(graph, ledger_, context_) {}

  /// Ends early with a smaller problem, if the prices rule out many edges.
  std::optional<Restriction> run() {
    until_stopped([&] {
      if (graph_->has_weights() && ledger_.components.count > 1 && context_.depth > 0) {
        close_components();
        if (!ledger_.open() || narrow()) return;
      }
      if (leads_with_prices(*graph_)) follow_prices();
      if (narrowed_ || !ledger_.open()) return;
      if (!trusts_prices()) construct_and_walk();
      if (!ledger_.open() || (!trusts_prices() && narrow())) return;
      if (context_.open_ended()) {
        persist();
      } else if (!priced_) {
        prove_briefly();
      }
      if (!context_.open_ended() && is_rugged()) walk_far();
    });
    handover_.end();
    return std::move(narrowed_);
  }

  Ledger& ledger() { return ledger_; }

  /// For the narrowed problem.
  Context deeper() const {
    Context inner = context_.deeper();
    if (priced_) inner.spent = priced_->spent();
    return inner;
  }

 private:
  Control& control() const { return *context_.control; }

  bool has_time() const {
    return context_.time_left() > 0 &&
           (ledger_.has_matching() || control().elapsed() <= context_.give_up_at);
  }

  bool trusts_prices() const {
    return graph_->has_minimums() ||
           (priced_ && ledger_.gap() < ReviewRule::wide_gap * ledger_.best().bound);
  }

  void close_components() {
    const PhaseTimer timer(context_, "components");
    close_small_components(*graph_, ledger_, 1, control());
  }

  void follow_prices() {
    priced_.emplace(*graph_, ledger_, context_).begin();
    while (ledger_.open() && has_time() && priced_->has_fixed_effort_left() && !narrowed_) {
      priced_->step();
      if (ledger_.open()) narrowed_ = priced_->review();
    }
  }

  /// Large, unweighted and without overlaps for the reductions. The beliefs are then so good that
  /// rounding and a short walk, which cannot use many threads, add a few edges in a million.
  bool is_vast() const {
    return !split_ && !graph_->has_weights() && !graph_->has_capacities() &&
           graph_->num_pins() > FixedEffort::vast_pins;
  }

  void construct_and_walk() {
    Decimation settings(*graph_, context_.seed);
    settings.deadline = control().elapsed() + Decimation::share_of_time * context_.time_left();
    improver_.construct(settings);
    if (ledger_.open() && !priced_ && is_vast()) price(*graph_, ledger_, context_);
    if (is_vast()) return;
    if (ledger_.open() && !priced_) price_and_round(improver_);
    if (ledger_.open()) walk();
  }

  /// The engine's own exact solver is done long before the prover has started.
  void prove_briefly() {
    if (HandoverRule::worth_trying(context_, graph_->num_edges() / ledger_.components.count,
                                   ledger_.gap() / ledger_.unit()))
      close_components();
    if (ledger_.open()) handover_.begin();
    wait_for_proof(infinity);
  }

  void walk() {
    using Limit = FixedEffort;
    const auto pins = static_cast<double>(graph_->num_pins());
    const double work = pins + std::min(Limit::steps_per_pin * pins, Limit::most_steps);
    for (const double heat : Limit::heats) {
      if (heat > Limit::heats[0] && work < Limit::least_hot_steps_per_pin * pins) break;
      for (int turn = 0; turn < Limit::turns && ledger_.open(); ++turn) {
        const double gain = improver_.anneal(heat, work, Limit::chains);
        if (gain < Limit::least_gain * ledger_.gap()) break;
      }
    }
    if (ledger_.open() && improver_.can_kick() && mean_size(*graph_) > Limit::large_edge) {
      improver_.iterated_local_search(Limit::kick_heat, Limit::kick_walks * work, Limit::chains);
    }
    if (ledger_.open() && can_search_exhaustively(*graph_, ledger_)) {
      const bool last_step = ledger_.gap() <= ledger_.grain.step();
      search_exhaustively(improver_, last_step ? Limit::last_step_work : work, Limit::chains);
    }
  }

  /// Small, weighted and far from its bound: the best matching is then hard to find, and worth it.
  bool is_rugged() const {
    return ledger_.open() && graph_->has_weights() && !trusts_prices() &&
           !graph_->has_capacities() && graph_->num_edges() <= Improver::most_kicked_edges &&
           ledger_.gap() > RuggedEffort::least_gap * ledger_.best().bound;
  }

  void walk_far() {
    if (!priced_) price(*graph_, ledger_, context_, true);
    for (int turn = 0; turn < RuggedEffort::turns && ledger_.open(); ++turn) {
      const double work = std::min(RuggedEffort::steps_per_pin * double(graph_->num_pins()),
                                   RuggedEffort::most_steps);
      if (turn % 3 == 0 || !improver_.can_kick()) {
        improver_.anneal(RuggedEffort::heat, work, FixedEffort::chains);
      } else {
        improver_.iterated_local_search(RuggedEffort::kick_heat, work, FixedEffort::chains);
      }
    }
  }

  bool narrow() {
    if (handover_.running()) return false;
    narrowed_ = trusts_prices() ? priced_->review() : ledger_.narrowed(context_.depth);
    return narrowed_.has_value();
  }

  bool is_time_for_prover() const {
    if (!trusts_prices()) return true;
    if (!priced_->has_tree()) return priced_->spent() > ReviewRule::treeless_steps_before_handover;
    return priced_->spent() > (context_.effort == Effort::exact
                                   ? ReviewRule::exact_steps_before_handover
                                   : ReviewRule::steps_before_handover);
  }

  /// Searches on, with the prover beside it, until a proof or the end of the time.
  void persist() {
    Portfolio portfolio(improver_, priced_);
    const bool one_thread = control().threads() == 1;
    const bool endless = context_.time_left() == infinity;
    double next_review = 0;
    for (bool handed_over = false; ledger_.open() && has_time();) {
      if (control().elapsed() >= next_review) {
        if (next_review > 0 && narrow()) return;
        next_review = ReviewRule::growth * control().elapsed() + ReviewRule::least_interval;
        handed_over = is_time_for_prover();
        if (handed_over) handover_.begin();
        if (one_thread) wait_for_proof(ReviewRule::prover_share * context_.time_left());
      }
      if (endless && handed_over && !handover_.running()) {
        search_as_last_resort();
        return;
      }
      if (!ledger_.open()) return;
      if (trusts_prices()) {
        priced_->step();
      } else {
        portfolio.step();
      }
      handover_.collect(0);
    }
  }

  /// The tree has no tolerances, so it can close what HiGHS had to leave open.
  void search_as_last_resort() {
    if (!ledger_.open() || !(graph_->has_weights() || priced_)) return;
    if (!priced_) priced_.emplace(*graph_, ledger_, context_).begin();
    const double end = priced_->spent() + ReviewRule::last_resort_steps;
    while (ledger_.open() && priced_->spent() < end) priced_->step();
  }

  void wait_for_proof(double seconds) {
    if (!handover_.running()) return;
    const PhaseTimer timer(context_, "prove");
    const double deadline = control().elapsed() + seconds;
    while (handover_.running() && ledger_.open() && control().elapsed() < deadline) {
      handover_.collect(ReviewRule::poll_seconds);
    }
    handover_.end();
  }

  const Hypergraph* graph_;
  Context context_;
  bool split_;
  Ledger ledger_;
  Improver improver_;
  std::optional<PricedSearch> priced_;
  Handover handover_;
  std::optional<Restriction> narrowed_;
};

}  // namespace hypermatch::detail
