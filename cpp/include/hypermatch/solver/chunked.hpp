// The default solver on an input that is only ever seen in passes: chunks of a file, or a dense
// array.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>

#include "hypermatch/core/progress.hpp"
#include "hypermatch/solver/goals.hpp"
#include "hypermatch/solver/sift/priced_sifting.hpp"
#include "hypermatch/solver/sifted.hpp"

namespace hypermatch::detail {

class ChunkedRun {
 public:
  ChunkedRun(const Survey& survey, double depth, const Pass& pass, const Options& options,
             Prover* prover)
      : survey_(&survey),
        depth_(depth),
        control_(options.threads, checked_time_limit(options), options.interrupt),
        reporter_(control_, options.callback, survey.has_costs),
        context_{&control_, &result.stats, prover,
                 control_.has_time_limit() ? Effort::timed : Effort::fixed, options.seed},
        pass_([this, &pass](const Query& query) {
          const double start = control_.elapsed();
          Candidates found = pass(query);
          if (++result.stats["passes"] == 1) control_.reserve(2 * (control_.elapsed() - start));
          return found;
        }) {}

  /// But for its edges, which are `chosen`.
  Result result;
  EdgeSample chosen;
  /// Whether the minimums were not met, and whether they cannot be.
  bool uncovered = false;
  bool proven_uncovered = false;

  /// The passes that make the matching maximal for the whole input run even when the time is up.
  void run() {
    if (survey_->has_goals()) {
      solve_all_goals();
      return;
    }
    const Report report = [&](double weight, double bound) { reporter_.update(weight, bound); };
    Sifting sifting(*survey_, depth_, pass_, context_, report);
    pack(sifting, survey_->grain, context_, report);
    chosen = std::move(sifting.chosen);
    conclude(result, sifting.weight, sifting.bound,
             survey_->grain.proves(sifting.weight, sifting.bound), control_, reporter_);
  }

 private:
  /// A core seldom improves on a dive that was needed.
  static constexpr double share_after_a_dive = 0.1;

  void pack(Sifting& sifting, const Grain& grain, Context context, const Report& report) {
    with_true_bound(sifting.weight, sifting.bound, control_, reporter_, result.stats,
                    [&](bool trust) {
                      if (!trust) context.prover = nullptr;
                      if (trust) sift_and_solve(sifting, context, report);
                      solve_further_cores(sifting, grain, context, report);
                      if (sifting.weight < sifting.bound) sifting.complete();
                    });
  }

  /// Chooses as many edges as can be, meeting the minimums. Returns a bound on their number.
  double choose_most() {
    Survey counting = *survey_;
    counting.weights = {};
    counting.grain = Grain(1, 1);
    Context inner = context_;
    inner.until = control_.elapsed() + GoalRule::fill_share * context_.time_left();
    Sifting sifting(counting, depth_, pass_, inner, ignore, Weighing::count);
    pack(sifting, counting.grain, inner, ignore);
    chosen = sifting.chosen;
    const EdgeSample core = unite(sifting.core(), chosen);
    const Hypergraph table = table_of(core, *survey_);
    if (is_feasible(table, core.positions_of(chosen))) return sifting.bound;
    for (std::size_t j = 0; j < table.num_parts(); ++j) {
      double needed = 0;
      for (Vertex v = table.part_begin(j); v < table.part_begin(j + 1); ++v)
        needed += table.minimum(v) <= survey_->uses(v) ? table.minimum(v) : infinity;
      proven_uncovered = proven_uncovered || needed > sifting.bound;
    }
    const Hypergraph counted = weighed_by(table, [&](Vertex v) { return v < table.part_size(0); });
    const Goals goals = meet_minimums(counted, core.positions_of(chosen),
                                      context_.fixed(GoalRule::fill_share), ignore);
    uncovered = goals.answer.weight == -infinity;
    chosen = select(core, uncovered ? goals.closest : goals.answer.edges);
    return sifting.bound;
  }

  void solve_all_goals() {
    const double most = choose_most();
    const Hypergraph first = table_of(chosen, *survey_);
    const Fill fill(first, by_vertex(first, [&](Vertex v) { return first.capacity(v); }));
    const auto count = static_cast<double>(chosen.num_edges());
    double bound = infinity;
    if (!uncovered) {
      bound = choose_best([&](const Hypergraph& table) {
        return table.has_fill() ? fill.at_least(table, count) : table;
      });
    }
    const Hypergraph last = table_of(chosen, *survey_);
    const Array<Edge> all = input_order(chosen.num_edges());
    const Edges edges(all.begin(), all.end());
    if (last.has_fill()) {
      result.filled = static_cast<std::size_t>(fill.multiple()) * chosen.num_edges();
      result.most_filled = static_cast<std::size_t>(fill.multiple() * most);
    }
    const double weight = total_weight(last, edges);
    const bool proven = !uncovered && result.filled == result.most_filled &&
                        survey_->grain.proves(weight, bound, total_magnitude(last, edges));
    conclude(result, weight, bound, proven, control_, reporter_);
  }

  /// Returns the weight of the better of `sifting.chosen` and the dive's matching.
  double dive(PricedSifting& sifting, double weight, const Context& context) {
    const auto [fixed, fitting] = sifting.dive();
    const EdgeSample both = unite(fixed, fitting);
    const Hypergraph table = table_of(both, *survey_);
    Edges edges = both.positions_of(fixed);
    const Answer rest =
        solve_goals(restricted(table, edges, {}), {}, context.fixed(GoalRule::fill_share), ignore)
            .answer;
    edges.insert(edges.end(), rest.edges.begin(), rest.edges.end());
    const bool as_full = !table.has_fill() || edges.size() == sifting.chosen.num_edges();
    if (!as_full || !is_feasible(table, edges) || total_weight(table, edges) <= weight)
      return weight;
    sifting.replace_chosen(select(both, edges));
    return total_weight(table, edges);
  }

  /// Improves `chosen`, and returns the bound.
  double choose_best(const PricedSifting::Statement& statement) {
    const Grain& grain = survey_->grain;
    PricedSifting sifting(*survey_, depth_, pass_, statement, chosen, context_);
    double weight = 0;
    for (const double own : chosen.weights) weight += own;
    double bound = infinity;
    with_true_bound(weight, bound, control_, reporter_, result.stats, [&](bool trust) {
      Context context = context_;
      if (!trust) context.prover = nullptr;
      until_stopped([&] {
        sifting.grow_core();
        result.stats["core_edges"] = double(sifting.core.num_edges());
        if (sifting.is_poor(weight)) {
          const double before = std::exchange(weight, dive(sifting, weight, context));
          if (weight > before) context.share *= share_after_a_dive;
        }
        // A fixed effort gets a second core only if that holds all that could matter.
        for (bool whole = false, again = true; again; control_.check()) {
          bound = std::min(bound, grain.round_down(sifting.certificate.total));
          const Hypergraph table = sifting.table();
          const Edges start = sifting.core.positions_of(sifting.chosen);
          const Report relay = [&](double reached, double core_bound) {
            reporter_.update(reached, whole ? std::min(bound, core_bound) : bound);
          };
          const Answer answer = best_when_filled(table, statement(table), {&start}, context, relay);
          sifting.chosen = select(sifting.core, answer.edges);
          weight = answer.weight;
          if (whole) bound = std::min(bound, answer.bound);
          const bool core_closed =
              grain.proves(weight, answer.bound, total_magnitude(table, answer.edges));
          if (grain.proves(weight, bound, total_magnitude(table, answer.edges))) return;
          if (!context.open_ended() && (whole || !core_closed)) return;
          control_.check();
          whole = sifting.renew_core(weight + grain.step());
          again = whole || context.open_ended();
        }
      });
      bound = std::min(bound, grain.round_down(sifting.certificate.total));
    });
    chosen = std::move(sifting.chosen);
    return bound;
  }

  const Survey* survey_;
  double depth_;
  Control control_;
  Reporter reporter_;
  Context context_;
  Pass pass_;
};

}  // namespace hypermatch::detail
