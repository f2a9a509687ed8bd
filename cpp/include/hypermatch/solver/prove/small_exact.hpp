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
  const double least = least_surplus(target, certificate.total);
  Edges added;
  for (Edge e = 0; e < graph.num_edges(); ++e) {
    if (present[e] || graph.weight(e) <= useless_weight(graph)) continue;
    if (surplus(graph, certificate.prices.data(), e) >= least) added.push_back(e);
  }
  lp.rebuild(added);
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

/// Looks for the best matching of weight `target` or more.
inline ExactResult solve_exactly(const Hypergraph& graph, double target, double most_work,
                                 const BranchingEffort& effort, Control& control) {
  const Grain grain(graph);
  const Incidence incidence(graph, control);
  Relaxation relaxation(graph, incidence, grain.step(), control);
  relaxation.run_simplex({0, most_work});
  ExactResult result;
  result.work = relaxation.work + 20 * double(graph.num_pins()) + 2000;
  if (relaxation.infeasible) result.bound = -infinity;
  if (!relaxation.lp) return result;
  const Certificate certificate =
      certify(graph, relaxation.prices, Components(graph, false, control), control);
  const PseudoCosts nothing_learnt;
  BranchAndBound search(grain.step(), effort, nothing_learnt, control);
  search.target = target;
  if (grain.round_down(certificate.total) >= target)
    search.open.push_back(root_node(std::move(*relaxation.lp), certificate, target));
  search.run(most_work - relaxation.work);
  result.edges = std::move(search.found);
  if (search.open.empty()) result.bound = bound_below(search.target, grain);
  result.work += static_cast<double>(search.simplex.meter().spent());
  return result;
}

}  // namespace hypermatch::detail
