// The linear relaxation on some of a problem's edges, with a basic solution that is dual feasible:
//
//   maximise w.x  where  load + slack = capacity,  0 <= slack <= capacity - minimum,  0 <= x <= 1.
//
// Every variable has two bounds, so any basis is dual feasible once each of the others sits at the
// bound that its reduced cost favours. `dual_simplex.hpp` pivots; nothing that it computes is
// trusted for a bound.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "hypermatch/core/bounds.hpp"
#include "hypermatch/core/random.hpp"
#include "hypermatch/core/witness.hpp"
#include "hypermatch/solver/price/basis_inverse.hpp"

namespace hypermatch::detail {

/// A value: a copy is an independent problem that shares the matrix and the factors.
struct LinearProgram {
  /// Of `edges`, which must not be forbidden. `step` is that between possible totals, or 0.
  LinearProgram(const Hypergraph& problem, const Edges& edges, double step)
      : graph(&problem), room(problem.num_vertices()), basis(room.size()) {
    double total = 0;
    for (const Edge e : edges) total += std::abs(problem.weight(e));
    // Ties would stall the method. The noise must not add up to a step, or to a visible gap.
    noise = total > 0 ? 1e-7 * total / double(edges.size()) : 1e-7;
    if (step > 0) noise = std::min(noise, 0.02 * step / double(room.size() + 1));
    columns = std::make_shared<const Columns>(problem, Edges());
    for (Vertex v = 0; v < room.size(); ++v) {
      room[v] = problem.upper(v);
      basis[v] = v;
      upper.push_back(room[v] - problem.lower(v));
    }
    lower.assign(room.size(), 0);
    weight.assign(room.size(), 0);
    reduced_cost.assign(room.size(), 0);
    side.assign(room.size(), 0);
    steepness.assign(BasisInverse::padded(room.size()), 1);
    prices.assign(steepness.size(), 0);
    rebuild(edges);
  }

  std::size_t rows() const { return room.size(); }
  std::size_t size() const { return columns->size(); }
  bool is_free(std::size_t j) const { return lower[j] < upper[j]; }
  /// Whether the vertex has room for just one more edge, whichever that is.
  bool is_single(Vertex v) const { return room[v] == 1 && graph->is_plain(v); }
  /// Of a column outside the basis.
  double resting_value(std::size_t j) const { return side[j] < 0 ? upper[j] : lower[j]; }

  /// Narrows a column to one value. `stale_values` says whether the basic values must follow.
  void fix(std::size_t j, double value) {
    stale_values = stale_values || (side[j] != 0 && resting_value(j) != value);
    lower[j] = upper[j] = value;
    side[j] = 0;
  }

  /// Calls `visit(column, value)` for each edge of positive value.
  template <class Visit>
  void for_each_used(const Visit& visit) const {
    std::vector<bool> basic(size(), false);
    for (std::size_t i = 0; i < rows(); ++i) {
      basic[basis[i]] = true;
      if (basis[i] >= rows() && values[i] > 1e-9) visit(basis[i], values[i]);
    }
    for (std::size_t j = rows(); j < size(); ++j) {
      if (resting_value(j) > 0 && !basic[j]) visit(static_cast<std::uint32_t>(j), 1.0);
    }
  }

  /// Adds edges, and drops the columns that are fixed and outside the basis.
  void rebuild(const Edges& added) {
    std::vector<std::uint32_t> renamed(size(), none);
    for (const std::uint32_t j : basis) renamed[j] = j;
    std::vector<std::pair<Edge, std::uint32_t>> kept;  // an edge, and its column so far
    for (auto j = static_cast<std::uint32_t>(rows()); j < size(); ++j) {
      if (is_free(j) || renamed[j] != none) {
        kept.emplace_back(columns->edge(j), j);
      } else if (lower[j] > 0) {
        settled.push_back(columns->edge(j));
        columns->for_each_entry(j, [&](Vertex v, double share) { room[v] -= share; });
      }
    }
    for (const Edge e : added) kept.emplace_back(e, none);
    if (!added.empty()) {
      std::stable_sort(kept.begin(), kept.end(), [&](const auto& a, const auto& b) {
        return graph->edge(a.first).size() < graph->edge(b.first).size();
      });
    }
    const auto carry = [&](Array<double>& values_by_column, double fresh) {
      Array<double> result(rows() + kept.size());
      std::copy_n(values_by_column.begin(), rows(), result.begin());
      for (std::size_t i = 0; i < kept.size(); ++i)
        result[rows() + i] = kept[i].second == none ? fresh : values_by_column[kept[i].second];
      values_by_column = std::move(result);
    };
    for (Array<double>* values_by_column : {&lower, &weight, &reduced_cost})
      carry(*values_by_column, 0);
    for (Array<double>* values_by_column : {&upper, &side}) carry(*values_by_column, 1);
    Edges edges(kept.size());
    for (std::size_t i = 0; i < kept.size(); ++i) {
      edges[i] = kept[i].first;
      if (kept[i].second == none) weight[rows() + i] = noisy_weight(edges[i]);
      if (kept[i].second != none) renamed[kept[i].second] = static_cast<std::uint32_t>(rows() + i);
    }
    for (std::uint32_t& j : basis) j = renamed[j];
    columns = std::make_shared<const Columns>(*graph, edges);
    stale_basis = stale_basis || !added.empty();
  }

  /// Moves on to a problem with the same edges and further vertices, whose slacks join the basis.
  void extend_to(const Hypergraph& larger) {
    const std::size_t before = rows();
    const auto added = static_cast<std::uint32_t>(larger.num_vertices() - before);
    Edges edges;
    for (std::size_t j = before; j < size(); ++j) edges.push_back(columns->edge(j));
    for (std::uint32_t& j : basis) j += j < before ? 0 : added;
    for (Array<double>* by_column : {&lower, &upper, &weight, &reduced_cost, &side})
      by_column->insert(by_column->begin() + static_cast<std::ptrdiff_t>(before), added, 0.0);
    for (auto v = static_cast<Vertex>(before); v < larger.num_vertices(); ++v) {
      room.push_back(upper[v] = larger.capacity(v));
      basis.push_back(v);
    }
    steepness.resize(BasisInverse::padded(rows()), 1);
    prices.resize(steepness.size(), 0);
    graph = &larger;
    columns = std::make_shared<const Columns>(larger, edges);
    stale_basis = true;
  }

  /// Starts from prices near the optimum, by lending them to the slacks as weights.
  void start_from(const Array<double>& guess) {
    std::copy(guess.begin(), guess.end(), weight.begin());
    started = true;
  }
  /// Ends the loan where a slack can move. Returns whether that changes the problem.
  bool forget_start() {
    if (!std::exchange(started, false)) return false;
    for (std::size_t v = 0; v < rows(); ++v) {
      if (is_free(v) && std::exchange(weight[v], 0) != 0) stale_basis = true;
    }
    return stale_basis;
  }

  /// For when the noise itself stands between a bound and a proof.
  void remove_noise() {
    noise = 0;
    for (std::size_t j = 0; j < size(); ++j)
      weight[j] = j < rows() ? 0 : graph->weight(columns->edge(j));
    stale_basis = true;
  }

  /// What no matching within the columns' bounds exceeds, from any `y`. With `scale` 0, a result
  /// below 0 proves that there is none. `reduced_costs` gets a number at least each column's
  /// reduced cost.
  double bound_from(const double* y, double scale, Array<double>& reduced_costs) const {
    reduced_costs.resize(size());
    std::vector<double> left = room;
    Sum fixed;
    Sum total;
    double magnitude = 0;
    for (const Edge e : settled) fixed.add(graph->weight(e));
    for (std::size_t j = rows(); j < size(); ++j) {
      if (upper[j] == 0) continue;
      const double own = graph->weight(columns->edge(j));
      if (lower[j] > 0) {
        fixed.add(own);
        columns->for_each_entry(j, [&](Vertex v, double share) { left[v] -= share; });
        continue;
      }
      double paid = 0;
      double size_of_terms = std::abs(scale * own);
      columns->for_each_entry(j, [&](Vertex v, double share) {
        paid += share * y[v];
        size_of_terms += share * std::abs(y[v]);
      });
      reduced_costs[j] =
          scale * own - paid + size_of_terms * double(columns->pins(j).size() + 2) * 0x1p-52;
      if (reduced_costs[j] <= 0) continue;
      total.add(reduced_costs[j]);
      magnitude += reduced_costs[j];
    }
    for (std::size_t v = 0; v < rows(); ++v) {
      if (left[v] < lower[v]) return -infinity;
      const double paid =
          y[v] * (y[v] > 0 ? left[v] - lower[v] : std::max(left[v] - upper[v], 0.0));
      total.add(paid);
      magnitude += std::abs(paid);
    }
    return scale * fixed.value() + (total.value() + magnitude * 0x1p-50);
  }

  /// Whether the witness lies within the columns' bounds.
  bool allows(const Witness& witness) const {
    const auto known = [&](Edge e) { return witness.has(e); };
    std::size_t found = settled.size();
    std::vector<double> slack = room;
    for (std::size_t j = rows(); j < size(); ++j) {
      const bool used = known(columns->edge(j));
      if (used ? upper[j] == 0 : lower[j] > 0) return false;
      if (!used) continue;
      ++found;
      columns->for_each_entry(j, [&](Vertex v, double share) { slack[v] -= share; });
    }
    for (std::size_t v = 0; v < rows(); ++v) {
      if (slack[v] < lower[v] || slack[v] > upper[v]) return false;
    }
    return found == witness.edges.size() && std::all_of(settled.begin(), settled.end(), known);
  }

  const Hypergraph* graph;
  std::shared_ptr<const Columns> columns;
  Edges settled;             // fixed at 1, and no longer columns
  std::vector<double> room;  // the capacities that they leave
  double noise;

  // By column.
  Array<double> lower;
  Array<double> upper;
  Array<double> weight;  // with noise
  Array<double> reduced_cost;
  Array<double> side;  // 1 at the lower bound, -1 at the upper, and 0 if basic or fixed

  // By row.
  std::vector<std::uint32_t> basis;
  Array<double> values;
  Array<double> prices;
  Array<double> steepness;  // the squared length of the inverse's row

  BasisInverse inverse;
  double objective = infinity;
  std::size_t pivots = 0;  // of a solve that is spread over several tasks
  double portion = 1;      // of a tree, if each branch is half of its parent
  bool started = false;
  bool stale_basis = true;
  bool stale_values = true;

 private:
  double noisy_weight(Edge e) const {
    return graph->weight(e) + noise * (1 + static_cast<double>(mix(e) >> 12U) * 0x1p-52);
  }
};

}  // namespace hypermatch::detail
