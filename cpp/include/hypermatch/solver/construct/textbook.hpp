// The greedy methods of the textbooks. No result of the default solver is worse than these.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/core/order.hpp"
#include "hypermatch/solver/construct/greedy_cover.hpp"
#include "hypermatch/solver/state/standing.hpp"

namespace hypermatch::detail {

class TextbookGreedy {
 public:
  TextbookGreedy(const Hypergraph& graph, Control& control) : graph_(&graph), control_(&control) {}

  /// Replaces `best` by the matching of each method that suits the problem, if that is better. With
  /// quantities, the first method cannot be stopped: the order of the input can be far worse there.
  void improve(Edges& best) {
    const Hypergraph& graph = *graph_;
    Control* given = control_;
    Control unstoppable(given->threads());
    if (graph.has_quantities()) control_ = &unstoppable;
    Standing standing = standing_of(graph, best);
    const auto keep = [&](Edges edges) {
      control_ = given;
      sort_edges(edges, graph.num_edges());
      if (graph.has_minimums()) edges = completed(graph, edges, unstoppable);
      const Standing own = standing_of(graph, edges);
      if (!standing.is_worse_than(own)) return;
      best = std::move(edges);
      standing = own;
    };
    std::size_t bins = 0;
    bool counts_needs = false;
    for (Vertex v = 0; v < graph.num_vertices(); ++v) {
      bins += graph.is_plain(v) ? 0 : 1;
      counts_needs = counts_needs || (graph.is_plain(v) && graph.minimum(v) > 0);
    }
    const bool packs_bins = bins > 0 && (counts_needs || graph.has_fill() || !graph.has_weights());
    until_stopped([&] {
      if (packs_bins && bins > 1) keep(first_fit_decreasing());
      if ((bins > 0 || graph.num_parts() == 0) && !counts_needs) keep(by_ratio());
      if (packs_bins && bins == 1) keep(first_fit_decreasing());
      if (graph.has_minimums()) keep(by_chvatal());
      if (graph.has_weights()) keep(in_order(all(), [&](Edge e) { return graph.weight(e); }));
    });
  }

 private:
  Array<Edge> all() const { return input_order(graph_->num_edges()); }

  /// With quantities, an edge's size is its share of the limits that they count against.
  Edges by_ratio() {
    const Hypergraph& graph = *graph_;
    return in_order(all(), [&](Edge e) {
      double size = graph.has_quantities() ? 1e-100 : double(graph.edge(e).size()) + 1e-100;
      graph.for_each_amount(e, [&](Vertex v, Amount amount) {
        if (!graph.is_plain(v))
          size += double(amount) /
                  double(std::max<Amount>(graph.least(v) > 0 ? graph.least(v) : graph.most(v), 1));
      });
      return (graph.has_fill() ? double(filled_by(graph, e)) : graph.weight(e)) / size;
    });
  }

  /// The bins are the vertices with quantities, and come in the same order for every item.
  Edges first_fit_decreasing() {
    const Hypergraph& graph = *graph_;
    const auto is_bin = [&](Vertex v) { return !graph.is_plain(v); };
    Array<Edge> order = all();
    sort_falling(
        order,
        [&](Edge e) {
          const Vertex* bin = std::find_if(graph.edge(e).begin(), graph.edge(e).end(), is_bin);
          return bin == graph.edge(e).end() ? 0 : -double(*bin);
        },
        *control_);
    return in_order(std::move(order), [&](Edge e) {
      double size = 0;
      graph.for_each_amount(
          e, [&](Vertex v, Amount amount) { size += is_bin(v) ? double(amount) : 0; });
      return size;
    });
  }

  Edges by_chvatal() {
    Matching matching(*graph_);
    cover_greedily(*graph_, Array<double>(graph_->num_vertices(), 0), matching, *control_);
    return matching.release();
  }

  /// Takes edges by falling score: first for the minimums, then for the fill, then for weight.
  template <class Score>
  Edges in_order(Array<Edge> edges, const Score& score) {
    const Hypergraph& graph = *graph_;
    control_->check();
    scores_.resize(edges.size());
    parallel_blocks(*control_, edges.size(), [&](std::size_t begin, std::size_t end) {
      for (std::size_t e = begin; e < end; ++e) scores_[e] = score(Edge(e));
    });
    Matching matching(graph);
    const auto serves = [&](Edge e) {
      return std::any_of(graph.edge(e).begin(), graph.edge(e).end(),
                         [&](Vertex v) { return matching.is_below_minimum(v); });
    };
    if (graph.has_minimums()) take(edges, matching, serves);
    if (graph.has_fill()) take(edges, matching, [&](Edge e) { return filled_by(graph, e) > 0; });
    take(std::move(edges), matching, [&](Edge e) { return graph.weight(e) > 0; });
    return matching.release();
  }

  /// Most edges cease to fit before their turn, so only the best of the rest are ever sorted.
  template <class Wanted>
  void take(Array<Edge> left, Matching& matching, const Wanted& wanted) {
    const auto is_open = [&](Edge e) {
      return matching.has_room(e) && wanted(e) && !matching.has(e) &&
             graph_->weight(e) != forbidden;
    };
    constexpr std::size_t ahead = 16;
    Meter meter(*control_);
    Array<Edge> best;
    for (double share = 1.0 / 16; !left.empty(); share = std::min(2 * share, 1.0)) {
      const double bar = bar_of_best(left, share);
      std::size_t kept = 0;
      best.clear();
      for (const Edge e : left) {
        meter.spend();
        if (!is_open(e)) continue;
        if (scores_[e] >= bar)
          best.push_back(e);
        else
          left[kept++] = e;
      }
      left.resize(kept);
      sort_falling(best, [&](Edge e) { return scores_[e]; }, *control_);
      for (std::size_t i = 0; i < best.size(); ++i, meter.spend()) {
        if (i + ahead < best.size()) graph_->prefetch_edge(best[i + ahead]);
        if (is_open(best[i])) matching.place(best[i]);
      }
    }
  }

  /// By a sample, the score that this share of `edges` reaches.
  double bar_of_best(const Array<Edge>& edges, double share) const {
    constexpr std::size_t samples = 256;
    if (share == 1 || edges.size() < 4 * samples) return -infinity;
    std::vector<double> sample(samples);
    for (std::size_t i = 0; i < samples; ++i) sample[i] = scores_[edges[mix(i) % edges.size()]];
    const auto bar = sample.begin() + std::ptrdiff_t((1 - share) * samples);
    std::nth_element(sample.begin(), bar, sample.end());
    return *bar;
  }

  const Hypergraph* graph_;
  Control* control_;
  Array<double> scores_;
};

}  // namespace hypermatch::detail
