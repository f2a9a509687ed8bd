// Rounds the relaxation of slightly changed weights, which is less fractional and differs each
// time.
#pragma once

#include <cmath>
#include <cstddef>
#include <utility>

#include "hypermatch/solver/improve/small_problem.hpp"

namespace hypermatch::detail {

/// Returns the gain.
inline double dive(Improver& improver, std::size_t chains) {
  const PhaseTimer timer(improver.context(), "improve");
  const Hypergraph& graph = improver.graph();
  return improver.run_chains(chains, [&](Random random) {
    const double noise = 0.01 * std::exp2(4 * random.uniform());
    Array<double> weights(graph.num_edges());
    for (Edge e = 0; e < weights.size(); ++e)
      weights[e] = graph.weight(e) * (1 - noise * random.uniform());
    Hypergraph shaken = graph;
    shaken.set_weights(std::move(weights));
    PrimalDual relaxation(shaken, improver.control(), improver.ledger().certificate().prices);
    for (const int sweeps : {30, 60, 120}) relaxation.run(sweeps);
    const auto sure = static_cast<float>(0.55 + 0.4 * random.uniform());
    return round_fractions(graph, relaxation.fractions(), sure, random, improver.control());
  });
}

}  // namespace hypermatch::detail
