// The default solver on an input that is only ever seen in passes: chunks of a file, or a dense
// array.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>

#include "hypermatch/core/progress.hpp"
#include "hypermatch/solver/closest.hpp"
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
        }),
        greedy_(survey, depth, pass_) {}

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

  Hypergraph table() const { return table_of(chosen, *survey_); }
  Edges all_chosen() const { return all_edges(chosen.num_edges()); }
  bool serves_all() const { return is_feasible(table(), all_chosen()); }

  /// The witness, with what it is worth to a goal.
  Witness witness_of(double worth) const {
    return survey_->witness ? Witness(survey_->witness.edges, worth) : Witness();
  }

  /// For a goal that is followed by others.
  Context with_part_of_the_time() const {
    Context inner = context_;
    inner.until = control_.elapsed() + GoalRule::fill_share * context_.time_left();
    return inner;
  }

  /// Uses as many counted places as can be, whatever the minimums. Returns a bound on their number.
  double pack_counted(const Fill& fill) {
    Survey counting = *survey_;
    counting.weights = {fill.counts_edges() ? 1 : double(survey_->part_sizes.size()), 1};
    counting.witness = witness_of(survey_->witness_filled / fill.multiple());
    counting.grain = Grain(1, 1);
    const Context inner = with_part_of_the_time();
    Sifting sifting(counting, depth_, pass_, inner, ignore, fill.marks());
    pack(sifting, counting.grain, inner, ignore);
    chosen = std::move(sifting.chosen);
    return sifting.bound;
  }

  /// Greedily, and where that falls short, as a problem in which each place that is lacking
  /// costs 1.
  void meet_minimums() {
    if (serves_all()) return;
    chosen = greedy_.add_serving({});
    if (serves_all()) return;
    const auto statement = [&](const Hypergraph& core) {
      const Hypergraph weightless = weighed_by(core, [](Vertex) { return false; });
      Extension elastic(weightless);
      for (Vertex v = 0; v < core.num_vertices(); ++v)
        elastic.add_spare_edges(v, core.least(v), -1);
      return elastic.build();
    };
    const Array<std::uint8_t> nothing(survey_->minimums.size(), 0);
    const double bound =
        improve({statement, nothing, Grain(1, 1), 0, witness_of(0)}, with_part_of_the_time());
    uncovered = !serves_all();
    proven_uncovered = uncovered && bound < 0;
  }

  /// Meets the minimums, and fills as many places as can be. Returns a bound on those counted.
  double fill_places(const Fill& fill) {
    const Array<std::uint8_t> counted = fill.marks();
    double most = pack_counted(fill);
    if (serves_all()) return most;
    meet_minimums();
    if (uncovered) return most;
    chosen = greedy_.add_counted(std::move(chosen), counted, most);
    const auto statement = [&](const Hypergraph& core) {
      return weighed_by(core, [&](Vertex v) { return fill.counts(v); });
    };
    most = improve({statement, counted, Grain(1, 1), most,
                    witness_of(survey_->witness_filled / fill.multiple())},
                   with_part_of_the_time());
    chosen = greedy_.add_counted(std::move(chosen), counted, most);
    return most;
  }

  void solve_all_goals() {
    const Hypergraph limits = table();
    const Fill fill(limits,
                    amounts_by_vertex(limits, [&](Vertex v) { return limits.capacity(v); }));
    const double most = limits.has_fill() ? fill_places(fill) : 0;
    if (!limits.has_fill()) meet_minimums();
    double bound = infinity;
    if (!uncovered) {
      const double count = double(count_filled(table(), all_chosen())) / fill.multiple();
      const auto statement = [&](const Hypergraph& core) {
        return core.has_fill() ? fill.at_least(core, count) : core;
      };
      const bool as_full = survey_->witness_filled >= count * fill.multiple();
      bound =
          improve({statement, {}, survey_->grain, infinity, as_full ? survey_->witness : Witness()},
                  context_);
      if (count < most) chosen = greedy_.add_counted(std::move(chosen), fill.marks(), most);
      complete(bound);
    }
    const Hypergraph last = table();
    result.filled = count_filled(last, all_chosen());
    result.most_filled = static_cast<std::size_t>(fill.multiple() * most);
    const double weight = total_weight(last, all_chosen());
    const bool proven = !uncovered && result.filled == result.most_filled &&
                        survey_->grain.proves(weight, bound, total_magnitude(last, all_chosen()));
    conclude(result, weight, bound, proven, control_, reporter_);
  }

  /// Drops the needless edges, and adds those that pay and fit anywhere in the input.
  void complete(double bound) {
    for (bool first = true;; first = false) {
      Edges needed = all_chosen();
      if (!drop_needless(table(), needed) && !first) return;
      chosen = select(chosen, std::move(needed));
      if (total_weight(table(), all_chosen()) < bound)
        chosen = greedy_.add_paying(std::move(chosen));
    }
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
    const bool as_full = count_filled(table, edges) >= count_filled(this->table(), all_chosen());
    if (!as_full || !is_feasible(table, edges) || total_weight(table, edges) <= weight)
      return weight;
    sifting.replace_chosen(select(both, edges));
    return total_weight(table, edges);
  }

  /// One goal, as a problem on any core.
  struct Goal {
    PricedSifting::Statement statement;
    Array<std::uint8_t> counted;  // empty for the caller's weights
    Grain grain;
    double bound;
    Witness witness;
  };

  /// Improves `chosen`, and returns the bound.
  double improve(const Goal& goal, const Context& given) {
    const Grain& grain = goal.grain;
    const PricedSifting::Statement& statement = goal.statement;
    const bool by_weights = goal.counted.empty();
    PricedSifting sifting(*survey_, depth_, pass_, statement, chosen, given, goal.counted);
    const Hypergraph first = sifting.problem();
    double weight = total_weight(first, with_needed_spares(all_chosen(), table(), first));
    double bound = goal.bound;
    if (weight >= bound) return bound;
    with_true_bound(weight, bound, control_, reporter_, result.stats, [&](bool trust) {
      Context context = given;
      if (!trust) context.prover = nullptr;
      until_stopped([&] {
        sifting.grow_core();
        result.stats["core_edges"] = double(sifting.core.num_edges());
        if (by_weights && sifting.is_poor(weight)) {
          const double before = std::exchange(weight, dive(sifting, weight, context));
          if (weight > before) context.share *= share_after_a_dive;
        }
        // A fixed effort gets a second core only if that holds all that could matter.
        for (bool whole = false, again = true; again; control_.check()) {
          bound = std::min(bound, grain.round_down(sifting.certificate.total()));
          const Hypergraph table = sifting.table();
          const Edges start = sifting.core.positions_of(sifting.chosen);
          const Report relay = [&](double reached, double core_bound) {
            if (by_weights) reporter_.update(reached, whole ? std::min(bound, core_bound) : bound);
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
          if (whole)
            goal.witness.check_kept("whole core", std::nextafter(weight, infinity),
                                    sifting.core.rows);
          again = whole || (context.open_ended() && context.time_left() > 0);
        }
      });
      bound = std::min(bound, grain.round_down(sifting.certificate.total()));
      goal.witness.check_bound("priced sifting pass", bound);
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
  GreedyPasses greedy_;
};

}  // namespace hypermatch::detail
