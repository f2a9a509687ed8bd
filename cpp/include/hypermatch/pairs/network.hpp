// A problem whose edges have at most two members, as a graph with whole weights in which every
// place of every vertex must be taken. A place that no pair takes goes to an arc to the ground: an
// edge of one member, or idleness.
//
// Idleness loses more than all weights can gain where it leaves a minimum or a fill short. That
// ranks the goals without any loss of precision, as these integers hold both levels in full.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

#include "hypermatch/core/control.hpp"
#include "hypermatch/core/matching.hpp"
#include "hypermatch/core/sum.hpp"
#include "hypermatch/pairs/integers.hpp"

namespace hypermatch::detail {

/// How weights become integers. They are rounded up, so that the optimum of the integers is a
/// bound.
template <class Number>
class Units {
 public:
  /// A weight beyond `largest` in magnitude counts as that. No matching has more edges than
  /// `places`.
  Units(const Hypergraph& limits, double largest, double places) : largest_(largest) {
    // The rest is room for the duals, and for the two low bits that keep their halves whole.
    int bits = 8 * int{sizeof(Number)} - 8;
    const int level = 2 + std::ilogb(places + 1);
    const int levels = (limits.has_fill() ? 1 : 0) + (limits.has_minimums() ? 1 : 0);
    bits -= levels * level;
    precise = bits >= least_bits;
    factor_ = std::ldexp(1.0, std::min(bits - 1 - std::ilogb(largest > 0 ? largest : 1), 1000));
    unfilled_ = 0 - ceiling<Number>(std::ldexp(4.0, bits + std::min(levels, 1) * level));
    unserved_ = 0 - ceiling<Number>(std::ldexp(4.0, bits + levels * level));
  }

  /// Whether enough bits are left for the weights to be worth a try.
  bool precise;

  Number operator()(double weight) const {
    const auto once = ceiling<Number>(scaled(weight));
    return once + once + once + once;
  }
  double weight_of(Number number) const { return static_cast<double>(number) / factor_ / 4; }
  /// What leaving a place of v idle is worth. The first places are those of its minimum.
  Number idle(const Hypergraph& limits, Vertex v, Capacity place) const {
    return (limits.is_filled(v) ? unfilled_ : 0) + (place < limits.minimum(v) ? unserved_ : 0);
  }
  /// By how much rounding may have flattered these edges.
  double slack(const Hypergraph& graph, const Edges& edges) const {
    double total = 0;
    for (const Edge e : edges)
      total += std::ceil(scaled(graph.weight(e))) / factor_ - graph.weight(e);
    return total * (1 + 1e-6);
  }

 private:
  static constexpr int least_bits = 16;

  /// A positive weight stays positive, however small.
  double scaled(double weight) const {
    const double within = std::clamp(weight, -largest_, largest_) * factor_;
    return weight > 0 ? std::max(within, 1.0) : within;
  }

  double largest_;
  double factor_;
  Number unfilled_;
  Number unserved_;
};

/// Whether choosing the edge could ever help.
inline bool is_candidate(const Hypergraph& graph, Edge e) {
  bool wanted = graph.weight(e) > 0;
  if (!wanted && graph.weight(e) == forbidden) return false;
  if (wanted && !graph.has_capacities()) return true;
  for (const Vertex v : graph.edge(e)) {
    if (graph.capacity(v) == 0) return false;
    wanted = wanted || graph.minimum(v) > 0 || graph.is_filled(v);
  }
  return wanted;
}

template <class Number>
struct Network {
  struct Arc {
    Number weight;
    Vertex to;
    Edge edge;  // `none` for idleness
  };

  Network(const Hypergraph& graph, Array<Capacity> place_counts, const Units<Number>& units,
          Control& control)
      : ground(static_cast<Vertex>(graph.num_vertices())),
        places(std::move(place_counts)),
        begin(ground + std::size_t{2}, 0) {
    Meter meter(control);
    for (Edge e = 0; e < graph.num_edges(); ++e, meter.spend()) {
      if (!is_candidate(graph, e)) continue;
      for (const Vertex v : graph.edge(e)) ++begin[v + 2];
    }
    for (Vertex v = 0; v < ground; ++v) begin[v + 2] += begin[v + 1] + places[v];
    arcs.resize(begin.back());
    for (Edge e = 0; e < graph.num_edges(); ++e, meter.spend()) {
      if (!is_candidate(graph, e)) continue;
      const auto pins = graph.edge(e);
      const Number weight = units(graph.weight(e));
      for (std::size_t j = 0; j < pins.size(); ++j)
        arcs[begin[pins[j] + 1]++] = {weight, pins.size() == 2 ? pins[1 - j] : ground, e};
    }
    for (Vertex v = 0; v < ground; ++v) {
      for (Capacity place = 0; place < places[v]; ++place)
        arcs[begin[v + 1]++] = {units.idle(graph, v, place), ground, none};
    }
  }

  Span<const Arc> at(Vertex v) const {
    return {arcs.data() + begin[v], arcs.data() + begin[v + 1]};
  }

  /// Numbered after the vertices.
  Vertex ground;
  Array<Capacity> places;
  Array<Offset> begin;
  Array<Arc> arcs;
};

}  // namespace hypermatch::detail
