// Shares the work among the ways, in favour of those that have lately closed most of the gap.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "hypermatch/solver/budget.hpp"
#include "hypermatch/solver/ways.hpp"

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
  Scheduler(const Context& context, std::size_t pins, const std::vector<WayEntry>& ways)
      : context_(&context), budget_(context, pins) {
    for (const WayEntry& entry : ways) seats_.push_back({entry});
  }

  /// Gives turns until there is a proof or a narrower problem, or the budget ends. What the ways
  /// have gained on earlier boards still counts.
  void run(Board& board) {
    for (Seat& seat : seats_) {
      if (!seat.way) seat.way = seat.entry.make();
      seat.spent = 0;
      seat.idle = seat.has_gained ? 0 : seat.idle / 2;
    }
    until_stopped([&] {
      while (board.open() && !board.narrower && budget_.allows(board)) {
        Seat* seat = choose(board);
        if (seat == nullptr && !budget_.go_on()) break;
        if (seat != nullptr) take_turn(*seat, board);
        for (Seat& other : seats_) other.way->listen(board);
      }
    });
    for (Seat& seat : seats_) {
      if (!seat.way->leave(board)) seat.way = nullptr;
    }
  }

 private:
  using Rule = SchedulingRule;

  struct Seat {
    WayEntry entry;
    std::unique_ptr<Way> way{};
    Work spent = 0;  // on this board
    Work idle = 0;   // since its last real gain
    /// Both fade as the search goes on.
    Work recent = 0;
    double credit = 0;
    bool has_gained = false;
    /// The nanoseconds that a unit of its work took, where there is a clock.
    double pace = 1;
  };

  Work affordable(const Seat& seat, const Board& board) const {
    const Work left =
        std::min(budget_.is_thrifty() ? budget_.left(board) : infinity, budget_.capped());
    return 1e6 + Rule::turn_share_of_rest * std::min(left, 1e9 * context_->time_left() / seat.pace);
  }

  /// Turns grow, so that every way is tried early and none is cut short late.
  Work length(const Seat& seat, const Terms& terms, const Board& board) const {
    const Work usual = std::min(seat.spent * Rule::turn_share_of_own,
                                budget_.spent * Rule::turn_share_of_all / seat.pace);
    return std::min(std::max({terms.least_turn, terms.good_turn, usual}), affordable(seat, board));
  }

  bool has_patience(const Seat& seat, const Terms& terms, const Board& board) const {
    const double faith = seat.has_gained || seat.spent == 0 ? 1 : Rule::faith_without_gain;
    return seat.idle + terms.least_turn < Budget::stretch(board) * faith * terms.patience &&
           terms.least_turn <= budget_.left(board);
  }

  /// First turns go in the list's order. After that, the way furthest behind its share is next,
  /// unless one asks to go first.
  Seat* choose(const Board& board) {
    double credits = Rule::least_credits;
    for (const Seat& seat : seats_) credits += seat.credit;
    Seat* best = nullptr;
    Seat* eager = nullptr;
    double most = -1;
    for (Seat& seat : seats_) {
      if (board.graph().has_quantities() && !seat.way->takes_quantities()) continue;
      if (!seat.way->applies(board)) continue;
      const Terms terms = seat.way->terms(board);
      if (budget_.is_thrifty() && !has_patience(seat, terms, board)) continue;
      const bool first = budget_.is_thrifty() && seat.spent == 0;
      if (first && !terms.last_resort) return &seat;
      if (terms.goes_first && budget_.is_thrifty() && terms.good_turn <= affordable(seat, board))
        eager = eager != nullptr ? eager : &seat;
      const bool waits = first || terms.least_turn * seat.pace > 1e9 * context_->time_left();
      const double share =
          (seat.has_gained ? Rule::share_after_gain : Rule::least_share) + seat.credit / credits;
      const Work had = seat.recent + Rule::foresight * length(seat, terms, board) * seat.pace;
      const double claim = waits ? 0 : share / (had + 1);
      if (claim > most) best = &seat;
      most = std::max(most, claim);
    }
    return eager != nullptr ? eager : best;
  }

  /// The bound is taken before its rounding, so that progress within a step shows.
  static double gap_of(const Board& board) {
    return std::min(board.certificate().total(), board.best().bound + board.grain.step()) -
           board.best().weight;
  }

  void take_turn(Seat& seat, Board& board) {
    const double start = board.control().elapsed();
    const double gap = gap_of(board);
    const PhaseTimer timer(*context_, seat.entry.phase);
    Turn turn{0};
    until_stopped(
        [&] { turn = seat.way->run(board, length(seat, seat.way->terms(board), board)); });
    turn.work += 1e4;
    const double seconds = board.control().elapsed() - start;
    if (context_->open_ended())
      seat.pace = std::clamp(1e9 * seconds / turn.work, seat.pace / 4, seat.pace * 4);
    // The first matching, or the first bound, closes all of a gap that was infinite.
    const double left = gap_of(board);
    const double gain = left < gap ? std::min(1 - left / gap, 1.0) : 0;
    book(seat, turn.work, std::max(gain, turn.progress));
    if (context_->stats == nullptr) return;
    const std::string key = "ways/" + std::string(seat.entry.name);
    (*context_->stats)[key + "/work"] += turn.work * turn.chains;
    (*context_->stats)[key + "/seconds"] += seconds;
    (*context_->stats)[key + "/gain"] += gain;
  }

  /// `gain` is a share of the gap. Its root is taken, as late gains are small and hard to get.
  void book(Seat& seat, Work work, double gain) {
    const Work cost = work * seat.pace;
    const double fading = std::pow(budget_.spent / (budget_.spent + cost), Rule::fading);
    for (Seat& other : seats_) {
      other.recent *= fading;
      other.credit *= fading;
    }
    budget_.spent += cost;
    seat.spent += work;
    seat.recent += cost;
    seat.credit += std::sqrt(std::min(gain, Rule::real_gain));
    seat.idle = (seat.idle + work) * std::max(1 - std::sqrt(gain / Rule::real_gain), 0.0);
    seat.has_gained = seat.has_gained || gain > 0;
  }

  const Context* context_;
  Budget budget_;
  std::vector<Seat> seats_;
};

}  // namespace hypermatch::detail
