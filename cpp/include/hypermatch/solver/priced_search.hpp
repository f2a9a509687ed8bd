// The search that prices first, and then judges each edge by its surplus: push prices to construct,
// solve regions again to improve, and branch to prove.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>

#include "hypermatch/solver/construct/pushing.hpp"
#include "hypermatch/solver/prove/exact_regions.hpp"
#include "hypermatch/solver/prove/handover.hpp"
#include "hypermatch/solver/prove/tree_search.hpp"

namespace hypermatch::detail {

/// Work is counted in steps of about two nanoseconds, so that a fixed effort is reproducible.
struct PricedEffort {
  static constexpr double steps_per_second = 5e8;
  /// The relaxation is solved to this share, if that takes no more than these steps.
  static constexpr double tolerance = 1e-4;
  static constexpr double relaxation_steps = 2e9;
  static constexpr double relaxation_steps_per_pin = 1500;
  static constexpr double relaxation_share_of_time = 0.4;
  /// The search of a call without a time limit: about half a second, and more on large input.
  static constexpr double steps = 4e8;
  static constexpr double steps_per_pin = 500;
  /// Giving up without meeting the minimums is so much worse that it gets this many times more.
  static constexpr double patience = 12;
  /// Turns grow with the run, so that every way is tried early and none is cut short late.
  static constexpr double first_turn = 1e6;
  static constexpr double first_turn_per_pin = 10;
  static constexpr double turn_share_of_spent = 0.15;
  /// As many on any number of threads.
  static constexpr std::size_t chains = 2;
  /// A gain multiplies a way's share by about this, which fades over the next few turns.
  static constexpr double reward = 3;
  static constexpr double fading = 0.6;
  /// Easy problems end in the tree, so it has most of the opening.
  static constexpr double opening_steps = 6e7;
  static constexpr double opening_share = 4;
  /// The tree's share grows to this as its bound nears the best matching, when a proof is near.
  static constexpr double finishing_share = 8;
  /// Where the engine's own tree can run, HiGHS is slower but for its cuts, and comes second.
  static constexpr double steps_before_handover = 2e10;
  static constexpr double exact_steps_before_handover = 1e9;
};

class PricedSearch {
 public:
  PricedSearch(const Hypergraph& graph, Ledger& ledger, const Context& context)
      : graph_(&graph),
        ledger_(&ledger),
        context_(&context),
        priced_{&graph, {}, {}, 1, Incidence(graph, control())},
        relaxation_(graph, priced_.incidence, ledger.grain.step(), control()),
        chains_(context.open_ended() ? static_cast<std::size_t>(control().threads())
                                     : PricedEffort::chains),
        pushing_(priced_, chains_, context.seed),
        regions_(priced_, context.seed),
        handover_(graph, ledger, context) {}

  /// Ends early with a smaller problem, if the prices rule out many edges of a large one.
  std::optional<Restriction> run() {
    std::optional<Restriction> narrowed;
    until_stopped([&] {
      price();
      pushing_.expect(fixed_steps() / (4 * PricedEffort::chains));
      for (double next_review = 0; ledger_->open() && may_go_on();) {
        step();
        handover_.collect(0);
        if (spent_ < next_review || !ledger_->open()) continue;
        next_review = 1.5 * spent_;
        if (!tree_ && !handover_.running() && spent_ > fixed_steps() / 2 &&
            (narrowed = ledger_->narrowed(context_->depth)))
          return;
        if (is_time_for_highs()) handover_.begin();
      }
    });
    handover_.end();
    return narrowed;
  }

 private:
  enum class Kind : std::uint8_t { tree, pushing, regions, dive };
  struct Way {
    Kind kind;
    double credit = 0;
    double used = 0;
  };

  Control& control() const { return *context_->control; }
  double pins() const { return static_cast<double>(graph_->num_pins()); }
  double fixed_steps() const {
    return context_->share * PricedEffort::steps + PricedEffort::steps_per_pin * pins();
  }

  void price() {
    const PhaseTimer timer(*context_, "bound");
    RelaxationEffort effort{
        PricedEffort::tolerance,
        PricedEffort::relaxation_steps + PricedEffort::relaxation_steps_per_pin * pins(),
        control().elapsed() + PricedEffort::relaxation_share_of_time * context_->time_left()};
    if (context_->open_ended()) effort.most_work *= PricedEffort::patience;
    relaxation_.run(effort, [&] {
      ledger_->offer(certify(*graph_, relaxation_.prices, ledger_->components, control()));
      return ledger_->open();
    });
    if (relaxation_.infeasible) ledger_->offer_bound(-infinity);
    if (!ledger_->open()) return;
    priced_.prices = relaxation_.prices;
    priced_.surplus = surpluses(*graph_, priced_.prices.data(), control());
    priced_.unit = typical_loss(*graph_, priced_.surplus);
    if (relaxation_.lp) tree_.emplace(*relaxation_.lp, priced_.unit, ledger_->grain, control());
    Edges sure;
    relaxation_.for_each_fraction([&](Edge e, double fraction) {
      if (fraction > 0.5) sure.push_back(e);
    });
    if (is_feasible(*graph_, sure)) ledger_->offer(sure);
  }

  bool may_go_on() const {
    const bool found = ledger_->has_matching();
    if (!found && control().elapsed() > context_->give_up_at) return false;
    if (context_->time_left() <= 0) return false;
    if (!context_->open_ended())
      return spent_ < fixed_steps() * (found ? 1 : PricedEffort::patience);
    if (context_->time_left() < infinity) return true;
    return tree_ || handover_.running() || !is_time_for_highs() || spent_ < 2 * fixed_steps();
  }

  bool is_time_for_highs() const {
    if (!context_->open_ended()) return false;
    if (!tree_) return spent_ > fixed_steps();
    return spent_ > (context_->effort == Effort::exact ? PricedEffort::exact_steps_before_handover
                                                       : PricedEffort::steps_before_handover);
  }

  double share_of(const Way& way) const {
    const bool found = ledger_->has_matching();
    switch (way.kind) {
      case Kind::tree:
        if (!tree_) return 0;
        if (spent_ < PricedEffort::opening_steps) return PricedEffort::opening_share;
        return found ? 0.2 + PricedEffort::finishing_share *
                                 std::pow(TreeSearch::progress(*ledger_), 2)
                     : 0.5;
      case Kind::regions:
        return found ? 1 + way.credit : 0;
      case Kind::dive:
        return tree_ && !found ? 1 : 0;
      default:
        return (found ? 0.3 : 1) + way.credit;
    }
  }

  /// Gives one turn to the way furthest behind its share.
  void step() {
    Way* way = nullptr;
    for (Way& other : ways_) {
      if (share_of(other) > 0 && (way == nullptr || other.used < way->used)) way = &other;
    }
    for (Way& other : ways_) other.used = std::max(other.used, way->used);
    const double affordable = 0.5 * context_->time_left() * PricedEffort::steps_per_second;
    const double work =
        PricedEffort::first_turn + std::min(PricedEffort::first_turn_per_pin * pins() +
                                                PricedEffort::turn_share_of_spent * spent_,
                                            std::max(affordable, 0.0));
    const double gain = take_turn(way->kind, work);
    way->credit = gain > 0 ? PricedEffort::reward : PricedEffort::fading * way->credit;
    way->used += work / std::max(share_of(*way), 0.1);
    spent_ += work;
  }

  double take_turn(Kind kind, double work) {
    control().recall_team();
    const PhaseTimer timer(*context_, kind == Kind::tree      ? "branch"
                                      : kind == Kind::regions ? "improve"
                                                              : "construct");
    switch (kind) {
      case Kind::tree:
        return tree_->run(*ledger_, work);
      case Kind::regions:
        return regions_.run(*ledger_, work, chains_, control());
      case Kind::dive:
        return dive(work);
      default:
        return pushing_.run(*ledger_, work / double(chains_), control());
    }
  }

  /// Branch and bound without a cut-off, which soon reaches some matching.
  double dive(double work) {
    if (!diver_) {
      diver_.emplace(ledger_->grain.step(), BranchingEffort{1, 10, 1}, nothing_learnt_, control());
      diver_->open.push_back(root_node(*relaxation_.lp, ledger_->certificate(), -infinity));
    }
    diver_->run(work);
    if (diver_->found) return ledger_->offer(*diver_->found);
    if (diver_->open.empty()) ledger_->offer_bound(-infinity);
    return 0;
  }

  const Hypergraph* graph_;
  Ledger* ledger_;
  const Context* context_;
  Priced priced_;
  Relaxation relaxation_;
  std::size_t chains_;
  PushingRuns pushing_;
  ExactRegions regions_;
  std::optional<TreeSearch> tree_;
  PseudoCosts nothing_learnt_;
  std::optional<BranchAndBound> diver_;
  Handover handover_;
  std::array<Way, 4> ways_{{{Kind::tree}, {Kind::pushing}, {Kind::regions}, {Kind::dive}}};
  double spent_ = 0;
};

}  // namespace hypermatch::detail
