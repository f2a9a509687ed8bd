// Sifting: solve a small core of a large, dense input, and prove how little the rest could add.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/core/order.hpp"
#include "hypermatch/solver/price/core.hpp"
#include "hypermatch/solver/price/sweeps.hpp"
#include "hypermatch/solver/sift/greedy_passes.hpp"
#include "hypermatch/solver/state/context.hpp"
#include "hypermatch/solver/state/goals.hpp"
#include "hypermatch/solver/state/presolve_stack.hpp"

namespace hypermatch::detail {

/// One objective, as a problem on any core of the input.
struct SiftedObjective {
  /// From a core's table to the problem on it, which may have spare edges and one more vertex. If
  /// this is empty, the problem is a packing: the minimums and the fill do not count.
  std::function<Hypergraph(const Hypergraph&)> statement;
  /// Unless this is empty, an edge is worth its number of vertices that are marked here.
  Array<std::uint8_t> counted;
  Grain grain;
  /// With what it is worth to this objective.
  Witness witness;
  double bound = infinity;
};

/// The core always holds a matching that solves the problem, so its relaxation has prices.
class Sifter {
 public:
  /// `start` must solve the problem. That of a packing must be empty.
  Sifter(const EdgeSource& source, SiftedObjective objective, EdgeSample start,
         const Context& context, Report report)
      : bound(objective.bound),
        source_(&source),
        survey_(source.survey),
        objective_(std::move(objective)),
        tuning_(is_packing() ? Tuning{-0.05, 0.02, 0.5, 1, 12, 120, 30}
                             : Tuning{-infinity, 0.05, 0.4, 2, 14, 140, 70}),
        context_(context),
        report_(std::move(report)) {
    query_.quotas = source.quotas();
    query_.capacities = survey_->capacities;
    query_.weighing = is_packing() ? Weighing::positive : Weighing::all;
    query_.counted = objective_.counted;
    query_.unit = is_counting() ? 1 : survey_->weights.mean;
    query_.salt = context.seed;
    offer(std::move(start));
    lower_bound_to(bound);
  }

  EdgeSample chosen;
  double weight = -infinity;
  double bound;
  /// On the whole input.
  Certificate certificate;

  bool is_proven() const { return objective_.grain.proves(weight, bound, magnitude_); }

  /// Takes a solution of the problem, unless it is worse than `chosen`.
  void offer(EdgeSample edges) {
    const Core own = core_of(edges);
    const Edges whole = own.with_spares(all_edges(edges.num_edges()));
    if (total_weight(own.problem, whole) < weight) return;
    chosen = std::move(edges);
    weight = total_weight(own.problem, whole);
    magnitude_ = total_magnitude(own.problem, whole);
    replace_core(unite(core_, chosen));
    report_(weight, bound);
  }

  /// Adds the edges that the core's prices miss, until they bound the whole about as well as the
  /// core.
  void grow_core() {
    const double deadline = context_.within(tuning_.share_of_time).until;
    if (is_packing()) {
      begin_packing();
      // On dense input, a greedy count mostly reaches the size of the tightest part.
      if (is_counting()) complete();
      if (is_counting() && is_proven()) return;
    } else {
      prices_.assign(core_of(chosen).problem.num_vertices(), 0);
      sweeps_.prices = prices_;
      sieve_at_prices();
    }
    for (int round = 0; round < tuning_.most_rounds && control().elapsed() < deadline; ++round) {
      const double core_bound = price_core(round);
      const double before = bound;
      sieve_at_prices();
      const bool is_close =
          is_packing()
              ? std::max(std::min(bound, certificate.total()) - core_bound, before - bound) <
                    5e-4 * bound
              : certificate.total() - core_bound < 0.05 * query_.unit * double(chosen.num_edges());
      if (round >= tuning_.least_rounds && is_close) break;
    }
    if (context_.stats != nullptr) (*context_.stats)["core_edges"] = double(core_.num_edges());
  }

  /// Solves the core. With `go_on`, it then solves others until the time is up. Without, it solves
  /// a second one only if that holds all that could matter.
  void solve_cores(Context context, bool go_on) {
    context.is_core = true;
    for (bool whole = false; !is_proven(); control().check()) {
      const Core core = core_of(core_);
      Answer start =
          first_answer(core.problem, core.with_spares(core_.positions_of(chosen)), control());
      start.bound = std::min(start.bound, bound);
      // A core's own bounds say nothing of the whole, unless it has every edge that could matter.
      const Answer answer =
          context.solve(core.problem, start, context, [&](double reached, double own) {
            report_(reached, whole ? std::min(bound, own) : bound);
          });
      offer(select(core_, real_edges(answer.edges, core.table())));
      if (whole) lower_bound_to(objective_.grain.floor(answer.bound));
      const bool is_last =
          go_on ? context.time_left() <= 0 : whole || !is_settled(core.problem, answer);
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
      offer(is_counting() ? greedy.add_counted(chosen, query_.counted, bound)
                          : greedy.add_paying(chosen));
  }

  /// Whether `chosen` merely keeps to the limits. A core is then too thin to lead far from it.
  bool is_poor() const {
    constexpr double poor_loss = 100;  // in typical reduced costs for each chosen edge
    return certificate.total() - weight > poor_loss * query_.unit * double(chosen.num_edges());
  }

  /// Fixes edges of great reduced cost, in pass after pass, until so few are lacking that the best
  /// of those that still fit can fill the last places. Returns the fixed edges, and those.
  std::pair<EdgeSample, EdgeSample> dive() {
    // It leaves a dense block of about this size, of which it keeps this many times the usual
    // quotas.
    constexpr double residual_cells = 1e5;
    constexpr std::uint32_t residual_depth = 32;
    const auto count = static_cast<double>(chosen.num_edges());
    const double open =
        std::min(std::pow(residual_cells, 1 / double(survey_->part_sizes.size())), count / 2);
    const auto wanted = static_cast<std::size_t>(count - open);
    Array<Capacity> room = survey_->capacities;
    EdgeSample fixed;
    EdgeSample fitting = core_;
    for (std::size_t before = none; fixed.num_edges() != before && fixed.num_edges() < wanted;) {
      before = fixed.num_edges();
      Edges taken;
      for (const Edge i : by_reduced_cost(fitting, {})) {
        const auto pins = fitting.edge(i);
        if (before + taken.size() == wanted ||
            std::any_of(pins.begin(), pins.end(), [&](Vertex v) { return room[v] == 0; }))
          continue;
        if (std::binary_search(fixed.rows.begin(), fixed.rows.end(), fitting.rows[i])) continue;
        for (const Vertex v : pins) --room[v];
        taken.push_back(i);
      }
      fixed = unite(fixed, select(fitting, std::move(taken)));
      Query query = query_at(prices_);
      const bool last = double(fixed.num_edges()) >= count - 2 * open;
      for (Vertex v = 0; v < room.size(); ++v) {
        if (room[v] == 0) query.prices[v] = infinity;
        query.quotas[v] =
            room[v] == 0 ? 0 : std::min(query.quotas[v], none / 64) * (last ? residual_depth : 1);
      }
      fitting = source_->pass(query).kept;
    }
    return {std::move(fixed), std::move(fitting)};
  }

 private:
  /// A packing's unit is its mean weight. Under minimums it is a typical reduced cost, and every
  /// vertex needs candidates however poor they are.
  struct Tuning {
    /// In units: the reduced cost that a candidate needs, and the noise that breaks ties.
    double least_reduced_cost;
    double noise;
    double share_of_time;
    int least_rounds;
    int most_rounds;
    /// Of the first round, and how many more each round has.
    double sweeps;
    double more_sweeps;
  };

  struct Core {
    Hypergraph problem;
    std::optional<Hypergraph> unstated{};

    const Hypergraph& table() const { return unstated ? *unstated : problem; }
    Edges with_spares(Edges edges) const {
      return with_needed_spares(std::move(edges), table(), problem);
    }
  };

  Control& control() const { return *context_.control; }
  bool is_packing() const { return !objective_.statement; }
  bool is_counting() const { return !objective_.counted.empty(); }

  Core core_of(const EdgeSample& edges) const {
    if (is_packing()) return {packing_of(edges, *survey_, query_)};
    Hypergraph table = table_of(edges, *survey_);
    return {objective_.statement(table), std::move(table)};
  }

  void lower_bound_to(double true_bound) {
    objective_.witness.check_bound("sifting pass", true_bound);
    bound = std::min(bound, true_bound);
    report_(weight, bound);
  }

  /// The edges that stay keep their fractions, and so do the spare edges after them.
  void replace_core(EdgeSample next) {
    Array<float> fractions(next.num_edges(), 0);
    for (std::size_t i = 0, j = 0; i < sweeps_.fractions.size(); ++i) {
      if (i >= core_.num_edges()) {
        fractions.push_back(sweeps_.fractions[i]);
        continue;
      }
      while (j < next.num_edges() && next.rows[j] < core_.rows[i]) ++j;
      if (j < next.num_edges() && next.rows[j] == core_.rows[i])
        fractions[j] = sweeps_.fractions[i];
    }
    sweeps_.fractions = std::move(fractions);
    core_ = std::move(next);
  }

  Query query_at(const Array<double>& prices) {
    query_.salt = mix(query_.salt);
    query_.least_reduced_cost = tuning_.least_reduced_cost * query_.unit;
    query_.noise = tuning_.noise * query_.unit;
    query_.prices.assign(prices.begin(), prices.begin() + std::ptrdiff_t(query_.quotas.size()));
    for (Vertex v = 0; v < query_.prices.size(); ++v) {
      if (survey_->uses(v) == 0) query_.prices[v] = infinity;
    }
    return query_;
  }

  /// Before any core has been priced, a vertex's price grows with the logarithm of its degree.
  void begin_packing() {
    const PhaseTimer timer(context_, "sift");
    const double slope = 0.03 * query_.unit;
    prices_.resize(query_.quotas.size());
    for (Vertex v = 0; v < prices_.size(); ++v)
      prices_[v] =
          slope * std::log1p(double(survey_->degrees[v]) / std::max(survey_->capacities[v], 1U));
    Query query = query_at(prices_);
    query.least_reduced_cost = -infinity;
    query.noise = 2 * slope;
    replace_core(source_->pass(query).kept);
    Array<Capacity> load(prices_.size(), 0);
    offer(GreedyPasses::add_fitting({}, core_, query, load, [](Edge) { return true; }));
  }

  /// Sets the prices from the core's relaxation, and returns their bound on the core.
  double price_core(int round) {
    const PhaseTimer timer(context_, "bound");
    const Hypergraph graph = core_of(core_).problem;
    sweeps_.fractions.resize(graph.num_edges(), 0);
    sweeps_.balance = 0;
    sweeps_.run(graph, tuning_.sweeps + tuning_.more_sweeps * round, control());
    const Certificate own =
        certify(graph, sweeps_.prices, Components(graph, false, control()), control());
    prices_ = is_packing() ? own.prices() : sweeps_.prices;
    if (!is_packing())
      query_.unit = typical_reduced_cost(graph, reduced_costs(graph, prices_.data(), control()),
                                         sweeps_.fractions);
    return own.total();
  }

  /// Takes the best edges at the prices into the core, and bounds the whole in two ways: by raising
  /// the prices until they cover every edge, and by adding all that they leave uncovered.
  void sieve_at_prices() {
    const PhaseTimer timer(context_, "sift");
    const Candidates found = source_->pass(query_at(prices_));
    const std::size_t limit = source_->core_limit();
    const std::size_t room =
        limit - std::min(limit / EdgeSource::core_factor, found.kept.num_edges());
    Edges staying = core_.num_edges() > room ? by_reduced_cost(core_, sweeps_.fractions)
                                             : all_edges(core_.num_edges());
    staying.resize(std::min(staying.size(), room));
    replace_core(unite(unite(chosen, found.kept), select(core_, std::move(staying))));

    const Hypergraph graph = core_of(core_).problem;
    Array<double> covering = prices_;
    Sum uncovered;
    uncovered.add(found.reduced_cost + found.empty_weight);
    for (Vertex v = 0; v < covering.size(); ++v) {
      uncovered.add_with_margin(income(graph, v, prices_[v]));
      if (v < found.raises.size() && found.raises[v] > 0)
        covering[v] = raised(covering[v], found.raises[v]);
    }
    for (std::size_t e = core_.num_edges(); e < graph.num_edges(); ++e)
      uncovered.add(std::max(reduced_cost(graph, prices_.data(), e), 0.0));
    // No edge outside the core has a reduced cost at these prices, and certifying only raises them.
    Certificate whole =
        certify(graph, std::move(covering), Components(graph, false, control()), control());
    lower_bound_to(objective_.grain.round_down(std::min(whole.total(), uncovered.value())));
    if (whole.total() < certificate.total()) certificate = std::move(whole);
  }

  /// Draws a new core from the edges that a better matching could hold. Returns whether it has them
  /// all.
  bool renew_core() {
    Query query = query_at(certificate.prices());
    query.least_reduced_cost = std::nextafter(
        least_reduced_cost(weight + objective_.grain.step(), certificate.total()), -infinity);
    const double luck = Random(query.salt).uniform();
    query.noise = is_packing()
                      ? luck * std::clamp(-query.least_reduced_cost, 1e-3 * query.unit, query.unit)
                      : query.unit * std::exp2(6 * luck - 2);
    for (std::uint32_t& quota : query.quotas)
      quota = EdgeSource::core_factor * std::min(quota, none / 4);
    replace_core(chosen);
    replace_core(unite(chosen, source_->pass(query).kept));
    const bool whole = survey_->kept_all(core_.pins, query.quotas);
    if (whole)
      objective_.witness.check_kept("whole core", std::nextafter(weight, infinity), core_.rows);
    return whole;
  }

  /// The edges by falling reduced cost, but first those that have a fraction.
  Edges by_reduced_cost(const EdgeSample& edges, const Array<float>& fractions) const {
    Array<Edge> order = input_order(edges.num_edges());
    const auto score = [&](Edge i) {
      if (i < fractions.size() && fractions[i] > 0) return 1e30F;
      return float(reduced_cost(query_.worth(edges, i), edges.edge(i), prices_.data()) /
                   query_.unit);
    };
    sort_falling(order, score, control());
    return {order.begin(), order.end()};
  }

  const EdgeSource* source_;
  const Survey* survey_;
  SiftedObjective objective_;
  Tuning tuning_;
  Context context_;
  Report report_;
  Query query_;
  EdgeSample core_;
  Sweeps sweeps_;
  Array<double> prices_;  // at which the input is sieved
  double magnitude_ = 0;
};

/// The objective of an input that has only weights and capacities, with the bound that needs no
/// pass.
inline SiftedObjective packing_objective(const Survey& survey) {
  SiftedObjective objective{nullptr, {}, survey.grain, survey.witness};
  const std::vector<double> totals = survey.part_uses();
  if (survey.is_table)
    objective.bound = survey.grain.round_down(*std::min_element(totals.begin(), totals.end()) *
                                              survey.weights.largest);
  return objective;
}

}  // namespace hypermatch::detail
