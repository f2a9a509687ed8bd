// What a caller gives to a run, and what comes back.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "hypermatch/core/control.hpp"
#include "hypermatch/core/matching.hpp"
#include "hypermatch/core/parameters.hpp"

namespace hypermatch {

struct Progress {
  double seconds;
  double weight;
  double upper_bound;
  /// The same as `weight`. It is infinitely bad until the minimums have been met.
  double value = 0;
  /// The upper bound on weight, or the lower bound on cost.
  double bound = 0;
};

/// When time goes into `Uncovered::best`, which is otherwise only a greedy matching.
enum class Closest : std::uint8_t { always, unless_proven, never };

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
  /// Edges that must, and that must not, be chosen.
  Edges include{};
  Edges exclude{};
  /// For a build with HYPERMATCH_AUDIT: a valid matching, which no step may rule out.
  std::optional<Edges> witness{};
  Closest closest = Closest::always;
  /// Vertices that `Uncovered::best` leaves short rather than others, where it has the choice.
  std::vector<Vertex> blamed{};
  detail::Parameters parameters{};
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
  /// The same as `weight`: the total of the weights, or of the costs.
  double value = 0;
  /// The optimum lies between this and `upper_bound`. One of the two is `value`, and the other
  /// `bound`.
  double lower_bound = 0;
  double bound = 0;
  /// With a fill: the places used, and a bound on them. `bound` is then on matchings at least as
  /// full.
  std::size_t filled = 0;
  std::size_t most_filled = 0;
};

/// No matching was found that meets the minimums.
class Uncovered : public std::runtime_error {
 public:
  Uncovered(bool is_proven, std::vector<Capacity> lacking, Result closest)
      : std::runtime_error(is_proven ? "the minimums cannot be met"
                                     : "no matching was found that meets the minimums"),
        proven(is_proven),
        shortfalls(std::move(lacking)),
        best(std::move(closest)) {}

  /// Whether there is none.
  bool proven;
  /// By how much each vertex falls short in `best`.
  std::vector<Capacity> shortfalls;
  /// The matching that came closest.
  Result best;
};

}  // namespace hypermatch
