// With time to spare: shares it among the ways to improve, favouring those that have gained.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "hypermatch/solver/improve/regions.hpp"
#include "hypermatch/solver/priced_search.hpp"
#include "hypermatch/solver/prove/exhaustive_search.hpp"

namespace hypermatch::detail {

/// How long a way's turn is, and how soon it gets the next.
struct TurnRule {
  /// Turns grow with the run, so that every way is tried early and none is cut short late.
  static constexpr double first_seconds = 0.01;
  static constexpr double share_of_elapsed = 1.0 / 16;
  static constexpr double least_seconds = 1e-3;
  static constexpr double most_seconds = 30;
  /// Speeds are estimates, so a turn leaves some of the time unplanned.
  static constexpr double share_of_time_left = 0.8;
  /// A gain multiplies a way's share by about this, which fades over the next few turns.
  static constexpr double reward = 3;
  static constexpr double fading = 0.6;
  /// The share of a way that only finds the best matching again, or a far worse one.
  static constexpr double stuck_share = 0.3;
  /// Far worse, as a share of the gap. A walk is crossed with the best, so it may stray further.
  static constexpr double walk_shortfall = 1;
  static constexpr double other_shortfall = 0.15;
  /// A new construction pays only if it is much slower than the last.
  static constexpr double rebuild_turns = 4;
  static constexpr double rebuild_share_of_elapsed = 0.5;
  static constexpr double rebuild_share_of_time_left = 0.9;
};

class Portfolio {
 public:
  /// `priced` is begun when it is first needed.
  Portfolio(Improver& improver, std::optional<PricedSearch>& priced)
      : improver_(&improver), context_(&improver.context()), priced_(&priced) {}

  /// Gives one turn to the way furthest behind its share.
  void step() {
    Way& way = *std::min_element(ways_.begin(), ways_.end(),
                                 [](const Way& a, const Way& b) { return a.used < b.used; });
    const Control& control = *context_->control;
    const double start = control.elapsed();
    const double seconds = std::max(
        TurnRule::least_seconds,
        std::min({TurnRule::first_seconds + TurnRule::share_of_elapsed * start,
                  TurnRule::share_of_time_left * context_->time_left(), TurnRule::most_seconds}));
    const bool possible = applies(way.kind);
    if (!possible) way.used += seconds;
    const double gain = possible ? take_turn(way, seconds) : 0;
    way.credit = gain > 0 ? TurnRule::reward : TurnRule::fading * way.credit;
    const double shortfall = improver_->shortfall();
    const bool near = shortfall > 1e-9 && shortfall < (way.heat > 0 ? TurnRule::walk_shortfall
                                                                    : TurnRule::other_shortfall);
    way.used += (control.elapsed() - start) / ((near ? 1 : TurnRule::stuck_share) + way.credit);
  }

 private:
  enum class Kind : std::uint8_t {
    anneal,
    iterated_local_search,
    rebuild,
    regions,
    exhaustive,
    priced
  };
  struct Way {
    Kind kind;
    double heat = 0;
    double speed = 1e8;  // steps a second, as last measured
    double credit = 0;
    double used = 0;
  };

  bool applies(Kind kind) const {
    if (kind == Kind::priced) return improver_->graph().has_weights();
    if (kind == Kind::exhaustive)
      return can_search_exhaustively(improver_->graph(), improver_->ledger());
    return kind != Kind::iterated_local_search || improver_->can_kick();
  }

  double take_turn(Way& way, double seconds) {
    const auto chains = static_cast<std::size_t>(context_->control->threads());
    switch (way.kind) {
      case Kind::regions:
        return resolve_regions(*improver_, seconds, chains);
      case Kind::priced:
        return follow_prices(seconds);
      case Kind::rebuild:
        return rebuild(seconds);
      case Kind::exhaustive:
        // Only a search that ends is a proof, so each gets twice the work of the last.
        exhaustive_seconds_ = std::min(2 * exhaustive_seconds_, context_->time_left());
        return search_exhaustively(*improver_, way.speed * exhaustive_seconds_, chains);
      default:
        return walk(way, seconds, chains);
    }
  }

  double walk(Way& way, double seconds, std::size_t chains) {
    const double start = context_->control->elapsed();
    const double work = way.speed * seconds;
    const double heat = way.heat * std::exp2(improver_->random().uniform() - 0.5);
    const double gain = way.kind == Kind::anneal
                            ? improver_->anneal(heat, work, chains)
                            : improver_->iterated_local_search(heat, work, chains);
    const double speed = work / (context_->control->elapsed() - start + 1e-6);
    way.speed = std::clamp(speed, 0.5 * way.speed, 4 * way.speed);
    return gain;
  }

  double follow_prices(double seconds) {
    const double end = context_->control->elapsed() + seconds;
    Ledger& ledger = improver_->ledger();
    const double before = ledger.best().weight;
    if (!*priced_) priced_->emplace(improver_->graph(), ledger, *context_).begin();
    while (ledger.open() && context_->control->elapsed() < end) (*priced_)->step();
    return ledger.best().weight - before;
  }

  double rebuild(double seconds) {
    const double start = context_->control->elapsed();
    Decimation settings(improver_->graph(), improver_->random().next());
    settings.sharpness *= std::exp2(improver_->random().uniform() - 0.4);
    settings.pace = 1e4;  // the deadline decides
    const double wanted =
        std::max(TurnRule::rebuild_turns * seconds, TurnRule::rebuild_share_of_elapsed * start);
    settings.deadline =
        start + std::min(wanted, TurnRule::rebuild_share_of_time_left * context_->time_left());
    return improver_->construct(settings);
  }

  Improver* improver_;
  const Context* context_;
  std::optional<PricedSearch>* priced_;
  double exhaustive_seconds_ = 2 * TurnRule::first_seconds;
  /// The best heat differs widely from input to input, so there are several.
  std::array<Way, 10> ways_{{{Kind::exhaustive},
                             {Kind::anneal, 0.25},
                             {Kind::anneal, 0.13},

                             {Kind::regions},
                             {Kind::anneal, 0.42},
                             {Kind::iterated_local_search, 1.2},
                             {Kind::rebuild},
                             {Kind::iterated_local_search, 0.5},
                             {Kind::anneal, 0.06},
                             {Kind::priced}}};
};

}  // namespace hypermatch::detail
