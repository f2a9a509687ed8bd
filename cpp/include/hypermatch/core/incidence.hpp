// The edges at each vertex.
#pragma once

#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "hypermatch/core/hypergraph.hpp"
#include "hypermatch/core/parallel.hpp"

namespace hypermatch::detail {

/// For each share of the edges, how many of them hold each vertex.
inline std::vector<Array<std::uint32_t>> share_degrees(const Hypergraph& graph, Control& control) {
  const std::size_t shares = share_count(control, graph.num_pins(), graph.num_vertices());
  std::vector<Array<std::uint32_t>> counts(shares);
  parallel_tasks(control, shares,
                 [&](std::size_t s) { counts[s].assign(graph.num_vertices(), 0); });
  parallel_shares(control, shares, graph.num_edges(),
                  [&](std::size_t share, std::size_t begin, std::size_t end) {
                    std::uint32_t* count = counts[share].data();
                    const Vertex* pins = graph.pins().data();
                    const Offset last = graph.offset(end);
                    for (Offset i = graph.offset(begin); i < last; ++i) ++count[pins[i]];
                  });
  return counts;
}

inline Array<std::uint32_t> degrees(const Hypergraph& graph, Control& control) {
  std::vector<Array<std::uint32_t>> counts = share_degrees(graph, control);
  for (std::size_t share = 1; share < counts.size(); ++share) {
    for (std::size_t v = 0; v < graph.num_vertices(); ++v) counts[0][v] += counts[share][v];
  }
  return std::move(counts[0]);
}

/// Each vertex's edges, in increasing order whatever the number of threads.
struct Incidence {
  Array<Offset> begin;
  Array<Edge> edges;

  Incidence(const Hypergraph& graph, Control& control)
      : begin(graph.num_vertices() + 1), edges(graph.num_pins()) {
    std::vector<Array<std::uint32_t>> cursors = share_degrees(graph, control);
    begin[0] = 0;
    parallel_blocks(control, graph.num_vertices(), [&](std::size_t first, std::size_t last) {
      for (std::size_t v = first; v < last; ++v) {
        std::uint32_t degree = 0;
        for (Array<std::uint32_t>& cursor : cursors) degree += std::exchange(cursor[v], degree);
        begin[v + 1] = degree;
      }
    });
    std::partial_sum(begin.begin(), begin.end(), begin.begin());
    parallel_shares(control, cursors.size(), graph.num_edges(),
                    [&](std::size_t share, std::size_t first, std::size_t last) {
                      fill(graph, cursors[share].data(), first, last);
                    });
  }

  Span<const Edge> at(std::size_t v) const {
    return {edges.data() + begin[v], edges.data() + begin[v + 1]};
  }

 private:
  void fill(const Hypergraph& graph, std::uint32_t* cursor, std::size_t first, std::size_t last) {
    constexpr Offset ahead = 24;
    const Vertex* pins = graph.pins().data();
    const Offset limit = graph.num_pins();
    for (std::size_t e = first; e < last; ++e) {
      for (Offset i = graph.offset(e), end = graph.offset(e + 1); i < end; ++i) {
        if (i + 2 * ahead < limit) {
          prefetch(&cursor[pins[i + 2 * ahead]]);
          prefetch(&begin[pins[i + 2 * ahead]]);
          prefetch(&edges[begin[pins[i + ahead]] + cursor[pins[i + ahead]]]);
        }
        edges[begin[pins[i]] + cursor[pins[i]]++] = static_cast<Edge>(e);
      }
    }
  }
};

}  // namespace hypermatch::detail
