// What a caller gives to a run, and what comes back.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>

#include "hypermatch/core/control.hpp"
#include "hypermatch/core/matching.hpp"

namespace hypermatch {

struct Progress {
  double seconds;
  double weight;
  double upper_bound;
};

struct Options {
  /// Without one, the effort is fixed and the result does not depend on `threads`.
  std::optional<double> time_limit;
  std::uint64_t seed = 0;
  /// 0 follows OMP_NUM_THREADS, or else the CPUs that the process may use.
  int threads = 0;
  /// A matching that the result is never worse than.
  std::optional<Edges> initial;
  /// Sees each better weight or bound, on the calling thread. Returning true stops the run.
  std::function<bool(const Progress&)> callback;
  /// Asked about every 20 ms, on the calling thread. Returning true stops the run. Must not throw.
  std::function<bool()> interrupt;
};

/// Counts, and times in the entries whose names end in "_seconds".
using Stats = std::map<std::string, double>;

struct Result {
  Edges edges;  // sorted
  double weight = 0;
  double upper_bound = 0;
  bool is_optimal = false;
  StopReason stop_reason = StopReason::finished;
  Stats stats;
};

}  // namespace hypermatch
