// Assignment on a dense array with two or more axes.
#pragma once

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/chunked.hpp"
#include "hypermatch/pairs/dense_matrix.hpp"
#include "hypermatch/pairs/matrix.hpp"
#include "hypermatch/solve.hpp"
#include "hypermatch/solver/sift/dense.hpp"

namespace hypermatch {

/// By vertex, numbered axis after axis. Empty means a capacity of 1, and a minimum of 0.
struct AxisLimits {
  Array<Capacity> capacities{};
  Array<Capacity> minimums{};
};

namespace detail {

inline Result assign_by_sifting(const DenseArray& array, const Hypergraph& limits,
                                const Options& options, Prover* prover) {
  // The passes must not be stopped, so they have a clock of their own.
  Control control(options.threads, infinity, {}, options.parameters);
  Survey survey = survey_of(array, control);
  survey.capacities = by_vertex(limits, [&](Vertex v) { return limits.capacity(v); });
  if (limits.has_minimums())
    survey.minimums = by_vertex(limits, [&](Vertex v) { return limits.minimum(v); });
  survey.fill.assign(limits.num_vertices(), true);
  if (audited && options.witness) {
    Sum weight;
    for (const Edge cell : *options.witness)
      for_each_edge(array, cell, cell + 1,
                    [&](Edge, Span<const Vertex>, double own) { weight.add(own); });
    survey.witness = Witness(*options.witness, weight.value());
    survey.witness_filled = double(array.shape.size() * options.witness->size());
  }
  Options rest = options;
  if (rest.time_limit)
    rest.time_limit = std::max(checked_time_limit(options) - control.elapsed(), 0.0);
  ChunkedRun run({&survey, passes_over(array, control)}, rest, prover);
  run.run();
  run.result.edges.assign(run.chosen.rows.begin(), run.chosen.rows.end());
  if (!run.uncovered) return std::move(run.result);
  throw Uncovered(run.proven_uncovered, shortfalls(run.chosen, survey), std::move(run.result));
}

/// Nothing unless the dense kernel assigns every index of the shorter axis, and proves it.
inline std::optional<Result> assign_densely(const DenseArray& array, Control& control,
                                            Reporter& reporter) {
  DenseMatrix dense(control.simd());
  const auto go_on = [&](double /*read*/) { return !control.stopped(); };
  if (dense.solve(array, DenseMatrix::Rule::forbid_nan, go_on) != DenseMatrix::Status::solved)
    return std::nullopt;
  const std::optional<double> bound = dense.proof();
  if (!bound) return std::nullopt;
  Result result;
  Sum weight;
  for (const double own : dense.weights) weight.add(own);
  for (const auto& [i, j] : dense.cells) result.edges.push_back(i * array.shape[1] + j);
  result.filled = result.most_filled = 2 * result.edges.size();
  result.stats = {{"pairs_seconds", control.elapsed()}};
  conclude(result, weight.value(), *bound, true, control, reporter);
  return result;
}

/// All but the result's edges, which are those of the solution on the core.
inline Result result_of(const MatrixAssignment& matrix, Control& control, Reporter& reporter) {
  const Edges& edges = matrix.solution.edges;
  const auto [most, bound] = matrix.solution.slack < infinity
                                 ? std::pair(edges.size(), matrix.solution.bound(matrix.core))
                                 : matrix.rough_bounds(edges.size());
  Result result;
  result.filled = 2 * edges.size();
  result.most_filled = 2 * most;
  result.stats = {{"pairs_seconds", control.elapsed()},
                  {"core_edges", double(matrix.core.num_edges())}};
  const bool met = is_feasible(matrix.core, edges);
  conclude(result, total_weight(matrix.core, edges), met ? bound : infinity,
           met && matrix.solution.exact, control, reporter);
  return result;
}

inline Result assign_matrix(const DenseArray& array, const Hypergraph& limits,
                            const Options& options) {
  Control control = control_for(options);
  Reporter reporter(control, options.callback, array.sign < 0);
  ArrayLines lines(array);
  MatrixAssignment matrix(lines, limits, control);
  matrix.impatient = !limits.has_capacities() && !limits.has_minimums();
  matrix.run();
  if (matrix.gave_up) {
    if (std::optional<Result> result = assign_densely(array, control, reporter))
      return std::move(*result);
    matrix.impatient = matrix.gave_up = false;
    matrix.run();
  }
  const Edges& edges = matrix.solution.edges;
  Result result = result_of(matrix, control, reporter);
  for (const Edge e : edges) result.edges.push_back(Edge(matrix.cell_of(e)));
  sort_edges(result.edges, array.num_edges());
  if (is_feasible(matrix.core, edges)) return result;
  throw Uncovered(matrix.solution.slack < infinity, shortfalls(matrix.core, edges),
                  std::move(result));
}

inline Result assign(const DenseArray& array, const AxisLimits& limits, const Options& options,
                     Prover* prover, bool exact) {
  if (array.shape.size() < 2)
    refuse("an assignment needs two or more axes, not ", array.shape.size());
  const bool matrix = array.shape.size() == 2;
  const bool large = matrix ? array.num_edges() >= MatrixRule::least_cells
                            : array.num_edges() >= EdgeSource::least_edges && !exact;
  const bool in_place =
      large && !options.initial && options.include.empty() && options.exclude.empty();
  Hypergraph graph = in_place ? Hypergraph(Trusted{}, {}, array.shape) : list_cells(array);
  if (!limits.capacities.empty()) graph.set_capacities(limits.capacities);
  if (!limits.minimums.empty()) graph.set_minimums(limits.minimums);
  graph.set_fill(std::vector<bool>(graph.num_vertices(), true));
  check_minimums(graph);
  if (!in_place) return Run(graph, options, prover, exact).solve(Auto{});
  return matrix ? assign_matrix(array, graph, options)
                : assign_by_sifting(array, graph, options, prover);
}

}  // namespace detail

/// Chooses as many cells as can be with no index of any axis used beyond its capacity, and among
/// those the cheapest or, with `maximize`, the most valuable. `values` is row-major, and NaN
/// forbids a cell. The result's edges are positions in it.
inline Result assign(const double* values, const std::vector<Vertex>& shape, bool maximize = false,
                     const Options& options = {}, const AxisLimits& limits = {}) {
  std::vector<std::ptrdiff_t> strides(shape.size());
  std::ptrdiff_t stride = sizeof(double);
  for (std::size_t j = shape.size(); j-- > 0; stride *= shape[j]) strides[j] = stride;
  return detail::assign(
      {values, detail::DenseArray::Type::float64, shape, strides, nullptr, maximize ? 1.0 : -1.0},
      limits, options, nullptr, false);
}

}  // namespace hypermatch
