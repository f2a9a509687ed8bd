// A problem in which only a few vertices have amounts, such as a budget, is a plain problem but for
// those vertices.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "hypermatch/core/parameters.hpp"
#include "hypermatch/solver/state/goals.hpp"

namespace hypermatch::detail {

/// The vertices that have amounts if they are few and none is filled, and otherwise none.
inline std::vector<Vertex> few_with_amounts(const Hypergraph& graph, const Parameters& parameters) {
  std::vector<Vertex> few;
  for (Vertex v = 0; graph.has_quantities() && v < graph.num_vertices(); ++v) {
    if (graph.is_plain(v)) continue;
    few.push_back(v);
    const auto count = double(few.size());
    if (graph.is_filled(v) || count > parameters.few_amounts ||
        count * (parameters.few_amounts + 1) > double(graph.num_vertices()))
      return {};
  }
  return few;
}

/// The problem on the plain vertices alone, with these weights. The edges keep their numbers, and a
/// table stays one if it loses only whole columns.
inline Hypergraph without_amounts(const Hypergraph& graph, Array<double> weights) {
  std::vector<Vertex> renamed(graph.num_vertices(), none);
  Array<Amount> minimums;
  Array<Amount> capacities;
  std::vector<bool> fill;
  for (Vertex v = 0; v < renamed.size(); ++v) {
    if (!graph.is_plain(v)) continue;
    renamed[v] = Vertex(fill.size());
    minimums.push_back(graph.least(v));
    capacities.push_back(graph.most(v));
    fill.push_back(graph.is_filled(v));
  }
  Array<Offset> offsets{0};
  Array<Vertex> pins;
  for (Edge e = 0; e < graph.num_edges(); ++e) {
    for (const Vertex v : graph.edge(e)) {
      if (renamed[v] != none) pins.push_back(renamed[v]);
    }
    offsets.push_back(pins.size());
  }
  std::vector<Vertex> part_sizes;
  bool is_table = true;
  for (std::size_t j = 0; j < graph.num_parts(); ++j) {
    const auto first = renamed.begin() + graph.part_begin(j);
    const auto lost = Vertex(std::count(first, first + graph.part_size(j), none));
    if (lost == 0) part_sizes.push_back(graph.part_size(j));
    is_table = is_table && (lost == 0 || lost == graph.part_size(j));
  }
  Hypergraph plain = is_table && !part_sizes.empty()
                         ? Hypergraph(Trusted{}, std::move(pins), part_sizes)
                         : Hypergraph(Trusted{}, std::move(offsets), std::move(pins), fill.size());
  plain.set_weights(std::move(weights));
  plain.set_least(std::move(minimums));
  plain.set_most(std::move(capacities));
  plain.set_fill(std::move(fill));
  if (const Witness witness(graph); witness) Witness::attach(plain, witness.edges);
  return plain;
}

}  // namespace hypermatch::detail
