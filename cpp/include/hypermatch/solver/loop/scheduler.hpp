// Shares the work among the ways, in favour of those that have lately closed most of the gap.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "hypermatch/solver/loop/budget.hpp"
#include "hypermatch/solver/loop/subsolvers.hpp"

namespace hypermatch::detail {

struct SchedulingRule {
  /// A turn is at most these shares of what its way, and all ways, have had so far.
  static constexpr double turn_share_of_own = 0.5;
  static constexpr double turn_share_of_all = 0.08;
  /// And of the work and the time that are left, as both are estimates.
  static constexpr double turn_share_of_rest = 0.8;
  /// Closing this share of the gap earns the most credit, and renews all of a way's patience.
  static constexpr double real_gain = 0.05;
  /// A way that has never gained has this share of its patience.
  static constexpr double faith_without_gain = 0.25;
  /// Beside the share of 1 that the credits divide, each way has one of these, so none starves.
  static constexpr double least_share = 0.04;
  static constexpr double share_after_gain = 0.2;
  static constexpr double least_credits = 0.02;
  /// Records fade with this power of the work done in all.
  static constexpr double fading = 2;
  /// This much of a turn is held against a way beforehand.
  static constexpr double foresight = 0.25;
};

class Scheduler {
 public:
  Scheduler(const Context& context, std::size_t pins, const std::vector<SubsolverEntry>& subsolvers)
      : context_(&context), budget_(context, pins) {
    for (const SubsolverEntry& entry : subsolvers) arms_.push_back({entry});
  }

  /// Gives turns until there is a proof or a narrower problem, or the budget ends. What the ways
  /// have gained on earlier boards still counts.
  void run(SharedState& state) {
    for (Arm& arm : arms_) {
      if (!arm.subsolver) arm.subsolver = arm.entry.make();
      arm.spent = 0;
      arm.idle = arm.has_gained ? 0 : arm.idle / 2;
    }
    until_stopped([&] {
      while (state.open() && !state.restart && budget_.allows(state)) {
        Arm* arm = choose(state);
        if (arm == nullptr && !budget_.go_on()) break;
        if (arm != nullptr) take_turn(*arm, state);
        for (Arm& other : arms_) other.subsolver->listen(state);
      }
    });
    for (Arm& arm : arms_) {
      if (!arm.subsolver->leave(state)) arm.subsolver = nullptr;
    }
  }

 private:
  using Rule = SchedulingRule;

  struct Arm {
    SubsolverEntry entry;
    std::unique_ptr<Subsolver> subsolver{};
    Work spent = 0;  // on this board
    Work idle = 0;   // since its last real gain
    /// Both fade as the search goes on.
    Work recent = 0;
    double credit = 0;
    bool has_gained = false;
    /// The nanoseconds that a unit of its work took, where there is a clock.
    double pace = 1;
  };

  Work affordable(const Arm& arm, const SharedState& state) const {
    const Work left =
        std::min(budget_.is_thrifty() ? budget_.left(state) : infinity, budget_.capped());
    return 1e6 + Rule::turn_share_of_rest * std::min(left, 1e9 * context_->time_left() / arm.pace);
  }

  /// Turns grow, so that every way is tried early and none is cut short late.
  Work length(const Arm& arm, const Request& terms, const SharedState& state) const {
    const Work usual = std::min(arm.spent * Rule::turn_share_of_own,
                                budget_.spent * Rule::turn_share_of_all / arm.pace);
    return std::min(std::max({terms.least_turn, terms.good_turn, usual}), affordable(arm, state));
  }

  bool has_patience(const Arm& arm, const Request& terms, const SharedState& state) const {
    const double faith = arm.has_gained || arm.spent == 0 ? 1 : Rule::faith_without_gain;
    return arm.idle + terms.least_turn < Budget::stretch(state) * faith * terms.stall_limit &&
           terms.least_turn <= budget_.left(state);
  }

  /// First turns go in the list's order. After that, the way furthest behind its share is next,
  /// unless one asks to go first.
  Arm* choose(const SharedState& state) {
    double credits = Rule::least_credits;
    for (const Arm& arm : arms_) credits += arm.credit;
    Arm* best = nullptr;
    Arm* eager = nullptr;
    double most = -1;
    for (Arm& arm : arms_) {
      if (state.graph().has_quantities() && !arm.subsolver->takes_quantities()) continue;
      if (!arm.subsolver->applies(state)) continue;
      const Request terms = arm.subsolver->terms(state);
      if (budget_.is_thrifty() && !has_patience(arm, terms, state)) continue;
      const bool first = budget_.is_thrifty() && arm.spent == 0;
      if (first && !terms.last_resort) return &arm;
      if (terms.goes_first && budget_.is_thrifty() && terms.good_turn <= affordable(arm, state))
        eager = eager != nullptr ? eager : &arm;
      const bool waits = first || terms.least_turn * arm.pace > 1e9 * context_->time_left();
      const double share =
          (arm.has_gained ? Rule::share_after_gain : Rule::least_share) + arm.credit / credits;
      const Work had = arm.recent + Rule::foresight * length(arm, terms, state) * arm.pace;
      const double claim = waits ? 0 : share / (had + 1);
      if (claim > most) best = &arm;
      most = std::max(most, claim);
    }
    return eager != nullptr ? eager : best;
  }

  /// The bound is taken before its rounding, so that progress within a step shows.
  static double gap_of(const SharedState& state) {
    return std::min(state.certificate().total(), state.best().bound + state.grain.step()) -
           state.best().weight;
  }

  void take_turn(Arm& arm, SharedState& state) {
    const double start = state.control().elapsed();
    const double gap = gap_of(state);
    const PhaseTimer timer(*context_, arm.entry.phase);
    Turn turn{0};
    until_stopped(
        [&] { turn = arm.subsolver->run(state, length(arm, arm.subsolver->terms(state), state)); });
    turn.work += 1e4;
    const double seconds = state.control().elapsed() - start;
    if (context_->open_ended())
      arm.pace = std::clamp(1e9 * seconds / turn.work, arm.pace / 4, arm.pace * 4);
    // The first matching, or the first bound, closes all of a gap that was infinite.
    const double left = gap_of(state);
    const double gain = left < gap ? std::min(1 - left / gap, 1.0) : 0;
    book(arm, turn.work, std::max(gain, turn.progress));
    if (context_->stats == nullptr) return;
    const std::string key = "ways/" + std::string(arm.entry.name);
    (*context_->stats)[key + "/work"] += turn.work * turn.chains;
    (*context_->stats)[key + "/seconds"] += seconds;
    (*context_->stats)[key + "/gain"] += gain;
  }

  /// `gain` is a share of the gap. Its root is taken, as late gains are small and hard to get.
  void book(Arm& arm, Work work, double gain) {
    const Work cost = work * arm.pace;
    const double fading = std::pow(budget_.spent / (budget_.spent + cost), Rule::fading);
    for (Arm& other : arms_) {
      other.recent *= fading;
      other.credit *= fading;
    }
    budget_.spent += cost;
    arm.spent += work;
    arm.recent += cost;
    arm.credit += std::sqrt(std::min(gain, Rule::real_gain));
    arm.idle = (arm.idle + work) * std::max(1 - std::sqrt(gain / Rule::real_gain), 0.0);
    arm.has_gained = arm.has_gained || gain > 0;
  }

  const Context* context_;
  Budget budget_;
  std::vector<Arm> arms_;
};

}  // namespace hypermatch::detail
