// Depth-first branch and bound on the linear relaxation. A node is dropped only for a bound or a
// ray that is checked from its prices, so rounding can lose a proof but never make a false one.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "hypermatch/solver/price/column_generation.hpp"
#include "hypermatch/solver/prove/branching_rule.hpp"
#include "hypermatch/solver/state/subproblem.hpp"

namespace hypermatch::detail {

/// How hard a node looks for the best question.
struct BranchingEffort {
  /// The questions that are tried by solving both sides, and the pivots that each side gets.
  std::size_t trials = 8;
  std::size_t pivots = 25;
  /// A question that has been tried this often is judged by its record.
  double reliable = 2;
};

class BranchAndBound {
 public:
  /// `learnt` is read beside this search's own records.
  BranchAndBound(double step, const BranchingEffort& effort, const PseudoCosts& learnt,
                 Control& control)
      : simplex(control), step_(step), effort_(effort), learnt_(&learnt) {}

  /// Only a matching of at least this weight is looked for. Each find raises it.
  double target = -infinity;
  std::optional<Edges> found;
  /// The nodes still to be searched. Once there are none, no matching reaches `target`.
  std::vector<LinearProgram> open;
  PseudoCosts records;
  DualSimplex simplex;
  std::size_t nodes = 0;
  /// The portions of the nodes that have been closed.
  double closed = 0;

  /// If this is stopped, a node is lost, and with it the proof.
  void run(double work) {
    const double end = static_cast<double>(simplex.meter().spent()) + work;
    while (!open.empty() && static_cast<double>(simplex.meter().spent()) < end) {
      LinearProgram lp = std::move(open.back());
      open.pop_back();
      // A node may need many pivots, and must not outlast the task.
      constexpr std::size_t run = 100;
      const bool unfinished = simplex.solve(lp, cutoff(lp), run) == LpStatus::unfinished;
      lp.pivots += unfinished ? run : 0;
      if (unfinished && lp.pivots < SimplexRule::most_pivots(lp)) {
        open.push_back(std::move(lp));
        continue;
      }
      lp.pivots = 0;
      ++nodes;
      if constexpr (audited) witness_ = Witness(*lp.graph);
      watched_ = witness_ && lp.allows(witness_);
      const std::size_t first_child = open.size();
      const double portion = std::exchange(lp.portion, lp.portion / 2);
      visit(lp);
      closed += first_child == open.size() ? portion : 0;
      check_witness(first_child == open.size() ? "pruned node" : "branching", [&] {
        return std::any_of(open.begin() + static_cast<std::ptrdiff_t>(first_child), open.end(),
                           [&](const LinearProgram& child) { return child.allows(witness_); });
      });
    }
  }

 private:
  double cutoff(const LinearProgram& lp) const { return target - lp.noise * double(lp.rows() + 1); }

  template <class Kept>
  void check_witness(std::string_view step, const Kept& kept) const {
    if (witness_) AuditLog::record(step, !watched_ || !witness_.reaches(target) || kept());
  }

  void visit(LinearProgram& lp) {
    std::vector<Branch> branches;
    double bound = infinity;
    for (bool careful = false;; careful = true) {
      const LpStatus status =
          simplex.solve(lp, careful ? -infinity : cutoff(lp), SimplexRule::most_pivots(lp));
      simplex.meter().spend(2 * lp.columns->num_pins());
      if (status == LpStatus::infeasible && lp.bound_from(simplex.ray(), 0, reduced_costs_) < 0)
        return;
      if (status == LpStatus::optimal) branches = fractional_branches(lp);
      if (status == LpStatus::optimal && branches.empty()) offer(lp, true);
      bound = lp.bound_from(lp.prices.data(), 1, reduced_costs_);
      if (bound < target || bound == -infinity) return;
      if (careful || !branches.empty()) break;
      lp.remove_noise();
    }
    std::size_t live = 0;
    const bool amounts = lp.graph->has_quantities();
    for (std::size_t j = lp.rows(); j < lp.size(); ++j) {
      // The bound counted no negative reduced cost, which a matching with this edge would bear.
      if (lp.side[j] > 0 && reduced_costs_[j] < 0 && bound + reduced_costs_[j] < target)
        lp.fix(j, 0);
      // Many edges share a vertex with quantities, so many are too good to be left out.
      if (amounts && lp.side[j] < 0 && reduced_costs_[j] > 0 &&
          bound - reduced_costs_[j] * (1 - 1e-12) < target)
        lp.fix(j, 1);
      live += (amounts ? lp.is_free(j) : lp.upper[j] > 0) ? 1 : 0;
    }
    check_witness("fixing in a node", [&] { return lp.allows(witness_); });
    if (!branches.empty() && 5 * (live + lp.rows()) < 4 * lp.size()) {
      lp.rebuild({});
      simplex.meter().spend(4 * lp.columns->num_pins());
      branches = fractional_branches(lp);
    }
    if (branches.empty()) {
      split_blindly(lp);
    } else {
      split(lp, branches);
    }
  }

  /// Takes the relaxation's edges, or else the fixed ones, if they are a better matching.
  void offer(const LinearProgram& lp, bool solved) {
    Edges edges = lp.settled;
    if (solved) {
      lp.for_each_used([&](std::uint32_t j, double value) {
        if (value > 0.5) edges.push_back(lp.columns->edge(j));
      });
    }
    for (std::size_t j = lp.rows(); !solved && j < lp.size(); ++j) {
      if (lp.lower[j] > 0) edges.push_back(lp.columns->edge(j));
    }
    if (total_weight(*lp.graph, edges) < target || !is_feasible(*lp.graph, edges)) return;
    target = better_than(*lp.graph, edges, step_);
    found = std::move(edges);
  }

  /// Rounding keeps the node open. Fixing the weightiest edge takes the most doubt out of the
  /// bound.
  void split_blindly(LinearProgram& lp) {
    std::uint32_t chosen = none;
    const auto doubt = [&](std::uint32_t j) {
      return std::pair(reduced_costs_[j] > 0, std::abs(lp.graph->weight(lp.columns->edge(j))));
    };
    for (auto j = static_cast<std::uint32_t>(lp.rows()); j < lp.size(); ++j) {
      if (lp.is_free(j) && (chosen == none || doubt(j) > doubt(chosen))) chosen = j;
    }
    if (chosen == none) {
      offer(lp, false);
      return;
    }
    open.push_back(lp);
    open.back().fix(chosen, 0);
    lp.fix(chosen, 1);
    for (const Vertex v : lp.columns->pins(chosen)) {
      for (const std::uint32_t j : lp.columns->row(v)) {
        if (lp.is_single(v) && lp.is_free(j)) lp.fix(j, 0);
      }
    }
    open.push_back(std::move(lp));
  }

  PseudoCosts::Record record_of(std::uint64_t key) const {
    PseudoCosts::Record record = records.of(key);
    record.add(learnt_->of(key));
    return record;
  }

  /// Reliability branching: the questions are ranked by their records, and the best few are tried.
  void split(LinearProgram& lp, std::vector<Branch>& branches) {
    PseudoCosts::Record usual = records.all();
    usual.add(learnt_->all());
    const double least = 1e-3 * (usual.no + usual.yes) / (usual.count + 1) + lp.noise + 1e-150;
    const auto product = [&](double no, double yes) { return (no + least) * (yes + least); };
    for (Branch& branch : branches) {
      PseudoCosts::Record record = record_of(branch.key(lp));
      if (record.count == 0) record = usual.count > 0 ? usual : PseudoCosts::Record{1, 1, 1};
      branch.score = product(record.no / record.count * branch.share,
                             record.yes / record.count * (1 - branch.share));
    }
    simplex.meter().spend(200 * branches.size());
    std::stable_sort(branches.begin(), branches.end(),
                     [](const Branch& a, const Branch& b) { return a.score > b.score; });
    if (lp.inverse.age() > effort_.pivots / 2) simplex.refresh(lp);

    std::optional<LinearProgram> no;
    std::optional<LinearProgram> yes;
    const Branch* best = nullptr;
    double most = -1;
    bool best_was_tried = false;
    for (std::size_t i = 0, trials = 0;
         i < branches.size() && trials < effort_.trials && i < 4 * effort_.trials; ++i) {
      const Branch& branch = branches[i];
      const bool tried = record_of(branch.key(lp)).count < effort_.reliable;
      double score = branch.score;
      if (tried) score = try_both(lp, branch, product);
      trials += tried ? 1 : 0;
      if (score <= most) continue;
      most = score;
      best = &branch;
      best_was_tried = tried;
      if (tried) {
        std::swap(no, trial_no_);
        std::swap(yes, trial_yes_);
      }
      if (score == infinity) break;
    }
    if (!best_was_tried) {
      try_both(lp, best != nullptr ? *best : branches[0], product);
      std::swap(no, trial_no_);
      std::swap(yes, trial_yes_);
    }
    // Saying yes leads to a matching sooner, unless it costs much more.
    const bool yes_first =
        lp.objective - yes->objective <= 2 * (lp.objective - no->objective) + least;
    open.push_back(std::move(yes_first ? *no : *yes));
    open.push_back(std::move(yes_first ? *yes : *no));
  }

  /// Infinite if one side ends at once.
  template <class Product>
  double try_both(const LinearProgram& lp, const Branch& branch, const Product& product) {
    bool ends = false;
    const auto loss = [&](std::optional<LinearProgram>& side, bool answer) {
      side = lp;
      simplex.meter().spend(3 * lp.size());
      branch.apply(*side, answer);
      const LpStatus status = simplex.solve(*side, cutoff(lp), effort_.pivots);
      ends = ends || status == LpStatus::infeasible || status == LpStatus::cut_off;
      return std::max(lp.objective - side->objective, 0.0);
    };
    const double no = loss(trial_no_, false);
    const double yes = loss(trial_yes_, true);
    records.add(branch.key(lp), {no / branch.share, yes / (1 - branch.share), 1});
    return ends ? infinity : product(no, yes);
  }

  Witness witness_;
  bool watched_ = false;  // whether it is in the node at hand
  double step_;
  BranchingEffort effort_;
  const PseudoCosts* learnt_;
  Array<double> reduced_costs_;
  std::optional<LinearProgram> trial_no_;
  std::optional<LinearProgram> trial_yes_;
};

}  // namespace hypermatch::detail
