// What the phases of one run of the default solver share.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>

#include "hypermatch/core/result.hpp"
#include "hypermatch/solver/state/subproblem.hpp"

namespace hypermatch::detail {

class Prover;

enum class Effort : std::uint8_t {
  light,  // a small problem inside a larger search
  fixed,  // near linear and reproducible
  timed,  // until a proof or the time is up
  exact,  // the same, and the prover always gets its turn
};

struct Context {
  Control* control;
  Stats* stats;  // null inside a task
  Prover* prover;
  Effort effort;
  std::uint64_t seed;
  /// The elapsed time at which an open-ended search hands back to its caller.
  double until = infinity;
  /// Whether the reductions removed much: a sign of the local structure that a prover can use.
  bool structured = false;
  /// Of a fixed effort, where several problems divide one.
  double share = 1;
  /// The elapsed time at which a search that has met no minimums yet hands back to its caller.
  double give_up_at = infinity;

  Closest closest = Closest::always;
  Span<const Vertex> blamed{};
  /// The default solver, for a step that has made a problem of its own. It is never worse than
  /// `start`.
  Answer (*solve)(const Hypergraph&, Answer start, const Context&, const Report&) = nullptr;
  /// Whether the problem is already the core of a larger input.
  bool is_core = false;
  /// Whether the problem is already a window on larger counts.
  bool is_window = false;
  /// A search ends after its `share` of this work, and adds the work that it did to `work_done`.
  double most_work = control->parameters().most_work;
  double* work_done = nullptr;

  const Parameters& parameters() const { return control->parameters(); }
  /// For a problem that a task solves, on whichever thread.
  Context nested(Effort inner_effort, std::uint64_t inner_seed) const {
    Context inner{control, nullptr, nullptr, inner_effort, inner_seed, until};
    inner.solve = solve;
    return inner;
  }
  /// The same effort, within this share of the time that is left.
  Context within(double share_of_time) const {
    Context inner = *this;
    inner.until = control->elapsed() + share_of_time * time_left();
    return inner;
  }

  /// A fixed effort, within this share of the time that is left.
  Context fixed(double share_of_time) const {
    Context inner = within(share_of_time);
    inner.effort = Effort::fixed;
    return inner;
  }
  bool open_ended() const { return effort >= Effort::timed; }
  double time_left() const { return std::min(control->remaining(), until - control->elapsed()); }
};

/// Adds the time for which it lives to a phase's entry in the statistics.
class PhaseTimer {
 public:
  PhaseTimer(const Context& context, const char* phase)
      : control_(context.control),
        total_(context.stats != nullptr ? &(*context.stats)[std::string(phase) + "_seconds"]
                                        : nullptr),
        start_(control_->clock()) {}
  PhaseTimer(const PhaseTimer&) = delete;
  PhaseTimer(PhaseTimer&&) = delete;
  PhaseTimer& operator=(const PhaseTimer&) = delete;
  PhaseTimer& operator=(PhaseTimer&&) = delete;
  ~PhaseTimer() {
    if (total_ != nullptr) *total_ += control_->clock() - start_;
  }

 private:
  const Control* control_;
  double* total_;
  double start_;
};

}  // namespace hypermatch::detail
