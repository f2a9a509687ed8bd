// The witness check for a problem with rules; see `core/witness.hpp`.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>

#include "hypermatch/core/witness.hpp"
#include "hypermatch/lowering/lowered.hpp"
#include "hypermatch/plans/plan_problem.hpp"

namespace hypermatch::detail {

/// Without a witness that is a valid plan, every check passes.
class PlanWitness {
 public:
  PlanWitness(const PlanProblem& problem, const std::optional<Edges>& rows) : problem_(&problem) {
    if (rows && !audited) refuse("a witness needs a build with HYPERMATCH_AUDIT");
    if (rows) plan_ = problem.judge(problem.fitting(*rows));
  }

  /// The witness must be a solution of the lowered problem, and cost the same there. That holds
  /// only if it is as good as `best` at the priorities that are held.
  std::optional<Edges> lifted(const Lowered& lowered, std::int64_t priority, bool is_complete,
                              const Plan& best) const {
    const std::size_t level = problem_->level_of(priority);
    if (!plan_.is_valid() || !is_as_good(best, level)) return {};
    Edges edges = lowered.lifted(plan_.edges);
    const RoundedTotal& own = plan_.costs[level];
    const RoundedTotal stated{0 - total_weight(lowered.graph, edges),
                              total_magnitude(lowered.graph, edges)};
    AuditLog::record("lowering", is_feasible(lowered.graph, edges) && !own.is_below(stated) &&
                                     !(is_complete && stated.is_below(own)));
    return edges;
  }

  /// For a bound from the lines, which give one only where there is a single objective.
  void check_bound(double bound) const {
    if (plan_.is_valid() && bound > -infinity)
      AuditLog::record("lines", !plan_.costs[0].is_below({bound, 0}));
  }

  void check_result(const Plan& best, double bound, bool is_optimal, bool is_impossible) const {
    if (!plan_.is_valid()) return;
    AuditLog::record("no valid plan", !is_impossible);
    const std::size_t level = problem_->level_of(0);
    if (best.is_valid() && plan_.filled >= best.filled && is_as_good(best, level))
      AuditLog::record("plan's bound", !plan_.costs[level].is_below({bound, 0}));
    if (!is_optimal) return;
    Plan tolerant = plan_;
    for (RoundedTotal& total : tolerant.costs) total.magnitude *= 1e4;
    AuditLog::record("plan's proof", !tolerant.is_better_than(best));
  }

 private:
  bool is_as_good(const Plan& best, std::size_t levels) const {
    for (std::size_t i = 0; i < levels && best.is_valid(); ++i) {
      if (best.costs[i].value < plan_.costs[i].value) return false;
    }
    return true;
  }

  const PlanProblem* problem_;
  Plan plan_;
};

}  // namespace hypermatch::detail
