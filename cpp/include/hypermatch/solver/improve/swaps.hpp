// Puts one edge in place of one other for as long as that fills more, or as much at a greater
// weight.
#pragma once

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>
#include <vector>

#include "hypermatch/core/bits.hpp"
#include "hypermatch/core/matching.hpp"
#include "hypermatch/core/parallel.hpp"
#include "hypermatch/solver/state/subproblem.hpp"

namespace hypermatch::detail {

class Swaps {
 public:
  Swaps(const Hypergraph& graph, Control& control)
      : graph_(&graph), control_(&control), meter_(control) {}

  /// `edges` must keep all limits. If this is stopped, they keep what earlier passes have gained.
  void improve(Edges& edges) {
    const Hypergraph& graph = *graph_;
    if (!graph.has_weights() && !graph.has_fill()) return;
    constexpr double least_seconds_per_pin = 1e-8;
    if (control_->remaining() < least_seconds_per_pin * double(graph.num_pins())) return;
    // Many knapsacks at once can leave each edge many partners to try.
    const double most_work = 2e8 + 100 * double(graph.num_pins());
    until_stopped([&] {
      for (bool gained = true; gained && double(meter_.spent()) < most_work;) {
        index(edges);
        gained = false;
        for (const Edge e : candidates()) {
          if (double(meter_.spent()) >= most_work) break;
          if (!bring_in(e)) continue;
          edges_in_.push_back(e);
          gained = true;
        }
        if (!gained) return;
        edges.insert(edges.end(), edges_in_.begin(), edges_in_.end());
        edges.erase(std::remove_if(edges.begin(), edges.end(), [&](Edge e) { return !chosen_[e]; }),
                    edges.end());
        std::sort(edges.begin(), edges.end());
        edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
        edges = completed(graph, edges, *control_);
      }
    });
  }

 private:
  using Worth = std::pair<Amount, double>;
  struct Holder {
    Amount amount;
    Edge edge;
  };
  static constexpr std::size_t leaf_size = 16;

  Worth worth(Edge e) const { return {filled_by(*graph_, e), graph_->weight(e)}; }

  /// Lists the chosen edges at each vertex by amount, under a tree of their least worths.
  void index(const Edges& edges) {
    const Hypergraph& graph = *graph_;
    edges_in_.clear();
    chosen_ = membership(edges, graph.num_edges());
    load_ = loads(graph, edges);
    begin_.assign(graph.num_vertices() + 2, 0);
    for (const Edge e : edges) {
      for (const Vertex v : graph.edge(e)) ++begin_[v + 2];
    }
    std::partial_sum(begin_.begin(), begin_.end(), begin_.begin());
    holders_.resize(begin_.back());
    for (const Edge e : edges)
      graph.for_each_amount(
          e, [&](Vertex v, Amount amount) { holders_[begin_[v + 1]++] = {amount, e}; });
    for (Vertex v = 0; v < graph.num_vertices(); ++v, meter_.spend()) {
      if (graph.is_plain(v)) continue;
      std::stable_sort(holders_.data() + begin_[v], holders_.data() + begin_[v + 1],
                       [](const Holder& a, const Holder& b) { return a.amount < b.amount; });
    }
    leaves_ = std::size_t{1} << bit_width(holders_.size() / leaf_size);
    least_.assign(2 * leaves_, {unlimited, infinity});
    for (std::size_t i = 0; i < holders_.size(); ++i, meter_.spend()) {
      Worth& least = least_[leaves_ + i / leaf_size];
      least = std::min(least, worth(holders_[i].edge));
    }
    for (std::size_t node = leaves_; node-- > 1;)
      least_[node] = std::min(least_[2 * node], least_[2 * node + 1]);
  }

  /// An edge can only come in if it is worth more than some holder of each of its full vertices.
  Array<Edge> candidates() {
    const Hypergraph& graph = *graph_;
    std::vector<Worth> bar(graph.num_vertices(), {0, -infinity});
    for (Vertex v = 0; v < bar.size(); ++v) {
      if (load_[v] < graph.most(v) || !graph.is_plain(v)) continue;
      bar[v] = {unlimited, infinity};
      for (Offset i = begin_[v]; i < begin_[v + 1]; ++i)
        bar[v] = std::min(bar[v], worth(holders_[i].edge));
    }
    const double useless = useless_weight(graph);
    const auto may_come_in = [&](std::size_t e) {
      const Worth own = worth(Edge(e));
      return !chosen_[e] && own.second > useless &&
             std::all_of(graph.edge(e).begin(), graph.edge(e).end(),
                         [&](Vertex v) { return own > bar[v]; });
    };
    Array<Edge> edges;
    parallel_filter(
        *control_, graph.num_edges(), may_come_in, [&](std::size_t count) { edges.resize(count); },
        [&](std::size_t e, std::size_t rank) { edges[rank] = Edge(e); });
    meter_.spend(graph.num_pins());
    return edges;
  }

  /// The edge that leaves must make room where `e` does not fit, or else be one that only a minimum
  /// has kept in, which `e` helps to meet.
  bool bring_in(Edge e) {
    const Hypergraph& graph = *graph_;
    meter_.spend(graph.edge(e).size());
    Vertex full = none;
    Amount excess = 0;
    graph.for_each_amount(e, [&](Vertex v, Amount amount) {
      if (load_[v] + amount <= graph.most(v) ||
          (full != none && begin_[v + 1] - begin_[v] >= begin_[full + 1] - begin_[full]))
        return;
      full = v;
      excess = load_[v] + amount - graph.most(v);
    });
    if (full != none) return swap_at(e, full, excess, unlimited);
    if (worth(e) > Worth{0, 0}) {
      flip(e);
      return true;
    }
    bool done = false;
    graph.for_each_amount(e, [&](Vertex v, Amount amount) {
      const Amount spare = load_[v] - graph.least(v);
      done = done || (graph.minimum(v) > 0 && swap_at(e, v, spare + 1, spare + amount));
    });
    return done;
  }

  /// Tries the edges that use from `low` to `high` of the vertex.
  bool swap_at(Edge e, Vertex v, Amount low, Amount high) {
    const Holder* all = holders_.data();
    const Holder* first = std::partition_point(all + begin_[v], all + begin_[v + 1],
                                               [&](const Holder& h) { return h.amount < low; });
    const Holder* last = std::partition_point(first, all + begin_[v + 1],
                                              [&](const Holder& h) { return h.amount <= high; });
    const Worth own = worth(e);
    // The walk climbs over whole subtrees that hold nothing worth less.
    for (auto i = std::size_t(first - all), end = std::size_t(last - all); i < end;) {
      meter_.spend();
      if (i % leaf_size == 0 && least_[leaves_ + i / leaf_size] >= own) {
        std::size_t span = leaf_size;
        for (std::size_t node = leaves_ + i / leaf_size; node % 2 == 0 && least_[node / 2] >= own;
             node /= 2)
          span *= 2;
        i += span;
        continue;
      }
      const Edge f = holders_[i++].edge;
      if (chosen_[f] && worth(f) < own && try_swap(e, f)) return true;
    }
    return false;
  }

  bool try_swap(Edge in, Edge out) {
    const auto keeps_limits = [&](Edge e) {
      return std::all_of(graph_->edge(e).begin(), graph_->edge(e).end(), [&](Vertex v) {
        return load_[v] >= graph_->least(v) && load_[v] <= graph_->most(v);
      });
    };
    flip(in);
    flip(out);
    if (keeps_limits(in) && keeps_limits(out)) return true;
    flip(in);
    flip(out);
    return false;
  }

  void flip(Edge e) {
    const Amount sign = chosen_[e] ? -1 : 1;
    chosen_[e] = !chosen_[e];
    graph_->for_each_amount(e, [&](Vertex v, Amount amount) { load_[v] += sign * amount; });
    meter_.spend(graph_->edge(e).size());
  }

  const Hypergraph* graph_;
  Control* control_;
  Meter meter_;
  std::vector<bool> chosen_;
  std::vector<Amount> load_;
  Edges edges_in_;
  Array<Offset> begin_;
  Array<Holder> holders_;
  std::size_t leaves_ = 0;
  std::vector<Worth> least_;
};

}  // namespace hypermatch::detail
