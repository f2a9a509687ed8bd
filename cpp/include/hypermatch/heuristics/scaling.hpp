// Sinkhorn-Knopp scaling of a table's adjacency tensor (equation 1 of the paper).
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "hypermatch/core/hypergraph.hpp"
#include "hypermatch/core/parallel.hpp"

namespace hypermatch {

struct Scaling {
  /// The scaled entry of each edge: the product of its vertices' factors, floored at 1e-18.
  Array<double> values;
  /// The natural logarithm of each vertex's factor, which can itself leave the range of a double.
  Array<double> log_factors;
};

namespace detail {

/// Holds the scaled entries in place of the factors. Entries stay below n_max / n_min, whereas the
/// factors of a tensor without a perfect matching drift apart without end, the faster the larger d.
class ScaledTensor {
 public:
  struct Lane {
    Array<Edge> edges;
    Array<float> values;
    std::vector<Array<Vertex>> columns;  // ids within the part
    Array<double> sums;
  };

  /// Starts with all entries at 1. `load` must follow.
  ScaledTensor(const Hypergraph& graph, Control& control)
      : lanes(lane_count(graph.num_pins(), graph.num_vertices())),
        graph_(&graph),
        control_(&control) {
    constexpr std::size_t run = 256;
    parallel_tasks(control, lanes.size(), [&](std::size_t l) {
      Lane& lane = lanes[l];
      lane.edges.reserve(graph.num_edges() / lanes.size() + run);
      for (std::size_t first = l * run; first < graph.num_edges(); first += run * lanes.size()) {
        const std::size_t end = std::min(graph.num_edges(), first + run);
        for (auto e = static_cast<Edge>(first); e < end; ++e) lane.edges.push_back(e);
      }
      lane.values.assign(lane.edges.size(), 1);
      lane.columns.resize(graph.num_parts());
      for (Array<Vertex>& column : lane.columns) column.resize(lane.edges.size());
    });
  }

  /// Keeps the edges that are `alive`, with their entries, and numbers their vertices anew:
  /// `id(part, v)` must be below `sizes[part]`.
  template <class Alive, class Id>
  void load(std::vector<Vertex> sizes, const Alive& alive, const Id& id) {
    sizes_ = std::move(sizes);
    largest_ = *std::max_element(sizes_.begin(), sizes_.end());
    steps_.resize(largest_);
    for_each_lane([&](Lane& lane) {
      std::size_t kept = 0;
      for (std::size_t i = 0; i < lane.edges.size(); ++i) {
        lane.edges[kept] = lane.edges[i];
        lane.values[kept] = lane.values[i];
        kept += alive(lane.edges[i]) ? 1 : 0;
      }
      lane.edges.resize(kept);
      lane.values.resize(kept);
      for (std::size_t i = 0; i < kept; ++i) {
        if (i % block_size == 0) control_->check();
        const auto pins = graph_->edge(lane.edges[i]);
        for (std::size_t j = 0; j < pins.size(); ++j) lane.columns[j][i] = id(j, pins[j]);
      }
      lane.sums.assign(largest_, 0);
    });
  }

  void reset() {
    for (Lane& lane : lanes) std::fill(lane.values.begin(), lane.values.end(), 1.0F);
  }

  /// Each sweep brings the marginals of part after part to n_max / n_i. `observe(part, steps)`
  /// sees what each part's factors were multiplied by.
  template <class Observe>
  void sweep(int sweeps, const Observe& observe) {
    std::size_t pending = none;  // the part whose steps the entries do not hold yet
    for (int s = 0; s < sweeps; ++s) {
      for (std::size_t part = 0; part < sizes_.size(); ++part) {
        for_each_lane([&](Lane& lane) { pass(lane, pending, part); });
        compute_steps(part);
        observe(part, steps_);
        pending = part;
      }
    }
    for_each_lane([&](Lane& lane) { pass(lane, pending, none); });
  }
  void sweep(int sweeps) {
    sweep(sweeps, [](std::size_t /*part*/, const Array<float>& /*steps*/) {});
  }

  std::vector<Lane> lanes;

 private:
  /// Keeps entries clear of denormals, and lets one recover when its rivals are gone.
  static constexpr float least_value = 1e-18F;

  template <class Work>
  void for_each_lane(const Work& work) {
    if (lanes[0].edges.size() < 1024) {
      for (Lane& lane : lanes) work(lane);
    } else {
      parallel_tasks(*control_, lanes.size(), [&](std::size_t l) { work(lanes[l]); });
    }
  }

  /// Multiplies the entries by the steps of part `from`, and sums them over part `into`.
  void pass(Lane& lane, std::size_t from, std::size_t into) const {
    for (std::size_t begin = 0; begin < lane.values.size(); begin += block_size) {
      control_->check();
      const std::size_t count = std::min(block_size, lane.values.size() - begin);
      float* values = lane.values.data() + begin;
      if (from != none) {
        const Vertex* ids = lane.columns[from].data() + begin;
        const float* steps = steps_.data();
        vectorised(control_->simd(), [=]() HYPERMATCH_KERNEL {
          HYPERMATCH_INDEPENDENT
          for (std::size_t i = 0; i < count; ++i) {
            const float value = values[i] * steps[static_cast<std::int32_t>(ids[i])];
            values[i] = value > least_value ? value : least_value;
          }
        });
      }
      if (into != none) {
        add_up(lane.columns[into].data() + begin, values, count, lane.sums.data());
      }
    }
  }

  /// In sorted input each addition to memory would wait for the one before, so runs go in fours.
  static void add_up(const Vertex* ids, const float* values, std::size_t count, double* sums) {
    std::size_t i = 0;
    for (; i + 4 <= count; i += 4) {
      if (ids[i] == ids[i + 3] && ids[i] == ids[i + 1] && ids[i] == ids[i + 2]) {
        sums[ids[i]] += (values[i] + values[i + 1]) + (values[i + 2] + values[i + 3]);
      } else {
        for (std::size_t k = i; k < i + 4; ++k) sums[ids[k]] += values[k];
      }
    }
    for (; i < count; ++i) sums[ids[i]] += values[i];
  }

  void compute_steps(std::size_t part) {
    const double marginal = static_cast<double>(largest_) / std::max<Vertex>(sizes_[part], 1);
    parallel_blocks(*control_, sizes_[part], [&](std::size_t begin, std::size_t end) {
      vectorised(control_->simd(), [&]() HYPERMATCH_KERNEL {
        double* total = lanes[0].sums.data();
        for (std::size_t l = 1; l < lanes.size(); ++l) {
          double* sums = lanes[l].sums.data();
          for (std::size_t v = begin; v < end; ++v) total[v] += std::exchange(sums[v], 0.0);
        }
        float* steps = steps_.data();
        for (std::size_t v = begin; v < end; ++v) {
          const double sum = std::exchange(total[v], 0.0);
          steps[v] = static_cast<float>(marginal / (sum > 0 ? sum : marginal));
        }
      });
    });
  }

  const Hypergraph* graph_;
  Control* control_;
  std::vector<Vertex> sizes_;
  Vertex largest_ = 0;
  Array<float> steps_;
};

inline void load_whole(ScaledTensor& tensor, const Hypergraph& graph) {
  std::vector<Vertex> sizes(graph.num_parts());
  for (std::size_t j = 0; j < sizes.size(); ++j) sizes[j] = graph.part_size(j);
  tensor.load(
      sizes, [](Edge /*e*/) { return true; },
      [&](std::size_t part, Vertex v) { return v - graph.part_begin(part); });
}

inline Scaling scale(const Hypergraph& graph, int sweeps, Control& control) {
  if (graph.num_parts() == 0 || graph.has_weights() || graph.has_capacities()) {
    refuse("scaling needs a table without weights or capacities");
  }
  if (sweeps < 0) refuse("sweeps must not be negative");
  ScaledTensor tensor(graph, control);
  load_whole(tensor, graph);
  Scaling result{Array<double>(graph.num_edges()), Array<double>(graph.num_vertices(), 0)};
  tensor.sweep(sweeps, [&](std::size_t part, const Array<float>& steps) {
    double* logs = result.log_factors.data() + graph.part_begin(part);
    parallel_blocks(control, graph.part_size(part), [&](std::size_t begin, std::size_t end) {
      for (std::size_t v = begin; v < end; ++v) logs[v] += std::log(steps[v]);
    });
  });
  for (const ScaledTensor::Lane& lane : tensor.lanes) {
    for (std::size_t i = 0; i < lane.edges.size(); ++i) {
      result.values[lane.edges[i]] = lane.values[i];
    }
  }
  return result;
}

}  // namespace detail

/// Scales the adjacency tensor of a table so that part i's marginals tend to n_max / n_i.
inline Scaling scale(const Hypergraph& graph, int sweeps = 20, int threads = 0) {
  detail::Control control(threads);
  return detail::scale(graph, sweeps, control);
}

}  // namespace hypermatch
