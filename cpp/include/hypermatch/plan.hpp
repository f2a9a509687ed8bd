// The entry point for a problem with rules. The search on its rows finds plans. For bounds and
// proofs, each priority is lowered, solved and then held.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/planning/row_search.hpp"
#include "hypermatch/plans/plan_enumeration.hpp"
#include "hypermatch/plans/plan_lowering.hpp"
#include "hypermatch/plans/plan_witness.hpp"
#include "hypermatch/solve.hpp"

namespace hypermatch {
namespace detail {

class PlanRun {
 public:
  /// The plan is none of `other_than`. The last two are as for `Run`.
  PlanRun(const Hypergraph& graph, const RuleSet& rules, const Options& options,
          const std::vector<Edges>& other_than = {}, Prover* prover = nullptr, bool exact = false)
      : options_(&options),
        prover_(prover),
        exact_(exact),
        control_(control_for(options)),
        reporter_(control_, options.callback, graph.has_costs()),
        problem_(graph, rules, options.include, options.exclude),
        seed_(options.seed) {
    for (const std::int64_t priority : problem_.priorities)
      levels_.push_back({problem_.cheap_bound(priority)});
    problem_.other_than.insert(other_than.begin(), other_than.end());
    if (const Vertex v = options.initial ? overused_vertex(graph, *options.initial) : none;
        v != none)
      refuse("vertex ", v, " is used beyond its capacity");
  }

  Result solve() {
    best_ = problem_.judge(problem_.fitting(options_->initial.value_or(earlier_)));
    if (enumerate_plans(problem_, control_.parameters(), best_)) {
      is_impossible_ = !best_.is_valid();
      most_filled_ = best_.filled;
      for (std::size_t i = 0; i < levels_.size(); ++i)
        levels_[i].bound = levels_[i].optimum = best_.costs[i].value;
      return finish();
    }
    const Parameters& p = control_.parameters();
    const bool is_plain = problem_.has_only_members();
    const double size = problem_.size();
    if (is_plain) {
      solve_priorities(infinity);
    } else if (size <= p.plan_small_size || problem_.is_nearly_linear()) {
      const double wanted = p.plan_lowered_first.of(size);
      solve_priorities(std::min(wanted, 1e9 * p.plan_lowered_paying_share * control_.remaining()));
    }
    if (is_open() && !(is_plain && best_.is_valid())) search_rows();
    if (is_open() && exact_ && !control_.has_time_limit() && !is_plain) solve_priorities(infinity);
    const Closest wanted = options_->closest;
    if (!best_.is_valid() && (!is_impossible_ || wanted == Closest::always)) {
      stage_work_ = p.plan_closest_work;
      come_closer(wanted != Closest::never);
      if (best_.is_valid()) solve_priorities(p.plan_closest_work);
    }
    return finish();
  }

 private:
  /// What is known of one priority's total, among the plans that are as good at all before it.
  struct Level {
    double bound = -infinity;
    /// A total that is proven to be the least, within the solver's tolerance.
    double optimum = -infinity;
  };

  /// How the solver ended on one lowered problem.
  struct Stage {
    Result result;
    bool is_met = false;
    bool is_impossible = false;
    /// Rounding can leave a total of 0 unproven, so the least weight sets a tolerance too.
    double tolerance = 0;
  };

  bool is_proven(std::size_t i) const {
    const double optimum = std::max(levels_[i].bound, levels_[i].optimum);
    return best_.is_valid() && optimum > -infinity &&
           !RoundedTotal{optimum, 0}.is_below(best_.costs[i]);
  }
  bool is_cancelled() const { return control_.reason() > StopReason::time_limit; }

  bool is_optimal() const {
    bool holds = best_.is_valid() && best_.filled == most_filled_;
    for (std::size_t i = 0; i < levels_.size(); ++i) holds = holds && is_proven(i);
    return holds;
  }

  bool is_open() const { return !is_optimal() && !is_impossible_ && !is_cancelled(); }

  /// Rounds of growing length, in which the lowered problem and the search on rows take turns.
  void search_rows() {
    const Parameters& p = control_.parameters();
    const double size = problem_.size();
    const bool is_timed = control_.has_time_limit();
    const double most = earlier_.empty() ? p.plan_most_work : p.plan_mending_work;
    const double whole = is_timed ? 1e9 * control_.remaining()
                                  : std::min({p.plan_budget.of(size), most, p.most_work});
    double amount = whole * (1 - 1 / p.plan_round_growth);
    int rounds = 1;
    for (; rounds < 2 || amount / p.plan_round_growth >= p.plan_first_round.of(size); ++rounds)
      amount /= p.plan_round_growth;
    std::optional<RowSearch> search;
    const auto hear = [&](const Edges* rows, double bound) {
      if (rows != nullptr) offer(*rows);
      raise_bound(bound);
      return is_optimal();
    };
    const auto is_close = [&] {
      const double cost = best_.costs[problem_.level_of(0)].value;
      return best_.is_valid() && cost - lowered_bound_ <= p.plan_lowered_gap * std::abs(cost);
    };
    double share = is_close() ? p.plan_lowered_paying_share : p.plan_lowered_share;
    until_stopped([&] {
      for (; rounds-- > 0 && is_open(); amount *= p.plan_round_growth) {
        if (!search) search.emplace(problem_, seed_, whole, control_, result_.stats, hear);
        const double left = 1e9 * control_.remaining() - 10 * size;
        if (is_timed) amount = rounds == 0 ? left : std::min(amount, left);
        const Plan earlier = best_;
        search->run(best_.edges, (1 - share) * amount, rounds == 0);
        if (is_optimal()) return;
        const Plan before = best_;
        lowered_bound_ = -infinity;
        if (share * amount > p.plan_term_work * size) solve_priorities(share * amount);
        const bool pays =
            !before.is_better_than(earlier) || best_.is_better_than(before) || is_close();
        share =
            pays && lowered_bound_ > -infinity ? p.plan_lowered_paying_share : p.plan_lowered_share;
      }
    });
    ran_out_of_time_ = is_timed && is_open();
  }

  /// For a bound on the cost of all valid plans.
  void raise_bound(double bound) {
    Level& level = levels_[problem_.level_of(0)];
    const double step = problem_.step;
    witness_.check_bound(bound);
    level.bound = std::max(level.bound, step > 0 ? std::ceil(bound / step) * step : bound);
    const double cost = best_.is_valid() ? best_.costs[problem_.level_of(0)].value : infinity;
    reporter_.update(0 - cost, 0 - level.bound);
  }

  /// A priority that is left open gets the time that later ones did not need.
  void solve_priorities(double work) {
    stage_work_ = std::max(work, 0.0);
    for (bool again = true; again; seed_ = mix(seed_ + 1)) {
      bool is_settled = true;
      again = false;
      for (std::size_t i = 0; i < levels_.size() && !is_cancelled(); ++i) {
        const bool is_full = i > 0 || best_.filled == most_filled_;
        if (is_settled && is_full && is_proven(i)) continue;
        if (control_.stopped() && problem_.priorities[i] < 0) break;
        again = solve_priority(i) || again;
        if (!best_.is_valid()) return;
        is_settled = is_settled && is_proven(i) && best_.filled == most_filled_;
      }
      ran_out_of_time_ = again;
      again = again && stage_work_ == infinity && levels_.size() > 1 && !control_.stopped() &&
              control_.remaining() > 0.05 * control_.elapsed();
    }
  }

  /// Returns whether more time would have helped.
  bool solve_priority(std::size_t i) {
    const double share = 1.0 / double(levels_.size() - i);
    const std::optional<Stage> stage = run_stage(problem_.priorities[i], false, share);
    if (!stage) return false;
    is_impossible_ = stage->is_impossible && !best_.is_valid();
    if (!stage->is_met) return false;
    const Result& result = stage->result;
    offer(result.edges);
    if (problem_.priorities[i] == 0) lowered_bound_ = 0 - result.bound;
    if (i == 0) most_filled_ = std::min(most_filled_, result.most_filled);
    if (!best_.is_valid() || best_.filled < result.filled) return false;
    Level& level = levels_[i];
    level.bound = std::max(level.bound, 0 - result.bound);
    if (result.is_optimal || result.bound - result.weight <= stage->tolerance)
      level.optimum = 0 - result.weight;
    if (best_.costs[i].is_below({level.bound, std::abs(level.bound)})) {
      result_.stats["discarded_bounds"] += 1;
      level = {};
    }
    if (problem_.priorities[i] == 0) reporter_.update(0 - best_.costs[i].value, 0 - level.bound);
    return result.stop_reason == StopReason::time_limit;
  }

  /// Breaks the hard rules as little as possible, and `thoroughly` then looks at the rest.
  void come_closer(bool thoroughly) {
    const std::optional<Stage> stage = run_stage(hard_priority, true, 1);
    if (!stage) return;
    offer(stage->result.edges);
    is_impossible_ = is_impossible_ || stage->is_impossible ||
                     (stage->is_met && stage->result.bound < -1e-9 && !best_.is_valid());
    for (const std::int64_t priority : problem_.priorities) {
      if (best_.is_valid() || !thoroughly) return;
      if (const std::optional<Stage> next = run_stage(priority, true, 1)) offer(next->result.edges);
    }
  }

  void offer(const Edges& lowered_edges) {
    Plan plan = problem_.judge(problem_.fitting(lowered_edges));
    if (!plan.is_better_than(best_)) return;
    // A bound holds among the plans that are as good at all earlier priorities.
    for (std::size_t i = 0; best_.is_valid() && i + 1 < levels_.size(); ++i) {
      for (std::size_t j = i + 1; j < levels_.size() && best_.costs[i].is_below(plan.costs[i]); ++j)
        levels_[j] = {problem_.cheap_bound(problem_.priorities[j])};
    }
    best_ = std::move(plan);
  }

  /// Nothing if the run was stopped before the problem was lowered.
  std::optional<Stage> run_stage(std::int64_t priority, bool softened, double share) {
    constexpr double moment = 0.02;  // so that a small problem gets a plan however short the time
    if (is_cancelled() || (softened && control_.stopped() && priority < hard_priority)) return {};
    Parameters limited = options_->parameters;
    if (const double terms = stage_work_ / limited.plan_term_work; terms < infinity)
      limited.lowering_terms = {
          std::min(std::max(terms, 1e4), limited.lowering_terms.of(problem_.size())), 0};
    Control own(
        1, std::max(control_.remaining(), moment), [&] { return is_interrupted(); }, limited);
    std::optional<Lowered> lowered;
    const double start = control_.elapsed();
    until_stopped([&] {
      PlanLowering lowering(problem_, priority, softened, own);
      is_complete_ = lowering.is_complete;
      if (softened || best_.is_valid()) lowering.hold(best_);
      lowered.emplace(lowering.finish());
    });
    result_.stats["lower_seconds"] += control_.elapsed() - start;
    if (!lowered) return {};
    result_.stats["rules_left_out"] = is_complete_ ? 0 : 1;
    if (!is_complete_ && stage_work_ < infinity && best_.is_valid()) return {};
    Options inner = options_for(priority, softened, share);
    if (softened || best_.is_valid() || options_->initial || !earlier_.empty())
      inner.initial = start_for(*lowered);
    if (!softened) inner.witness = witness_.lifted(*lowered, priority, is_complete_, best_);
    Stage stage;
    stage.tolerance = optimality_tolerance * least_weight(lowered->graph);
    try {
      // The prover's work cannot be counted, so it is left out where only work limits the stage.
      Prover* prover = inner.parameters.most_work < infinity ? nullptr : prover_;
      stage.result = run_method(lowered->graph, Auto{}, inner, prover,
                                exact_ && !softened && stage_work_ == infinity);
      stage.is_met = true;
    } catch (Uncovered& failure) {
      stage.result = std::move(failure.best);
      stage.is_impossible = failure.proven;
      if (!best_.is_valid()) offer(stage.result.edges);
    }
    for (const auto& [name, value] : stage.result.stats) result_.stats[name] += value;
    return stage;
  }

  static double least_weight(const Hypergraph& graph) {
    double least = infinity;
    for (Edge e = 0; e < graph.num_edges(); ++e) {
      if (graph.weight(e) != 0) least = std::min(least, std::abs(graph.weight(e)));
    }
    return least < infinity ? least : 0;
  }

  bool is_interrupted() { return control_.stopped() && is_cancelled(); }

  /// After a proof that no plan is valid, the search for the closest has the default call's effort.
  Options options_for(std::int64_t priority, bool softened, double share) {
    Options inner;
    inner.seed = seed_;
    inner.threads = options_->threads;
    inner.parameters = options_->parameters;
    inner.closest = Closest::never;
    const double time = std::max(std::min(control_.remaining(), 1e-9 * stage_work_), 0.0) * share;
    if (control_.has_time_limit() && (!is_impossible_ || time == 0)) inner.time_limit = time;
    if (!inner.time_limit) inner.parameters.most_work = stage_work_ * share;
    has_solution_ =
        softened || stage_work_ < infinity || best_.is_valid() || problem_.graph.has_fill();
    const double give_up_at = control_.elapsed() + control_.parameters().plan_valid_time * time;
    inner.interrupt = [this, give_up_at, is_timed = inner.time_limit.has_value()] {
      if (!is_timed) return control_.stopped();
      return is_interrupted() || (!has_solution_ && control_.elapsed() > give_up_at);
    };
    inner.callback = [this, is_heard = priority == 0 && !softened](const Progress& progress) {
      has_solution_ = has_solution_ || progress.weight > -infinity;
      // With a rule left out, the lowered problem's solutions may be no plans.
      if (is_heard) reporter_.update(is_complete_ ? progress.weight : -infinity, progress.bound);
      return is_cancelled();
    };
    return inner;
  }

  /// The best plan so far, as far as it fits.
  Edges start_for(const Lowered& lowered) const {
    return fitting_edges(lowered.graph, {}, lowered.lifted(best_.edges));
  }

  Result finish() {
    const std::size_t level = problem_.level_of(0);
    const RoundedTotal cost = best_.costs[level];
    double bound = best_.is_valid() ? std::min(levels_[level].bound, cost.value) : -infinity;
    // Sums of fractions were rounded, here and in lowering them.
    if (cost.value != std::floor(cost.value) || bound != std::floor(bound))
      bound -= 1e-13 * (cost.magnitude + std::abs(bound));
    witness_.check_result(best_, bound, is_optimal(), is_impossible_);
    if (ran_out_of_time_) control_.stop(StopReason::time_limit);
    result_.edges = best_.edges;
    result_.filled = best_.filled;
    result_.most_filled = most_filled_;
    conclude(result_, 0 - cost.value, 0 - bound, is_optimal(), control_, reporter_);
    if (best_.is_valid()) return std::move(result_);
    std::vector<Capacity> lacking = shortfalls(problem_.graph, result_.edges);
    throw Uncovered(is_impossible_, std::move(lacking), std::move(result_));
  }

  std::size_t most_places() const {
    const Hypergraph& graph = problem_.graph;
    return graph.has_fill() ? std::size_t(Fill::of_each_vertex(graph).total()) : 0;
  }

  const Options* options_;
  Prover* prover_;
  bool exact_;
  Control control_;
  Reporter reporter_;
  PlanProblem problem_;
  Edges earlier_ = problem_.earlier_rows();
  std::vector<Level> levels_;
  std::uint64_t seed_;
  PlanWitness witness_{problem_, options_->witness};
  Plan best_;
  std::size_t most_filled_ = most_places();
  bool is_impossible_ = false;
  bool ran_out_of_time_ = false;
  bool has_solution_ = false;  // of the lowered problem that is being solved
  bool is_complete_ = true;
  /// What the lowered problems may have of a round of the search, and their own last bound.
  double stage_work_ = infinity;
  double lowered_bound_ = -infinity;
  Result result_;
};

}  // namespace detail

/// The best choice of edges under the rules and the graph's own limits. The value and the bound are
/// those of priority 0, with its penalties. Throws `Uncovered` if it finds no valid plan.
inline Result solve(const Hypergraph& graph, const RuleSet& rules, const Options& options = {}) {
  return detail::PlanRun(graph, rules, options).solve();
}

}  // namespace hypermatch
