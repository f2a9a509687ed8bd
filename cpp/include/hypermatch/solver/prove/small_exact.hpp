// The exact solver for a small problem, on one thread and within a limit of work.
#pragma once

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/solver/price/relaxation.hpp"
#include "hypermatch/solver/prove/branch_and_bound.hpp"

namespace hypermatch::detail {

/// The relaxation with all the edges that a matching of weight `target` could hold, by
/// `certificate`.
inline LinearProgram root_node(LinearProgram lp, const Certificate& certificate, double target) {
  const Hypergraph& graph = *lp.graph;
  std::vector<bool> present(graph.num_edges(), false);
  for (std::size_t j = lp.rows(); j < lp.size(); ++j) present[lp.columns->edge(j)] = true;
  const double least = least_reduced_cost(target, certificate.total());
  Edges added;
  for (Edge e = 0; e < graph.num_edges(); ++e) {
    if (present[e] || graph.weight(e) <= useless_weight(graph)) continue;
    if (reduced_cost(graph, certificate.prices().data(), e) >= least) added.push_back(e);
  }
  lp.rebuild(added);
  // With their full noise, edges that tie at the optimum would all enter, and the method start
  // over.
  for (std::size_t j = lp.rows(); j < lp.size(); ++j) {
    const Edge e = lp.columns->edge(j);
    const double room =
        present[e] ? infinity : std::max(-reduced_cost(graph, lp.prices.data(), e), 0.0);
    if (room < 2 * lp.noise)
      lp.weight[j] = graph.weight(e) + (lp.weight[j] - graph.weight(e)) * room / (2 * lp.noise);
  }
  if (const Witness witness(graph); witness)
    AuditLog::record("root node", !witness.reaches(target) || lp.allows(witness));
  return lp;
}

/// The bound that holds once no matching reaches `target`.
inline double bound_below(double target, const Grain& grain) {
  return grain.step() > 0 ? grain.floor(std::nextafter(target, -infinity)) : target;
}

struct ExactResult {
  /// The best matching found that reaches the target.
  std::optional<Edges> edges;
  /// Infinite unless the search ended.
  double bound = infinity;
  double work = 0;
};

struct ExactEffort {
  double most_work;
  /// Whether the target may be far below the optimum. The search then first looks only near the
  /// relaxation's value, where few edges count.
  bool in_levels;
};

/// Looks for the best matching of weight `target` or more.
HYPERMATCH_SEPARABLE
ExactResult solve_exactly(const Hypergraph& graph, double target, const ExactEffort& effort,
                          Control& control) {
  const Grain grain(graph);
  const Incidence incidence(graph, control);
  Relaxation relaxation(graph, incidence, grain.step(), control);
  relaxation.run_simplex({0, effort.most_work});
  ExactResult result;
  result.work = relaxation.work + 20 * double(graph.num_pins()) + 2000;
  if (relaxation.infeasible) result.bound = -infinity;
  if (!relaxation.lp) return result;
  const Certificate certificate =
      certify(graph, relaxation.prices, Components(graph, false, control), control);
  const PseudoCosts nothing_learnt;
  BranchAndBound search(grain.step(), {2, 10, 1}, nothing_learnt, control);
  const auto spent = [&] { return static_cast<double>(search.simplex.meter().spent()); };
  double reach = infinity;
  if (effort.in_levels)
    reach = 2 * std::max(typical_reduced_cost(
                             graph, reduced_costs(graph, relaxation.prices.data(), control)),
                         grain.step());
  constexpr int most_levels = 8;
  for (int level = 1; search.open.empty() && result.bound == infinity; ++level, reach *= 2) {
    const bool last = level == most_levels || certificate.total() - 2 * reach <= target;
    search.target = last ? target : grain.floor(certificate.total() - reach);
    if (grain.round_down(certificate.total()) >= search.target)
      search.open.push_back(root_node(*relaxation.lp, certificate, search.target));
    search.run(effort.most_work - relaxation.work - spent());
    if (search.open.empty() && (last || search.found))
      result.bound = bound_below(search.target, grain);
  }
  Witness(graph).check_bound("small exact solver", result.bound);
  result.edges = std::move(search.found);
  result.work += spent();
  return result;
}

/// Improves `answer`, and proves it if that takes no more than `most_work`. Returns the work done.
inline double close_exactly(const Hypergraph& graph, Answer& answer, double most_work,
                            Control& control) {
  const double target =
      answer.weight > -infinity ? better_than(graph, answer.edges, Grain(graph).step()) : -infinity;
  ExactResult result = solve_exactly(graph, target, {most_work, true}, control);
  answer.bound = std::min(answer.bound, result.bound);
  if (!result.edges) return result.work;
  answer.weight = total_weight(graph, *result.edges);
  answer.edges = std::move(*result.edges);
  return result.work;
}

}  // namespace hypermatch::detail
