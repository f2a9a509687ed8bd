// What the phases of one run of the default solver share.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>

#include "hypermatch/core/result.hpp"

namespace hypermatch::detail {

class Prover;

enum class Effort : std::uint8_t {
  light,  // a neighbourhood inside a larger search
  fixed,  // near linear and reproducible
  timed,  // until a proof or the time is up
  exact,  // the same, and the prover always gets its turn
};

struct Context {
  Control* control;
  Stats* stats;  // null inside a neighbourhood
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
  Parameters parameters{};

  /// A fixed effort, within this share of the time that is left.
  Context fixed(double share_of_time) const {
    Context inner = *this;
    inner.effort = Effort::fixed;
    inner.until = control->elapsed() + share_of_time * time_left();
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
        start_(now()) {}
  PhaseTimer(const PhaseTimer&) = delete;
  PhaseTimer(PhaseTimer&&) = delete;
  PhaseTimer& operator=(const PhaseTimer&) = delete;
  PhaseTimer& operator=(PhaseTimer&&) = delete;
  ~PhaseTimer() {
    if (total_ != nullptr) *total_ += now() - start_;
  }

 private:
  double now() const { return control_->elapsed() - (control_->span ? control_->span->saving : 0); }

  const Control* control_;
  double* total_;
  double start_;
};

}  // namespace hypermatch::detail
