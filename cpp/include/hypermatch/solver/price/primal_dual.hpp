// Vertex prices from the linear relaxation: maximise w.x with loads within limits, 0 <= x <= 1.
// The method is the primal-dual hybrid gradient with diagonal steps, reflection, and restarted
// Halpern averaging. Its prices only steer; `certificate.hpp` turns any prices into a true bound.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "hypermatch/core/bits.hpp"
#include "hypermatch/core/incidence.hpp"
#include "hypermatch/core/matching.hpp"
#include "hypermatch/solver/state/certificate.hpp"
#include "hypermatch/solver/state/lanes.hpp"
#include "hypermatch/solver/state/traits.hpp"

namespace hypermatch::detail {

class PrimalDual {
 public:
  /// For a problem without minimums, and without prices to begin from.
  PrimalDual(const Hypergraph& graph, Control& control)
      : PrimalDual(graph, control, {}, {}, weight_range(graph).mean) {}

  /// Works on the distance from the prices `centre`, in units of the reduced costs there. Single
  /// precision then suffices however small those are beside the weights.
  static PrimalDual around(const Hypergraph& graph, Control& control, const Array<double>& centre,
                           const Array<float>& fractions) {
    const double total =
        parallel_sum(control, graph.num_edges(), [&](std::size_t begin, std::size_t end) {
          double left = 0;
          double weight = 0;
          for (std::size_t e = begin; e < end; ++e) {
            left += std::abs(reduced_cost(graph, centre.data(), e));
            weight += std::abs(graph.weight(e));
          }
          return std::max(left, 1e-9 * weight);
        });
    return {graph, control, fractions, centre, total > 0 ? total / double(graph.num_edges()) : 1};
  }

  /// Runs from the last restart to the next.
  void run(int sweeps) {
    for (int k = 0; k < sweeps; ++k) {
      const bool last = k + 1 == sweeps;
      const float pull = 1 / static_cast<float>(k + 2);
      // The next point mixes the step's result, the point before it, and the anchor.
      const Mix mix = last ? Mix{1, 0, 0} : Mix{2 * (1 - pull), pull - 1, pull};
      const auto fill = [&](std::size_t first, std::size_t count, float* values) HYPERMATCH_KERNEL {
        std::copy_n(price_.data() + first, count, values);
      };
      lanes_.pass(0, fill, [&](Lane& lane, Slab& slab) {
        sweep_tiles(lane, slab, *control_,
                    [&](std::size_t tile, const Vertex* next)
                        HYPERMATCH_KERNEL { move_edges(lane, slab, tile, next, mix); });
      });
      parallel_shares(*control_, lanes_.size(), price_.size(),
                      [&](std::size_t /*share*/, std::size_t begin, std::size_t end) {
                        vectorised(control_->simd(),
                                   [&]() HYPERMATCH_KERNEL { move_prices(begin, end, mix); });
                      });
    }
    restart();
  }

  Array<double> prices() const {
    Array<double> result(price_.size());
    parallel_blocks(*control_, price_.size(), [&](std::size_t begin, std::size_t end) {
      for (std::size_t v = begin; v < end; ++v) {
        const double price = centre(v) + unit_ * price_[v];
        const bool zero = price_[v] == zero_[v] || (price < 0 && graph_->minimum(v) == 0);
        result[v] = zero ? 0 : price;
      }
    });
    return result;
  }

  /// The ratio of the two step sizes, in units of weight, which a later run may start from.
  double balance() const { return balance_ * unit_; }
  void set_balance(double balance) {
    balance_ = static_cast<float>(std::clamp(balance / unit_, 1e-4, 1e4));
  }

  /// For prices that start far from their optimum, as a step moves each by one over its degree.
  void expect_long_way() {
    const double degree = double(graph_->num_pins()) / double(graph_->num_vertices() + 1);
    set_balance(std::clamp(degree, 1.0, 16.0) * balance());
  }

  /// The fraction of each edge that the relaxation takes.
  Array<float> fractions() {
    Array<float> result(graph_->num_edges(), 0);
    lanes_.for_each_slab([&](std::size_t /*lane*/, const Slab& slab) {
      for (std::size_t i = 0; i < slab.count; ++i)
        result[slab.edges[i]] = slab.edge_values[points][i];
    });
    return result;
  }

 private:
  PrimalDual(const Hypergraph& graph, Control& control, const Array<float>& fractions,
             Array<double> centres, double unit)
      : graph_(&graph),
        control_(&control),
        lanes_(graph, centres.empty() ? 0 : forbidden, copies(graph), control),
        centre_(std::move(centres)),
        unit_(unit),
        price_(graph.num_vertices()),
        anchor_(graph.num_vertices()),
        zero_(graph.num_vertices()),
        step_(graph.num_vertices()),
        minimum_(graph.num_vertices()),
        capacity_(graph.num_vertices()) {
    const Array<std::uint32_t> degree = degrees(graph, control);
    const std::vector<Amount> totals =
        graph.has_quantities() ? loads(graph, all_edges(graph.num_edges())) : std::vector<Amount>();
    const double size = mean_size(graph);
    parallel_blocks(control, price_.size(), [&](std::size_t begin, std::size_t end) {
      for (std::size_t v = begin; v < end; ++v) {
        const double guess = degree[v] > graph.capacity(v) ? 1 / size : 0;
        anchor_[v] = price_[v] = static_cast<float>(centre_.empty() ? guess : 0);
        zero_[v] = static_cast<float>((0 - centre(v)) / unit_);
        const double total = totals.empty() ? degree[v] : double(totals[v]) / graph.unit(v);
        step_[v] = 1 / static_cast<float>(total > 0 ? total : 1);
        minimum_[v] = graph.minimum(v) > 0 ? static_cast<float>(graph.lower(v)) : -1e20F;
        capacity_[v] = static_cast<float>(graph.upper(v));
      }
    });
    balance_ = static_cast<float>(1 / size);
    lanes_.for_each_slab([&](std::size_t /*lane*/, Slab& slab) {
      for (Array<float>& values : slab.edge_values) values.assign(slab.tiles() * tile_size, 0);
      if (graph.has_quantities()) slab.pin_values.assign(slab.pins.size(), 0);
      for (std::size_t i = 0; i < slab.count; ++i) {
        const Edge e = slab.edges[i];
        const double worth =
            centre_.empty() ? graph.weight(e) : reduced_cost(graph, centre_.data(), e);
        slab.edge_values[weights][i] = static_cast<float>(worth / unit_);
        if (!fractions.empty())
          slab.edge_values[points][i] = slab.edge_values[anchors][i] = fractions[e];
        float total = 0;
        std::size_t j = 0;
        graph.for_each_share(e, [&](Vertex, double share) {
          total += static_cast<float>(share);
          if (graph.has_quantities())
            slab.pin_values[slab.slot(i, j++)] = static_cast<float>(share);
        });
        slab.edge_values[steps][i] = 1 / (total > 0 ? total : 1);
      }
    });
  }

  /// Unlike the beliefs, this method converges alike in any number of lanes, so it takes as many as
  /// have a fair amount of work beside their copy of the vertices.
  static std::size_t copies(const Hypergraph& graph) {
    const std::size_t least_pins = std::max<std::size_t>(3 * graph.num_vertices(), 6 * block_size);
    std::size_t count = lane_count(graph.num_pins(), graph.num_vertices());
    while (count < 64 && graph.num_pins() >= 2 * count * least_pins) count *= 2;
    return count;
  }

  double centre(std::size_t v) const { return centre_.empty() ? 0 : centre_[v]; }

  static constexpr std::size_t weights = 0;
  static constexpr std::size_t steps = 1;
  static constexpr std::size_t points = 2;
  static constexpr std::size_t anchors = 3;

  struct Mix {
    float stepped;
    float current;
    float anchor;

    /// Tiny results become 0, as denormal numbers are slow.
    HYPERMATCH_KERNEL float operator()(float a, float b, float c) const {
      const float mixed = stepped * a + current * b + anchor * c;
      return mixed > 1e-20F || mixed < -1e-20F ? mixed : 0;
    }
  };

  HYPERMATCH_KERNEL void move_edges(Lane& lane, Slab& slab, std::size_t tile, const Vertex* next,
                                    const Mix mix) const {
    const std::size_t size = slab.width * tile_size;
    const Vertex* pins = slab.pins.data() + tile * size;
    const float* weight = slab.edge_values[weights].data() + tile * tile_size;
    const float* step = slab.edge_values[steps].data() + tile * tile_size;
    const float* anchor = slab.edge_values[anchors].data() + tile * tile_size;
    float* point = slab.edge_values[points].data() + tile * tile_size;
    Cell* cells = lane.cells.begin();
    const float* shares = slab.pin_values.empty() ? nullptr : slab.pin_values.data() + tile * size;
    std::array<float, tile_size> paid{};
    std::array<float, tile_size> values;
    for (std::size_t row = 0; row < size; row += tile_size) {
      gather(cells, pins + row, values.data());
      if (shares != nullptr) {
        for (std::size_t i = 0; i < tile_size; ++i) values[i] *= shares[row + i];
      }
      for (std::size_t i = 0; i < tile_size; ++i) paid[i] += values[i];
    }
    const float scale = 1 / balance_;
    HYPERMATCH_INDEPENDENT
    for (std::size_t i = 0; i < tile_size; ++i) {
      float x = point[i] + scale * step[i] * (weight[i] - paid[i]);
      x = x > 0 ? x : 0;
      x = x < 1 ? x : 1;
      values[i] = 2 * x - point[i];
      point[i] = mix(x, point[i], anchor[i]);
    }
    if (shares != nullptr) {
      for (std::size_t i = 0; i < size; ++i)
        cells[pins[i]].sum += shares[i] * values[i % tile_size];
      return;
    }
    // Near the optimum, most edges of a dense problem rest at 0.
    std::uint32_t moving = 0;
    for (std::size_t i = 0; i < tile_size; ++i) moving |= values[i] != 0 ? lane_bits[i] : 0;
    if (next == nullptr && 2 * bit_count(moving) < tile_size) {
      for (; moving != 0; moving &= moving - 1) {
        const std::size_t i = lowest_bit(moving);
        for (std::size_t row = 0; row < size; row += tile_size)
          cells[pins[row + i]].sum += values[i];
      }
      return;
    }
    for (std::size_t row = 0; row < size; row += tile_size) {
      if (next != nullptr) {
        for (std::size_t i = 0; i < tile_size; ++i) prefetch(cells + next[row + i]);
      }
      for (std::size_t i = 0; i < tile_size; ++i) cells[pins[row + i]].sum += values[i];
    }
  }

  HYPERMATCH_KERNEL void move_prices(std::size_t begin, std::size_t end, const Mix mix) {
    constexpr std::size_t run = Lanes::run;
    const float balance = balance_;
    for (std::size_t first = begin; first < end; first += run) {
      const std::size_t count = std::min(run, end - first);
      std::array<float, run> load{};
      lanes_.add_sums(first, count, load.data());
      float* price = price_.data() + first;
      const float* step = step_.data() + first;
      const float* capacity = capacity_.data() + first;
      const float* minimum = minimum_.data() + first;
      const float* zero = zero_.data() + first;
      const float* anchor = anchor_.data() + first;
      HYPERMATCH_INDEPENDENT
      for (std::size_t i = 0; i < count; ++i) {
        const float y = price[i] + balance * step[i] * (load[i] - capacity[i]);
        const float below = price[i] + balance * step[i] * (load[i] - minimum[i]);
        const float otherwise = below < zero[i] ? below : zero[i];
        price[i] = mix(y > zero[i] ? y : otherwise, price[i], anchor[i]);
      }
    }
  }

  /// Moves the anchors here, and balances the two step sizes by how far each side has travelled.
  void restart() {
    std::vector<double> edge_travel(lanes_.size(), 0);
    lanes_.for_each_slab([&](std::size_t l, Slab& slab) {
      auto& values = slab.edge_values;
      double travel = 0;
      for (std::size_t i = 0; i < slab.count; ++i) {
        const float move = values[points][i] - std::exchange(values[anchors][i], values[points][i]);
        travel += move * move / values[steps][i];
      }
      edge_travel[l] += travel;
    });
    const double edges = std::accumulate(edge_travel.begin(), edge_travel.end(), 0.0);
    const double prices =
        parallel_sum(*control_, price_.size(), [&](std::size_t begin, std::size_t end) {
          double travel = 0;
          for (std::size_t v = begin; v < end; ++v) {
            const double move = price_[v] - std::exchange(anchor_[v], price_[v]);
            travel += move * move / step_[v];
          }
          return travel;
        });
    if (edges < 1e-10 || prices < 1e-10) return;
    const double balance = std::sqrt(balance_ * std::sqrt(prices / edges));
    balance_ = static_cast<float>(std::clamp(balance, 1e-4, 1e4));
  }

  const Hypergraph* graph_;
  Control* control_;
  Lanes lanes_;
  Array<double> centre_;
  double unit_;  // weights and prices are held as multiples of this
  Array<float> price_;
  Array<float> anchor_;
  Array<float> zero_;  // where a price changes sign
  Array<float> step_;
  Array<float> minimum_;
  Array<float> capacity_;
  float balance_ = 1;
};

}  // namespace hypermatch::detail
