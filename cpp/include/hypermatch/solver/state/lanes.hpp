// How the threads share a sweep. The cut follows from the input alone, and so does the result.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

#include "hypermatch/core/stages.hpp"
#include "hypermatch/solver/state/tiles.hpp"

namespace hypermatch::detail {

/// With few vertices, each lane works on a copy of the cells, and the copies' sums are added up in
/// order. With many, copies would cost more than the edges do; the lanes then share the cells, and
/// run in stages within which no two edges meet.
class Lanes {
 public:
  /// Of the edges that weigh more than `useless`. `copies` is the count where cells are copied.
  Lanes(const Hypergraph& graph, double useless, std::size_t copies, Control& control)
      : control_(&control), vertices_(graph.num_vertices()) {
    if (graph.num_vertices() < least_shared_cells || !deal_into_stages(graph, useless))
      deal_into_copies(graph, useless, copies);
    resize(vertices_);
  }

  std::size_t size() const { return lanes_.size(); }
  auto begin() const { return lanes_.begin(); }
  auto end() const { return lanes_.end(); }
  bool share_cells() const { return !stage_ends_.empty(); }
  /// The cells of the vertices are followed by those of the dummies.
  std::size_t vertices() const { return vertices_; }
  std::size_t cells() const { return vertices_ + dummies_; }

  /// For work that touches no cells: calls `work(lane's number, slab)`.
  template <class Work>
  void for_each_slab(const Work& work) {
    parallel_tasks(*control_, lanes_.size(), [&](std::size_t l) {
      for (Slab& slab : lanes_[l].slabs) work(l, slab);
    });
  }

  /// For renamed vertices. All sums become 0.
  void resize(std::size_t vertices) {
    vertices_ = vertices;
    sums_.assign(share_cells() ? 0 : lanes_.size(), Array<float>(cells(), 0));
    next_sums_.resize(sums_.size());
    if (!share_cells()) return;
    copies_.resize(1);
    copies_[0].resize(cells());
    parallel_blocks(*control_, cells(), [&](std::size_t begin, std::size_t end) {
      std::fill(copies_[0].data() + begin, copies_[0].data() + end, Cell{0, 0});
    });
  }

  /// `fill(first, count, values)` gives the values of at most `run` vertices, and may call
  /// `add_sums` for them; a dummy's value is `dummy`. Then `work(lane, slab)` updates the cells.
  template <class Fill, class Work>
  void pass(float dummy, const Fill& fill, const Work& work) {
    const auto load = [&](Cell* cells, std::size_t begin, std::size_t end) {
      vectorised(control_->simd(), [&]() HYPERMATCH_KERNEL {
        std::array<float, run> values;
        for (std::size_t first = begin; first < end; first += run) {
          const std::size_t count = std::min(run, end - first);
          fill(first, count, values.data());
          for (std::size_t i = 0; i < count; ++i) cells[first + i] = {values[i], 0};
        }
      });
    };
    const auto sweep = [&](Lane& lane, Array<Cell>& cells) {
      lane.cells = {cells.data(), cells.data() + cells.size()};
      for (Slab& slab : lane.slabs) work(lane, slab);
    };
    if (share_cells()) {
      Array<Cell>& cells = copies_[0];
      parallel_blocks(*control_, vertices_,
                      [&](std::size_t begin, std::size_t end) { load(cells.data(), begin, end); });
      std::fill(cells.data() + vertices_, cells.data() + cells.size(), Cell{dummy, 0});
      for (std::size_t s = 0, first = 0; s < stage_ends_.size(); first = stage_ends_[s++]) {
        parallel_tasks(*control_, stage_ends_[s] - first,
                       [&](std::size_t l) { sweep(lanes_[first + l], cells); });
      }
      return;
    }
    // A thread keeps its copy from lane to lane, and so in its cache.
    const std::size_t shares = std::min<std::size_t>(lanes_.size(), control_->threads());
    copies_.resize(shares);
    parallel_tasks(*control_, shares, [&](std::size_t share) {
      Array<Cell>& cells = copies_[share];
      cells.resize(vertices_ + 1);
      for (std::size_t l = share; l < lanes_.size(); l += shares) {
        load(cells.data(), 0, vertices_);
        cells.back() = {dummy, 0};
        sweep(lanes_[l], cells);
        publish(cells, next_sums_[l]);
      }
    });
    sums_.swap(next_sums_);
  }

  static constexpr std::size_t run = 512;

  /// Adds what the last pass summed at the vertices from `first`.
  HYPERMATCH_KERNEL void add_sums(std::size_t first, std::size_t count, float* totals) const {
    for (const Array<float>& sums : sums_) {
      for (std::size_t i = 0; i < count; ++i) totals[i] += sums[first + i];
    }
    if (!share_cells()) return;
    const Cell* cells = copies_[0].data() + first;
    for (std::size_t i = 0; i < count; ++i) totals[i] += cells[i].sum;
  }

 private:
  /// Fewer cells mostly lie in another core's cache, from which they can be slow to fetch.
  static constexpr std::size_t least_shared_cells = 1'000'000;
  /// The edges of a lane in a stage.
  static constexpr std::size_t stage_run = 2048;
  /// Hubs leave edges that fit in no stage, and that one thread must sweep.
  static constexpr std::size_t edges_per_straggler = 8;

  /// Other threads read the sums from a copy: cache lines that pass between cores are slow, and the
  /// cells then never do.
  void publish(const Array<Cell>& cells, Array<float>& sums) const {
    sums.resize(cells.size());
    vectorised(control_->simd(), [&]() HYPERMATCH_KERNEL {
      const Cell* from = cells.data();
      float* to = sums.data();
      for (std::size_t v = 0, count = sums.size(); v < count; ++v) to[v] = from[v].sum;
    });
  }

  void deal_into_copies(const Hypergraph& graph, double useless, std::size_t copies) {
    constexpr std::size_t hand = 64;
    lanes_.resize(copies);
    parallel_tasks(*control_, copies, [&](std::size_t l) {
      Array<Edge> edges;
      for (std::size_t first = l * hand; first < graph.num_edges(); first += hand * copies) {
        for (std::size_t e = first; e < std::min(graph.num_edges(), first + hand); ++e) {
          if (graph.weight(e) > useless) edges.push_back(static_cast<Edge>(e));
        }
      }
      // In this order the cells of first pins stay in the cache, and those of second pins are met
      // in sequence. The ranges are wide enough that the edges of a tile rarely share a vertex.
      if (outgrows_cache(vertices_)) {
        group_by_pin(graph, 1, 11, edges);
        group_by_pin(graph, 0, 15, edges);
      }
      lanes_[l] = make_lane(graph, {edges.data(), edges.data() + edges.size()},
                            static_cast<Vertex>(vertices_), *control_);
    });
  }

  bool deal_into_stages(const Hypergraph& graph, double useless) {
    Stages stages(
        graph.num_edges(), graph.num_vertices(), [&](Edge e) { return graph.weight(e) > useless; },
        [&](std::size_t e) { return graph.edge(e); }, *control_);
    if (stages.items.back().size() * edges_per_straggler > graph.num_edges()) return false;
    // The cells of first pins are then met in sequence.
    parallel_tasks(*control_, stages.items.size(),
                   [&](std::size_t s) { group_by_pin(graph, 0, 9, stages.items[s]); });
    std::vector<std::pair<Span<const Edge>, Vertex>> plans;
    for (std::size_t s = 0; s < stages.items.size(); ++s) {
      const std::size_t count = stages.runs(s, stage_run);
      for (std::size_t i = 0; i < count; ++i)
        plans.emplace_back(stages.run(s, i, count), static_cast<Vertex>(vertices_ + i));
      dummies_ = std::max(dummies_, count);
      stage_ends_.push_back(plans.size());
    }
    lanes_.resize(plans.size());
    parallel_tasks(*control_, plans.size(), [&](std::size_t l) {
      lanes_[l] = make_lane(graph, plans[l].first, plans[l].second, *control_);
    });
    return true;
  }

  /// A stable sort by the range of 2^`bits` vertices in which pin `j` lies.
  void group_by_pin(const Hypergraph& graph, std::size_t j, unsigned bits,
                    Array<Edge>& edges) const {
    if (edges.empty()) return;
    Meter meter(*control_);
    Array<Vertex> ranges(edges.size());
    std::vector<std::size_t> start((graph.num_vertices() >> bits) + 2, 0);
    for (std::size_t i = 0; i < edges.size(); ++i, meter.spend()) {
      ranges[i] = j < graph.edge(edges[i]).size() ? graph.edge(edges[i])[j] >> bits : 0;
      ++start[ranges[i] + 1];
    }
    std::partial_sum(start.begin(), start.end(), start.begin());
    Array<Edge> sorted(edges.size());
    for (std::size_t i = 0; i < edges.size(); ++i, meter.spend())
      sorted[start[ranges[i]]++] = edges[i];
    edges = std::move(sorted);
  }

  Control* control_;
  std::size_t vertices_;
  std::size_t dummies_ = 1;  // one for each lane that may run at a time on the same cells
  std::vector<Lane> lanes_;
  std::vector<std::size_t> stage_ends_;
  std::vector<Array<Cell>> copies_;
  std::vector<Array<float>> sums_;  // of each lane with a copy
  std::vector<Array<float>> next_sums_;
};

}  // namespace hypermatch::detail
