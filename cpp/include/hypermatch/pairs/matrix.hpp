// Assignment on a dense matrix: a flow on each line's best few cells, to which passes over the
// matrix add the cells that its duals miss, until there are none.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <numeric>
#include <utility>
#include <vector>

#include "hypermatch/core/dense_array.hpp"
#include "hypermatch/core/parallel.hpp"
#include "hypermatch/pairs/pairs.hpp"

namespace hypermatch::detail {

struct MatrixRule {
  /// Fewer cells are solved as fast all at once.
  static constexpr std::size_t least_cells = 2500;
  /// The cells that a line adds in the first pass, beyond its places, and how that grows.
  static constexpr double first_depth = 8;
  static constexpr double growth = 1.25;
  /// Where nearly every line still misses a cell after a few passes, the cells are too alike to
  /// sift.
  static constexpr int stall_limit = 3;
  static constexpr double hasty_growth = 10;
};

/// A line runs along the axis whose cells lie closest, at one index of the other.
class MatrixAssignment {
 public:
  /// `limits` has the array's vertices and no edges.
  MatrixAssignment(const DenseArray& array, const Hypergraph& limits, Control& control)
      : array_(&array),
        limits_(&limits),
        control_(&control),
        along_(std::abs(array.strides[1]) <= std::abs(array.strides[0]) ? 1 : 0),
        lines_(array.shape[1 - along_]),
        length_(array.shape[along_]),
        cores_(lines_),
        places_(limits.num_vertices()) {
    for (Vertex v = 0; v < places_.size(); ++v)
      places_[v] = std::min(limits.capacity(v), array.shape[v < array.shape[0] ? 1 : 0]);
  }

  /// The cells in play as a problem of its own, and the solution on them.
  Hypergraph core;
  PairSolution solution;

  /// Whether to stop, and say so in `gave_up`, when the cells turn out too alike to sift.
  bool impatient = false;
  bool gave_up = false;

  Edge cell_of(Edge e) const {
    return core.edge(e)[0] * array_->shape[1] + (core.edge(e)[1] - array_->shape[0]);
  }

  /// The first pass, which checks the cells, cannot be stopped.
  HYPERMATCH_SEPARABLE void run();

  /// For a stopped run: bounds on the number of cells, and on the weight of at least `count` of
  /// them.
  std::pair<std::size_t, double> rough_bounds(std::size_t count) const {
    std::vector<double> best;
    for (Vertex i = 0; i < lines_; ++i)
      best.insert(best.end(), line_best_[i] > forbidden ? places_[line_vertex(i)] : 0,
                  line_best_[i]);
    std::sort(best.begin(), best.end(), std::greater<>());
    std::size_t others = 0;
    for (Vertex j = 0; j < length_; ++j)
      others += cross_best_[j] > forbidden ? places_[cross_vertex(j)] : 0;
    Sum bound;
    for (std::size_t i = 0; i < best.size() && (i < count || best[i] > 0); ++i)
      bound.add(best[i] + 0x1p-48 * std::abs(best[i]));
    return {std::min(best.size(), others), bound.value()};
  }

 private:
  using Cell = std::pair<Vertex, double>;  // a position in its line, and its weight
  using Scored = std::pair<double, Vertex>;

  Vertex line_vertex(Vertex i) const { return limits_->part_begin(1 - along_) + i; }
  Vertex cross_vertex(Vertex j) const { return limits_->part_begin(along_) + j; }

  std::size_t shares() const {
    return std::min<std::size_t>({lines_, 64, 1 + array_->num_edges() / (8 * block_size)});
  }

  /// Calls `visit(share, line, weights, scratch)`.
  void for_each_line(
      FunctionRef<void(std::size_t, Vertex, double*, std::vector<Scored>&)> visit) const {
    const std::size_t count = shares();
    parallel_tasks(*control_, count, [&](std::size_t share) {
      Array<double> weights(length_);
      std::vector<Scored> scratch;
      for (auto i = static_cast<Vertex>(lines_ * share / count); i < lines_ * (share + 1) / count;
           ++i) {
        array_->read_line(along_, i, weights.data());
        visit(share, i, weights.data(), scratch);
      }
    });
  }

  void survey() {
    std::vector<Array<double>> best(shares(), Array<double>(length_, forbidden));
    std::vector<double> largest(lines_, 0);
    line_best_.resize(lines_);
    for_each_line(
        [&](std::size_t share, Vertex i, const double* weights, std::vector<Scored>& /*scratch*/) {
          double* cross = best[share].data();
          double high = forbidden;
          double low = infinity;
          for (Vertex j = 0; j < length_; ++j) {
            cross[j] = std::max(cross[j], weights[j]);
            if (weights[j] > high) high = weights[j];
            if (weights[j] < low && weights[j] > forbidden) low = weights[j];
          }
          line_best_[i] = high;
          largest[i] = std::max({0.0, high, -low});
          for (Vertex j = 0; largest[i] >= 0x1p53 && j < length_; ++j) {
            const std::array<Vertex, 2> pins{std::min(line_vertex(i), cross_vertex(j)),
                                             std::max(line_vertex(i), cross_vertex(j))};
            check_cell(*array_, {pins.data(), pins.data() + 2}, weights[j]);
          }
        });
    largest_ = *std::max_element(largest.begin(), largest.end());
    cross_best_ = best[0];
    for (const Array<double>& some : best) {
      for (Vertex j = 0; j < length_; ++j) cross_best_[j] = std::max(cross_best_[j], some[j]);
    }
  }

  /// Adds to a line's core its `count` cells of best weight less price. Ties go to those just past
  /// the diagonal, so that lines differ.
  void add_best(Vertex i, const double* weights, const double* prices, std::size_t count,
                std::vector<Scored>& best) {
    best.clear();
    double bar = forbidden;
    const auto trim = [&] {
      if (best.size() <= count) return;
      std::nth_element(best.begin(), best.begin() + static_cast<std::ptrdiff_t>(count) - 1,
                       best.end(),
                       [](const Scored& a, const Scored& b) { return a.first > b.first; });
      best.resize(count);
      bar = best.back().first;
    };
    const Vertex start = i % length_;
    for (const auto& [first, last] : {std::pair(start, length_), std::pair(Vertex{0}, start)}) {
      for (Vertex j = first; j < last; ++j) {
        if (!(weights[j] - prices[j] > bar)) continue;
        best.emplace_back(weights[j] - prices[j], j);
        if (best.size() > 2 * count) trim();
      }
    }
    trim();
    for (const Scored& cell : best) cores_[i].emplace_back(cell.second, weights[cell.second]);
  }

  void build_core() {
    Array<Vertex> pins;
    Array<double> weights;
    for (Vertex i = 0; i < lines_; ++i) {
      for (const auto& [j, weight] : cores_[i]) {
        pins.push_back(std::min(line_vertex(i), cross_vertex(j)));
        pins.push_back(std::max(line_vertex(i), cross_vertex(j)));
        weights.push_back(weight);
      }
    }
    core = Hypergraph(Trusted{}, std::move(pins), array_->shape);
    core.set_weights(std::move(weights));
    core.set_capacities(by_vertex(core, [&](Vertex v) { return limits_->capacity(v); }));
    core.set_minimums(by_vertex(core, [&](Vertex v) { return limits_->minimum(v); }));
    core.set_fill(std::vector<bool>(core.num_vertices(), true));
  }

  /// With a diagonal, the first core has a full assignment, and so moderate duals.
  void choose_first_core() {
    Array<double> prices(length_, 0);
    for (Vertex j = 0; j < length_; ++j)
      prices[j] = places_[cross_vertex(j)] == 0 ? infinity : length_ <= lines_ ? cross_best_[j] : 0;
    for_each_line(
        [&](std::size_t /*share*/, Vertex i, double* weights, std::vector<Scored>& scratch) {
          control_->check();
          const Vertex j = i % length_;
          if (weights[j] > forbidden)
            cores_[i].emplace_back(j, std::exchange(weights[j], forbidden));
          add_best(i, weights, prices.data(),
                   places_[line_vertex(i)] + static_cast<std::size_t>(MatrixRule::first_depth),
                   scratch);
        });
  }

  /// Returns the number of lines in which the duals miss a cell. Doubles only rank the cells;
  /// integers decide.
  template <class Number>
  std::size_t add_missed(const Array<Number>& duals, const Units<Number>& units, double reach,
                         std::size_t depth) {
    Array<double> prices(length_, infinity);
    Number level = unreached<Number>();  // taken out of the prices, to keep their digits
    double size = largest_;
    for (Vertex j = 0; j < length_; ++j)
      level = places_[cross_vertex(j)] > 0 ? std::min(level, duals[cross_vertex(j)]) : level;
    for (Vertex j = 0; j < length_; ++j) {
      if (places_[cross_vertex(j)] > 0)
        size = std::max(size, prices[j] = units.weight_of(duals[cross_vertex(j)] - level));
    }
    std::atomic<std::size_t> missed{0};
    for_each_line([&](std::size_t /*share*/, Vertex i, double* weights,
                      std::vector<Scored>& scratch) {
      control_->check();
      if (places_[line_vertex(i)] == 0 || level == unreached<Number>()) return;
      for (const Cell& cell : cores_[i]) weights[cell.first] = forbidden;
      const Number own = duals[line_vertex(i)];
      // A weight beyond the reach counts for more than its double says.
      const double bar = reach < largest_
                             ? std::numeric_limits<double>::lowest()
                             : units.weight_of(own + level) - 0x1p-48 * size - units.weight_of(4);
      for (Vertex j = 0; j < length_; ++j) {
        if (!(weights[j] - prices[j] >= bar) || units(weights[j]) <= own + duals[cross_vertex(j)])
          continue;
        cores_[i].emplace_back(j, std::exchange(weights[j], forbidden));
        add_best(i, weights, prices.data(), places_[line_vertex(i)] + depth, scratch);
        ++missed;
        return;
      }
    });
    return missed;
  }

  template <class Number>
  void solve(double reach) {
    solution = {};
    const Units<Number> units(*limits_, reach,
                              std::accumulate(places_.begin(), places_.end(), 0.0));
    if (!units.precise || gave_up) return;
    if (core.num_edges() == 0) choose_first_core();
    const std::vector<bool> rows = *find_rows(*limits_, places_, *control_);
    Array<Number> duals;
    double depth = MatrixRule::first_depth;
    for (int pass = 1;; ++pass) {
      solution = {};
      build_core();
      Network<Number> network(core, places_, units, *control_);
      Flow<Number> flow(network, rows, core.num_edges());
      flow.price_columns();
      for (Vertex v = 0; v < duals.size(); ++v) flow.nodes[v].dual = duals[v];
      const bool finished = until_stopped([&] { optimise(flow, *control_); });
      solution.edges = flow.edges(core);
      if (!finished) throw Stopped();
      duals.resize(network.ground);
      for (Vertex v = 0; v < duals.size(); ++v) duals[v] = flow.nodes[v].dual;
      const std::size_t missed = add_missed(duals, units, reach, static_cast<std::size_t>(depth));
      if (missed == 0) break;
      const bool alike = pass >= MatrixRule::stall_limit && 10 * missed > 9 * std::size_t{lines_};
      gave_up = alike && impatient;
      if (gave_up) throw Stopped();
      depth = std::min<double>(depth * (alike ? MatrixRule::hasty_growth : MatrixRule::growth),
                               length_);
    }
    solution.judge(core, units.slack(core, solution.edges));
  }

  /// Makes a stopped run's matching maximal, in one greedy pass.
  void complete() {
    Array<double> prices(length_, 0);
    std::vector<Amount> load = loads(core, solution.edges);
    for (std::vector<Cell>& cells : cores_) cells.clear();
    for (const Edge e : solution.edges)
      cores_[core.edge(e)[1 - along_] - line_vertex(0)].emplace_back(
          core.edge(e)[along_] - cross_vertex(0), core.weight(e));
    const auto close_if_full = [&](Vertex j) {
      prices[j] = load[cross_vertex(j)] < places_[cross_vertex(j)] ? 0 : infinity;
    };
    for (Vertex j = 0; j < length_; ++j) close_if_full(j);
    Array<double> weights(length_);
    std::vector<Scored> scratch;
    for (Vertex i = 0; i < lines_; ++i) {
      const std::size_t held = cores_[i].size();
      if (held == places_[line_vertex(i)]) continue;
      array_->read_line(along_, i, weights.data());
      for (const Cell& cell : cores_[i]) weights[cell.first] = forbidden;
      add_best(i, weights.data(), prices.data(), places_[line_vertex(i)] - held, scratch);
      for (std::size_t k = held; k < cores_[i].size(); ++k) {
        ++load[cross_vertex(cores_[i][k].first)];
        close_if_full(cores_[i][k].first);
      }
    }
    build_core();
    solution.edges = all_edges(core.num_edges());
  }

  const DenseArray* array_;
  const Hypergraph* limits_;
  Control* control_;
  std::size_t along_;
  Vertex lines_;
  Vertex length_;
  std::vector<std::vector<Cell>> cores_;
  Array<Capacity> places_;
  Array<double> line_best_;
  Array<double> cross_best_;
  double largest_ = 0;
};

template <class>
void MatrixAssignment::run() {
  survey();
  build_core();
  const PairScale scale{largest_, *std::max_element(line_best_.begin(), line_best_.end()),
                        std::accumulate(places_.begin(), places_.end(), 0.0)};
  // The core grows from one attempt to the next, so their edges are compared as cells.
  const auto attempt = [&](bool wide, double reach) {
    until_stopped([&] { wide ? solve<Wide>(reach) : solve<std::int64_t>(reach); });
    for (Edge& e : solution.edges) e = cell_of(e);
    return solution;
  };
  solution = solve_in_integers(*limits_, scale, attempt, *control_);
  Edges cells = std::exchange(solution.edges, {});
  std::sort(cells.begin(), cells.end());
  for (Edge e = 0; e < core.num_edges(); ++e) {
    if (std::binary_search(cells.begin(), cells.end(), cell_of(e))) solution.edges.push_back(e);
  }
  if (solution.slack == infinity) complete();
}

}  // namespace hypermatch::detail
