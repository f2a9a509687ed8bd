// A flow in a bipartite network, with duals that justify it: an arc is held if its weight exceeds
// the duals of its ends, and not if it falls short of them. The ground's dual is 0. The flow is
// optimal once every vertex holds exactly as many arcs as it has places.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "hypermatch/core/control.hpp"
#include "hypermatch/pairs/network.hpp"

namespace hypermatch::detail {

template <class Number>
class Flow {
 public:
  using Arc = typename Network<Number>::Arc;
  struct Node {
    Number dual = 0;
    Offset split = 0;       // its arcs up to here are held
    std::int32_t lack = 0;  // its places less the arcs that it holds
    bool is_row = false;
  };

  /// Every pair has one end among the `rows`. The network's arcs are reordered as they are taken.
  Flow(Network<Number>& graph, const std::vector<bool>& rows, std::size_t edges)
      : network(&graph), nodes(graph.ground + std::size_t{1}), twins_(graph.arcs.size()) {
    Array<Offset> first_end(edges);
    for (Vertex v = 0; v < graph.ground; ++v) {
      nodes[v].is_row = rows[v];
      nodes[v].split = graph.begin[v];
      for (Offset a = graph.begin[v]; a < graph.begin[v + 1]; ++a) {
        const Arc& arc = graph.arcs[a];
        twins_[a] = a;
        if (arc.to == graph.ground) continue;
        if (arc.to > v) first_end[arc.edge] = a;
        if (arc.to < v) std::swap(twins_[a], twins_[first_end[arc.edge]]);
      }
    }
  }

  Network<Number>* network;
  Array<Node> nodes;

  Offset twin(Offset a) const { return twins_[a]; }
  /// The arcs that v could take, or else those that it could drop.
  std::pair<Offset, Offset> choices(Vertex v, bool taking) const {
    return taking ? std::pair(nodes[v].split, network->begin[v + 1])
                  : std::pair(network->begin[v], nodes[v].split);
  }
  /// The most that a vertex could pay for one of its arcs.
  Number worth(const Arc& arc) const { return arc.weight - nodes[arc.to].dual; }

  /// Takes an arc of v, or drops it. That moves other arcs at its two ends.
  void flip(Vertex v, Offset a) {
    const Vertex other = network->arcs[a].to;
    a = cross_split(v, a);
    if (other != network->ground) cross_split(other, twins_[a]);
  }

  /// Columns start as if their places were all alike, and as cheap as the cheapest of any column.
  /// Those that must be served then fetch their rows, instead of drawing every row's search to
  /// them.
  void price_columns() {
    Number level = 0 - unreached<Number>();
    for (Vertex v = 0; v < network->ground; ++v) {
      if (!nodes[v].is_row && network->places[v] > 0)
        level = std::max(level, (network->at(v).end() - 1)->weight);
    }
    for (Vertex v = 0; v < network->ground; ++v) nodes[v].dual = network->places[v] > 0 ? level : 0;
  }

  /// Starts afresh from the columns' duals: each row takes its best arcs. Only columns are then
  /// amiss.
  void choose(Meter& meter) {
    const Vertex ground = network->ground;
    for (Vertex v = 0; v < ground; ++v) {
      nodes[v].split = network->begin[v];
      nodes[v].lack = static_cast<std::int32_t>(network->places[v]);
    }
    for (Vertex v = 0; v < ground; ++v) {
      meter.spend(network->at(v).size());
      if (nodes[v].is_row && nodes[v].lack > 0) take_best(v);
    }
    for (Vertex v = 0; v < ground; ++v) {
      if (nodes[v].is_row) continue;
      for (Offset a = nodes[v].split; a < network->begin[v + 1]; ++a) {
        if (network->arcs[a].to == ground && network->arcs[a].weight > nodes[v].dual) flip(v, a);
      }
      for (Offset a = nodes[v].split; a < network->begin[v + 1] && nodes[v].lack > 0; ++a) {
        if (network->arcs[a].to == ground && network->arcs[a].weight == nodes[v].dual) flip(v, a);
      }
    }
  }

  /// The held edges, as far as they fit.
  Edges edges(const Hypergraph& graph) const {
    Matching matching(graph);
    for (Vertex v = 0; v < network->ground; ++v) {
      for (Offset a = network->begin[v]; a < nodes[v].split; ++a) {
        const Arc& arc = network->arcs[a];
        if (arc.edge != none && v < arc.to && matching.has_room(arc.edge)) matching.place(arc.edge);
      }
    }
    return matching.release();
  }

 private:
  /// Returns the arc's new position.
  Offset cross_split(Vertex v, Offset a) {
    Node& node = nodes[v];
    const bool taking = a >= node.split;
    node.lack += taking ? -1 : 1;
    const Offset b = taking ? node.split++ : --node.split;
    std::swap(network->arcs[a], network->arcs[b]);
    const Offset twin_a = std::exchange(twins_[a], twins_[b] == b ? a : twins_[b]);
    if (a == b) return b;
    twins_[b] = twin_a == a ? b : twin_a;
    twins_[twins_[a]] = a;
    twins_[twins_[b]] = b;
    return b;
  }

  /// Ties go to the columns with most room.
  void take_best(Vertex v) {
    struct Offer {
      Number worth;
      std::int32_t room;
      Offset arc;
      bool operator<(const Offer& other) const {
        return worth != other.worth ? worth > other.worth
               : room != other.room ? room > other.room
                                    : arc < other.arc;
      }
    };
    const auto offer = [&](Offset a) {
      return Offer{worth(network->arcs[a]), nodes[network->arcs[a].to].lack, a};
    };
    const auto [first, last] = choices(v, true);
    constexpr std::int32_t most_passes = 4;
    if (nodes[v].lack > most_passes) {
      std::vector<Offer> offers;
      for (Offset a = first; a < last; ++a) offers.push_back(offer(a));
      std::nth_element(offers.begin(), offers.begin() + nodes[v].lack - 1, offers.end());
      offers.resize(static_cast<std::size_t>(nodes[v].lack));
      nodes[v].dual = offers.back().worth;
      std::sort(offers.begin(), offers.end(),
                [](const Offer& a, const Offer& b) { return a.arc < b.arc; });
      for (const Offer& taken : offers) flip(v, taken.arc);
    }
    while (nodes[v].lack > 0) {
      Offer best = offer(nodes[v].split);
      for (Offset a = nodes[v].split + 1; a < last; ++a) best = std::min(best, offer(a));
      nodes[v].dual = best.worth;
      flip(v, best.arc);
    }
  }

  Array<Offset> twins_;  // the same pair from its other end; an arc to the ground is its own
};

}  // namespace hypermatch::detail
