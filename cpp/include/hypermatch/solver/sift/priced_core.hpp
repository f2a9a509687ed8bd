// The edges of a large input that are in play, with the prices of their relaxation.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <utility>

#include "hypermatch/core/order.hpp"
#include "hypermatch/solver/price/core.hpp"
#include "hypermatch/solver/price/sweeps.hpp"
#include "hypermatch/solver/sift/source.hpp"
#include "hypermatch/solver/state/context.hpp"
#include "hypermatch/solver/state/goals.hpp"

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

/// A problem on some edges. It is their table, unless the objective has a statement.
struct CoreProblem {
  Hypergraph problem;
  std::optional<Hypergraph> unstated{};

  const Hypergraph& table() const { return unstated ? *unstated : problem; }
  Edges with_spares(Edges edges) const {
    return with_needed_spares(std::move(edges), table(), problem);
  }
};

class PricedCore {
 public:
  PricedCore(const EdgeSource& input, SiftedObjective goal, std::uint64_t seed)
      : source(&input), survey(input.survey), objective(std::move(goal)) {
    query.quotas = input.quotas();
    query.capacities = survey->capacities;
    query.weighing = is_packing() ? Weighing::positive : Weighing::all;
    query.counted = objective.counted;
    query.unit = is_counting() ? 1 : survey->weights.mean;
    query.salt = seed;
  }

  const EdgeSource* source;
  const Survey* survey;
  SiftedObjective objective;
  /// Its unit is the mean weight in a packing, and under minimums a typical reduced cost.
  Query query;
  EdgeSample edges;
  Sweeps sweeps;
  /// At which the input is sieved.
  Array<double> prices;

  bool is_packing() const { return !objective.statement; }
  bool is_counting() const { return !objective.counted.empty(); }

  CoreProblem problem_on(const EdgeSample& some) const {
    if (is_packing()) return {packing_of(some, *survey, query)};
    Hypergraph table = table_of(some, *survey);
    return {objective.statement(table), std::move(table)};
  }

  /// The edges that stay keep their fractions, and so do the spare edges after them.
  void replace(EdgeSample next) {
    Array<float> fractions(next.num_edges(), 0);
    for (std::size_t i = 0, j = 0; i < sweeps.fractions.size(); ++i) {
      if (i >= edges.num_edges()) {
        fractions.push_back(sweeps.fractions[i]);
        continue;
      }
      while (j < next.num_edges() && next.rows[j] < edges.rows[i]) ++j;
      if (j < next.num_edges() && next.rows[j] == edges.rows[i]) fractions[j] = sweeps.fractions[i];
    }
    sweeps.fractions = std::move(fractions);
    edges = std::move(next);
  }

  /// Noise breaks ties. Under minimums, every vertex needs candidates however poor they are.
  Query query_at(const Array<double>& at) {
    query.salt = mix(query.salt);
    query.least_reduced_cost = is_packing() ? -0.05 * query.unit : -infinity;
    query.noise = (is_packing() ? 0.02 : 0.05) * query.unit;
    query.prices.assign(at.begin(), at.begin() + std::ptrdiff_t(query.quotas.size()));
    for (Vertex v = 0; v < query.prices.size(); ++v) {
      if (survey->uses(v) == 0) query.prices[v] = infinity;
    }
    return query;
  }

  /// Sets the prices from the relaxation, and returns their bound on these edges.
  double price(double count, const Context& context) {
    const PhaseTimer timer(context, "bound");
    Control& control = *context.control;
    const Hypergraph graph = problem_on(edges).problem;
    sweeps.fractions.resize(graph.num_edges(), 0);
    sweeps.balance = 0;
    sweeps.run(graph, count, control);
    const Certificate own =
        certify(graph, sweeps.prices, Components(graph, false, control), control);
    prices = is_packing() ? own.prices() : sweeps.prices;
    if (!is_packing())
      query.unit = typical_reduced_cost(graph, reduced_costs(graph, prices.data(), control),
                                        sweeps.fractions);
    return own.total();
  }

  double worth_of_fractions() const {
    double total = 0;
    for (std::size_t i = 0; i < edges.num_edges(); ++i)
      total += sweeps.fractions[i] * query.worth(edges, i);
    return total;
  }

  /// By falling reduced cost, but first those that have a fraction.
  Edges by_reduced_cost(const EdgeSample& some, const Array<float>& fractions,
                        Control& control) const {
    Array<Edge> order = input_order(some.num_edges());
    const auto score = [&](Edge i) {
      if (i < fractions.size() && fractions[i] > 0) return 1e30F;
      return float(reduced_cost(query.worth(some, i), some.edge(i), prices.data()) / query.unit);
    };
    sort_falling(order, score, control);
    return {order.begin(), order.end()};
  }
};

}  // namespace hypermatch::detail
