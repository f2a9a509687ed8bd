// Bertsekas's auction with a shrinking increment. It brings the duals of a flow near the optimum,
// from where shortest paths are short; nothing rests on its being exact.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "hypermatch/core/control.hpp"
#include "hypermatch/pairs/flow.hpp"

namespace hypermatch::detail {

struct AuctionRule {
  /// The first increment as a share of the weights' spread, and how it shrinks.
  static constexpr double first_share = 0.5;
  static constexpr double shrinking = 0.2;
  /// The rounds before shortest paths are tried, and between later tries.
  static constexpr int rounds = 5;
  static constexpr int more_rounds = 2;
  static constexpr int most_tries = 4;
  /// Where too many want too few places, bidding would go on for ever.
  static constexpr std::uint64_t most_steps_per_arc = 40;
};

/// Rows take and columns drop, or the other way round, until nobody is left to do so.
template <class Number>
void bid(Flow<Number>& flow, bool rows_take, Number increment, Meter& meter) {
  const Network<Number>& network = *flow.network;
  const auto is_amiss = [&](Vertex v) {
    return flow.nodes[v].is_row == rows_take ? flow.nodes[v].lack > 0 : flow.nodes[v].lack < 0;
  };
  std::vector<Vertex> waiting;
  for (Vertex v = 0; v < network.ground; ++v) {
    if (is_amiss(v)) waiting.push_back(v);
  }
  const std::uint64_t end =
      meter.spent() +
      static_cast<std::uint64_t>(AuctionRule::most_steps_per_arc) * network.arcs.size();
  for (std::vector<Vertex> wave; !waiting.empty() && meter.spent() < end; wave.clear()) {
    wave.swap(waiting);
    for (const Vertex v : wave) {
      const bool taking = flow.nodes[v].is_row == rows_take;
      while (is_amiss(v)) {
        const auto [first, last] = flow.choices(v, taking);
        meter.spend(16 + last - first);
        Number best = 0 - unreached<Number>();
        Number second = best;
        Offset chosen = first;
        for (Offset a = first; a < last; ++a) {
          const Number appeal =
              taking ? flow.worth(network.arcs[a]) : 0 - flow.worth(network.arcs[a]);
          second = std::max(second, std::min(best, appeal));
          chosen = appeal > best ? a : chosen;
          best = std::max(best, appeal);
        }
        if (last - first == 1) second = best;
        flow.nodes[v].dual = taking ? second - increment : increment - second;
        const Vertex other = network.arcs[chosen].to;
        flow.flip(v, chosen);
        if (is_amiss(other)) waiting.push_back(other);
      }
    }
  }
}

template <class Number>
double first_increment(const Network<Number>& network) {
  // The mean distance of an arc from being held.
  double spread = 0;
  for (Vertex v = 0; v < network.ground; ++v) {
    Number heaviest = 0 - unreached<Number>();
    for (const auto& arc : network.at(v))
      heaviest = arc.edge != none ? std::max(heaviest, arc.weight) : heaviest;
    for (const auto& arc : network.at(v))
      spread += arc.edge != none ? static_cast<double>(heaviest - arc.weight) : 0;
  }
  return AuctionRule::first_share * spread / double(network.arcs.size());
}

/// Leaves the flow justified, and the increment ready for another round.
template <class Number>
void auction(Flow<Number>& flow, int rounds, double& increment, Meter& meter) {
  for (int round = 0; round < rounds && increment >= 1; ++round) {
    for (const bool rows_take : {true, false})
      bid(flow, rows_take, ceiling<Number>(increment), meter);
    flow.choose(meter);
    increment *= AuctionRule::shrinking;
  }
}

}  // namespace hypermatch::detail
