// The conflict graph: for each edge, the edges that share a vertex with it.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "hypermatch/core/bits.hpp"
#include "hypermatch/core/incidence.hpp"
#include "hypermatch/solver/state/traits.hpp"

namespace hypermatch::detail {

/// Held as lists or, where more than about a tenth of all pairs conflict, as rows of bits.
class ConflictGraph {
 public:
  static constexpr std::size_t word_size = 32;

  /// The steps that building takes.
  static double cost(const Hypergraph& graph, const Incidence& incidence) {
    double pairs = 0;
    for (Vertex v = 0; v < graph.num_vertices(); ++v) pairs += std::pow(incidence.at(v).size(), 2);
    return pairs;
  }
  static bool fits(const Hypergraph& graph, double cost) {
    return std::min(cost, std::pow(graph.num_edges(), 2) / 10) <= 3e7;
  }

  ConflictGraph(const Hypergraph& graph, const Incidence& incidence, Control& control) {
    const double pairs = cost(graph, incidence);
    if (pairs > std::pow(graph.num_edges(), 2) / 10) {
      words_ = (graph.num_edges() + word_size - 1) / word_size;
    }
    entries_.assign(words_ > 0 ? words_ * graph.num_edges() : static_cast<std::size_t>(pairs) + 1,
                    0);
    Meter meter(control);
    Array<Edge> seen_by(graph.num_edges(), none);
    std::size_t count = 0;
    std::size_t widest = 1;
    for (Edge e = 0; e < graph.num_edges(); ++e) {
      seen_by[e] = e;
      widest = std::max(widest, graph.edge(e).size());
      for (const Vertex v : graph.edge(e)) {
        meter.spend(incidence.at(v).size());
        for (const Edge f : incidence.at(v)) {
          if (words_ > 0) {
            entries_[e * words_ + f / word_size] |= (f != e ? 1U : 0U) << (f % word_size);
          } else {
            entries_[count] = f;
            count += std::exchange(seen_by[f], e) != e ? 1 : 0;
          }
        }
      }
      begin_.push_back(count);
    }
    unit = std::exp2(std::ceil(std::log2(weight_range(graph).largest * double(widest + 1))) - 28);
    for (Edge e = 0; e < graph.num_edges(); ++e) {
      weights.push_back(static_cast<std::int32_t>(std::max(graph.weight(e), 0.0) / unit));
    }
  }

  /// Rounded to whole multiples of `unit`, so that sums of them never drift or overflow.
  Array<std::int32_t> weights;
  double unit;

  /// Takes `amount` off the value of each rival of e, and returns the work done. `values` must be
  /// padded to whole words.
  HYPERMATCH_KERNEL std::size_t subtract(Edge e, std::int32_t amount, std::int32_t* values) const {
    const std::uint32_t* entries = entries_.data();
    const std::size_t words = words_;
    if (words == 0) {
      for (Offset i = begin_[e], end = begin_[e + 1]; i < end; ++i) values[entries[i]] -= amount;
      return begin_[e + 1] - begin_[e];
    }
    for (std::size_t w = 0; w < words; ++w) {
      const std::uint32_t word = entries[e * words + w];
      std::int32_t* run = values + w * word_size;
      HYPERMATCH_INDEPENDENT
      for (std::size_t i = 0; i < word_size; ++i) run[i] -= (word & lane_bits[i]) != 0 ? amount : 0;
    }
    return 4 * words;
  }

 private:
  std::size_t words_ = 0;  // in a row of bits; 0 for lists
  Array<Offset> begin_{0};
  Array<std::uint32_t> entries_;
};

}  // namespace hypermatch::detail
