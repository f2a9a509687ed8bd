// A dense array's cells, listed or surveyed for sifting.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "hypermatch/core/dense_array.hpp"
#include "hypermatch/solver/sift/sieve.hpp"
#include "hypermatch/solver/sift/survey.hpp"

namespace hypermatch::detail {

/// All cells as edges, with the array's sense and no limits.
inline Hypergraph list_cells(const DenseArray& array) {
  Array<Vertex> pins(array.num_edges() * array.shape.size());
  Array<double> values(array.num_edges());
  for_each_edge(array, 0, values.size(), [&](Edge e, Span<const Vertex> members, double weight) {
    check_cell(array, members, weight);
    std::copy(members.begin(), members.end(), pins.data() + e * members.size());
    values[e] = array.sign * weight;
  });
  Hypergraph graph(Trusted{}, std::move(pins), array.shape);
  if (array.sign < 0) {
    graph.set_costs(std::move(values));
  } else {
    graph.set_weights(std::move(values));
  }
  return graph;
}

/// But for the limits and the fill.
inline Survey survey_of(const DenseArray& array, Control& control) {
  struct Tally {
    Array<std::uint64_t> lacking;  // the forbidden cells at each vertex
    std::vector<double> totals;    // of magnitudes, by block
    Grain grain;
  };
  const std::size_t cells = array.num_edges();
  const std::size_t vertices =
      std::accumulate(array.shape.begin(), array.shape.end(), std::size_t{0});
  // As many on any number of threads, as the sums are rounded.
  std::vector<Tally> tallies(std::clamp<std::size_t>(cells / (16 * vertices), 1, 16),
                             {Array<std::uint64_t>(vertices, 0), {}, {}});
  parallel_shares(
      control, tallies.size(), cells, [&](std::size_t share, std::size_t begin, std::size_t end) {
        Tally& tally = tallies[share];
        Grain grain = tally.grain;
        double total = 0;
        for_each_edge(array, begin, end, [&](Edge /*e*/, Span<const Vertex> pins, double weight) {
          if (weight == forbidden) {
            for (const Vertex v : pins) ++tally.lacking[v];
            return;
          }
          if (std::abs(weight) >= 0x1p53) check_cell(array, pins, weight);
          total += std::abs(weight);
          grain.add(std::abs(weight), std::abs(weight));
        });
        tally.totals.push_back(total);
        tally.grain = grain;
      });
  Survey survey;
  survey.is_table = true;
  survey.has_costs = array.sign < 0;
  survey.part_sizes = array.shape;
  for (const Vertex length : array.shape)
    survey.degrees.insert(survey.degrees.end(), length, cells / length);
  double total = 0;
  for (const Tally& tally : tallies) {
    for (std::size_t v = 0; v < vertices; ++v) survey.degrees[v] -= tally.lacking[v];
    total = std::accumulate(tally.totals.begin(), tally.totals.end(), total);
    survey.grain.add(tally.grain);
  }
  if (total > 0) survey.weights.mean = total / double(cells);
  return survey;
}

}  // namespace hypermatch::detail
