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
#include "hypermatch/solver/construct/rounding.hpp"
#include "hypermatch/solver/price/effort.hpp"
#include "hypermatch/solver/price/tightening.hpp"
#include "hypermatch/solver/prove/exact_regions.hpp"
#include "hypermatch/solver/prove/small_components.hpp"
#include "hypermatch/solver/prove/tree_search.hpp"
#include "hypermatch/solver/state/context.hpp"

namespace hypermatch::detail {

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
        pushing_(priced_, PushingRuns::is_large(graph) ? 1 : chains_, context.seed + context.depth),
        regions_(priced_, context.seed + context.depth) {}

  /// Prices the problem, and rounds its relaxation.
  HYPERMATCH_SEPARABLE void begin();

  /// Gives one turn to the way furthest behind its share, and returns the gain.
  HYPERMATCH_SEPARABLE double step();

  /// At growing intervals: a smaller or a tighter problem with the same optimum, if there is one.
  HYPERMATCH_SEPARABLE std::optional<Restriction> review();

  bool has_tree() const { return tree_.has_value(); }
  double spent() const { return context_->spent + spent_; }

  bool has_fixed_effort_left() const {
    if (tree_ && spent_ < PricedEffort::opening_steps) return true;
    if (!ledger_->has_matching()) return spent() < PricedEffort::patience * fixed_steps();
    if (is_poor()) return spent() < PricedEffort::finishing_effort * fixed_steps();
    const bool finishing = tree_ && TreeSearch::progress(*ledger_) > PricedEffort::nearly_proven;
    return spent() < (finishing ? PricedEffort::finishing_effort : 1) * fixed_steps() ||
           (is_constructing() && context_->depth == 0);
  }

 private:
  enum class Kind : std::uint8_t { tree, pushing, regions, dive, components };

  struct Way {
    Kind kind;
    double credit = 0;
    double used = 0;
  };

  Control& control() const { return *context_->control; }
  double pins() const { return static_cast<double>(graph_->num_pins()); }
  double fixed_steps() const {
    return (tree_ ? context_->share * PricedEffort::steps : 0) +
           PricedEffort::steps_per_pin * pins();
  }

  /// A matching that merely keeps to the limits, which small changes cannot make a good one.
  bool is_poor() const {
    return ledger_->has_matching() &&
           ledger_->gap() >
               PricedEffort::poor_loss * priced_.unit * double(ledger_->best().edges.size()) &&
           ledger_->gap() > std::abs(ledger_->best().bound);
  }

  /// On a large problem, nothing else pays before the first runs of pushing have ended.
  bool is_constructing() const {
    return !tree_ && pushing_.generations() < PricedEffort::first_runs;
  }

  RelaxationEffort relaxation_effort() const {
    RelaxationEffort effort{
        context_->open_ended() ? PricedEffort::tolerance : PricedEffort::brief_tolerance,
        PricedEffort::relaxation_steps + PricedEffort::relaxation_steps_per_pin * pins(),
        control().elapsed() + PricedEffort::relaxation_share_of_time * context_->time_left()};
    if (context_->open_ended()) effort.most_work *= PricedEffort::patience;
    return effort;
  }

  void round() {
    Array<float> fractions(graph_->num_edges(), 0);
    relaxation_.for_each_fraction(
        [&](Edge e, double fraction) { fractions[e] = static_cast<float>(fraction); });
    const Array<Edge> order = order_by_fraction(fractions, control());
    Matching matching(*graph_);
    for (const Edge e : order) {
      if (matching.has_room(e)) matching.place(e);
    }
    ledger_->offer(matching.edges());
  }

  double share_of(const Way& way) const {
    const bool found = ledger_->has_matching();
    if (is_poor() && spent_ >= PricedEffort::opening_steps / 6)
      return way.kind == Kind::pushing         ? 1
             : way.kind == Kind::regions       ? 0.2 + way.credit / 8
             : way.kind == Kind::tree && tree_ ? 0.1
                                               : 0;
    if (is_constructing()) return way.kind == Kind::pushing ? 1 : 0;
    switch (way.kind) {
      case Kind::components:
        return ledger_->components.count > 1 && context_->open_ended() ? 0.5 : 0;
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
        return (found && !regions_.stuck() ? PricedEffort::minor_share : 1) + way.credit;
    }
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
      case Kind::components:
        return close_components(work);
      default:
        return pushing_.run(*ledger_, work / double(pushing_.chains()), regions_.starts, control());
    }
  }

  /// Only a search that ends is of use, so turns are saved up for one with twice the effort.
  double close_components(double work) {
    saved_ += work;
    if (saved_ < component_effort_ * SmallRule::steps_per_pin *
                     std::min<double>(pins(), SmallRule::most_edges))
      return 0;
    saved_ = 0;
    return close_small_components(*graph_, *ledger_, component_effort_ *= 2, control());
  }

  /// Branch and bound without a cut-off, which soon reaches some matching.
  double dive(double work) {
    if (!diver_) {
      diver_.emplace(ledger_->grain.step(), BranchingEffort{1, 10, 1}, nothing_learnt_, control());
      diver_->open.push_back(root_node(*relaxation_.lp, ledger_->certificate(), -infinity));
    }
    diver_->run(work);
    if (diver_->found) return ledger_->offer(*diver_->found);
    if (diver_->open.empty()) ledger_->offer_bound("dive", -infinity);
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
  std::array<Way, 5> ways_{
      {{Kind::tree}, {Kind::pushing}, {Kind::regions}, {Kind::dive}, {Kind::components}}};
  double spent_ = 0;
  double next_review_ = 0;
  double gap_at_last_cuts_ = infinity;
  double saved_ = 0;
  double component_effort_ = 1;
};

template <class>
void PricedSearch::begin() {
  const PhaseTimer timer(*context_, "bound");
  relaxation_.run(relaxation_effort(), [&] {
    const double before = ledger_->certificate().total();
    ledger_->offer(certify(*graph_, relaxation_.prices, ledger_->components, control()));
    const double now = ledger_->certificate().total();
    const bool settled = !context_->open_ended() &&
                         graph_->num_vertices() > SimplexRule::most_vertices &&
                         relaxation_.gap() < PricedEffort::settled_gap &&
                         before - now < PricedEffort::settled_fall * std::abs(now);
    return ledger_->open() && !settled;
  });
  if (relaxation_.infeasible) ledger_->offer_bound("ray", -infinity);
  if (!ledger_->open()) return;
  priced_.prices = relaxation_.prices;
  priced_.surplus = surpluses(*graph_, priced_.prices.data(), control());
  priced_.unit = typical_loss(*graph_, priced_.surplus);
  if (relaxation_.lp) tree_.emplace(*relaxation_.lp, priced_.unit, ledger_->grain, control());
  round();
  pushing_.expect(fixed_steps() / (4 * PricedEffort::chains));
}

template <class>
double PricedSearch::step() {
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
  return gain;
}

template <class>
std::optional<Restriction> PricedSearch::review() {
  if (spent_ < std::max(next_review_, PricedEffort::opening_steps) || is_constructing() ||
      !ledger_->has_matching())
    return std::nullopt;
  next_review_ = 1.3 * spent_;
  if (!tree_) {
    if (!context_->open_ended()) return std::nullopt;
    if (std::optional<Restriction> narrow = ledger_->narrowed(context_->depth)) return narrow;
  }
  const double gap = ledger_->certificate().total() - ledger_->best().weight;
  if (gap > PricedEffort::gap_for_new_cuts * gap_at_last_cuts_ || !tree_) return std::nullopt;
  gap_at_last_cuts_ = gap;
  std::optional<Restriction> narrow = ledger_->narrowed(context_->depth, 1);
  if (!narrow) return narrow;
  const PhaseTimer timer(*context_, "cut");
  const Tightened tightened = tighten(*narrow, relaxation_effort(), control());
  spent_ += tightened.work;
  ledger_->offer_bound("cuts", narrow->lift(narrow->start).bound);
  return tightened.worthwhile && ledger_->open() ? std::move(narrow) : std::nullopt;
}

}  // namespace hypermatch::detail
