// Branch and bound for a component whose edges fit in one machine word.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "hypermatch/core/bits.hpp"
#include "hypermatch/core/matching.hpp"
#include "hypermatch/core/order.hpp"

namespace hypermatch::detail {

class BitsetSearch {
 public:
  static constexpr std::size_t most_edges = 64;

  /// All weights and capacities must be positive.
  BitsetSearch(const Hypergraph& graph, Control& control)
      : graph_(&graph),
        meter_(control),
        order_(input_order(graph.num_edges())),
        at_(graph.num_vertices(), 0),
        room_(graph.num_vertices()) {
    std::stable_sort(order_.begin(), order_.end(),
                     [&](Edge a, Edge b) { return graph.weight(a) > graph.weight(b); });
    for (std::size_t i = 0; i < order_.size(); ++i) {
      for (const Vertex v : graph.edge(order_[i])) at_[v] |= Mask{1} << i;
    }
    for (Vertex v = 0; v < room_.size(); ++v) room_[v] = graph.capacity(v);
  }

  /// An optimum, unless that takes more than `work_limit` steps.
  std::optional<Edges> run(std::uint64_t work_limit) {
    work_limit_ = work_limit;
    branch(order_.empty() ? 0 : ~Mask{0} >> (most_edges - order_.size()), 0, 0);
    if (meter_.spent() > work_limit) return std::nullopt;
    Edges edges;
    for (Mask rest = best_; rest != 0; rest &= rest - 1) edges.push_back(order_[lowest_bit(rest)]);
    return edges;
  }

 private:
  using Mask = std::uint64_t;  // bit i is the i-th heaviest edge

  /// Covers the open edges with vertices; each pays for as many of its heaviest as it has room for.
  double bound(Mask open) {
    double total = 0;
    while (open != 0) {
      Mask cover = open & (~open + 1);
      std::size_t room = 1;
      for (const Vertex v : graph_->edge(order_[lowest_bit(open)])) {
        meter_.spend();
        if (bit_count(at_[v] & open) * room <= bit_count(cover) * room_[v]) continue;
        cover = at_[v] & open;
        room = room_[v];
      }
      open &= ~cover;
      for (; cover != 0 && room > 0; cover &= cover - 1, --room) {
        total += graph_->weight(order_[lowest_bit(cover)]);
      }
    }
    return total;
  }

  void branch(Mask open, Mask chosen, double weight) {
    if (weight > best_weight_) {
      best_weight_ = weight;
      best_ = chosen;
    }
    while (open != 0 && meter_.spent() <= work_limit_ && weight + bound(open) > best_weight_) {
      const std::size_t i = most_contested(open);
      const auto pins = graph_->edge(order_[i]);
      open &= ~(Mask{1} << i);
      Mask rest = open;
      for (const Vertex v : pins) rest &= --room_[v] == 0 ? ~at_[v] : ~Mask{0};
      branch(rest, chosen | (Mask{1} << i), weight + graph_->weight(order_[i]));
      for (const Vertex v : pins) ++room_[v];
    }
  }

  std::size_t most_contested(Mask open) {
    std::size_t best = 0;
    std::size_t most = 0;
    for (Mask rest = open; rest != 0; rest &= rest - 1) {
      Mask rivals = rest & (~rest + 1);
      for (const Vertex v : graph_->edge(order_[lowest_bit(rest)])) rivals |= at_[v] & open;
      meter_.spend(graph_->edge(order_[lowest_bit(rest)]).size());
      if (bit_count(rivals) <= most) continue;
      most = bit_count(rivals);
      best = lowest_bit(rest);
    }
    return best;
  }

  const Hypergraph* graph_;
  Meter meter_;
  Array<Edge> order_;
  std::vector<Mask> at_;
  std::vector<Capacity> room_;
  std::uint64_t work_limit_ = 0;
  Mask best_ = 0;
  double best_weight_ = 0;
};

}  // namespace hypermatch::detail
