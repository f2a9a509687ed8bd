// Sifting: solve a small core of a large, dense input, and prove how little the rest could add.
// It sees the input only through passes of the sieve, so it serves an array, a file and a cluster.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include "hypermatch/core/order.hpp"
#include "hypermatch/solver/price/primal_dual.hpp"
#include "hypermatch/solver/sift/greedy_passes.hpp"
#include "hypermatch/solver/sift/survey.hpp"
#include "hypermatch/solver/state/context.hpp"
#include "hypermatch/solver/state/subproblem.hpp"

namespace hypermatch::detail {

class Sifting {
 public:
  static constexpr double default_depth = 8;
  static constexpr std::uint32_t core_factor = 3;
  /// The most edges that the core holds.
  static std::size_t core_limit(const Array<std::uint32_t>& quotas) {
    return core_factor * std::accumulate(quotas.begin(), quotas.end(), std::size_t{0});
  }

  /// With `counted`, the survey's weights and grain must be those of the counts.
  Sifting(const Survey& survey, double depth, Pass pass, const Context& context, Report report,
          Array<std::uint8_t> counted = {})
      : survey_(&survey),
        depth_(depth),
        pass_(std::move(pass)),
        context_(context),
        report_(std::move(report)) {
    query_.quotas = survey.quotas(depth);
    query_.capacities = survey.capacities;
    query_.unit = survey.weights.mean;
    query_.counted = std::move(counted);
    core_limit_ = core_limit(query_.quotas);
    if (survey.is_table) {
      const std::vector<double> totals = survey.part_uses();
      lower_bound_to(survey.grain.round_down(*std::min_element(totals.begin(), totals.end()) *
                                             survey.weights.largest));
    }
    if (!counting()) return;
    double places = 0;
    for (Vertex v = 0; v < query_.counted.size(); ++v) places += query_.counted[v] * survey.uses(v);
    lower_bound_to(places);
  }

  EdgeSample chosen;
  double weight = 0;
  double bound = infinity;
  /// Prices that cover all edges but the empty ones, and the bound that they give, not rounded.
  /// No price is negative, and that of a vertex of capacity 0 is infinite.
  struct Covering {
    Array<double> prices;
    double total = infinity;
  } covering;

  /// Grows the core by the edges that its prices miss, until they bound the whole about as well as
  /// they bound the core.
  void grow_core() {
    const double deadline = control().elapsed() + 0.5 * context_.time_left();
    first_pass();
    // On dense input, a greedy count mostly reaches the size of the tightest part.
    if (counting() && weight < bound) complete();
    if (counting() && weight >= bound) return;
    constexpr int most_rounds = 12;
    for (int round = 0; round < most_rounds && control().elapsed() < deadline; ++round) {
      const double core_bound = price_core();
      const double before = bound;
      next_pass();
      const double missed = std::min(bound, covering.total) - core_bound;
      if (round > 0 && missed < 5e-4 * bound && before - bound < 5e-4 * bound) break;
    }
    if (context_.stats != nullptr) (*context_.stats)["core_edges"] = double(core_.num_edges());
  }

  /// For when the core has been closed, and only rough prices may stand in the way of a proof.
  void price_closely() {
    constexpr int most_rounds = 3;
    constexpr int effort = 4;
    for (int round = 0; round < most_rounds && !survey_->grain.proves(weight, bound); ++round) {
      const double core_bound = price_core(effort);
      next_pass();
      if (!survey_->grain.proves(weight, survey_->grain.round_down(core_bound))) return;
    }
  }

  Hypergraph core_graph() const {
    Hypergraph graph(Trusted{}, core_.offsets, core_.pins, survey_->capacities.size());
    Array<double> weights(core_.num_edges());
    for (Edge i = 0; i < weights.size(); ++i) weights[i] = query_.worth(core_, i);
    graph.set_weights(std::move(weights));
    graph.set_capacities(survey_->capacities);
    survey_->witness.hand_on(graph, core_.rows);
    return graph;
  }

  /// Takes a matching of `core_graph()`.
  void offer(const Edges& edges) { keep(select(core_, edges)); }

  /// The best matching, as one of `core_graph()`, which must hold it.
  Answer core_start() const { return {core_.positions_of(chosen), weight, bound}; }
  const EdgeSample& core() const { return core_; }

  /// Prices once more, and draws a new core from the edges that a better matching could hold.
  /// Returns whether it has them all, so that a bound on the core is a bound on the whole.
  bool renew_core() {
    price_core();
    next_pass();
    Query query = query_;
    query.prices = covering.prices;
    const double room = covering.total * (1 + 1e-12) - weight - survey_->grain.step();
    query.least_reduced_cost = std::nextafter(-room, -infinity);
    query.noise = Random(query.salt).uniform() * std::clamp(room, 1e-3 * query.unit, query.unit);
    for (std::uint32_t& quota : query.quotas) quota = core_factor * std::min(quota, none / 4);
    core_ = {};
    core_ = unite(chosen, pass_(query).kept);
    const bool whole = survey_->kept_all(core_.pins, query.quotas);
    if (whole)
      survey_->witness.check_kept("whole core", std::nextafter(weight, infinity), core_.rows);
    return whole;
  }

  void lower_bound_to(double true_bound) {
    survey_->witness.check_bound("sifting pass", true_bound);
    bound = std::min(bound, true_bound);
    report_(weight, bound);
  }

  /// Adds edges until a pass finds none that fits. The passes must not be stoppable.
  void complete() {
    const GreedyPasses greedy(*survey_, depth_, pass_);
    keep(counting() ? greedy.add_counted(chosen, query_.counted, bound)
                    : greedy.add_paying(chosen));
  }

 private:
  Control& control() const { return *context_.control; }
  bool counting() const { return !query_.counted.empty(); }

  void keep(EdgeSample rows) {
    Sum sum;
    for (Edge i = 0; i < rows.num_edges(); ++i) sum.add(query_.worth(rows, i));
    if (sum.value() < weight) return;
    chosen = std::move(rows);
    weight = sum.value();
    report_(weight, bound);
  }

  /// Before any core has been priced, a vertex's price grows with the logarithm of its degree.
  void first_pass() {
    const PhaseTimer timer(context_, "sift");
    const double slope = 0.03 * query_.unit;
    for (std::size_t v = 0; v < query_.quotas.size(); ++v) {
      const double crowding = static_cast<double>(survey_->degrees[v]) / survey_->capacities[v];
      query_.prices.push_back(survey_->capacities[v] > 0 ? slope * std::log1p(crowding) : infinity);
    }
    query_.least_reduced_cost = -infinity;
    query_.noise = 2 * slope;
    query_.salt = mix(context_.seed);
    core_ = pass_(query_).kept;
    Array<Capacity> load(query_.quotas.size(), 0);
    keep(GreedyPasses::add_fitting({}, core_, query_, load, [](Edge) { return true; }));
  }

  /// Also takes edges that are just covered: an integer solution needs a choice among them.
  void next_pass() {
    const PhaseTimer timer(context_, "sift");
    query_.least_reduced_cost = -0.05 * query_.unit;
    query_.noise = 0.02 * query_.unit;
    query_.salt = mix(query_.salt);
    Candidates found = pass_(query_);
    Sum plain;
    Sum raised;
    for (std::size_t v = 0; v < found.raises.size(); ++v) {
      found.raises[v] = (found.raises[v] + query_.prices[v]) * (1 + 0x1p-51);
      if (survey_->uses(v) == 0) continue;
      plain.add(survey_->uses(v) * query_.prices[v]);
      raised.add(survey_->uses(v) * found.raises[v]);
    }
    const double total = raised.value() + found.empty_weight;
    if (total < covering.total) covering = {std::move(found.raises), total};
    lower_bound_to(survey_->grain.round_down(
        std::min(total, plain.value() + found.reduced_cost + found.empty_weight)));
    trim_core(core_limit_ - std::min(core_limit_ / core_factor, found.kept.num_edges()));
    core_ = unite(core_, found.kept);
  }

  /// Drops the edges of least reduced cost.
  void trim_core(std::size_t size) {
    if (core_.num_edges() <= size) return;
    Array<Edge> order = input_order(core_.num_edges());
    const auto worth = [&](Edge i) {
      double left = query_.worth(core_, i) + query_.unit * fractions_[i];
      for (const Vertex v : core_.edge(i)) left -= query_.prices[v];
      return static_cast<float>(left / query_.unit);
    };
    sort_falling(order, worth, control());
    core_ = select(core_, Edges(order.begin(), order.begin() + static_cast<std::ptrdiff_t>(size)));
  }

  /// Sets the prices from the core's relaxation, and returns their bound on the core.
  double price_core(int effort = 1) {
    const PhaseTimer timer(context_, "bound");
    const Hypergraph graph = core_graph();
    PrimalDual relaxation(graph, control(), core_prices_, fractions_for_core());
    for (const int sweeps : {20, 40, 60}) relaxation.run(effort * sweeps);
    fractions_ = relaxation.fractions();
    priced_rows_ = core_.rows;
    core_prices_ = relaxation.prices();
    const Certificate own =
        certify(graph, core_prices_, Components(graph, false, control()), control());
    query_.prices = own.prices();
    for (std::size_t v = 0; v < query_.prices.size(); ++v) {
      if (survey_->capacities[v] == 0) query_.prices[v] = infinity;
    }
    return own.total();
  }

  /// The last fractions, for the edges of the core as it is now.
  Array<float> fractions_for_core() const {
    Array<float> result(core_.num_edges(), 0);
    for (std::size_t i = 0, j = 0; i < priced_rows_.size(); ++i) {
      while (j < result.size() && core_.rows[j] < priced_rows_[i]) ++j;
      if (j < result.size() && core_.rows[j] == priced_rows_[i]) result[j] = fractions_[i];
    }
    return result;
  }

  const Survey* survey_;
  double depth_;
  Pass pass_;
  Context context_;
  Report report_;
  Query query_;
  EdgeSample core_;
  std::size_t core_limit_;
  Array<double> core_prices_;
  Array<float> fractions_;
  Array<std::int64_t> priced_rows_;
};

}  // namespace hypermatch::detail
