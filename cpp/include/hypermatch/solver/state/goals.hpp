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
  const std::vector<Amount> load = loads(graph, include);
  Hypergraph rest = graph;
  rest.set_weights(std::move(weights));
  rest.set_fill(fill_of(graph));
  rest.set_most(amounts_by_vertex(graph, [&](Vertex v) { return graph.most(v) - load[v]; }));
  rest.set_least(amounts_by_vertex(
      graph, [&](Vertex v) { return std::max<Amount>(graph.least(v) - load[v], 0); }));
  return rest;
}

/// The greatest load that each vertex could have.
inline Array<Amount> places_of(const Hypergraph& graph) {
  Array<Amount> places(graph.num_vertices(), 0);
  for (Edge e = 0; e < graph.num_edges(); ++e) {
    if (graph.weight(e) != forbidden)
      graph.for_each_amount(e, [&](Vertex v, Amount amount) { places[v] += amount; });
  }
  for (Vertex v = 0; v < places.size(); ++v) places[v] = std::min(places[v], graph.most(v));
  return places;
}

/// Each allowed edge weighs what it uses of the vertices that `counts`.
template <class Counts>
Hypergraph weighed_by(const Hypergraph& graph, const Counts& counts) {
  Array<double> weights(graph.num_edges());
  for (Edge e = 0; e < weights.size(); ++e) {
    weights[e] = graph.weight(e) == forbidden ? forbidden : 0;
    graph.for_each_amount(
        e, [&](Vertex v, Amount amount) { weights[e] += counts(v) ? double(amount) : 0; });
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
                         FunctionRef<Amount(Vertex)> wanted) {
  std::vector<Amount> load = loads(stated, edges);
  for (auto e = static_cast<Edge>(graph.num_edges()); e < stated.num_edges(); ++e) {
    const Vertex v = stated.edge(e)[0];
    const Amount amount = stated.amount(stated.offset(e));
    if (load[v] + amount > wanted(v)) continue;
    load[v] += amount;
    edges.push_back(e);
  }
  return edges;
}

inline Edges with_needed_spares(Edges edges, const Hypergraph& graph, const Hypergraph& stated) {
  return with_spares(std::move(edges), graph, stated, [&](Vertex v) { return stated.least(v); });
}

inline constexpr Amount no_hub = -1;

/// Further edges at each vertex, after the others, which can use any amount up to `spare[v]` of it
/// and have this weight for each unit. Unless `hub` is `no_hub`, they use as much of a new last
/// vertex of that capacity.
inline Hypergraph with_spare_edges(const Hypergraph& graph, const Array<Amount>& spare,
                                   double weight, Amount hub, Array<Amount> minimums,
                                   Array<Amount> capacities) {
  Array<Offset> offsets(graph.num_edges() + 1);
  for (std::size_t e = 0; e < offsets.size(); ++e) offsets[e] = graph.offset(e);
  Array<Vertex> pins = graph.pins();
  Array<double> weights = weights_of(graph);
  Array<Amount> amounts(graph.has_quantities() ? pins.size() : 0);
  for (std::size_t i = 0; i < amounts.size(); ++i) amounts[i] = graph.amount(i);
  for (Vertex v = 0; v < spare.size(); ++v) {
    // Halves of what is left add up to any total, if they are taken in this order while they fit.
    for (Amount left = spare[v], amount = 0; left > 0; left -= amount) {
      amount = graph.is_plain(v) ? 1 : (left + 1) / 2;
      pins.push_back(v);
      if (hub != no_hub) pins.push_back(static_cast<Vertex>(spare.size()));
      if (graph.has_quantities()) amounts.resize(pins.size(), amount);
      offsets.push_back(pins.size());
      weights.push_back(weight * double(amount));
    }
  }
  if (hub != no_hub) {
    minimums.push_back(0);
    capacities.push_back(hub);
  }
  Hypergraph result(Trusted{}, std::move(offsets), std::move(pins), capacities.size());
  result.set_weights(std::move(weights));
  result.set_least(std::move(minimums));
  result.set_most(std::move(capacities));
  if (graph.has_quantities()) result.set_quantities(std::move(amounts));
  if (const Witness witness(graph); witness) {
    const auto wanted = [&](Vertex v) { return weight > 0 ? result.most(v) : result.least(v); };
    Witness::attach(result, with_spares(witness.edges, graph, result, wanted));
  }
  return result;
}

/// With a new last vertex of this minimum, of which each edge uses what it does of those that
/// `counts`.
inline Hypergraph with_total(const Hypergraph& graph, const std::vector<bool>& counts,
                             Amount minimum) {
  const auto last = static_cast<Vertex>(graph.num_vertices());
  Array<Offset> offsets{0};
  Array<Vertex> pins;
  Array<Amount> amounts;
  for (Edge e = 0; e < graph.num_edges(); ++e) {
    Amount total = 0;
    graph.for_each_amount(e, [&](Vertex v, Amount amount) {
      pins.push_back(v);
      amounts.push_back(amount);
      total += counts[v] ? amount : 0;
    });
    pins.push_back(last);
    amounts.push_back(total);
    offsets.push_back(pins.size());
  }
  Hypergraph result(Trusted{}, std::move(offsets), std::move(pins), last + std::size_t{1});
  result.set_weights(weights_of(graph));
  result.set_quantities(std::move(amounts));
  result.set_least(
      amounts_by_vertex(result, [&](Vertex v) { return v < last ? graph.least(v) : minimum; }));
  result.set_most(
      amounts_by_vertex(result, [&](Vertex v) { return v < last ? graph.most(v) : unlimited; }));
  if (const Witness witness(graph); witness) Witness::attach(result, witness.edges);
  return result;
}

/// A problem without minimums, whose weight is that of `graph`'s minimums that are met, plus a
/// constant: spare edges take the places beyond a minimum. All are met at the weight `needed`.
struct MostServed {
  explicit MostServed(const Hypergraph& graph) {
    Array<Amount> places = places_of(graph);
    const Array<Amount> beyond = amounts_by_vertex(graph, [&](Vertex v) {
      return graph.least(v) > 0 ? places[v] - std::min(places[v], graph.least(v)) : 0;
    });
    for (Vertex v = 0; v < places.size(); ++v) needed += double(graph.least(v) + beyond[v]);
    problem = with_spare_edges(weighed_by(graph, [&](Vertex v) { return graph.minimum(v) > 0; }),
                               beyond, 1, no_hub, Array<Amount>(places.size(), 0), places);
  }

  Hypergraph problem;
  double needed = 0;
};

/// The places that a fill counts, as few as say the same.
class Fill {
 public:
  /// `places` may be those of a larger input, of which `graph` is a core.
  Fill(const Hypergraph& graph, Array<Amount> places)
      : places_(std::move(places)), counted_(fill_of(graph)) {
    for (Vertex v = 0; v < counted_.size(); ++v)
      counts_amounts_ = counts_amounts_ || (counted_[v] && !graph.is_plain(v));
    if (counts_amounts_) return;
    // Where whole parts are filled, every edge fills as many places: the tightest part counts them.
    std::size_t tightest = 0;
    double least = infinity;
    double parts = 0;
    for (std::size_t j = 0; j < graph.num_parts(); ++j) {
      const auto first = counted_.begin() + graph.part_begin(j);
      const auto count = static_cast<Vertex>(std::count(first, first + graph.part_size(j), true));
      if (count > 0 && count < graph.part_size(j)) return;
      parts += count > 0 ? 1 : 0;
      bool plain = true;
      for (Vertex v = graph.part_begin(j); v < graph.part_begin(j + 1); ++v)
        plain = plain && graph.is_plain(v);
      if (!plain) continue;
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
  bool counts_amounts() const { return counts_amounts_; }
  bool counts_edges() const { return counts_edges_; }
  /// All the places that are counted.
  Amount total() const {
    Amount sum = 0;
    for (Vertex v = 0; v < places_.size(); ++v) sum += counted_[v] ? places_[v] : 0;
    return sum;
  }
  /// The places filled for each one counted.
  double multiple() const { return multiple_; }

  /// `graph` with at least `count` of the counted places used. Each place that stays free takes a
  /// spare edge, and all of those share a vertex that allows only so many.
  Hypergraph at_least(const Hypergraph& graph, double count) const {
    if (counts_amounts_) return with_total(graph, counted_, static_cast<Amount>(count));
    const Amount free = total() - static_cast<Amount>(count);
    const auto minimum = [&](Vertex v) {
      return std::max(graph.least(v), counted_[v] ? places_[v] : 0);
    };
    const auto spare = [&](Vertex v) { return std::min(minimum(v) - graph.least(v), free); };
    return with_spare_edges(graph, amounts_by_vertex(graph, spare), 0, free,
                            amounts_by_vertex(graph, minimum), places_);
  }

 private:
  Array<Amount> places_;
  std::vector<bool> counted_;
  double multiple_ = 1;
  bool counts_edges_ = false;
  bool counts_amounts_ = false;
};

}  // namespace hypermatch::detail
