// Karp-Sipser-mindegree (section 3.4): pick the edge with the least product of degrees.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <utility>

#include "hypermatch/heuristics/karp_sipser.hpp"

namespace hypermatch {

struct KarpSipserMindegree {
  bool rule2 = true;
};

namespace detail {

/// A tournament tree over small blocks of edges, keyed by the sum of log degrees. A falling degree
/// lowers keys at once. A removal or a merge only leaves a key too low, which is mended when its
/// block wins. A degree above 32 is passed on each time it has fallen by an eighth, which keeps a
/// hub from costing its degree squared.
class MindegreePicker {
 public:
  MindegreePicker(Residual& residual, Control& control)
      : residual_(&residual),
        meter_(control),
        blocks_((residual.graph.num_edges() + block - 1) / block),
        tree_(2 * blocks_),
        keyed_degree_(residual.graph.num_vertices()),
        log_degree_(residual.graph.num_vertices()) {
    residual.watch_degrees();
    for (Vertex v = 0; v < keyed_degree_.size(); ++v, meter_.spend()) key_vertex(v);
    parallel_blocks(control, blocks_, [&](std::size_t begin, std::size_t end) {
      for (std::size_t b = begin; b < end; ++b) tree_[blocks_ + b] = best_in(b).first;
    });
    for (std::size_t node = blocks_ - 1; node > 0; --node) replay(node);
  }

  Edge pick() {
    for (const Vertex v : residual_->changed) pass_on(v);
    residual_->changed.clear();
    while (true) {
      meter_.spend(4 * block);
      std::size_t node = 1;
      while (node < blocks_) node = 2 * node + (tree_[2 * node] == tree_[node] ? 0 : 1);
      const auto [key, edge] = best_in(node - blocks_);
      if (key <= tree_[node]) return edge;
      tree_[node] = key;
      for (node /= 2; node > 0; node /= 2) replay(node);
    }
  }

 private:
  using Key = std::uint64_t;
  static constexpr std::size_t block = 16;

  void key_vertex(Vertex v) {
    keyed_degree_[v] = residual_->degree(v);
    const double degree = std::max<std::uint32_t>(keyed_degree_[v], 1);
    log_degree_[v] = static_cast<std::uint32_t>(std::log2(degree) * 0x1p20);
  }
  Key key_of(Edge e) const {
    Key key = 0;
    for (const Vertex v : residual_->graph.edge(e)) key += log_degree_[residual_->current(v)];
    return key;
  }
  std::pair<Key, Edge> best_in(std::size_t b) const {
    std::pair<Key, Edge> best{std::numeric_limits<Key>::max(), none};
    const std::size_t end = std::min(residual_->graph.num_edges(), (b + 1) * block);
    for (auto e = static_cast<Edge>(b * block); e < end; ++e) {
      if (residual_->alive(e)) best = std::min(best, {key_of(e), e});
    }
    return best;
  }
  void replay(std::size_t node) { tree_[node] = std::min(tree_[2 * node], tree_[2 * node + 1]); }

  void pass_on(Vertex v) {
    residual_->seen(v);
    const std::uint32_t degree = residual_->degree(v);
    const std::uint32_t keyed = keyed_degree_[v];
    const std::uint32_t change = degree > keyed ? degree - keyed : keyed - degree;
    if (degree == 0 || (keyed > 32 && change <= keyed / 8)) return;
    key_vertex(v);
    residual_->for_each_edge(v, [&](Edge e) {
      const Key key = key_of(e);
      for (auto node = blocks_ + e / block; node > 0 && key < tree_[node]; node /= 2) {
        tree_[node] = key;
      }
    });
  }

  Residual* residual_;
  Meter meter_;
  std::size_t blocks_;
  Array<Key> tree_;
  Array<std::uint32_t> keyed_degree_;
  Array<std::uint32_t> log_degree_;
};

inline Edges karp_sipser_mindegree(const Hypergraph& graph, const KarpSipserMindegree& settings,
                                   Control& control, Stats& stats) {
  const auto make = [&](Residual& residual) { return MindegreePicker(residual, control); };
  return karp_sipser_loop(graph, settings.rule2, make, control, stats);
}

}  // namespace detail
}  // namespace hypermatch
