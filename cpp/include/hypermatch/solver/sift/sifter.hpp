// Sifting: solve a small core of a large, dense input, and prove how little the rest could add.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "hypermatch/solver/sift/greedy_passes.hpp"
#include "hypermatch/solver/sift/priced_core.hpp"
#include "hypermatch/solver/state/presolve_stack.hpp"

namespace hypermatch::detail {

/// The core always holds a matching that solves the problem, so its relaxation has prices.
class Sifter {
 public:
  /// `start` must solve the problem. That of a packing must be empty.
  Sifter(const EdgeSource& source, SiftedObjective objective, EdgeSample start,
         const Context& context, Report report)
      : core(source, std::move(objective), context.seed),
        bound(core.objective.bound),
        source_(&source),
        survey_(source.survey),
        tuning_(tuning()),
        context_(context),
        report_(std::move(report)) {
    offer(std::move(start));
    lower_bound_to(bound);
  }

  PricedCore core;
  EdgeSample chosen;
  double weight = -infinity;
  double bound;
  /// On the whole input.
  Certificate certificate;

  bool is_proven() const { return core.objective.grain.proves(weight, bound, magnitude_); }

  /// Takes a solution of the problem, unless it is worse than `chosen`.
  void offer(EdgeSample edges) {
    const CoreProblem own = core.problem_on(edges);
    const Edges whole = own.with_spares(all_edges(edges.num_edges()));
    if (total_weight(own.problem, whole) < weight) return;
    chosen = std::move(edges);
    weight = total_weight(own.problem, whole);
    magnitude_ = total_magnitude(own.problem, whole);
    core.replace(unite(core.edges, chosen));
    report_(weight, bound);
  }

  /// Adds the edges that the core's prices miss, until they bound the whole about as well as the
  /// core.
  void grow_core() {
    const double deadline = context_.within(tuning_.share_of_time).until;
    if (core.is_packing() && source_->searched == nullptr) {
      begin_packing();
      // On dense input, a greedy count mostly reaches the size of the tightest part.
      if (core.is_counting()) complete();
      if (core.is_counting() && is_proven()) return;
    } else {
      if (source_->searched != nullptr && !core.is_counting()) {
        core.prices = source_->searched->first_prices(chosen, control());
        core.query.unit = survey_->weights.mean;
        if (!core.is_packing()) offer(source_->searched->improve(chosen, control()));
      }
      core.prices.resize(core.problem_on(chosen).problem.num_vertices(), 0);
      core.sweeps.prices = core.prices;
      sieve_at_prices();
    }
    for (int round = 0;
         round < tuning_.most_rounds && control().elapsed() < deadline && !is_in_vain(); ++round) {
      const double core_bound = price_core(round);
      const double before = bound;
      sieve_at_prices();
      if (round >= tuning_.least_rounds && is_close(core_bound, before)) break;
    }
    if (context_.stats != nullptr) (*context_.stats)["core_edges"] = double(core.edges.num_edges());
  }

  /// Solves the core. With `go_on`, it then solves others until the time is up. Without, it solves
  /// a second one only if that holds all that could matter.
  void solve_cores(Context context, bool go_on) {
    context.is_core = true;
    for (bool whole = false; !is_proven(); control().check()) {
      const CoreProblem stated = core.problem_on(core.edges);
      Answer start = first_answer(stated.problem,
                                  stated.with_spares(core.edges.positions_of(chosen)), control());
      start.bound = std::min(start.bound, bound);
      // A core's own bounds say nothing of the whole, unless it has every edge that could matter.
      const Answer answer =
          context.solve(stated.problem, start, context, [&](double reached, double own) {
            report_(reached, whole ? std::min(bound, own) : bound);
          });
      offer(select(core.edges, real_edges(answer.edges, stated.table())));
      if (whole) lower_bound_to(core.objective.grain.floor(answer.bound));
      const bool is_last =
          go_on ? context.time_left() <= 0 : whole || !is_settled(stated.problem, answer);
      if (is_proven() || is_last) return;
      control().check();
      price_core(tuning_.most_rounds);
      sieve_at_prices();
      if (is_proven()) return;
      whole = renew_core();
      if (!whole && !go_on) return;
    }
  }

  /// Adds edges to a packing until a pass finds none that fits. This cannot be stopped.
  void complete() {
    const GreedyPasses greedy(*source_);
    if (weight < bound)
      offer(core.is_counting() ? greedy.add_counted(chosen, core.query.counted, bound)
                               : greedy.add_paying(chosen));
  }

  /// Whether a source's own heuristic and first prices have left the relaxation nothing to add, or
  /// the passes cannot improve on them.
  bool is_in_vain() const {
    constexpr int stall_limit = 8;
    return source_->searched != nullptr && !core.is_packing() &&
           (stalled_ >= stall_limit || bound - weight < close * std::abs(bound));
  }

  /// Whether `chosen` merely keeps to the limits. A core is then too thin to lead far from it.
  bool is_poor() const {
    constexpr double poor_loss = 100;  // in typical reduced costs for each chosen edge
    return certificate.total() - weight > poor_loss * core.query.unit * double(chosen.num_edges());
  }

 private:
  static constexpr double close = 3e-4;  // as a share of the bound

  struct Tuning {
    double share_of_time;
    int least_rounds;
    int most_rounds;
    /// Of the first round, and how many more each round has.
    double sweeps;
    double more_sweeps;
  };

  Control& control() const { return *context_.control; }
  /// Searching is cheap beside pricing, and finds fewer edges in a pass.
  Tuning tuning() const {
    if (source_->searched != nullptr)
      return core.is_packing() ? Tuning{0.5, 2, 40, 800, 0} : Tuning{0.5, 2, 40, 150, 10};
    return core.is_packing() ? Tuning{0.5, 1, 12, 120, 30} : Tuning{0.4, 2, 14, 140, 70};
  }

  void lower_bound_to(double true_bound) {
    core.objective.witness.check_bound("sifting pass", true_bound);
    bound = std::min(bound, true_bound);
    report_(weight, bound);
  }

  /// Before any core has been priced, a vertex's price grows with the logarithm of its degree.
  void begin_packing() {
    const PhaseTimer timer(context_, "sift");
    const double slope = 0.03 * core.query.unit;
    core.prices.resize(core.query.quotas.size());
    for (Vertex v = 0; v < core.prices.size(); ++v)
      core.prices[v] =
          slope * std::log1p(double(survey_->degrees[v]) / std::max(survey_->capacities[v], 1U));
    Query query = core.query_at(core.prices);
    query.least_reduced_cost = -infinity;
    query.noise = 2 * slope;
    core.replace(source_->pass(query).kept);
    Array<Capacity> load(core.prices.size(), 0);
    offer(GreedyPasses::add_fitting({}, core.edges, query, load, [](Edge) { return true; }));
  }

  double price_core(int round) {
    return core.price(tuning_.sweeps + tuning_.more_sweeps * round, context_);
  }

  /// Whether the prices, whose bound on the core was `core_bound`, have little more to give.
  bool is_close(double core_bound, double before) const {
    const double lacking = certificate.total() - core_bound;
    if (source_->searched != nullptr) {
      // The dive needs fractions that are as good as the prices.
      const double little = close * std::abs(bound);
      return is_proven() ||
             (lacking < little && std::abs(bound - core.worth_of_fractions()) < 3 * little);
    }
    if (core.is_packing())
      return std::max(std::min(bound, certificate.total()) - core_bound, before - bound) <
             5e-4 * bound;
    return lacking < 0.05 * core.query.unit * double(chosen.num_edges());
  }

  /// Takes the best edges at the prices into the core, and bounds the whole in two ways: by raising
  /// the prices until they cover every edge, and by adding all that they leave uncovered.
  void sieve_at_prices() {
    const PhaseTimer timer(context_, "sift");
    const Candidates found = source_->pass(core.query_at(core.prices));
    const std::size_t limit = source_->core_limit();
    const std::size_t room =
        limit - std::min(limit / EdgeSource::core_factor, found.kept.num_edges());
    Edges staying = core.edges.num_edges() > room
                        ? core.by_reduced_cost(core.edges, core.sweeps.fractions, control())
                        : all_edges(core.edges.num_edges());
    staying.resize(std::min(staying.size(), room));
    core.replace(unite(unite(chosen, found.kept), select(core.edges, std::move(staying))));

    const Hypergraph graph = core.problem_on(core.edges).problem;
    Array<double> covering = core.prices;
    Sum uncovered;
    uncovered.add(found.reduced_cost + found.empty_weight);
    for (Vertex v = 0; v < covering.size(); ++v) {
      uncovered.add_with_margin(income(graph, v, core.prices[v]));
      if (v < found.raises.size() && found.raises[v] > 0)
        covering[v] = raised(covering[v], found.raises[v]);
    }
    for (std::size_t e = core.edges.num_edges(); e < graph.num_edges(); ++e)
      uncovered.add(std::max(reduced_cost(graph, core.prices.data(), e), 0.0));
    // No edge outside the core has a reduced cost at these prices, and certifying only raises them.
    Certificate whole =
        certify(graph, std::move(covering), Components(graph, false, control()), control());
    lower_bound_to(core.objective.grain.round_down(std::min(whole.total(), uncovered.value())));
    stalled_ = whole.total() < certificate.total() ? 0 : stalled_ + 1;
    if (stalled_ == 0) certificate = std::move(whole);
  }

  /// Draws a new core from the edges that a better matching could hold. Returns whether it has them
  /// all.
  bool renew_core() {
    Query query = core.query_at(certificate.prices());
    query.least_reduced_cost = std::nextafter(
        least_reduced_cost(weight + core.objective.grain.step(), certificate.total()), -infinity);
    const double luck = Random(query.salt).uniform();
    query.noise = core.is_packing()
                      ? luck * std::clamp(-query.least_reduced_cost, 1e-3 * query.unit, query.unit)
                      : query.unit * std::exp2(6 * luck - 2);
    for (std::uint32_t& quota : query.quotas)
      quota = EdgeSource::core_factor * std::min(quota, none / 4);
    core.replace(chosen);
    const Candidates found = source_->pass(query);
    core.replace(unite(chosen, found.kept));
    const bool whole = found.is_complete.value_or(survey_->kept_all(core.edges.pins, query.quotas));
    if (whole)
      core.objective.witness.check_kept("whole core", std::nextafter(weight, infinity),
                                        core.edges.rows);
    return whole;
  }

  const EdgeSource* source_;
  const Survey* survey_;
  Tuning tuning_;
  Context context_;
  Report report_;
  double magnitude_ = 0;
  int stalled_ = 0;  // the passes since the certificate last improved
};

/// The objective of an input that has only weights and capacities, with the bound that needs no
/// pass.
inline SiftedObjective packing_objective(const Survey& survey) {
  SiftedObjective objective{nullptr, {}, survey.grain, survey.witness, survey.bound};
  const std::vector<double> totals = survey.part_uses();
  if (survey.is_table)
    objective.bound = survey.grain.round_down(*std::min_element(totals.begin(), totals.end()) *
                                              survey.weights.largest);
  return objective;
}

}  // namespace hypermatch::detail
