// Each goal as a hypergraph with weights, minimums and capacities, and nothing else. Ranks among
// goals are kept by solving them in turn and holding what was reached as a constraint, never by a
// large constant.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "hypermatch/core/incidence.hpp"
#include "hypermatch/solver/state/subproblem.hpp"

namespace hypermatch::detail {

inline Array<double> weights_of(const Hypergraph& graph) {
  Array<double> weights(graph.num_edges());
  for (Edge e = 0; e < weights.size(); ++e) weights[e] = graph.weight(e);
  return weights;
}

inline std::vector<bool> fill_of(const Hypergraph& graph) {
  std::vector<bool> fill(graph.num_vertices());
  for (Vertex v = 0; v < fill.size(); ++v) fill[v] = graph.is_filled(v);
  return fill;
}

/// What is left to decide once `include` is chosen and `exclude` is not; both become forbidden.
inline Hypergraph restricted(const Hypergraph& graph, const Edges& include, const Edges& exclude) {
  const Vertex overused = overused_vertex(graph, include);
  if (overused != none) refuse("include uses vertex ", overused, " beyond its capacity");
  Array<double> weights = weights_of(graph);
  for (const Edge e : exclude) {
    if (e >= weights.size()) refuse("exclude names edge ", e, ", which does not exist");
    weights[e] = forbidden;
  }
  for (const Edge e : include) {
    if (std::exchange(weights[e], forbidden) == forbidden)
      refuse("edge ", e, " is included, but also excluded or forbidden");
  }
  const std::vector<Capacity> load = loads(graph, include);
  Hypergraph rest = graph;
  rest.set_weights(std::move(weights));
  rest.set_fill(fill_of(graph));
  rest.set_capacities(by_vertex(graph, [&](Vertex v) { return graph.capacity(v) - load[v]; }));
  rest.set_minimums(by_vertex(
      graph, [&](Vertex v) { return graph.minimum(v) - std::min(load[v], graph.minimum(v)); }));
  return rest;
}

/// The most edges that each vertex could hold.
inline Array<Capacity> places_of(const Hypergraph& graph) {
  Array<Capacity> places(graph.num_vertices(), 0);
  for (Edge e = 0; e < graph.num_edges(); ++e) {
    if (graph.weight(e) == forbidden) continue;
    for (const Vertex v : graph.edge(e)) places[v] += places[v] < graph.capacity(v) ? 1 : 0;
  }
  return places;
}

/// Each allowed edge weighs the number of its vertices that `counts`.
template <class Counts>
Hypergraph weighed_by(const Hypergraph& graph, const Counts& counts) {
  Array<double> weights(graph.num_edges());
  for (Edge e = 0; e < weights.size(); ++e) {
    const auto pins = graph.edge(e);
    weights[e] = graph.weight(e) == forbidden
                     ? forbidden
                     : double(std::count_if(pins.begin(), pins.end(), counts));
  }
  Hypergraph result = graph;
  result.set_weights(std::move(weights));
  result.set_fill(std::vector<bool>(graph.num_vertices(), false));
  return result;
}

/// Without the spare edges.
inline Edges real_edges(Edges edges, const Hypergraph& graph) {
  edges.erase(
      std::remove_if(edges.begin(), edges.end(), [&](Edge e) { return e >= graph.num_edges(); }),
      edges.end());
  return edges;
}

/// With the spare edges of `stated` that bring each load up to `wanted(vertex)`.
inline Edges with_spares(Edges edges, const Hypergraph& graph, const Hypergraph& stated,
                         FunctionRef<Capacity(Vertex)> wanted) {
  std::vector<Capacity> load = loads(stated, edges);
  for (auto e = static_cast<Edge>(graph.num_edges()); e < stated.num_edges(); ++e) {
    const Vertex v = stated.edge(e)[0];
    if (load[v]++ < wanted(v)) edges.push_back(e);
  }
  return edges;
}

inline Edges with_needed_spares(Edges edges, const Hypergraph& graph, const Hypergraph& stated) {
  return with_spares(std::move(edges), graph, stated, [&](Vertex v) { return stated.minimum(v); });
}

/// `copies[v]` more edges of this weight at each vertex, after the others. Unless `hub` is `none`,
/// they also hold a new last vertex of that capacity.
inline Hypergraph with_spare_edges(const Hypergraph& graph, const Array<Capacity>& copies,
                                   double weight, Capacity hub, Array<Capacity> minimums,
                                   Array<Capacity> capacities) {
  Array<Offset> offsets(graph.num_edges() + 1);
  for (std::size_t e = 0; e < offsets.size(); ++e) offsets[e] = graph.offset(e);
  Array<Vertex> pins = graph.pins();
  Array<double> weights = weights_of(graph);
  for (Vertex v = 0; v < copies.size(); ++v) {
    for (Capacity i = 0; i < copies[v]; ++i) {
      pins.push_back(v);
      if (hub != none) pins.push_back(static_cast<Vertex>(copies.size()));
      offsets.push_back(pins.size());
      weights.push_back(weight);
    }
  }
  if (hub != none) {
    minimums.push_back(0);
    capacities.push_back(hub);
  }
  Hypergraph result(Trusted{}, std::move(offsets), std::move(pins), capacities.size());
  result.set_weights(std::move(weights));
  result.set_minimums(std::move(minimums));
  result.set_capacities(std::move(capacities));
  if (const Witness witness(graph); witness) {
    const auto wanted = [&](Vertex v) {
      return weight > 0 ? result.capacity(v) : result.minimum(v);
    };
    Witness::attach(result, with_spares(witness.edges, graph, result, wanted));
  }
  return result;
}

/// A problem without minimums, whose weight is that of `graph`'s minimums that are met, plus a
/// constant: spare edges take the places beyond a minimum. All are met at the weight `needed`.
struct MostServed {
  explicit MostServed(const Hypergraph& graph) {
    Array<Capacity> places = places_of(graph);
    const Array<Capacity> beyond = by_vertex(graph, [&](Vertex v) {
      return graph.minimum(v) > 0 ? places[v] - std::min(places[v], graph.minimum(v)) : 0;
    });
    for (Vertex v = 0; v < places.size(); ++v) needed += double(graph.minimum(v)) + beyond[v];
    problem = with_spare_edges(weighed_by(graph, [&](Vertex v) { return graph.minimum(v) > 0; }),
                               beyond, 1, none, Array<Capacity>(places.size(), 0), places);
  }

  Hypergraph problem;
  double needed = 0;
};

/// The places that a fill counts, as few as say the same.
class Fill {
 public:
  /// `places` may be those of a larger input, of which `graph` is a core.
  Fill(const Hypergraph& graph, Array<Capacity> places)
      : places_(std::move(places)), counted_(fill_of(graph)) {
    // Where whole parts are filled, every edge fills as many places: the tightest part counts them.
    std::size_t tightest = 0;
    double least = infinity;
    double parts = 0;
    for (std::size_t j = 0; j < graph.num_parts(); ++j) {
      const auto first = counted_.begin() + graph.part_begin(j);
      const auto count = static_cast<Vertex>(std::count(first, first + graph.part_size(j), true));
      if (count > 0 && count < graph.part_size(j)) return;
      parts += count > 0 ? 1 : 0;
      const double total = std::accumulate(places_.begin() + graph.part_begin(j),
                                           places_.begin() + graph.part_begin(j + 1), 0.0);
      if (total < least) tightest = j;
      least = std::min(least, total);
    }
    if (parts == 0) return;
    multiple_ = parts;
    counts_edges_ = true;
    for (Vertex v = 0; v < counted_.size(); ++v)
      counted_[v] = v >= graph.part_begin(tightest) && v < graph.part_begin(tightest + 1);
  }

  /// Counts every place of the fill.
  static Fill of_each_vertex(const Hypergraph& graph) {
    Fill fill(graph, places_of(graph));
    fill.counted_ = fill_of(graph);
    fill.multiple_ = 1;
    return fill;
  }

  bool counts(Vertex v) const { return counted_[v]; }
  Array<std::uint8_t> marks() const { return {counted_.begin(), counted_.end()}; }
  bool counts_edges() const { return counts_edges_; }
  /// The places filled for each one counted.
  double multiple() const { return multiple_; }

  /// `graph` with at least `count` of the counted places used. Each place that stays free takes a
  /// spare edge, and all of those share a vertex that allows only so many.
  Hypergraph at_least(const Hypergraph& graph, double count) const {
    double total = 0;
    for (Vertex v = 0; v < places_.size(); ++v) total += counted_[v] ? places_[v] : 0;
    const auto free = static_cast<Capacity>(std::min(total - count, double(none - 1)));
    const auto minimum = [&](Vertex v) {
      return std::max(graph.minimum(v), counted_[v] ? places_[v] : 0);
    };
    const auto copies = [&](Vertex v) { return std::min(minimum(v) - graph.minimum(v), free); };
    return with_spare_edges(graph, by_vertex(graph, copies), 0, free, by_vertex(graph, minimum),
                            places_);
  }

 private:
  Array<Capacity> places_;
  std::vector<bool> counted_;
  double multiple_ = 1;
  bool counts_edges_ = false;
};

}  // namespace hypermatch::detail
