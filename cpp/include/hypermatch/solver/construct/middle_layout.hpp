// A core of a problem, laid out for the sweeps of the in-the-middle method.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "hypermatch/core/matching.hpp"
#include "hypermatch/core/order.hpp"
#include "hypermatch/core/random.hpp"
#include "hypermatch/core/stages.hpp"

namespace hypermatch::detail {

/// Has a row for each vertex whose limits can bind, which lists its edges. Rows lie in blocks, and
/// blocks in stages. A sweep reads each block in sequence, and may take them in any order.
class MiddleLayout {
 public:
  struct Item {
    std::uint32_t edge;  // its position in the core
    /// How strongly pushes move it. Large edges need stronger ones, or they are crowded out.
    float lever;
  };

  struct Row {
    std::size_t begin = 0;
    std::uint32_t size = 0;
    float capacity = 0;  // at most the size
    float minimum = 0;
    Vertex vertex = 0;
  };

  /// A range of rows, or of blocks.
  using Range = std::pair<std::size_t, std::size_t>;

  /// If `shared`, no two blocks of a stage have an edge in common, so threads can share a sweep.
  MiddleLayout(const Hypergraph& graph, Edges edges, bool shared, Random& random, Control& control)
      : core(std::move(edges)) {
    const Array<std::uint32_t> listed = list_rows(graph, control);
    const auto edges_of = [&](std::size_t r) {
      const std::uint32_t* first = listed.data() + rows[r].begin;
      return Span<const std::uint32_t>{first, first + rows[r].size};
    };
    Stages groups;
    if (shared) {
      groups = Stages(rows.size(), core.size(), [](Vertex) { return true; }, edges_of, control);
    } else {
      groups.items = {input_order(rows.size())};
      random.shuffle(groups.items[0]);
    }
    Array<float> levers(core.size());
    for (std::size_t i = 0; i < core.size(); ++i)
      levers[i] = float(std::pow(double(graph.edge(core[i]).size()), lever_power));
    double mean = 0;
    for (const std::uint32_t i : listed) mean += levers[i] / double(listed.size());
    std::vector<Row> placed;
    items.reserve(listed.size());
    for (std::size_t s = 0; s < groups.items.size(); ++s) {
      Array<std::uint32_t>& group = groups.items[s];
      if (group.empty()) continue;
      control.check();
      sort_by_size(group);
      const std::size_t first_block = blocks.size();
      const std::size_t most = s == Stages::colours ? listed.size()
                               : shared             ? shared_block
                                                    : own_block;
      for (std::size_t k = 0; k < group.size();) {
        const std::size_t first_row = placed.size();
        for (const std::size_t end = items.size() + most; k < group.size() && items.size() < end;
             ++k) {
          placed.push_back(rows[group[k]]);
          placed.back().begin = items.size();
          for (const std::uint32_t i : edges_of(group[k]))
            items.push_back({i, float(levers[i] / mean)});
        }
        blocks.emplace_back(first_row, placed.size());
      }
      stages.emplace_back(first_block, blocks.size());
    }
    rows = std::move(placed);
  }

  Edges core;
  Array<Item> items;
  std::vector<Row> rows;
  std::vector<Range> blocks;
  std::vector<Range> stages;

 private:
  static constexpr double lever_power = 0.7;
  /// The items of a block.
  static constexpr std::size_t own_block = 192;
  static constexpr std::size_t shared_block = 1024;

  /// Returns the rows' edges.
  Array<std::uint32_t> list_rows(const Hypergraph& graph, Control& control) {
    Meter meter(control);
    std::vector<std::uint32_t> degree(graph.num_vertices(), 0);
    for (const Edge e : core) {
      for (const Vertex v : graph.edge(e)) ++degree[v];
    }
    std::vector<std::uint32_t> row_of(degree.size(), none);
    std::size_t pins = 0;
    for (Vertex v = 0; v < degree.size(); ++v) {
      const std::uint32_t capacity = std::min(graph.capacity(v), degree[v]);
      const std::uint32_t minimum = std::min(graph.minimum(v), capacity);
      if (capacity == degree[v] && minimum == 0) continue;
      row_of[v] = std::uint32_t(rows.size());
      rows.push_back(
          {std::exchange(pins, pins + degree[v]), 0, float(capacity), float(minimum), v});
    }
    Array<std::uint32_t> listed(pins);
    for (std::uint32_t i = 0; i < core.size(); ++i) {
      meter.spend(graph.edge(core[i]).size());
      for (const Vertex v : graph.edge(core[i])) {
        if (row_of[v] != none) listed[rows[row_of[v]].begin + rows[row_of[v]].size++] = i;
      }
    }
    return listed;
  }

  /// Among rows of one size the processor foresees where each ends. Sorting only stretches of rows
  /// keeps their edges close together.
  void sort_by_size(Array<std::uint32_t>& group) const {
    constexpr std::size_t stretch = 4096;
    const auto key = [&](std::uint32_t r) { return std::pair(rows[r].size, rows[r].capacity); };
    for (std::size_t first = 0; first < group.size(); first += stretch) {
      std::stable_sort(group.data() + first, group.data() + std::min(group.size(), first + stretch),
                       [&](std::uint32_t a, std::uint32_t b) { return key(a) < key(b); });
    }
  }
};

}  // namespace hypermatch::detail
