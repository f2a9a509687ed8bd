// Maximum-cardinality matching in any graph: Karp-Sipser, and then Edmonds' search from all
// unmatched vertices at once. Trees meet halfway, and an augmentation dissolves only the two that
// it joins, whose vertices are grafted onto the others. A bipartite graph just never has a blossom.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "hypermatch/core/matching.hpp"
#include "hypermatch/core/parallel.hpp"

namespace hypermatch::detail {

class CardinalityMatcher {
 public:
  /// Every edge must have two members. Weights and limits are ignored.
  CardinalityMatcher(const Hypergraph& graph, Control& control)
      : graph_(&graph), control_(&control), meter_(control), mate_(graph.num_vertices(), none) {}

  /// The matching is valid whenever this is stopped.
  void run() {
    list_neighbours();
    karp_sipser();
    for (Vertex v = 0; v < mate_.size(); ++v) {
      if (mate_[v] != none || neighbours(v).empty() || tree_[v] == settled) continue;
      if (nodes_.empty()) nodes_.resize(mate_.size());
      nodes_[v].next = none;
      join(v, v, none);
    }
    for (std::vector<Vertex> wave; !waiting_.empty(); wave.clear()) {
      wave.swap(waiting_);
      for (std::size_t i = 0; i < wave.size(); ++i) {
        if (i + 8 < wave.size()) prefetch(&begin_[wave[i + 8]]);
        if (i + 4 < wave.size()) prefetch(neighbours(wave[i + 4]).begin());
        look_from(wave[i]);
      }
    }
  }

  Edges release() {
    Edges edges;
    const Vertex* pins = graph_->pins().data();
    for (Edge e = 0; e < graph_->num_edges(); ++e, pins += 2) {
      if (mate_[pins[0]] != pins[1]) continue;
      mate_[pins[0]] = mate_[pins[1]] = none;
      edges.push_back(e);
    }
    return edges;
  }

 private:
  /// In `tree_`: a tree's name is its root, and `is_odd` is added for an odd vertex. What Rule-1
  /// matched before the first guess is in some maximum matching, and settled.
  static constexpr std::uint32_t is_odd = 1U << 31U, loose = none, settled = none - 1;

  struct Node {
    Vertex next;  // in the list of its tree, which starts at the root
    Vertex base;  // leads to that of its blossom
    /// The way to the root, as Gabow labels it: for a vertex that joined as even, its mate's parent
    /// and `none`; for one that a blossom made even, the edge that closed that.
    Vertex from;
    Vertex to;
    bool waiting = false;
    bool seen = false;
  };

  Span<const Vertex> neighbours(Vertex v) const {
    return {ends_.data() + begin_[v], ends_.data() + begin_[v + 1]};
  }

  /// The two columns of a table fill apart.
  void list_neighbours() {
    const Array<Vertex>& pins = graph_->pins();
    const std::size_t sides = graph_->num_parts() == 2 && pins.size() > 4 * block_size ? 2 : 1;
    const auto for_each_pin = [&](const auto& visit) {
      parallel_tasks(*control_, sides, [&](std::size_t side) {
        for (std::size_t first = 0; first < pins.size(); first += block_size) {
          control_->check();
          const std::size_t last = std::min(pins.size(), first + block_size);
          for (std::size_t i = first + side; i < last; i += sides) visit(i);
        }
      });
    };
    begin_.assign(mate_.size() + 2, 0);
    for_each_pin([&](std::size_t i) { ++begin_[pins[i] + 2]; });
    std::partial_sum(begin_.begin(), begin_.end(), begin_.begin());
    ends_.resize(pins.size());
    for_each_pin([&](std::size_t i) { ends_[begin_[pins[i] + 1]++] = pins[i ^ 1U]; });
  }

  void karp_sipser() {
    tree_.assign(mate_.size(), loose);
    Array<std::int32_t> degree(mate_.size());  // 0 or less once matched
    std::vector<Vertex> leaves;
    for (Vertex v = 0; v < mate_.size(); ++v) {
      degree[v] = static_cast<std::int32_t>(neighbours(v).size());
      if (degree[v] == 1) leaves.push_back(v);
    }
    const auto match = [&](Vertex v) {
      if (degree[v] <= 0) return;
      Vertex best = none;
      for (const Vertex u : neighbours(v))
        best = degree[u] > 0 && (best == none || degree[u] < degree[best]) ? u : best;
      mate_[mate_[v] = best] = v;
      degree[v] = degree[best] = 0;
      for (const Vertex gone : {v, best}) {
        meter_.spend(neighbours(gone).size());
        for (const Vertex u : neighbours(gone)) {
          if (--degree[u] != 1) continue;
          leaves.push_back(u);
          prefetch(neighbours(u).begin());
        }
      }
    };
    std::size_t head = 0;
    for (; head < leaves.size(); ++head) match(leaves[head]);
    for (Vertex v = 0; v < mate_.size(); ++v) tree_[v] = degree[v] <= 0 ? settled : loose;
    for (Vertex v = 0; v < mate_.size(); ++v) {
      for (match(v); head < leaves.size(); ++head) match(leaves[head]);
    }
  }

  void wake(Vertex v) {
    if (!std::exchange(nodes_[v].waiting, true)) waiting_.push_back(v);
  }

  void join(Vertex v, std::uint32_t tree, Vertex from) {
    tree_[v] = tree;
    Node& node = nodes_[v];
    node.base = v;
    node.from = from;
    node.to = none;
    if (v != tree) node.next = std::exchange(nodes_[tree & ~is_odd].next, v);
    if (tree < is_odd) wake(v);
  }

  void grow(Vertex parent, Vertex v) {
    join(v, tree_[parent] | is_odd, none);
    join(mate_[v], tree_[parent], parent);
  }

  void look_from(Vertex v) {
    nodes_[v].waiting = false;
    const std::uint32_t own = tree_[v];
    if (own >= is_odd && own != loose) return;
    meter_.spend(neighbours(v).size());
    for (const Vertex u : neighbours(v)) {
      const std::uint32_t other = tree_[u];
      if (own != loose && other == loose) grow(v, u);
      if (other >= is_odd) continue;
      if (own == loose) {
        grow(u, v);
        return;
      }
      if (own == other) {
        if (base(u) != base(v)) shrink(u, v);
        continue;
      }
      rematch(v, u);
      rematch(u, v);
      dissolve(own);
      dissolve(other);
      wake(v);
      return;
    }
  }

  Vertex base(Vertex v) {
    while (nodes_[v].base != v) v = nodes_[v].base = nodes_[nodes_[v].base].base;
    return v;
  }
  Vertex base_above(Vertex b) { return nodes_[b].from == none ? none : base(nodes_[b].from); }

  void shrink(Vertex u, Vertex v) {
    std::array<Vertex, 2> at{base(u), base(v)};
    path_.clear();
    while (at[0] == none || !std::exchange(nodes_[at[0]].seen, true)) {
      if (at[0] != none) path_.push_back(std::exchange(at[0], base_above(at[0])));
      std::swap(at[0], at[1]);
    }
    for (const Vertex b : path_) nodes_[b].seen = false;
    for (const Vertex end : {u, v}) {
      for (Vertex b = base(end); b != at[0]; b = base_above(b)) {
        Node& inner = nodes_[mate_[b]];
        inner.base = nodes_[b].base = at[0];
        inner.from = u;
        inner.to = v;
        tree_[mate_[b]] &= ~is_odd;
        wake(mate_[b]);
      }
    }
  }

  /// Gives the even vertex `start` a new mate, and flips its path to the root.
  void rematch(Vertex start, Vertex partner) {
    for (pending_.assign(1, {start, partner}); !pending_.empty();) {
      const auto [v, next] = pending_.back();
      pending_.pop_back();
      const Vertex former = std::exchange(mate_[v], next);
      if (former == none || mate_[former] != v) continue;
      const Node& node = nodes_[v];
      if (node.to == none) mate_[former] = node.from;
      if (node.to != none) pending_.emplace_back(node.to, node.from);
      pending_.emplace_back(node.from, node.to == none ? former : node.to);
    }
  }

  /// Other trees may have passed over a vertex while it was odd.
  void dissolve(Vertex root) {
    for (Vertex v = root; v != none; v = nodes_[v].next, meter_.spend()) {
      if (std::exchange(tree_[v], loose) >= is_odd || nodes_[v].to != none) wake(v);
    }
  }

  const Hypergraph* graph_;
  Control* control_;
  Meter meter_;
  Array<std::uint32_t> begin_;
  Array<Vertex> ends_;
  Array<Vertex> mate_;
  Array<std::uint32_t> tree_;
  Array<Node> nodes_;
  std::vector<Vertex> waiting_;
  std::vector<Vertex> path_;
  std::vector<std::pair<Vertex, Vertex>> pending_;
};

}  // namespace hypermatch::detail
