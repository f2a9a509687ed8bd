// The layout in which the belief and price sweeps read edges of any sizes with vector instructions.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <map>
#include <numeric>
#include <vector>

#include "hypermatch/core/hypergraph.hpp"
#include "hypermatch/core/parallel.hpp"

namespace hypermatch::detail {

inline constexpr std::size_t tile_size = 32;

/// Edges of about one size. A tile holds the first pins of 32 edges, then their second pins, and
/// so on. Short edges and the last tile are filled with a dummy vertex, numbered after the others.
struct Slab {
  std::size_t width = 0;
  std::size_t count = 0;
  Array<Vertex> pins;
  Array<Edge> edges;
  Array<float> pin_values;
  std::array<Array<float>, 4> edge_values;

  std::size_t tiles() const { return (count + tile_size - 1) / tile_size; }
  std::size_t slot(std::size_t i, std::size_t j) const {
    return (i / tile_size * width + j) * tile_size + i % tile_size;
  }
  void pad(Vertex dummy) {
    for (std::size_t i = count; i < tiles() * tile_size; ++i) {
      for (std::size_t j = 0; j < width; ++j) pins[slot(i, j)] = dummy;
    }
  }
};

/// What a sweep reads at a vertex and what it adds up there, side by side for one cache miss.
struct Cell {
  float value;
  float sum;
};

struct alignas(64) Lane {
  std::vector<Slab> slabs;
  Array<Cell> cells;
  std::vector<float> scratch;

  /// Other threads read the sums from a copy: cache lines that pass between cores are slow, and the
  /// cells then never do.
  HYPERMATCH_KERNEL void publish(Array<float>& sums) const {
    sums.resize(cells.size());
    const Cell* from = cells.data();
    float* to = sums.data();
    for (std::size_t v = 0, count = sums.size(); v < count; ++v) to[v] = from[v].sum;
  }
};

/// Sizes above 8 share widths that grow by a quarter, which bounds both padding and slabs.
inline std::size_t slab_width(std::size_t size) {
  std::size_t width = std::min<std::size_t>(size, 8);
  while (width < size) width += width / 4;
  return width;
}

inline bool outgrows_cache(std::size_t cells) {
  return cells * sizeof(Cell) > (std::size_t{1} << 20U);
}

/// A stable sort by the range of 2^`bits` vertices in which pin `j` lies.
inline Array<Edge> grouped_by_pin(const Hypergraph& graph, const Array<Edge>& edges, std::size_t j,
                                  unsigned bits, Meter& meter) {
  Array<Vertex> ranges(edges.size());
  std::vector<std::size_t> start((graph.num_vertices() >> bits) + 2, 0);
  for (std::size_t i = 0; i < edges.size(); ++i, meter.spend()) {
    ranges[i] = graph.edge(edges[i])[j] >> bits;
    ++start[ranges[i] + 1];
  }
  std::partial_sum(start.begin(), start.end(), start.begin());
  Array<Edge> grouped(edges.size());
  for (std::size_t i = 0; i < edges.size(); ++i, meter.spend())
    grouped[start[ranges[i]]++] = edges[i];
  return grouped;
}

/// In this order the cells of first pins stay in the cache, and those of second pins are met in
/// sequence. The ranges are wide enough that the edges of a tile rarely share a vertex.
inline void order_for_cache(const Hypergraph& graph, std::size_t width, Array<Edge>& edges,
                            Meter& meter) {
  if (width < 2 || !outgrows_cache(graph.num_vertices())) return;
  edges = grouped_by_pin(graph, edges, 1, 11, meter);
  edges = grouped_by_pin(graph, edges, 0, 15, meter);
}

/// Deals the useful edges into lanes. The caller sizes the values that it needs.
inline std::vector<Lane> make_lanes(const Hypergraph& graph, Control& control,
                                    bool keep_all = false) {
  std::vector<Lane> lanes(lane_count(graph.num_pins(), graph.num_vertices()));
  const double useless = keep_all ? forbidden : 0;
  const auto dummy = static_cast<Vertex>(graph.num_vertices());
  parallel_tasks(control, lanes.size(), [&](std::size_t l) {
    Meter meter(control);
    constexpr std::size_t run = 64;
    std::map<std::size_t, Array<Edge>> by_width;
    Array<Edge>* group = nullptr;
    std::size_t group_size = 0;
    for (std::size_t first = l * run; first < graph.num_edges(); first += run * lanes.size()) {
      meter.spend(run);
      for (auto e = static_cast<Edge>(first); e < std::min(graph.num_edges(), first + run); ++e) {
        if (graph.weight(e) <= useless) continue;
        if (group == nullptr || graph.edge(e).size() != group_size) {
          group_size = graph.edge(e).size();
          group = &by_width[slab_width(group_size)];
        }
        group->push_back(e);
      }
    }
    for (auto& [width, edges] : by_width) {
      Slab& slab = lanes[l].slabs.emplace_back();
      slab.width = width;
      slab.count = edges.size();
      order_for_cache(graph, width, edges, meter);
      slab.edges = std::move(edges);
      slab.pins.resize(slab.tiles() * tile_size * width);
      for (std::size_t i = 0; i < slab.count; ++i, meter.spend(width)) {
        if (i + 16 < slab.count) prefetch(graph.edge(slab.edges[i + 16]).begin());
        const auto pins = graph.edge(slab.edges[i]);
        for (std::size_t j = 0; j < width; ++j) {
          slab.pins[slab.slot(i, j)] = j < pins.size() ? pins[j] : dummy;
        }
      }
      slab.pad(dummy);
      lanes[l].scratch.resize(2 * width * tile_size);
    }
    lanes[l].cells.assign(graph.num_vertices() + 1, Cell{0, 0});
  });
  return lanes;
}

/// Calls `kernel(tile)`, vectorised, on each tile. Cells that outgrow the cache are fetched ahead.
template <class Kernel>
void sweep_tiles(const Lane& lane, const Slab& slab, Control& control, const Kernel& kernel) {
  const std::size_t pins = slab.width * tile_size;
  const std::size_t run = 1 + 4 * block_size / (pins + 1);
  const bool fetch = outgrows_cache(lane.cells.size()) && slab.width <= 16;
  for (std::size_t first = 0; first < slab.tiles(); first += run) {
    control.check();
    vectorised(control.simd(), [&]() HYPERMATCH_KERNEL {
      const std::size_t tiles = slab.tiles();
      for (std::size_t tile = first; tile < std::min(tiles, first + run); ++tile) {
        const Vertex* here = slab.pins.data() + tile * pins;
        kernel(tile, fetch && tile + 1 < tiles ? here + pins : nullptr);
      }
    });
  }
}

/// Reads the values of one row of a tile.
inline HYPERMATCH_KERNEL void gather(const Cell* cells, const Vertex* pins, float* values) {
  HYPERMATCH_INDEPENDENT
  for (std::size_t i = 0; i < tile_size; ++i)
    values[i] = cells[static_cast<std::int32_t>(pins[i])].value;
}

}  // namespace hypermatch::detail
