// Maximum-weight matching in a general graph: Edmonds' primal-dual method, with a tree at every
// unmatched vertex. All trees grow on one clock, and an augmentation dissolves only the two it
// joins.
//
// Duals y on vertices and z >= 0 on blossoms keep y_u + y_v + (z of the blossoms with both) >= w on
// every edge, with equality on those of the matching and of the trees. A vertex may stay unmatched
// once y is down to its floor, the best of its arcs to the ground.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "hypermatch/core/control.hpp"
#include "hypermatch/core/function_ref.hpp"
#include "hypermatch/pairs/blossoms.hpp"
#include "hypermatch/pairs/network.hpp"
#include "hypermatch/pairs/radix_heap.hpp"

namespace hypermatch::detail {

template <class Number>
class WeightedBlossom {
 public:
  /// No vertex may have more than one place.
  WeightedBlossom(const Network<Number>& network, Control& control)
      : blossoms(network.ground),
        network_(&network),
        meter_(control),
        nodes_(network.ground + std::size_t{1}),
        places_(network.ground),
        members_(network.ground) {}

  Blossoms<Number> blossoms;
  Number dual(Vertex v) const { return nodes_[v].dual - drift(nodes_[v].label); }

  /// The matching is valid whenever this is stopped.
  void run() {
    match_greedily();
    for (Vertex v = 0; v < network_->ground; ++v) {
      if (network_->places[v] == 0 || blossoms.mate[v].far != none ||
          dual(v) == ground_arc(v).weight)
        continue;
      join(v, even, v);
      ++trees_;
    }
    while (trees_ > 0) {
      const auto [time, v] = alarms_.pop();
      if (nodes_[v].alarm != time) continue;
      meter_.spend(network_->at(v).size());
      now_ = time;
      nodes_[v].alarm = unreached<Number>();
      if (nodes_[v].label == even) {
        look_from_even(v);
      } else if (nodes_[v].label == loose) {
        look_from_loose(v);
      } else {
        look_from_odd(v);
      }
    }
  }

  /// Ends the run. `visit` sees each blossom.
  Edges release(FunctionRef<void(Vertex)> visit) {
    blossoms.open_all(visit);
    Edges edges;
    for (Vertex v = 0; v < network_->ground; ++v) {
      const Link& mate = blossoms.mate[v];
      const Edge e = mate.far == none && network_->places[v] > 0 ? ground_arc(v).edge : mate.edge;
      if (e != none && v < mate.far) edges.push_back(e);
    }
    return edges;
  }

 private:
  using Arc = typename Network<Number>::Arc;
  using Child = typename Blossoms<Number>::Child;
  /// Even vertices' duals fall with the clock, and odd ones' rise. The ground counts as odd.
  static constexpr int even = 1, loose = 0, odd = -1;

  /// An edge that will become tight has an alarm at one of its ends, at that time or before. Alarms
  /// are only hints: the vertex then looks at its edges, and sets the next.
  struct Node {
    Number dual = 0;  // as it would have been at time 0
    Number alarm = unreached<Number>();
    int label = odd;
  };
  /// Of a group in a tree, which is named after its first root.
  struct Place {
    Vertex tree = none;
    Link parent{};  // of an odd group; that of an even one is its mate
    bool seen = false;
  };

  Number drift(int label) const { return label == loose ? 0 : label == even ? now_ : 0 - now_; }
  Vertex group(Vertex v) const { return blossoms.group[v]; }
  const Link& upwards(Vertex g) const {
    return nodes_[g].label == even ? blossoms.mate[g] : places_[g].parent;
  }

  const Arc& ground_arc(Vertex v) const {
    const Arc* best = network_->at(v).end() - 1;
    for (const Arc& arc : network_->at(v))
      best = arc.to == network_->ground && arc.weight > best->weight ? &arc : best;
    return *best;
  }

  /// All duals come out even, so that those of even vertices keep one parity, and halves are whole.
  void match_greedily() {
    const Vertex ground = network_->ground;
    for (Vertex v = 0; v < ground; ++v, meter_.spend()) {
      nodes_[v] = {0 - unreached<Number>(), unreached<Number>(), loose};
      for (const Arc& arc : network_->at(v))
        nodes_[v].dual = std::max(nodes_[v].dual, arc.to == ground ? arc.weight : half(arc.weight));
    }
    for (Vertex v = 0; v < ground; ++v, meter_.spend()) {
      if (network_->places[v] == 0 || blossoms.mate[v].far != none) continue;
      Number least = 0 - unreached<Number>();
      Link best{v};
      for (const Arc& arc : network_->at(v)) {
        const Number needed = arc.weight - nodes_[arc.to].dual;
        if (needed < least) continue;
        if (needed > least) best = {v};
        least = needed;
        if (best.far == none && arc.to != ground && blossoms.mate[arc.to].far == none)
          best = {v, arc.to, arc.edge};
      }
      nodes_[v].dual = least;
      blossoms.mate[v] = best;
      if (best.far != none) blossoms.mate[best.far] = best.reversed();
    }
  }

  void wake(Vertex v, Number time) {
    if (time >= nodes_[v].alarm) return;
    nodes_[v].alarm = time;
    alarms_.push(time, v);
  }

  void relabel(Vertex g, int label) {
    const int before = nodes_[g].label;
    const Number change = drift(label) - drift(before);
    if (label != before) {
      blossoms.shape[g].dual = blossoms.shape[g].dual - change - change;
      blossoms.for_each_vertex(g, [&](Vertex v) {
        nodes_[v].dual = nodes_[v].dual + change;
        nodes_[v].label = label;
        if (label > before) wake(v, now_);
      });
    }
    if (label == odd && blossoms.shape[g].cycle != none) wake(g, half(blossoms.shape[g].dual));
  }

  void join(Vertex g, int label, Vertex tree) {
    relabel(g, label);
    places_[g].tree = tree;
    members_[tree].push_back(g);
  }

  void look_from_even(Vertex v) {
    const Number own = nodes_[v].dual;
    Number next = unreached<Number>();
    for (const Arc& arc : network_->at(v)) {
      const Node& other = nodes_[arc.to];
      const bool grounded = arc.to == network_->ground;
      if (other.label == odd && !grounded) continue;
      Number time = own + other.dual - arc.weight;
      if (other.label == even) {
        if (group(arc.to) == group(v)) continue;
        time = half(time);
      }
      if (time > now_) {
        if (other.label == loose) wake(arc.to, time);
        if (other.label != loose) next = std::min(next, time);
      } else if (!follow({v, grounded ? none : arc.to, arc.edge})) {
        wake(v, now_);
        return;
      }
    }
    wake(v, next);
  }

  void look_from_loose(Vertex v) {
    Number next = unreached<Number>();
    for (const Arc& arc : network_->at(v)) {
      if (nodes_[arc.to].label != even) continue;
      next = std::min(next, nodes_[v].dual + nodes_[arc.to].dual - arc.weight);
      if (next > now_) continue;
      if (!follow({arc.to, v, arc.edge})) wake(v, now_);
      return;
    }
    wake(v, next);
  }

  void look_from_odd(Vertex v) {
    if (group(v) != v || blossoms.shape[v].cycle == none) return;
    if (half(blossoms.shape[v].dual) > now_) {
      wake(v, half(blossoms.shape[v].dual));
    } else {
      expand(v);
    }
  }

  /// Acts on a tight edge from an even vertex. Returns whether its tree still stands.
  bool follow(const Link& link) {
    const Vertex tree = places_[group(link.near)].tree;
    const Vertex g = link.far == none ? none : group(link.far);
    if (g != none && nodes_[g].label == even && places_[g].tree == tree) {
      shrink(link);
      return true;
    }
    if (g != none && nodes_[g].label == loose && blossoms.mate[g].far != none) {
      join(g, odd, tree);
      places_[g].parent = link.reversed();
      join(group(blossoms.mate[g].far), even, tree);
      return true;
    }
    augment(link);
    if (g != none) augment(link.reversed());
    return false;
  }

  /// Matches a group by `link`, flips its path to the root, and dissolves its tree if it has one.
  void augment(Link link) {
    const Vertex start = group(link.near);
    for (Vertex below = std::exchange(blossoms.mate[start], link).far; below != none;) {
      link = blossoms.mate[group(below)] = places_[group(below)].parent;
      below = std::exchange(blossoms.mate[group(link.far)], link.reversed()).far;
    }
    if (nodes_[start].label == loose) return;
    const Vertex tree = places_[start].tree;
    for (const Vertex g : std::exchange(members_[tree], {})) {
      if (group(g) == g && places_[g].tree == tree) relabel(g, loose);
    }
    --trees_;
  }

  void shrink(const Link& link) {
    // Both ends climb in turn, until one comes to where the other has been.
    std::array<Vertex, 2> at{group(link.near), group(link.far)};
    path_.clear();
    while (at[0] == none || !std::exchange(places_[at[0]].seen, true)) {
      if (at[0] != none) path_.push_back(at[0]);
      if (at[0] != none) at[0] = upwards(at[0]).far == none ? none : group(upwards(at[0]).far);
      std::swap(at[0], at[1]);
    }
    for (const Vertex g : path_) places_[g].seen = false;
    const Vertex base = at[0];
    cycle_.clear();
    for (Vertex g = group(link.near); g != base; g = cycle_.back().group)
      cycle_.push_back({group(upwards(g).far), upwards(g).reversed()});
    std::reverse(cycle_.begin(), cycle_.end());
    cycle_.push_back({group(link.near), link});
    for (Vertex g = group(link.far); g != base; g = group(upwards(g).far))
      cycle_.push_back({g, upwards(g)});
    for (const Child& child : cycle_) {
      relabel(child.group, even);
      blossoms.shape[child.group].dual = blossoms.shape[child.group].dual + now_ + now_;
    }
    blossoms.shape[blossoms.shrink(cycle_)].dual = 0 - now_ - now_;
  }

  /// The children on the even path from the parent to the base stay in the tree.
  void expand(Vertex g) {
    const Vertex tree = places_[g].tree;
    Link parent = places_[g].parent;
    const std::vector<Child>& children = blossoms.open(g);
    const std::size_t count = children.size();
    std::size_t entry = 0;
    for (std::size_t i = 0; i < count; ++i) {
      blossoms.shape[children[i].group].dual = blossoms.shape[children[i].group].dual + now_ + now_;
      if (children[i].group == group(parent.near)) entry = i;
    }
    const bool forwards = entry % 2 == 1;
    for (std::size_t i = 1; i < count; ++i) {
      if (forwards ? i < entry : i > entry) relabel(children[i].group, loose);
    }
    for (std::size_t i = entry;; i = forwards ? (i + 2) % count : i - 2) {
      join(children[i].group, odd, tree);
      places_[children[i].group].parent = parent;
      if (i == 0) return;
      join(children[forwards ? i + 1 : i - 1].group, even, tree);
      parent = forwards ? children[i + 1].next.reversed() : children[i - 2].next;
    }
  }

  const Network<Number>* network_;
  Meter meter_;
  Array<Node> nodes_;
  Array<Place> places_;
  std::vector<std::vector<Vertex>> members_;  // of each tree; some may have left since
  RadixHeap<Number> alarms_;
  Number now_ = 0;
  std::size_t trees_ = 0;
  std::vector<Vertex> path_;
  std::vector<Child> cycle_;
};

}  // namespace hypermatch::detail
