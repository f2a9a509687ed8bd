// The default solver on an input that is only ever seen in passes: chunks of a file, or a dense
// array.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>

#include "hypermatch/core/progress.hpp"
#include "hypermatch/solver/closest.hpp"
#include "hypermatch/solver/sift/dives.hpp"

namespace hypermatch::detail {

class ChunkedRun {
 public:
  ChunkedRun(const EdgeSource& source, const Options& options, Prover* prover)
      : survey_(source.survey),
        control_(control_for(options)),
        reporter_(control_, options.callback, survey_->has_costs),
        context_(context_for(options, control_, result.stats, prover, false)),
        source_{survey_,
                [this, pass = source.pass, searched = source.searched](const Query& query) {
                  const double start = control_.elapsed();
                  Candidates found = searched ? searched->pass(query, control_) : pass(query);
                  if (++result.stats["passes"] == 1 && !searched)
                    control_.reserve(2 * (control_.elapsed() - start));
                  return found;
                },
                source.depth, source.searched},
        greedy_(source_) {}

  /// But for its edges, which are `chosen`.
  Result result;
  EdgeSample chosen;
  /// Whether the minimums were not met, and whether they cannot be.
  bool uncovered = false;
  bool proven_uncovered = false;

  /// The passes that make the matching maximal for the whole input run even when the time is up.
  void run() {
    const Hypergraph limits = table();
    const Fill fill(limits,
                    amounts_by_vertex(limits, [&](Vertex v) { return limits.capacity(v); }));
    double most = 0;  // a bound on the places that the fill counts
    double bound = infinity;
    bool is_packed = false;
    if (source_.searched != nullptr) chosen = source_.searched->improve({}, control_);
    solve_objectives(limits, [&](Objective objective) {
      if (objective == Objective::minimums) {
        if (limits.has_fill()) most = pack_counted(fill);
        is_packed = serves_all();
        if (!is_packed) meet_minimums();
      } else if (objective == Objective::fill) {
        if (!is_packed) most = fill_places(fill, most);
      } else {
        bound = survey_->has_goals() ? best_as_full(fill, most)
                                     : improve(packing_objective(*survey_), context_);
      }
      return !uncovered;
    });
    const Hypergraph last = table();
    result.filled = count_filled(last, all_chosen());
    result.most_filled = static_cast<std::size_t>(fill.multiple() * most);
    const double weight = total_weight(last, all_chosen());
    const bool proven = !uncovered && result.filled == result.most_filled &&
                        survey_->grain.proves(weight, bound, total_magnitude(last, all_chosen()));
    conclude(result, weight, bound, proven, control_, reporter_);
  }

 private:
  Hypergraph table() const { return table_of(chosen, *survey_); }
  Edges all_chosen() const { return all_edges(chosen.num_edges()); }
  bool serves_all() const { return is_feasible(table(), all_chosen()); }
  /// The witness, with what it is worth to an objective.
  Witness witness_of(double worth) const {
    return survey_->witness ? Witness(survey_->witness.edges, worth) : Witness();
  }
  /// For an objective that is followed by others.
  Context with_part_of_the_time() const { return context_.within(context_.parameters().fill_time); }

  /// Uses as many counted places as can be, whatever the minimums. Returns a bound on their number.
  double pack_counted(const Fill& fill) {
    const std::vector<double> totals = survey_->part_uses();
    double places = 0;
    for (Vertex v = 0; v < survey_->capacities.size(); ++v)
      places += fill.counts(v) ? survey_->uses(v) : 0;
    const double rows = *std::min_element(totals.begin(), totals.end());
    return improve(
        {nullptr, fill.marks(), Grain(1, 1), witness_of(survey_->witness_filled / fill.multiple()),
         std::min(places, rows * (fill.counts_edges() ? 1 : double(totals.size())))},
        with_part_of_the_time());
  }

  /// Greedily, and where that falls short, as a problem in which each place that is lacking
  /// costs 1.
  void meet_minimums() {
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
        improve({statement, nothing, Grain(1, 1), witness_of(0), 0}, with_part_of_the_time());
    uncovered = !serves_all();
    proven_uncovered = uncovered && bound < 0;
  }

  /// Fills as many places as the minimums allow. Returns a bound on those counted, which `most` is
  /// too.
  double fill_places(const Fill& fill, double most) {
    chosen = greedy_.add_counted(std::move(chosen), fill.marks(), most);
    const auto statement = [&](const Hypergraph& core) {
      return weighed_by(core, [&](Vertex v) { return fill.counts(v); });
    };
    most = improve({statement, fill.marks(), Grain(1, 1),
                    witness_of(survey_->witness_filled / fill.multiple()), most},
                   with_part_of_the_time());
    chosen = greedy_.add_counted(std::move(chosen), fill.marks(), most);
    return most;
  }

  /// Improves the value of matchings that are as full as `chosen`, and returns its bound.
  double best_as_full(const Fill& fill, double most) {
    const double count = double(count_filled(table(), all_chosen())) / fill.multiple();
    const auto statement = [&](const Hypergraph& core) {
      return core.has_fill() ? fill.at_least(core, count) : core;
    };
    const bool as_full = survey_->witness_filled >= count * fill.multiple();
    const double bound = improve(
        {statement, {}, survey_->grain, as_full ? survey_->witness : Witness(), survey_->bound},
        context_);
    if (count < most) chosen = greedy_.add_counted(std::move(chosen), fill.marks(), most);
    // The needless edges go, and those come that pay and fit anywhere in the input.
    for (bool first = true;; first = false) {
      Edges needed = all_chosen();
      if (!drop_needless(table(), needed) && !first) return bound;
      chosen = select(chosen, std::move(needed));
      if (total_weight(table(), all_chosen()) < bound)
        chosen = greedy_.add_paying(std::move(chosen));
    }
  }

  void dive(Sifter& sifter, Context& context) {
    const auto [fixed, fitting] =
        dive_by_reduced_costs(sifter.core, double(sifter.chosen.num_edges()), control_);
    const EdgeSample both = unite(fixed, fitting);
    const Hypergraph table = table_of(both, *survey_);
    Edges edges = both.positions_of(fixed);
    const Answer rest = solve_goals(restricted(table, edges, {}), {},
                                    context.fixed(context.parameters().fill_time), ignore)
                            .answer;
    edges.insert(edges.end(), rest.edges.begin(), rest.edges.end());
    const bool as_full = count_filled(table, edges) >= count_filled(this->table(), all_chosen());
    if (!as_full || !is_feasible(table, edges) || total_weight(table, edges) <= sifter.weight)
      return;
    sifter.offer(select(both, edges));
    context.share *= context.parameters().sifting_after_dive;
  }

  void dive_searched(Sifter& sifter, Context& context) {
    context.share *= context.parameters().sifting_after_dive;
    if (sifter.is_proven() || sifter.is_in_vain()) return;
    const PricedCore& core = sifter.core;
    EdgeSample found =
        source_.searched->improve(dive_by_fractions(core, context.within(0.6)), control_);
    if (core.is_packing() && !core.is_counting()) found = greedy_.add_paying(std::move(found));
    const CoreProblem own = core.problem_on(found);
    if (is_feasible(own.problem, own.with_spares(all_edges(found.num_edges()))))
      sifter.offer(std::move(found));
  }

  /// Improves `chosen`, and returns the bound.
  double improve(const SiftedObjective& objective, Context context) {
    const bool by_weights = objective.counted.empty();
    Sifter sifter(source_, objective, chosen, context, [&](double weight, double bound) {
      if (by_weights && bound < infinity) reporter_.update(weight, bound);
    });
    with_true_bound(sifter.weight, sifter.bound, control_, reporter_, result.stats,
                    [&](bool trust) {
                      if (!trust) context.prover = nullptr;
                      until_stopped([&] {
                        if (sifter.is_proven()) return;
                        if (trust) sifter.grow_core();
                        if (source_.searched != nullptr) {
                          dive_searched(sifter, context);
                        } else if (objective.statement && by_weights && sifter.is_poor()) {
                          dive(sifter, context);
                        }
                        sifter.solve_cores(context, context.open_ended());
                      });
                      if (!objective.statement) sifter.complete();
                    });
    chosen = std::move(sifter.chosen);
    return sifter.bound;
  }

  const Survey* survey_;
  Control control_;
  Reporter reporter_;
  Context context_;
  EdgeSource source_;
  GreedyPasses greedy_;
};

}  // namespace hypermatch::detail
