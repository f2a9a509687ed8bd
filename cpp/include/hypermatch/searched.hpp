// Problems whose edges are too many to list: groups of nearby points, and exchanges.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/assign.hpp"
#include "hypermatch/sources/exchanges.hpp"
#include "hypermatch/sources/groups.hpp"

namespace hypermatch::detail {

/// A result whose edges have no numbers, and are written out instead.
struct SearchedResult {
  Result result;
  EdgeSample chosen;
};

inline SearchedResult solve_searched(SearchedSource& source, const Options& options,
                                     Prover* prover) {
  EdgeSource edges{&source.survey, nullptr};
  edges.searched = &source;
  ChunkedRun run(edges, options, prover);
  run.run();
  return {std::move(run.result), std::move(run.chosen)};
}

/// One point of each arm, in the order of the arms.
struct PointProblem {
  /// The coordinates of each arm, row after row.
  std::vector<Span<const double>> arms;
  std::size_t dimensions;
  Metric metric;
  /// With two arms, how many of the second each of the first should get, and may get.
  Capacity least = 0;
  Capacity most = 1;

  Vertex size(std::size_t arm) const { return Vertex(arms[arm].size() / dimensions); }
};

/// `ratio_arm` is where the caller's first arm stands.
inline SearchedResult match_pairs(const Arms& arms, const PointProblem& problem,
                                  std::size_t ratio_arm, const Options& options) {
  Control control = control_for(options);
  Reporter reporter(control, options.callback, true);
  std::vector<const double*> members(arms.first[1]);
  for (Vertex v = 0; v < arms.first[1]; ++v) members[v] = arms.point(0, v);
  PointLines lines(std::move(members), 1, arms.trees[1], arms.metric);
  Hypergraph limits = lines.limits();
  const auto has_ratio = [&](Vertex v) { return (v < lines.count) == (ratio_arm == 0); };
  limits.set_capacities(
      by_vertex(limits, [&](Vertex v) { return has_ratio(v) ? problem.most : 1; }));
  limits.set_minimums(
      by_vertex(limits, [&](Vertex v) { return has_ratio(v) ? problem.least : 0; }));
  MatrixAssignment matrix(lines, limits, control);
  matrix.prices_by_position = lines.guess_prices(limits, control);
  matrix.run();
  // The flow has met as much of the minimums as can be met, which is all that they ask here.
  matrix.core.set_minimums(Array<Capacity>(limits.num_vertices(), 0));
  SearchedResult found{result_of(matrix, control, reporter), {}};
  for (const Edge e : matrix.solution.edges) found.chosen.append(0, matrix.core, e);
  return found;
}

/// The pins of the groups, and of those of `witness`, are positions in the caller's arms.
inline SearchedResult match_points(const PointProblem& problem, const Options& options,
                                   Prover* prover, const Array<Vertex>& witness = {}) {
  const std::size_t width = problem.arms.size();
  const auto places = [&](Edge j) {
    return std::uint64_t{problem.size(j)} * (j == 0 ? problem.most : 1);
  };
  for (std::size_t j = 0; j < width; ++j) {
    if (problem.size(j) == 0) return {{{}, 0, 0, true, StopReason::optimal, {}}, {}};
  }
  Array<Edge> order = input_order(width);
  std::stable_sort(order.begin(), order.end(),
                   [&](Edge a, Edge b) { return places(a) < places(b); });
  Arms arms{{}, problem.metric};
  for (const Edge j : order)
    arms.add(PointTree(problem.arms[j].begin(), problem.dimensions, input_order(problem.size(j))));
  SearchedResult found;
  if (width == 2) {
    found = match_pairs(arms, problem, order[0], options);
  } else {
    GroupSource source(arms);
    if (audited && !witness.empty()) {
      EdgeSample known;
      std::vector<Vertex> group(width);
      for (std::size_t i = 0; i < witness.size(); i += width) {
        for (std::size_t j = 0; j < width; ++j) {
          const Array<Vertex>& origin = arms.trees[j].origin;
          group[j] = arms.first[j] +
                     Vertex(std::find(origin.begin(), origin.end(), witness[i + order[j]]) -
                            origin.begin());
        }
        const Span<const Vertex> pins{group.data(), group.data() + width};
        known.append(0, pins, arms.weight_of(pins));
      }
      source.set_witness(known);
    }
    found = solve_searched(source, options, prover);
  }
  Array<Vertex> positions(found.chosen.pins.size());
  for (std::size_t i = 0; i < positions.size(); ++i) {
    const std::size_t j = i % width;
    positions[i - j + order[j]] = arms.trees[j].origin[found.chosen.pins[i] - arms.first[j]];
  }
  found.chosen.pins = std::move(positions);
  return found;
}

/// A chain is written from its donor, and a cycle from its least node. So are those of `witness`.
inline SearchedResult exchange(const ExchangePool& pool, const Options& options, Prover* prover,
                               const std::vector<std::vector<Vertex>>& witness = {}) {
  ExchangeSource source(pool);
  EdgeSample known;
  for (const std::vector<Vertex>& nodes : witness) {
    const Span<const Vertex> pins{nodes.data(), nodes.data() + nodes.size()};
    known.append(0, pins, pool.weight_of(pins));
  }
  if (audited && !witness.empty()) source.set_witness(known);
  return solve_searched(source, options, prover);
}

}  // namespace hypermatch::detail
