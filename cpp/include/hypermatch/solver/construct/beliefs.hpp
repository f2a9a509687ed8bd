// Belief propagation over matchings with capacities of 1. It is the paper's scaling with one
// correction: an edge does not count itself among its own competitors.
//
//   S_v = 1 + sum of m(e,v)          c(e,v) = S_v - m(e,v)
//   odds_e = activity_e / product of c(e,v)          m(e,v) <- odds_e * c(e,v), damped
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "hypermatch/core/random.hpp"
#include "hypermatch/solver/state/lanes.hpp"
#include "hypermatch/solver/state/traits.hpp"

namespace hypermatch::detail {

/// Within a lane each update is seen at once, which converges faster than updating all together.
/// Lanes meet after each sweep, where the sums are taken afresh so that rounding cannot pile up.
class Beliefs {
 public:
  template <class Activity>
  Beliefs(const Hypergraph& graph, const Activity& activity, Control& control)
      : control_(&control),
        lanes_(graph, 0, lane_count(graph.num_pins(), graph.num_vertices()), control),
        closed_(lanes_.cells(), 0) {
    // A change comes back through the d - 1 other pins, and late from other lanes: damp that echo.
    const std::size_t copies = lanes_.share_cells() ? 1 : lanes_.size();
    const double late = 1 - 1 / static_cast<double>(std::max<std::size_t>(copies, 2));
    damping_ = static_cast<float>(1 - 2.6 / std::max(2.75, (mean_size(graph) - 1) * late));
    lanes_.for_each_slab([&](std::size_t /*lane*/, Slab& slab) {
      slab.pin_values.assign(slab.pins.size(), 0);
      slab.edge_values[activities].assign(slab.tiles() * tile_size, 0);
      slab.edge_values[odds].assign(slab.tiles() * tile_size, 0);
      for (std::size_t i = 0; i < slab.count; ++i) {
        slab.edge_values[activities][i] = activity(slab.edges[i]);
      }
    });
  }

  /// Where an edge is stored; valid until `compact`.
  struct Candidate {
    float odds;
    std::uint32_t index;
    Slab* slab;
  };

  std::size_t stored_edges() const {
    std::size_t count = 0;
    for (const Lane& lane : lanes_) {
      for (const Slab& slab : lane.slabs) count += slab.count;
    }
    return count;
  }

  void sweep() {
    const auto meet = [&](std::size_t first, std::size_t count, float* totals) HYPERMATCH_KERNEL {
      const std::uint8_t* closed = closed_.data() + first;
      for (std::size_t i = 0; i < count; ++i) totals[i] = 1 + closed_sum * float(closed[i]);
      lanes_.add_sums(first, count, totals);
    };
    // A dummy's c is always 1.
    lanes_.pass(-closed_sum, meet, [&](Lane& lane, Slab& slab) {
      sweep_tiles(lane, slab, *control_,
                  [&](std::size_t tile, const Vertex* next)
                      HYPERMATCH_KERNEL { update(lane, slab, tile, next, damping_); });
    });
  }

  /// Calls `visit` on every `stride`-th edge that was open in the last sweep, if its odds are at
  /// least `least`. Lanes run side by side.
  template <class Visit>
  void for_candidates(std::size_t stride, float least, const Visit& visit) {
    lanes_.for_each_slab([&](std::size_t l, Slab& slab) {
      const float* values = slab.edge_values[odds].data();
      // Among many short lanes, a sample that always began at 0 would be too large.
      const std::size_t start = lanes_.share_cells() ? mix(l) % stride : 0;
      for (std::size_t i = start; i < slab.count; i += stride) {
        if (values[i] >= least)
          visit(l, Candidate{values[i], static_cast<std::uint32_t>(i), &slab});
      }
    });
  }
  std::size_t lanes() const { return lanes_.size(); }

  /// For a candidate that will soon be taken: its pins, or else their marks.
  void fetch(const Candidate& candidate, bool marks) const {
    const Slab& slab = *candidate.slab;
    if (!marks) prefetch(&slab.edges[candidate.index]);
    for (std::size_t j = 0; j < std::min<std::size_t>(slab.width, 4); ++j) {
      const Vertex* pin = &slab.pins[slab.slot(candidate.index, j)];
      prefetch(marks ? static_cast<const void*>(&closed_[*pin]) : pin);
    }
  }

  /// Returns the edge and closes its vertices, or returns `none` if one is closed already.
  Edge take(const Candidate& candidate) {
    Slab& slab = *candidate.slab;
    if (!is_open(slab, candidate.index)) return none;
    for (std::size_t j = 0; j < slab.width; ++j)
      closed_[slab.pins[slab.slot(candidate.index, j)]] = 1;
    closed_[slab.dummy] = 0;
    if (slab.width == 0)
      slab.edge_values[activities][candidate.index] = 0;  // an empty edge has no vertex to close
    return slab.edges[candidate.index];
  }

  /// Drops closed vertices and their edges. Until then these only send messages of about 0.
  void compact() {
    Array<Vertex> renamed(closed_.size());
    std::size_t open = 0;
    parallel_filter(
        *control_, closed_.size(), [&](std::size_t v) { return closed_[v] == 0; },
        [&](std::size_t count) { open = count; },
        [&](std::size_t v, std::size_t rank) { renamed[v] = static_cast<Vertex>(rank); });
    lanes_.for_each_slab([&](std::size_t /*lane*/, Slab& slab) { compact_slab(slab, renamed); });
    lanes_.resize(lanes_.vertices() - (closed_.size() - open));
    const auto nothing = [](std::size_t /*first*/, std::size_t count, float* values)
                             HYPERMATCH_KERNEL { std::fill_n(values, count, 0.0F); };
    lanes_.pass(0, nothing, [](Lane& lane, const Slab& slab) {
      for (std::size_t i = 0; i < slab.tiles() * tile_size * slab.width; ++i)
        lane.cells[slab.pins[i]].sum += slab.pin_values[i];
    });
    closed_.assign(open, 0);
  }

  /// Odds below this mark an edge at a closed vertex.
  static constexpr float least_odds = 1e-30F;

 private:
  static constexpr std::size_t activities = 0;
  static constexpr std::size_t odds = 1;
  static constexpr float closed_sum = 1e32F;
  static constexpr float largest_product = 1e30F;

  bool is_open(const Slab& slab, std::size_t i) const {
    const std::size_t first = slab.slot(i, 0);
    unsigned closed = 0;
    for (std::size_t j = 0; j < slab.width; ++j)
      closed |= closed_[slab.pins[first + j * tile_size]];
    return closed == 0;
  }

  static HYPERMATCH_KERNEL void update(Lane& lane, Slab& slab, std::size_t tile, const Vertex* next,
                                       float damping) {
    const std::size_t size = slab.width * tile_size;
    const Vertex* pins = slab.pins.data() + tile * size;
    float* messages = slab.pin_values.data() + tile * size;
    const float* activity = slab.edge_values[activities].data() + tile * tile_size;
    float* rivals = lane.scratch.data();
    Cell* cells = lane.cells.begin();
    std::array<float, tile_size> product;
    product.fill(1);
    for (std::size_t row = 0; row < size; row += tile_size) {
      gather(cells, pins + row, rivals + row);
      HYPERMATCH_INDEPENDENT
      for (std::size_t i = 0; i < tile_size; ++i) {
        const float others = rivals[row + i] - messages[row + i];
        rivals[row + i] = others > 1 ? others : 1;
        product[i] *= rivals[row + i];
      }
    }
    std::array<float, tile_size> gain;
    std::array<float, tile_size> keep;
    float* edge_odds = slab.edge_values[odds].data() + tile * tile_size;
    HYPERMATCH_INDEPENDENT
    for (std::size_t i = 0; i < tile_size; ++i) {
      const float open = product[i] < largest_product ? 1.0F : 0.0F;
      edge_odds[i] = open * activity[i] / (product[i] < largest_product ? product[i] : 1.0F);
      gain[i] = (1 - damping) * edge_odds[i];
      keep[i] = open * damping;
    }
    std::array<Cell, tile_size> changes;
    for (std::size_t row = 0; row < size; row += tile_size) {
      HYPERMATCH_INDEPENDENT
      for (std::size_t i = 0; i < tile_size; ++i) {
        const float wanted = keep[i] * messages[row + i] + gain[i] * rivals[row + i];
        // Bounded growth keeps the first sweeps from overshooting.
        const float limit = 4 * (messages[row + i] + 0.25F);
        const float message = wanted < limit ? wanted : limit;
        changes[i] = {message - messages[row + i], message};
        messages[row + i] = message;
      }
      if (next != nullptr) {
        for (std::size_t i = 0; i < tile_size; ++i) prefetch(cells + next[row + i]);
      }
      for (std::size_t i = 0; i < tile_size; ++i) {
        Cell& cell = cells[pins[row + i]];
        cell = {cell.value + changes[i].value, cell.sum + changes[i].sum};
      }
    }
  }

  void compact_slab(Slab& slab, const Array<Vertex>& renamed) const {
    Meter meter(*control_);
    Array<float>& activity = slab.edge_values[activities];
    std::size_t kept = 0;
    std::array<std::uint32_t, 256> open{};
    for (std::size_t first = 0; first < slab.count; first += open.size()) {
      std::size_t count = 0;
      for (std::size_t i = first; i < std::min(slab.count, first + open.size()); ++i) {
        open[count] = static_cast<std::uint32_t>(i);
        count += is_open(slab, i) ? 1 : 0;
      }
      for (std::size_t k = 0; k < count; ++k, ++kept) {
        const std::size_t from = slab.slot(open[k], 0);
        const std::size_t to = slab.slot(kept, 0);
        for (std::size_t row = 0; row < slab.width * tile_size; row += tile_size) {
          slab.pins[to + row] = renamed[slab.pins[from + row]];
          slab.pin_values[to + row] = slab.pin_values[from + row];
        }
        slab.edges[kept] = slab.edges[open[k]];
        activity[kept] = activity[open[k]];
      }
      meter.spend(open.size() * slab.width);
    }
    slab.count = kept;
    slab.dummy = renamed[slab.dummy];
    slab.pad();
    for (std::size_t i = kept; i < slab.tiles() * tile_size; ++i) {
      activity[i] = 0;
      for (std::size_t j = 0; j < slab.width; ++j) slab.pin_values[slab.slot(i, j)] = 0;
    }
  }

  Control* control_;
  Lanes lanes_;
  Array<std::uint8_t> closed_;
  float damping_;
};

}  // namespace hypermatch::detail
