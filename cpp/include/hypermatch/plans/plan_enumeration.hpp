// Tries every choice of a few rows on the rules themselves, so it is exact whatever their numbers.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "hypermatch/plans/plan_problem.hpp"

namespace hypermatch::detail {

/// Makes `best` the best plan, or the closest if none is valid. Returns false if there are too
/// many.
inline bool enumerate_plans(const PlanProblem& problem, const Parameters& parameters, Plan& best) {
  const Hypergraph& graph = problem.graph;
  const std::vector<bool> included = membership(problem.include, graph.num_edges());
  Edges open;
  for (Edge e = 0; e < graph.num_edges(); ++e) {
    if (!included[e] && graph.weight(e) != forbidden) open.push_back(e);
    if (double(open.size()) > parameters.plan_enumeration_rows) return false;
  }
  if (std::ldexp(problem.size(), int(open.size())) > parameters.plan_enumeration_work) return false;
  for (std::uint64_t choice = 0; choice < std::uint64_t{1} << open.size(); ++choice) {
    Edges wanted;
    for (std::size_t i = 0; i < open.size(); ++i) {
      if ((choice >> i & 1U) != 0) wanted.push_back(open[i]);
    }
    Edges edges = problem.fitting(wanted);
    if (edges.size() < wanted.size() + problem.include.size()) continue;
    if (Plan plan = problem.judge(std::move(edges)); plan.is_better_than(best))
      best = std::move(plan);
  }
  return true;
}

}  // namespace hypermatch::detail
