// A problem as its prices show it.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "hypermatch/solver/price/core.hpp"

namespace hypermatch::detail {

/// What the steps that follow the prices read.
struct Priced {
  Priced(const Hypergraph& problem, const Incidence& edges_at, Array<double> vertex_prices,
         Array<float> edge_fractions, Control& control)
      : graph(&problem),
        incidence(&edges_at),
        prices(std::move(vertex_prices)),
        fractions(std::move(edge_fractions)),
        reduced_cost(reduced_costs(problem, prices.data(), control)),
        unit(typical_reduced_cost(problem, reduced_cost, fractions)) {
    for (const double left : reduced_cost) mean_loss -= std::isinf(left) ? 0 : std::min(left, 0.0);
    mean_loss /= double(problem.num_edges());
  }

  const Hypergraph* graph;
  const Incidence* incidence;
  Array<double> prices;
  Array<float> fractions;      // of the relaxation, by edge
  Array<double> reduced_cost;  // minus infinity for a useless edge
  double unit;                 // the typical reduced cost of an edge
  double mean_loss = 0;        // the mean of the negative reduced costs, as a positive number
  /// Counts the times that a search has replaced its prices.
  int version = 0;
};

}  // namespace hypermatch::detail
