// Each goal as a hypergraph with weights, minimums and capacities, and nothing else. Ranks among
// goals are kept by solving them in turn and holding what was reached as a constraint, never by a
// large constant.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <numeric>
#include <utility>
#include <vector>

#include "hypermatch/core/incidence.hpp"
#include "hypermatch/core/wide.hpp"
#include "hypermatch/solver/state/components.hpp"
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
    if (v >= graph.num_vertices() || load[v] + amount > wanted(v)) continue;
    load[v] += amount;
    edges.push_back(e);
  }
  return edges;
}

inline Edges with_needed_spares(Edges edges, const Hypergraph& graph, const Hypergraph& stated) {
  return with_spares(std::move(edges), graph, stated, [&](Vertex v) { return stated.least(v); });
}

/// Builds a problem from another, to which edges and vertices are added after those that it has.
class Extension {
 public:
  explicit Extension(const Hypergraph& graph)
      : weights(weights_of(graph)),
        minimums(amounts_by_vertex(graph, [&](Vertex v) { return graph.least(v); })),
        capacities(amounts_by_vertex(graph, [&](Vertex v) { return graph.most(v); })),
        graph_(&graph) {}

  Array<double> weights;
  Array<Amount> minimums;
  Array<Amount> capacities;

  Vertex add_vertex(Amount minimum, Amount capacity) {
    minimums.push_back(minimum);
    capacities.push_back(capacity);
    return Vertex(minimums.size() - 1);
  }
  Edge add_edge(double weight) {
    weights.push_back(weight);
    return Edge(weights.size() - 1);
  }
  /// The pins of an edge keep the order in which they were added.
  void add_pin(Edge e, Vertex v, Amount amount) {
    if (amount > 0) pins_.push_back({e, v, amount});
  }

  /// Edges that can use any amount up to `spare` of the vertex, and have this weight for each unit.
  /// They use as much of each of `hubs`.
  void add_spare_edges(Vertex v, Amount spare, double weight,
                       std::initializer_list<Vertex> hubs = {}) {
    // Halves of what is left add up to any total, if they are taken in this order while they fit.
    for (Amount amount = 0; spare > 0; spare -= amount) {
      amount = graph_->is_plain(v) ? 1 : (spare + 1) / 2;
      const Edge e = add_edge(weight * double(amount));
      add_pin(e, v, amount);
      for (const Vertex hub : hubs) {
        if (hub != none) add_pin(e, hub, amount);
      }
    }
  }

  /// The witness gains the spare edges that it needs or, if `as_many_as_fit`, those.
  Hypergraph build(bool as_many_as_fit = false) const {
    const Hypergraph& graph = *graph_;
    Array<Offset> offsets(weights.size() + 2, 0);
    for (Edge e = 0; e < graph.num_edges(); ++e) offsets[e + 2] = graph.edge(e).size();
    for (const Pin& pin : pins_) ++offsets[pin.edge + 2];
    std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
    const bool counts =
        !graph.has_quantities() &&
        std::all_of(pins_.begin(), pins_.end(), [](const Pin& pin) { return pin.amount == 1; });
    Array<Vertex> pins(offsets.back());
    Array<Amount> amounts(counts ? 0 : pins.size());
    const auto put = [&](Edge e, Vertex v, Amount amount) {
      if (!counts) amounts[offsets[e + 1]] = amount;
      pins[offsets[e + 1]++] = v;
    };
    for (Edge e = 0; e < graph.num_edges(); ++e)
      graph.for_each_amount(e, [&](Vertex v, Amount amount) { put(e, v, amount); });
    for (const Pin& pin : pins_) put(pin.edge, pin.vertex, pin.amount);
    offsets.pop_back();
    Hypergraph result(Trusted{}, std::move(offsets), std::move(pins), minimums.size());
    result.set_weights(weights);
    result.set_least(minimums);
    result.set_most(capacities);
    if (!counts) result.set_quantities(Trusted{}, std::move(amounts));
    if (const Witness witness(graph); witness) {
      const auto wanted = [&](Vertex v) {
        return as_many_as_fit ? result.most(v) : result.least(v);
      };
      Witness::attach(result, with_spares(witness.edges, graph, result, wanted));
    }
    return result;
  }

 private:
  struct Pin {
    Edge edge;
    Vertex vertex;
    Amount amount;
  };

  const Hypergraph* graph_;
  std::vector<Pin> pins_;
};

/// A problem without minimums, whose weight is that of `graph`'s minimums that are met, plus a
/// constant: spare edges take the places beyond a minimum. No matching that meets them all weighs
/// less than `needed`.
struct MostServed {
  explicit MostServed(const Hypergraph& graph) {
    const Hypergraph weighed = weighed_by(graph, [&](Vertex v) { return graph.minimum(v) > 0; });
    Extension extension(weighed);
    extension.capacities = places_of(graph);
    Wide total = 0;
    for (Vertex v = 0; v < graph.num_vertices(); ++v) {
      if (graph.least(v) == 0) continue;
      const Amount beyond = std::max<Amount>(extension.capacities[v] - graph.least(v), 0);
      total = total + graph.least(v) + beyond;
      extension.minimums[v] = 0;
      extension.add_spare_edges(v, beyond, 1);
    }
    problem = extension.build(true);
    // Past 2^53 the weights are rounded sums.
    needed = double(total) * (total < unlimited ? 1 : 1 - 1e-9);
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
  /// The components, where a vertex that can neither bind nor be counted joins nothing.
  Components components(const Hypergraph& graph, Control& control) const {
    return {graph, control, [&](Vertex v) {
              return counted_[v] || graph.minimum(v) > 0 || places_[v] == graph.most(v);
            }};
  }
  /// All the places that are counted.
  Amount total() const {
    Amount sum = 0;
    for (Vertex v = 0; v < places_.size(); ++v) sum += counted_[v] ? places_[v] : 0;
    return sum;
  }
  /// The places filled for each one counted.
  double multiple() const { return multiple_; }

  /// `graph` with at least `count` of the counted places used.
  Hypergraph at_least(const Hypergraph& graph, double count) const {
    return at_least(graph, Array<std::uint32_t>(places_.size(), 0), {Amount(count)});
  }

  /// The same with a count for each group of vertices, which gets a new vertex. With amounts, that
  /// adds up what its group uses. Otherwise each place that stays free takes a spare edge, and the
  /// new vertex allows only so many of those.
  Hypergraph at_least(const Hypergraph& graph, const Array<std::uint32_t>& group_of,
                      const std::vector<Amount>& counts) const {
    Extension extension(graph);
    const auto first = Vertex(places_.size());
    for (const Amount count : counts)
      counts_amounts_ ? extension.add_vertex(count, unlimited) : extension.add_vertex(0, -count);
    if (counts_amounts_) {
      for (Edge e = 0; e < graph.num_edges(); ++e) {
        const auto pins = graph.edge(e);
        const Vertex* v =
            std::find_if(pins.begin(), pins.end(), [&](Vertex u) { return counted_[u]; });
        if (v != pins.end() && group_of[*v] != none)
          extension.add_pin(e, first + group_of[*v], filled_by(graph, e));
      }
      return extension.build();
    }
    std::copy(places_.begin(), places_.end(), extension.capacities.begin());
    const auto is_held = [&](Vertex v) { return counted_[v] && group_of[v] != none; };
    for (Vertex v = 0; v < first; ++v) {
      if (is_held(v)) extension.capacities[first + group_of[v]] += places_[v];
    }
    for (Vertex v = 0; v < first; ++v) {
      if (!is_held(v) || places_[v] <= graph.least(v)) continue;
      const Vertex hub = first + group_of[v];
      extension.minimums[v] = places_[v];
      extension.add_spare_edges(v, std::min(places_[v] - graph.least(v), extension.capacities[hub]),
                                0, {hub});
    }
    return extension.build();
  }

 private:
  Array<Amount> places_;
  std::vector<bool> counted_;
  double multiple_ = 1;
  bool counts_edges_ = false;
  bool counts_amounts_ = false;
};

}  // namespace hypermatch::detail
