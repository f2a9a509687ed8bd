// The entry point: run one method, and put its result together.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <variant>

#include "hypermatch/core/bounds.hpp"
#include "hypermatch/core/progress.hpp"
#include "hypermatch/heuristics/bipartite_reduction.hpp"
#include "hypermatch/heuristics/greedy.hpp"
#include "hypermatch/heuristics/karp_sipser_mindegree.hpp"
#include "hypermatch/heuristics/karp_sipser_scaling.hpp"
#include "hypermatch/heuristics/local_search.hpp"
#include "hypermatch/solver/closest.hpp"
#include "hypermatch/solver/construct/textbook.hpp"
#include "hypermatch/solver/improve/swaps.hpp"

namespace hypermatch {

using Method = std::variant<Auto, Greedy, KarpSipser, KarpSipserScaling, KarpSipserMindegree,
                            BipartiteReduction, LocalSearch>;

namespace detail {

class Run {
 public:
  /// With `exact`, the default solver goes on until `prover` has closed the gap.
  Run(const Hypergraph& graph, const Options& options, Prover* prover = nullptr, bool exact = false)
      : witnessed_(with_witness(graph, options)),
        graph_(witnessed_ ? &*witnessed_ : &graph),
        options_(&options),
        prover_(prover),
        exact_(exact),
        control_(control_for(options)),
        reporter_(control_, options.callback, graph.has_costs()),
        grain_(graph) {}

  Result solve(const Method& method) {
    check_minimums(*graph_);
    check_fill(*graph_);
    for (const Vertex v : options_->blamed) {
      if (v >= graph_->num_vertices()) refuse("blamed names vertex ", v, ", which does not exist");
    }
    if (const char* goal = further_goal()) {
      if (!std::holds_alternative<Auto>(method))
        refuse("the paper's heuristics cannot handle ", goal, "; use the method 'auto' or 'exact'");
      return solve_all_goals();
    }
    std::visit([&](const auto& settings) { check(settings); }, method);
    best_.bound = grain_.round_down(cheap_bound(*graph_));
    if (options_->initial) {
      check_initial();
      keep(completed(*graph_, *options_->initial, control_));
    }
    if (control_.has_time_limit() || std::holds_alternative<Auto>(method))
      begin_with_fallback(method);
    if (graph_->num_edges() > 0 &&
        (control_.reason() == StopReason::finished || std::holds_alternative<Auto>(method))) {
      std::visit([&](const auto& settings) { run(settings); }, method);
    }
    result_.edges = std::move(best_.edges);
    sort_edges(result_.edges, graph_->num_edges());
    const double weight = total_weight(*graph_, result_.edges);
    Witness(*graph_).check_bound("result", best_.bound);
    conclude(result_, weight, best_.bound, grain_.proves(weight, best_.bound), control_, reporter_);
    return std::move(result_);
  }

 private:
  static std::optional<Hypergraph> with_witness(const Hypergraph& graph, const Options& options) {
    if (!options.witness) return std::nullopt;
    if (!audited) refuse("a witness needs a build with HYPERMATCH_AUDIT");
    verify(graph, *options.witness);
    Hypergraph copy = graph;
    Witness::attach(copy, *options.witness);
    return copy;
  }

  const char* further_goal() const {
    if (graph_->has_quantities()) return "quantities or budgets";
    if (graph_->has_costs()) return "costs";
    if (graph_->has_minimums()) return "cover or minimums";
    if (graph_->has_fill()) return "fill";
    return options_->include.empty() && options_->exclude.empty() ? nullptr : "include or exclude";
  }

  void check_initial() const {
    const Vertex v = overused_vertex(*graph_, *options_->initial);
    if (v != none) refuse("vertex ", v, " is used beyond its capacity");
  }

  Context context(bool trust_prover) {
    return context_for(*options_, control_, result_.stats, trust_prover ? prover_ : nullptr,
                       exact_);
  }

  Result solve_all_goals() {
    const Edges& include = options_->include;
    std::optional<Hypergraph> copy;
    if (!include.empty() || !options_->exclude.empty())
      copy = restricted(*graph_, include, options_->exclude);
    const Hypergraph& rest = copy ? *copy : *graph_;
    if (options_->initial) check_initial();
    // A stopped run still makes some passes to state and postsolve its best.
    constexpr double finishing_seconds_per_pin = 2e-8;
    control_.reserve(finishing_seconds_per_pin * double(rest.num_pins()));
    const double offset = total_weight(*graph_, include);
    const bool exact = Grain(*graph_, forbidden).step() > 0;
    const auto postsolve_bound = [&](double bound) {
      if (include.empty() || std::isinf(bound) || exact) return offset + bound;
      return offset + bound + 0x1p-48 * (total_magnitude(*graph_, include) + std::abs(bound));
    };
    Goals goals{{{}, -infinity}, {}};
    if (options_->initial) goals.closest = serve_greedily(rest, *options_->initial);
    // It can spare the search for a way to pack bins. Elsewhere it is only a last resort.
    const bool has_bins = rest.has_quantities() &&
                          few_with_amounts(rest, control_.parameters()).empty() &&
                          (rest.has_minimums() || rest.has_fill() || !rest.has_weights());
    const bool greedy_first = control_.has_time_limit() || has_bins;
    if (greedy_first) run_pass<TextbookGreedy>(rest, goals.closest);
    const auto search = [&](bool trust) {
      const Edges start = goals.answer.weight > -infinity ? goals.answer.edges : goals.closest;
      goals = solve_goals(rest, start, context(trust), [&](double weight, double bound) {
        reporter_.update(offset + weight, postsolve_bound(bound));
      });
    };
    with_true_bound(goals.answer.weight, goals.answer.bound, control_, reporter_, result_.stats,
                    search);
    if (!greedy_first && goals.answer.weight == -infinity && goals.answer.bound > -infinity) {
      run_pass<TextbookGreedy>(rest, goals.closest);
      if (is_feasible(rest, goals.closest))
        with_true_bound(goals.answer.weight, goals.answer.bound, control_, reporter_, result_.stats,
                        search);
    }
    if (Answer& answer = goals.answer;
        answer.weight > -infinity &&
        (!is_settled(rest, answer) ||
         double(count_filled(rest, answer.edges)) < goals.most_filled)) {
      if (!greedy_first) run_pass<TextbookGreedy>(rest, answer.edges);
      run_pass<Swaps>(rest, answer.edges);
      answer.weight = total_weight(rest, answer.edges);
    }
    const bool met = goals.answer.weight > -infinity;
    if (const Witness witness(rest); witness) {
      const std::size_t filled = count_filled(rest, witness.edges);
      if (!met)
        witness.check_bound("Uncovered.proven",
                            goals.answer.bound == -infinity ? -infinity : infinity);
      if (met) AuditLog::record("most filled", double(filled) <= goals.most_filled);
      if (met && filled >= count_filled(rest, goals.answer.edges))
        witness.check_bound("result", goals.answer.bound);
    }
    result_.edges = met ? goals.answer.edges : goals.closest;
    const bool value_proven = met && is_settled(rest, goals.answer);
    const std::size_t unfilled =
        met ? static_cast<std::size_t>(goals.most_filled) - count_filled(*graph_, result_.edges)
            : 0;
    result_.edges.insert(result_.edges.end(), include.begin(), include.end());
    sort_edges(result_.edges, graph_->num_edges());
    result_.filled = count_filled(*graph_, result_.edges);
    result_.most_filled = result_.filled + unfilled;
    conclude(result_, total_weight(*graph_, result_.edges),
             met ? postsolve_bound(goals.answer.bound) : infinity, value_proven && unfilled == 0,
             control_, reporter_);
    if (met) return std::move(result_);
    std::vector<Capacity> lacking = shortfalls(*graph_, result_.edges);
    throw Uncovered(goals.answer.bound == -infinity, std::move(lacking), std::move(result_));
  }

  void require_plain(const char* name, bool table) const {
    const char* obstacle = nullptr;
    if (table && graph_->num_parts() < 2) obstacle = "a table of one column";
    if (table && graph_->num_parts() == 0) obstacle = "sets from one pool";
    if (graph_->has_capacities()) obstacle = "capacities";
    if (graph_->has_weights()) obstacle = "weights";
    if (obstacle == nullptr || graph_->num_edges() == 0) return;
    refuse(name, " cannot handle ", obstacle, "; use the method 'auto' or 'greedy'");
  }
  static void check(const Auto& /*settings*/) {}
  static void check(const Greedy& /*settings*/) {}
  void check(const KarpSipser& /*settings*/) const { require_plain("karp-sipser", true); }
  void check(const KarpSipserScaling& /*settings*/) const {
    require_plain("karp-sipser-scaling", true);
  }
  void check(const KarpSipserMindegree& /*settings*/) const {
    require_plain("karp-sipser-mindegree", true);
  }
  void check(const BipartiteReduction& /*settings*/) const {
    require_plain("bipartite-reduction", true);
  }
  void check(const LocalSearch& /*settings*/) const { require_plain("local-search", false); }

  /// One pass gives the default solver a result however soon it is stopped. It also shows how long
  /// a stopped method will need to finish its matching; with less time than that, none starts.
  void begin_with_fallback(const Method& method) {
    const double start = control_.elapsed();
    Edges edges = completed(*graph_, {}, control_);
    // A short pass mostly measures the start of the threads.
    constexpr double most_seconds_per_pin = 1e-8;
    const double pass = control_.elapsed() - start;
    const double needed =
        pass > 0.005 ? 4 * pass
                     : std::min(4 * pass, most_seconds_per_pin * double(graph_->num_pins()));
    const bool too_late = control_.remaining() < needed;
    control_.reserve(needed);
    if (too_late) control_.stop(StopReason::time_limit);
    if (too_late || std::holds_alternative<Auto>(method)) keep(std::move(edges));
  }

  void keep(Edges edges) {
    const double weight = total_weight(*graph_, edges);
    if (weight > best_.weight) {
      best_.edges = std::move(edges);
      best_.weight = weight;
    }
    reporter_.update(best_.weight, best_.bound);
  }

  template <class Attempt>
  void best_of(int runs, const Attempt& attempt) {
    if (runs < 1) refuse("runs must be at least 1");
    for (int i = 0; i < runs && (i == 0 || (!proven() && !control_.stopped())); ++i) {
      Stats stats;
      const double before = best_.weight;
      keep(attempt(Random(options_->seed, static_cast<std::uint64_t>(i)), stats));
      if (i == 0 || best_.weight > before) result_.stats = std::move(stats);
    }
  }
  bool proven() const { return grain_.proves(best_.weight, best_.bound); }

  void run(const Greedy& settings) {
    best_of(settings.runs,
            [&](Random random, Stats&) { return greedy(*graph_, random, control_); });
  }
  void run(const KarpSipser& settings) {
    best_of(settings.runs, [&](Random random, Stats& stats) {
      return karp_sipser(*graph_, settings.rule2, random, control_, stats);
    });
  }
  void run(const KarpSipserScaling& settings) {
    keep(karp_sipser_scaling(*graph_, settings, control_, result_.stats));
  }
  void run(const KarpSipserMindegree& settings) {
    keep(karp_sipser_mindegree(*graph_, settings, control_, result_.stats));
  }
  void run(const BipartiteReduction& settings) {
    keep(bipartite_reduction(*graph_, settings, control_, result_.stats));
    // With two parts the single step is exact.
    if (graph_->num_parts() == 2 && control_.reason() == StopReason::finished)
      best_.bound = best_.weight;
  }
  void run(const LocalSearch& /*settings*/) {
    if (options_->initial) {
      keep(local_search(*graph_, best_.edges, control_, result_.stats));
      return;
    }
    bool shuffled = true;
    best_of(2, [&](Random random, Stats& stats) {
      Edges start = std::exchange(shuffled, false) ? greedy(*graph_, random, control_)
                                                   : completed(*graph_, {}, control_);
      return local_search(*graph_, std::move(start), control_, stats);
    });
  }
  void run(const Auto& /*settings*/) {
    const auto improve = [&](auto method) {
      if (proven() || !graph_->has_weights()) return;
      Edges edges = best_.edges;
      (this->*method)(*graph_, edges);
      keep(std::move(edges));
    };
    if (control_.has_time_limit()) improve(&Run::run_pass<TextbookGreedy>);
    if (proven() || control_.reason() != StopReason::finished) return;
    with_true_bound(best_.weight, best_.bound, control_, reporter_, result_.stats, [&](bool trust) {
      best_ = solve_problem(*graph_, best_, context(trust), [&](double weight, double bound) {
        reporter_.update(weight, grain_.floor(bound));
      });
    });
    if (!control_.has_time_limit()) improve(&Run::run_pass<TextbookGreedy>);
    improve(&Run::run_pass<Swaps>);
  }

  /// These passes decide the quality of a short run, so they get a moment even if the time is up.
  template <class Pass>
  void run_pass(const Hypergraph& graph, Edges& edges) {
    constexpr double moment = 0.01;
    const bool is_late =
        control_.remaining() < moment && control_.reason() <= StopReason::time_limit;
    Control own(control_.threads(), moment, {}, options_->parameters);
    Pass(graph, is_late ? own : control_).improve(edges);
  }

  std::optional<Hypergraph> witnessed_;
  const Hypergraph* graph_;
  const Options* options_;
  Prover* prover_;
  bool exact_;
  Control control_;
  Reporter reporter_;
  Grain grain_;
  Answer best_;
  Result result_;
};

HYPERMATCH_SEPARABLE
Result run_method(const Hypergraph& graph, const Method& method, const Options& options,
                  Prover* prover, bool exact) {
  return Run(graph, options, prover, exact).solve(method);
}

}  // namespace detail

/// A matching of `graph`, and a true bound on the value of any. Throws `Uncovered` if it finds none
/// that meets the minimums.
inline Result solve(const Hypergraph& graph, const Method& method = Auto{},
                    const Options& options = {}) {
  return detail::Run(graph, options).solve(method);
}

}  // namespace hypermatch
