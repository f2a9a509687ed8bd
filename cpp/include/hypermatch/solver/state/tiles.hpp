// The layout in which the belief and price sweeps read edges of any sizes with vector instructions.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <map>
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
  Vertex dummy = 0;
  Array<Vertex> pins;
  Array<Edge> edges;
  Array<float> pin_values;
  std::array<Array<float>, 4> edge_values;

  std::size_t tiles() const { return (count + tile_size - 1) / tile_size; }
  std::size_t slot(std::size_t i, std::size_t j) const {
    return (i / tile_size * width + j) * tile_size + i % tile_size;
  }
  void pad() {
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

/// The edges of one task.
struct alignas(64) Lane {
  std::vector<Slab> slabs;
  Span<Cell> cells;  // during a pass
  std::vector<float> scratch;
};

/// Sizes above 8 share widths that grow by a quarter, which bounds both padding and slabs.
inline std::size_t slab_width(std::size_t size) {
  std::size_t width = std::min<std::size_t>(size, 8);
  while (width < size) width += width / 4;
  return width;
}

inline bool outgrows_cache(std::size_t cells) { return cells * sizeof(Cell) > cache_bytes; }

/// Lays `edges` out in slabs, in their order.
inline Lane make_lane(const Hypergraph& graph, Span<const Edge> edges, Vertex dummy,
                      Control& control) {
  constexpr std::size_t ahead = 16;
  Meter meter(control);
  std::map<std::size_t, Array<Edge>> by_width;
  Array<Edge>* group = nullptr;
  std::size_t group_size = 0;
  for (const Edge e : edges) {
    if (group == nullptr || graph.edge(e).size() != group_size) {
      group_size = graph.edge(e).size();
      group = &by_width[slab_width(group_size)];
    }
    group->push_back(e);
    meter.spend();
  }
  Lane lane;
  for (auto& [width, some] : by_width) {
    Slab& slab = lane.slabs.emplace_back();
    slab.width = width;
    slab.count = some.size();
    slab.dummy = dummy;
    slab.edges = std::move(some);
    slab.pins.resize(slab.tiles() * tile_size * width);
    for (std::size_t i = 0; i < slab.count; ++i, meter.spend(width)) {
      if (i + ahead < slab.count) prefetch(graph.edge(slab.edges[i + ahead]).begin());
      const auto pins = graph.edge(slab.edges[i]);
      for (std::size_t j = 0; j < width; ++j)
        slab.pins[slab.slot(i, j)] = j < pins.size() ? pins[j] : dummy;
    }
    slab.pad();
    lane.scratch.resize(2 * width * tile_size);
  }
  return lane;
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
