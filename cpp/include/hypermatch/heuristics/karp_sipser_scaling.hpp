// Karp-Sipser-scaling (section 3.3): pick the edge with the largest scaled entry.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

#include "hypermatch/heuristics/karp_sipser.hpp"
#include "hypermatch/heuristics/scaling.hpp"

namespace hypermatch {

struct KarpSipserScaling {
  bool rule2 = true;
  /// Sweeps from factors of 1.
  int sweeps = 20;
  /// Sweeps before each later batch, from the factors kept.
  int batch_sweeps = 2;
  /// Edges picked between scalings. 0 means a 64th of the smallest part that is left.
  int batch_size = 0;
  /// The paper's form: `sweeps` fresh sweeps before every single pick.
  bool literal = false;
};

namespace detail {

class ScalingPicker {
 public:
  ScalingPicker(const Residual& residual, const KarpSipserScaling& settings, Control& control)
      : residual_(&residual),
        control_(&control),
        settings_(settings),
        tensor_(residual.graph, control),
        ids_(residual.graph.num_vertices()) {}

  Edge pick() {
    while (true) {
      for (; picks_left_ > 0 && !batch_.empty(); batch_.pop_back()) {
        if (!residual_->alive(batch_.back().second)) continue;
        --picks_left_;
        return batch_.back().second;
      }
      next_batch();
    }
  }

 private:
  using Entry = std::pair<float, Edge>;

  void next_batch() {
    const std::size_t smallest_part = compact();
    if (settings_.literal) tensor_.reset();
    tensor_.sweep(settings_.literal || fresh_ ? settings_.sweeps : settings_.batch_sweeps);
    fresh_ = false;
    picks_left_ = settings_.batch_size > 0 ? settings_.batch_size : 1 + smallest_part / 64;
    if (settings_.literal) picks_left_ = 1;
    // Some of the largest entries will have met an earlier pick by their turn.
    select(4 * picks_left_);
  }

  /// Drops dead edges and vertices from the tensor. Returns the size of the smallest part.
  std::size_t compact() {
    const Hypergraph& graph = residual_->graph;
    std::vector<Vertex> sizes(graph.num_parts(), 0);
    for (std::size_t j = 0; j < sizes.size(); ++j) {
      Vertex count = 0;
      for (Vertex v = graph.part_begin(j); v < graph.part_begin(j + 1); ++v) {
        ids_[v] = count;
        count += residual_->degree(v) > 0 ? 1 : 0;
      }
      sizes[j] = count;
    }
    tensor_.load(
        sizes, [&](Edge e) { return residual_->alive(e); },
        [&](std::size_t /*part*/, Vertex v) { return ids_[residual_->current(v)]; });
    return *std::min_element(sizes.begin(), sizes.end());
  }

  /// Leaves the `count` largest entries in the batch, the largest last.
  void select(std::size_t count) {
    const auto trim = [count](std::vector<Entry>& entries) {
      if (entries.size() <= count) return 0.0F;
      const auto cut = entries.begin() + static_cast<std::ptrdiff_t>(count);
      std::nth_element(entries.begin(), cut, entries.end(), std::greater<>());
      const float threshold = cut->first;
      entries.resize(count);
      return threshold;
    };
    std::vector<std::vector<Entry>> found(tensor_.lanes.size());
    parallel_tasks(*control_, found.size(), [&](std::size_t l) {
      const ScaledTensor::Lane& lane = tensor_.lanes[l];
      float threshold = 0;
      for (std::size_t i = 0; i < lane.edges.size(); ++i) {
        if (lane.values[i] <= threshold) continue;
        found[l].emplace_back(lane.values[i], lane.edges[i]);
        if (found[l].size() > 2 * count) threshold = trim(found[l]);
      }
    });
    batch_.clear();
    for (const auto& entries : found) batch_.insert(batch_.end(), entries.begin(), entries.end());
    trim(batch_);
    std::sort(batch_.begin(), batch_.end());
  }

  const Residual* residual_;
  Control* control_;
  KarpSipserScaling settings_;
  ScaledTensor tensor_;
  Array<Vertex> ids_;
  std::vector<Entry> batch_;
  std::size_t picks_left_ = 0;
  bool fresh_ = true;
};

inline Edges karp_sipser_scaling(const Hypergraph& graph, const KarpSipserScaling& settings,
                                 Control& control, Stats& stats) {
  if (settings.sweeps < 0 || settings.batch_sweeps < 0 || settings.batch_size < 0) {
    refuse("sweeps, batch_sweeps and batch_size must not be negative");
  }
  const auto make = [&](Residual& residual) { return ScalingPicker(residual, settings, control); };
  return karp_sipser_loop(graph, settings.rule2, make, control, stats);
}

}  // namespace detail
}  // namespace hypermatch
