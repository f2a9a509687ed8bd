// A part of a problem as a problem of its own, and what is known about its optimum.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <type_traits>
#include <utility>
#include <vector>

#include "hypermatch/core/labels.hpp"
#include "hypermatch/core/matching.hpp"
#include "hypermatch/core/witness.hpp"

namespace hypermatch::detail {

/// A matching, and a true bound on the optimum. Under minimums, a weight of minus infinity means
/// that none has been found, and such a bound that there is none.
struct Answer {
  Edges edges;
  double weight = 0;
  double bound = infinity;
};

/// What a matching must weigh to count as better than `edges`.
inline double better_than(const Hypergraph& graph, const Edges& edges, double step) {
  if (step > 0) return total_weight(graph, edges) + step;
  // Far below the tolerance of a proof, and far above the margins of a bound.
  return std::nextafter(total_weight(graph, edges) + 1e-11 * total_magnitude(graph, edges),
                        infinity);
}

/// Tells the enclosing problem of a weight that was reached and a bound that holds.
using Report = std::function<void(double weight, double bound)>;
inline void ignore(double /*weight*/, double /*bound*/) {}

inline std::vector<bool> membership(const Edges& edges, std::size_t count) {
  std::vector<bool> member(count, false);
  for (const Edge e : edges) member[e] = true;
  return member;
}

struct Subproblem {
  Hypergraph graph;
  Edges origin;  // for each edge, its number in the enclosing problem

  Edges original(Edges edges) const {
    for (Edge& e : edges) e = origin[e];
    return edges;
  }
  /// Those of the `edges` of `whole`, the enclosing problem, that are here.
  Edges inside(const Edges& edges, const Hypergraph& whole) const {
    const std::vector<bool> chosen = membership(edges, whole.num_edges());
    return project([&](Edge e) { return chosen[e]; });
  }
  /// The edges for which `chosen(enclosing edge)` holds.
  template <class Chosen>
  Edges project(const Chosen& chosen) const {
    Edges edges;
    for (Edge e = 0; e < origin.size(); ++e) {
      if (chosen(origin[e])) edges.push_back(e);
    }
    return edges;
  }
};

struct Limits {
  Amount minimum;
  Amount capacity;
};

/// Gives `part`, which has the pins of `edges`, their amounts in `source`.
inline void copy_amounts(const Hypergraph& source, const Edges& edges, Hypergraph& part) {
  if (!source.has_quantities()) return;
  Array<Amount> amounts;
  for (const Edge e : edges)
    source.for_each_amount(e, [&](Vertex, Amount amount) { amounts.push_back(amount); });
  part.set_quantities(Trusted{}, std::move(amounts));
}

/// Copies `edges` of `source`, which has `edge(e)` and `weight(e)`, numbering their vertices anew.
/// `limits_of(v)` gives a minimum and a capacity.
template <class Source, class LimitsOf>
Subproblem extract(Source& source, Edges edges, const LimitsOf& limits_of, Control& control) {
  Meter meter(control);
  Array<Offset> offsets(edges.size() + 1, 0);
  Array<double> weights(edges.size());
  for (std::size_t i = 0; i < edges.size(); ++i, meter.spend()) {
    offsets[i + 1] = offsets[i] + source.edge(edges[i]).size();
    weights[i] = source.weight(edges[i]);
  }
  Array<Vertex> pins(offsets.back());
  Array<Amount> minimums;
  Array<Amount> capacities;
  // A small piece of a large problem must not pay for a table over all vertices.
  Array<Vertex> direct(source.num_vertices() <= 16 * pins.size() ? source.num_vertices() : 0, none);
  LabelTable hashed;
  std::size_t at = 0;
  for (const Edge e : edges) {
    for (const Vertex v : source.edge(e)) {
      if (!direct.empty() && direct[v] == none) direct[v] = static_cast<Vertex>(capacities.size());
      pins[at] = direct.empty() ? hashed.add(v) : direct[v];
      meter.spend();
      if (pins[at++] < capacities.size()) continue;
      const Limits limits = limits_of(v);
      minimums.push_back(limits.minimum);
      capacities.push_back(limits.capacity);
    }
  }
  Hypergraph graph(Trusted{}, std::move(offsets), std::move(pins), capacities.size());
  graph.set_weights(std::move(weights));
  graph.set_most(std::move(capacities));
  graph.set_least(std::move(minimums));
  if constexpr (std::is_same_v<std::remove_const_t<Source>, Hypergraph>) {
    copy_amounts(source, edges, graph);
    Witness(source).hand_on(graph, edges);
  }
  return {std::move(graph), std::move(edges)};
}

inline Subproblem extract(const Hypergraph& source, Edges edges, Control& control) {
  return extract(
      source, std::move(edges), [&](Vertex v) { return Limits{source.least(v), source.most(v)}; },
      control);
}

/// The problem on `edges` in the room that is left once the vertices have these loads.
inline Subproblem extract_beside(const Hypergraph& source, Edges edges,
                                 const std::vector<Amount>& load, Control& control) {
  const auto left = [&](Vertex v) {
    return Limits{std::max<Amount>(source.least(v) - load[v], 0), source.most(v) - load[v]};
  };
  return extract(source, std::move(edges), left, control);
}

/// Copies `edges`, and keeps the vertices as they are.
inline Hypergraph with_edges(const Hypergraph& source, const Edges& edges) {
  Array<Offset> offsets{0};
  Array<Vertex> pins;
  Array<double> weights;
  for (const Edge e : edges) {
    pins.insert(pins.end(), source.edge(e).begin(), source.edge(e).end());
    offsets.push_back(pins.size());
    weights.push_back(source.weight(e));
  }
  Hypergraph graph(Trusted{}, std::move(offsets), std::move(pins), source.num_vertices());
  graph.set_weights(std::move(weights));
  graph.set_most(amounts_by_vertex(source, [&](Vertex v) { return source.most(v); }));
  graph.set_least(amounts_by_vertex(source, [&](Vertex v) { return source.least(v); }));
  copy_amounts(source, edges, graph);
  graph.keep_units_of(source);
  Witness(source).hand_on(graph, edges);
  return graph;
}

}  // namespace hypermatch::detail
