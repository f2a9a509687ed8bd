// A problem as its prices show it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "hypermatch/core/incidence.hpp"
#include "hypermatch/core/order.hpp"

namespace hypermatch::detail {

/// What the steps that follow the prices read.
struct Priced {
  const Hypergraph* graph;
  Array<double> prices;
  Array<double> reduced_cost;  // minus infinity for a useless edge
  double unit;                 // the typical reduced cost of an edge
  /// The edges at each vertex; by falling reduced cost once `rank` has been called.
  Incidence incidence;
  /// Beside the ranked incidence: the `bit` of each of the edge's vertices.
  Array<std::uint64_t> signatures{};

  /// The fractions of the relaxation, by edge.
  Array<float> fractions{};
  /// Counts the times that all this was set.
  int version = 0;

  static std::uint64_t bit(Vertex v) { return std::uint64_t{1} << (v % 64); }

  void rank(Control& control) {
    if (!signatures.empty()) return;
    Array<Edge> order = input_order(reduced_cost.size());
    sort_falling(
        order, [&](Edge e) { return static_cast<float>(reduced_cost[e] / unit); }, control);
    Array<Offset> next = incidence.begin;
    signatures.resize(graph->num_pins());
    Meter meter(control);
    for (const Edge e : order) {
      meter.spend(graph->edge(e).size());
      std::uint64_t signature = 0;
      for (const Vertex v : graph->edge(e)) signature |= bit(v);
      for (const Vertex v : graph->edge(e)) {
        signatures[next[v]] = signature;
        incidence.edges[next[v]++] = e;
      }
    }
  }
};

}  // namespace hypermatch::detail
