// Sifting under minimums and a fill, for tables. The core always holds a matching that meets them,
// so its relaxation has prices, of either sign; edges are judged by their reduced cost, in units of
// a typical reduced cost.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <utility>

#include "hypermatch/solver/price/core.hpp"
#include "hypermatch/solver/sift/sifting.hpp"
#include "hypermatch/solver/state/goals.hpp"

namespace hypermatch::detail {

inline Hypergraph table_of(const EdgeSample& edges, const Survey& survey) {
  Hypergraph graph(Trusted{}, edges.pins, survey.part_sizes);
  graph.set_weights(edges.weights);
  graph.set_capacities(by_vertex(graph, [&](Vertex v) {
    return survey.minimums.empty() ? survey.uses(v) : std::max(survey.uses(v), survey.minimums[v]);
  }));
  if (!survey.minimums.empty()) graph.set_minimums(survey.minimums);
  if (!survey.fill.empty()) graph.set_fill(survey.fill);
  survey.witness.hand_on(graph, edges.rows);
  return graph;
}

inline std::vector<Capacity> shortfalls(const EdgeSample& edges, const Survey& survey) {
  return shortfalls(table_of(edges, survey), all_edges(edges.num_edges()));
}

class PricedSifting {
 public:
  /// From a core's table to the problem on it, which may have further edges and one more vertex.
  using Statement = std::function<Hypergraph(const Hypergraph&)>;

  /// `start` must solve that problem. Its weights must be the counts of `counted`, if that is
  /// given.
  PricedSifting(const Survey& survey, double depth, Pass pass, Statement statement,
                EdgeSample start, const Context& context, Array<std::uint8_t> counted = {})
      : chosen(std::move(start)),
        core(chosen),
        survey_(&survey),
        pass_(std::move(pass)),
        statement_(std::move(statement)),
        context_(context) {
    query_.quotas = survey.quotas(depth);
    query_.capacities = survey.capacities;
    query_.weighing = Weighing::all;
    query_.least_reduced_cost = -infinity;
    query_.unit = counted.empty() ? survey.weights.mean : 1;
    query_.counted = std::move(counted);
    query_.salt = mix(context.seed);
    prices_.assign(problem().num_vertices(), 0);
  }

  EdgeSample chosen;
  EdgeSample core;
  /// On the whole input, not yet rounded.
  Certificate certificate;

  Hypergraph table() const { return table_of(core, *survey_); }
  Hypergraph problem() const { return statement_(table()); }

  /// Adds the edges that the core's prices miss, until they bound the whole about as well as the
  /// core.
  void grow_core() {
    const double deadline = control().elapsed() + share_of_time * context_.time_left();
    sieve_at_prices();
    for (int round = 0; round < most_rounds && control().elapsed() < deadline; ++round) {
      const double core_bound = price_core(round);
      sieve_at_prices();
      if (round >= least_rounds &&
          certificate.total() - core_bound < closeness * query_.unit * double(chosen.num_edges()))
        break;
    }
  }

  /// Prices once more, and draws a new core from the edges that a matching of weight `target` could
  /// hold. Returns whether it has them all.
  bool renew_core(double target) {
    price_core(most_rounds);
    sieve_at_prices();
    Query query = query_at(certificate.prices());
    query.least_reduced_cost =
        std::nextafter(least_reduced_cost(target, certificate.total()), -infinity);
    query.noise = query.unit * std::exp2(6 * Random(query.salt).uniform() - 2);
    for (std::uint32_t& quota : query.quotas)
      quota = Sifting::core_factor * std::min(quota, none / 4);
    core = unite(chosen, pass_(query).kept);
    fractions_.clear();
    return survey_->kept_all(core.pins, query.quotas);
  }

  void replace_chosen(EdgeSample edges) {
    chosen = std::move(edges);
    core = unite(core, chosen);
    fractions_.clear();
  }

  /// Whether `chosen` merely keeps to the limits. A core is then too thin to lead far from it.
  bool is_poor(double weight) const {
    return certificate.total() - weight > poor_loss * query_.unit * double(chosen.num_edges());
  }

  /// Fixes edges of great reduced cost, in pass after pass, until so few are lacking that the best
  /// of those that still fit can fill the last places. Returns the fixed edges, and those.
  std::pair<EdgeSample, EdgeSample> dive() {
    const auto count = static_cast<double>(chosen.num_edges());
    const double open =
        std::min(std::pow(residual_cells, 1 / double(survey_->part_sizes.size())), count / 2);
    const auto wanted = static_cast<std::size_t>(count - open);
    Array<Capacity> room = survey_->capacities;
    EdgeSample fixed;
    EdgeSample fitting = core;
    for (std::size_t before = none; fixed.num_edges() != before && fixed.num_edges() < wanted;) {
      before = fixed.num_edges();
      Array<Edge> order = input_order(fitting.num_edges());
      const auto worth = [&](Edge i) {
        return static_cast<float>(
            reduced_cost(query_.worth(fitting, i), fitting.edge(i), prices_.data()) / query_.unit);
      };
      sort_falling(order, worth, control());
      Edges taken;
      for (const Edge i : order) {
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
      fitting = pass_(query).kept;
    }
    return {std::move(fixed), std::move(fitting)};
  }

 private:
  /// In typical reduced costs for each chosen edge.
  static constexpr double poor_loss = 100;
  /// A dive leaves a dense block of about this size, of which it keeps this many times the usual
  /// quotas.
  static constexpr double residual_cells = 1e5;
  static constexpr std::uint32_t residual_depth = 32;
  static constexpr double share_of_time = 0.4;
  static constexpr int least_rounds = 2;
  static constexpr int most_rounds = 14;
  /// In typical reduced costs for each chosen edge.
  static constexpr double closeness = 0.05;

  Control& control() const { return *context_.control; }

  Query query_at(const Array<double>& prices) {
    query_.salt = mix(query_.salt);
    query_.noise = 0.05 * query_.unit;
    query_.prices.assign(prices.begin(),
                         prices.begin() + static_cast<std::ptrdiff_t>(query_.quotas.size()));
    for (Vertex v = 0; v < query_.prices.size(); ++v) {
      if (survey_->uses(v) == 0) query_.prices[v] = infinity;
    }
    return query_;
  }

  /// Returns the bound on the core.
  double price_core(int round) {
    const PhaseTimer timer(context_, "bound");
    const Hypergraph graph = problem();
    fractions_.resize(graph.num_edges(), 0);
    PrimalDual method = PrimalDual::around(graph, control(), prices_, fractions_);
    for (const int sweeps : {10, 20, 40}) method.run(sweeps * (2 + round));
    prices_ = method.prices();
    fractions_ = method.fractions();
    query_.unit =
        typical_reduced_cost(graph, reduced_costs(graph, prices_.data(), control()), fractions_);
    return certify(graph, prices_, Components(graph, false, control()), control()).total();
  }

  void sieve_at_prices() {
    const PhaseTimer timer(context_, "sift");
    const Candidates found = pass_(query_at(prices_));
    Array<double> covering = prices_;
    for (std::size_t v = 0; v < found.raises.size(); ++v) {
      if (found.raises[v] > 0) covering[v] = raised(covering[v], found.raises[v]);
    }
    const EdgeSample before = core;
    core = unite(unite(chosen, found.kept), worth_keeping(before));
    Array<float> fractions(core.num_edges(), 0);
    for (std::size_t i = 0, j = 0; i < std::min(before.num_edges(), fractions_.size()); ++i) {
      while (j < fractions.size() && core.rows[j] < before.rows[i]) ++j;
      if (j < fractions.size() && core.rows[j] == before.rows[i]) fractions[j] = fractions_[i];
    }
    for (std::size_t i = before.num_edges(); i < fractions_.size(); ++i)
      fractions.push_back(fractions_[i]);
    fractions_ = std::move(fractions);
    // No edge outside the core has a reduced cost at these prices, and certifying only raises them.
    const Hypergraph graph = problem();
    Certificate whole =
        certify(graph, std::move(covering), Components(graph, false, control()), control());
    if (whole.total() < certificate.total()) certificate = std::move(whole);
  }

  /// The edges in use, and those of greatest reduced cost, that leave room for a pass's candidates.
  EdgeSample worth_keeping(const EdgeSample& edges) const {
    Array<Edge> order = input_order(edges.num_edges());
    const auto worth = [&](Edge i) {
      const bool used = i < fractions_.size() && fractions_[i] > 0;
      return used ? 1e30F
                  : static_cast<float>(
                        reduced_cost(query_.worth(edges, i), edges.edge(i), prices_.data()) /
                        query_.unit);
    };
    sort_falling(order, worth, control());
    order.resize(
        std::min(order.size(), 2 * Sifting::core_limit(query_.quotas) / Sifting::core_factor));
    return select(edges, Edges(order.begin(), order.end()));
  }

  const Survey* survey_;
  Pass pass_;
  Statement statement_;
  Context context_;
  Query query_;
  Array<double> prices_;
  Array<float> fractions_;  // of the problem's edges
};

}  // namespace hypermatch::detail
