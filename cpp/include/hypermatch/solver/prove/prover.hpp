// The door to an exact solver outside the engine; the Python package puts HiGHS behind it.
#pragma once

#include <cstddef>
#include <vector>

#include "hypermatch/solver/state/subproblem.hpp"

namespace hypermatch::detail {

/// Works beside the engine, on one problem after another. Called from the run's own thread only.
class Prover {
 public:
  struct Task {
    const Hypergraph* graph;
    Edges start;
    double step;  // between possible totals, or 0
  };
  /// A matching (perhaps empty) and a bound for one task, with room for the solver's tolerances.
  struct Finding {
    std::size_t task;
    Edges edges;
    double bound;
  };

  Prover() = default;
  Prover(const Prover&) = delete;
  Prover(Prover&&) = delete;
  Prover& operator=(const Prover&) = delete;
  Prover& operator=(Prover&&) = delete;
  virtual ~Prover() = default;

  /// With `brief`, each task gets a fixed amount of work, so that the outcome is reproducible.
  virtual void begin(const std::vector<Task>& tasks, bool brief) = 0;
  /// Waits up to `seconds` for news. Returns false once all tasks have ended.
  virtual bool collect(double seconds, std::vector<Finding>& findings) = 0;
  virtual void cancel() = 0;
};

}  // namespace hypermatch::detail
