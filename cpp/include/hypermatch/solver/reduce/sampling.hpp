// Tells from a sample whether the reductions would remove anything.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "hypermatch/core/incidence.hpp"
#include "hypermatch/core/random.hpp"

namespace hypermatch::detail {

/// Whether an edge is useless, or so loosely held that a reduction will start from it.
inline bool is_loose(const Hypergraph& graph, const Array<std::uint32_t>& degree, Edge e) {
  std::size_t binding = 0;
  for (const Vertex v : graph.edge(e)) binding += degree[v] > graph.capacity(v) ? 1 : 0;
  return binding <= 1 || graph.weight(e) <= 0;
}

/// The share of pins, at a sample of vertices, whose edge has a second vertex in common with
/// another edge there. It is near 0 in large random input and high in real data.
inline double overlap_share(const Hypergraph& graph, Control& control) {
  constexpr std::size_t sampled_pins = 4096;
  std::vector<bool> sampled(graph.num_vertices(), false);
  Random random(0);
  const std::size_t mean_degree = 1 + graph.num_pins() / graph.num_vertices();
  for (std::size_t i = 0; i < 16 + sampled_pins / mean_degree; ++i) {
    sampled[random.below(graph.num_vertices())] = true;
  }
  std::vector<std::vector<std::uint64_t>> found(block_count(graph.num_edges()));
  parallel_blocks(control, graph.num_edges(), [&](std::size_t begin, std::size_t end) {
    auto& pairs = found[begin / block_size];
    for (std::size_t e = begin; e < end && pairs.size() < 4 * block_size; ++e) {
      const auto pins = graph.edge(e);
      for (const Vertex v : pins) {
        for (std::size_t j = 0; sampled[v] && j < std::min<std::size_t>(pins.size(), 16); ++j) {
          if (pins[j] != v) pairs.push_back(std::uint64_t{v} << 32U | pins[j]);
        }
      }
    }
  });
  std::vector<std::uint64_t> pairs;
  for (const auto& some : found) {
    if (pairs.size() < 16 * block_size) pairs.insert(pairs.end(), some.begin(), some.end());
  }
  std::sort(pairs.begin(), pairs.end());
  const auto distinct = std::unique(pairs.begin(), pairs.end()) - pairs.begin();
  return pairs.empty() ? 1 : 1 - static_cast<double>(distinct) / static_cast<double>(pairs.size());
}

/// The reductions are serial and chase pointers, so large input is sampled first.
inline bool worth_reducing(const Hypergraph& graph, Control& control) {
  if (graph.num_pins() < 4 * block_size) return true;
  for (std::size_t v = 0; graph.has_capacities() && v < graph.num_vertices(); ++v) {
    if (graph.capacity(v) == 0) return true;
  }
  const Array<std::uint32_t> degree = degrees(graph, control);
  constexpr std::size_t samples = 4096;
  Random random(0);
  std::size_t loose = 0;
  for (std::size_t i = 0; i < samples; ++i) {
    loose += is_loose(graph, degree, random.below(graph.num_edges())) ? 1 : 0;
  }
  if (loose > samples / 1000) return true;
  // Chains of Rule-2 start at vertices of degree 2.
  const auto thin = std::count_if(degree.begin(), degree.end(), [](auto d) { return d <= 2; });
  return static_cast<std::size_t>(thin) > degree.size() / 4 || overlap_share(graph, control) > 0.08;
}

}  // namespace hypermatch::detail
