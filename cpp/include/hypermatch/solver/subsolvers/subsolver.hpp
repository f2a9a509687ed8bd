// One way to a better matching or a better bound.
#pragma once

#include <cstddef>
#include <memory>

#include "hypermatch/solver/subsolvers/shared_state.hpp"

namespace hypermatch::detail {

/// Counted, never timed, so that a call without a time limit is reproducible. A unit takes about a
/// nanosecond, in which all the board's chains move on side by side.
using Work = double;

/// What a way asks of the scheduler.
struct Request {
  /// A shorter turn would be of no use.
  Work least_turn;
  /// What the default call may spend on it without a gain. Below `least_turn`, it gets no turn
  /// there.
  Work stall_limit;
  /// Whether its first turn should wait until all others have lost their patience.
  bool last_resort = false;
  /// What it would like, if the budget has that much.
  Work good_turn = 0;
  /// Whether the other ways should wait for that turn, as it would outdate what they find.
  bool goes_first = false;
};

struct Turn {
  Work work;
  /// Progress that the board does not show yet, as a share of the gap.
  double progress = 0;
  /// How many chains each did that much work, side by side.
  double chains = 1;
};

inline Turn in_chains(Work work, std::size_t chains) { return {work, 0, double(chains)}; }

/// A way lives as long as one board, as a rule, and speaks to the others only through that.
class Subsolver {
 public:
  Subsolver() = default;
  Subsolver(const Subsolver&) = delete;
  Subsolver(Subsolver&&) = delete;
  Subsolver& operator=(const Subsolver&) = delete;
  Subsolver& operator=(Subsolver&&) = delete;
  virtual ~Subsolver() = default;

  /// Whether it can run now: it supports the model, and the board has what it needs.
  virtual bool applies(const SharedState& state) const = 0;
  /// Unless it says so, a way gets no turn on a problem with quantities.
  virtual bool takes_quantities() const { return false; }
  virtual Request terms(const SharedState& state) const = 0;
  /// Goes on from where it stopped, for about this much work.
  virtual Turn run(SharedState& state, Work work) = 0;
  /// After every turn of any way, for one that works in the background.
  virtual void listen(SharedState& /*state*/) {}
  /// When the search is done with the board. Returns whether it can go on with a narrower one.
  virtual bool leave(const SharedState& /*state*/) { return false; }
};

/// A build can declare this `extern` for a way, and compile that way in a file of its own.
template <class Kind>
std::unique_ptr<Subsolver> make_subsolver() {
  return std::make_unique<Kind>();
}

}  // namespace hypermatch::detail
