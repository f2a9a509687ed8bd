// Assignment on a matrix: a flow on each line's best few cells, to which passes over the
// matrix add the cells that its duals miss, until there are none.
#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <numeric>
#include <utility>
#include <vector>

#include "hypermatch/pairs/matrix_lines.hpp"
#include "hypermatch/pairs/pairs.hpp"

namespace hypermatch::detail {

struct MatrixRule {
  /// Fewer cells are solved as fast all at once.
  static constexpr std::size_t least_cells = 2500;
  /// The cells that a line adds in the first pass, beyond its places.
  static constexpr double first_depth = 8;
  /// Where nearly every line still misses a cell after a few passes, the cells are too alike to
  /// sift.
  static constexpr int stall_limit = 3;
  /// How the depth grows, as a rule and when they are alike. A pass over computed cells is cheap.
  static constexpr std::pair<double, double> growth{1.25, 10};
  static constexpr std::pair<double, double> computed_growth{1, 1.6};
};

class MatrixAssignment {
 public:
  using Cell = std::pair<Vertex, double>;  // a position in its line, and its weight

  /// `limits` has the matrix's vertices and no edges.
  MatrixAssignment(MatrixLines& lines, const Hypergraph& limits, Control& control)
      : matrix_(&lines),
        limits_(&limits),
        control_(&control),
        along_(lines.along),
        lines_(lines.count),
        length_(lines.length),
        cores_(lines_),
        places_(limits.num_vertices()) {
    for (Vertex v = 0; v < places_.size(); ++v)
      places_[v] = std::min(limits.capacity(v), limits.part_size(v < limits.part_size(0) ? 1 : 0));
  }

  /// The cells in play as a problem of its own, and the solution on them.
  Hypergraph core;
  PairSolution solution;

  /// Whether to stop, and say so in `gave_up`, when the cells turn out too alike to sift.
  bool impatient = false;
  bool gave_up = false;

  /// By position in a line, from 0 up. A guess saves passes, and a run leaves its last duals here.
  Array<double> prices_by_position;

  /// The position in the matrix, row after row.
  std::uint64_t cell_of(Edge e) const {
    return std::uint64_t{core.edge(e)[0]} * limits_->part_size(1) +
           (core.edge(e)[1] - limits_->part_size(0));
  }
  /// Puts a cell into the first core. Lines that get none have the one on the diagonal.
  void begin_with(Vertex line, Cell cell) { cores_[line].push_back(cell); }

  /// When a heuristic has had enough: after so many passes, or within this share of the bound.
  struct Enough {
    int passes;
    double gap;
  };
  static constexpr Enough exact{std::numeric_limits<int>::max(), 0};

  /// The first pass, which checks the cells, cannot be stopped. Unless it is exact, the solution is
  /// only the best on its core.
  HYPERMATCH_SEPARABLE void run(Enough enough = exact);

  /// For a stopped run: bounds on the number of cells, and on the weight of at least `count` of
  /// them.
  std::pair<std::size_t, double> rough_bounds(std::size_t count) const {
    std::size_t own = 0;
    for (Vertex i = 0; i < lines_; ++i)
      own += extremes_.line_best[i] > forbidden ? places_[line_vertex(i)] : 0;
    std::size_t others = 0;
    for (Vertex j = 0; j < length_; ++j)
      others += extremes_.cross_best[j] > forbidden ? places_[cross_vertex(j)] : 0;
    return {std::min(own, others),
            std::min(bound_of({extremes_.line_best, 0}, count), bound_of(tightest_, count))};
  }

 private:
  /// At some prices: each line's best weight less price, and what all places would fetch.
  struct PricedLines {
    Array<double> best;
    double income = infinity;
  };

  /// What one thread needs to find a line's cells that are not yet in its core.
  struct Reader {
    explicit Reader(Vertex length) : held_by(length, none) {}

    MatrixLines::Buffer buffer;
    Array<Vertex> held_by;  // the last line whose core was seen to have the position
    std::vector<std::pair<double, Cell>> best;
  };

  Vertex line_vertex(Vertex i) const { return limits_->part_begin(1 - along_) + i; }
  Vertex cross_vertex(Vertex j) const { return limits_->part_begin(along_) + j; }

  double bound_of(const PricedLines& priced, std::size_t count) const {
    if (priced.income == infinity) return infinity;
    std::vector<double> best;
    for (Vertex i = 0; i < lines_; ++i)
      best.insert(best.end(), priced.best[i] > forbidden ? places_[line_vertex(i)] : 0,
                  priced.best[i]);
    std::sort(best.begin(), best.end(), std::greater<>());
    Sum bound;
    bound.add(priced.income);
    for (std::size_t i = 0; i < best.size() && (i < count || best[i] > 0); ++i)
      bound.add(best[i] + 0x1p-48 * std::abs(best[i]));
    return bound.value();
  }

  void for_each_line(FunctionRef<void(Vertex, Reader&)> visit) const {
    const std::size_t count = matrix_->shares();
    parallel_tasks(*control_, count, [&](std::size_t share) {
      Reader reader(length_);
      for (auto i = static_cast<Vertex>(lines_ * share / count); i < lines_ * (share + 1) / count;
           ++i) {
        control_->check();
        visit(i, reader);
      }
    });
  }

  /// Adds to a line's core its `count` other cells of best weight less price.
  void add_best(Vertex i, const double* prices, std::size_t count, Reader& reader) {
    for (const Cell& cell : cores_[i]) reader.held_by[cell.first] = i;
    auto& best = reader.best;
    best.clear();
    double bar = forbidden;
    const auto trim = [&] {
      if (best.size() < count) return;
      std::nth_element(best.begin(), best.begin() + static_cast<std::ptrdiff_t>(count) - 1,
                       best.end(), [](const auto& a, const auto& b) { return a.first > b.first; });
      best.resize(count);
      bar = best.back().first;
    };
    matrix_->scan(i, bar, reader.buffer, [&](Vertex first, Span<const double> weights) {
      const double* own = prices + first;
      double least = bar;
      for (Vertex k = 0; k < weights.size(); ++k) {
        if (!(weights[k] - own[k] > least) || reader.held_by[first + k] == i) continue;
        best.emplace_back(weights[k] - own[k], Cell{first + k, weights[k]});
        if (best.size() <= 2 * count) continue;
        trim();
        least = bar;
      }
    });
    trim();
    for (const auto& scored : best) cores_[i].push_back(scored.second);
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
    core = Hypergraph(Trusted{}, std::move(pins), {limits_->part_size(0), limits_->part_size(1)});
    core.set_weights(std::move(weights));
    core.set_capacities(by_vertex(core, [&](Vertex v) { return limits_->capacity(v); }));
    core.set_minimums(by_vertex(core, [&](Vertex v) { return limits_->minimum(v); }));
    core.set_fill(std::vector<bool>(core.num_vertices(), true));
  }

  /// With a diagonal, the first core has a full assignment, and so moderate duals.
  void choose_first_core() {
    Array<double> prices = prices_by_position;
    if (prices.empty())
      prices = length_ <= lines_ ? extremes_.cross_best : Array<double>(length_, 0);
    for (Vertex j = 0; j < length_; ++j) {
      if (places_[cross_vertex(j)] == 0) prices[j] = infinity;
    }
    matrix_->set_prices(prices);
    for_each_line([&](Vertex i, Reader& reader) {
      const Vertex j = i % length_;
      if (const double weight = matrix_->weight(i, j); cores_[i].empty() && weight > forbidden)
        cores_[i].emplace_back(j, weight);
      add_best(i, prices.data(),
               places_[line_vertex(i)] + static_cast<std::size_t>(MatrixRule::first_depth), reader);
    });
  }

  /// Adds the cells that match the solution's lines and positions in rising order, and those beside
  /// them. In a Monge matrix, duals that cover these cover all, where ties would let them wander.
  void add_uncrossed() {
    std::vector<Vertex> lines;
    std::vector<Vertex> positions;
    for (const Edge e : solution.edges) {
      lines.push_back(core.edge(e)[1 - along_] - line_vertex(0));
      positions.push_back(core.edge(e)[along_] - cross_vertex(0));
    }
    std::sort(positions.begin(), positions.end());
    const auto add = [&](Vertex i, Vertex j) {
      if (i >= lines_ || j >= length_) return;
      const auto is_there = [&](const Cell& cell) { return cell.first == j; };
      const double weight = matrix_->weight(i, j);
      if (weight > forbidden && std::none_of(cores_[i].begin(), cores_[i].end(), is_there))
        cores_[i].emplace_back(j, weight);
    };
    std::sort(lines.begin(), lines.end());
    for (std::size_t k = 0; k < lines.size(); ++k) {
      for (const Vertex step : {0U, 1U, none}) {  // the last one goes back
        add(lines[k], positions[k] + step);
        add(lines[k] + step, positions[k]);
        if (const Vertex other = Vertex(k) + step; other < lines.size())
          add(lines[k], positions[other]);
      }
    }
  }

  /// Returns the level, which is taken out of the duals so that the prices keep their digits.
  template <class Number>
  Number take_prices(const Array<Number>& duals, const Units<Number>& units) {
    Number level = unreached<Number>();
    for (Vertex j = 0; j < length_; ++j)
      level = places_[cross_vertex(j)] > 0 ? std::min(level, duals[cross_vertex(j)]) : level;
    prices_by_position.assign(length_, infinity);
    for (Vertex j = 0; j < length_; ++j) {
      if (places_[cross_vertex(j)] > 0)
        prices_by_position[j] = units.weight_of(duals[cross_vertex(j)] - level);
    }
    return level;
  }

  /// By how much a computed cell may beat the duals and yet stay out: the rounding of those that
  /// tie.
  template <class Number>
  double tolerance(const Units<Number>& units) const {
    if (!matrix_->is_computed) return 0;
    double size = 0;
    for (const Edge e : solution.edges) size = std::max(size, std::abs(core.weight(e)));
    for (const double price : prices_by_position)
      size = price < infinity ? std::max(size, price) : size;
    return std::max(0x1p-47 * std::min(3 * size, extremes_.largest), units.weight_of(32));
  }

  /// Returns the number of lines in which the duals miss a cell. Doubles only rank the cells;
  /// integers decide.
  template <class Number>
  std::size_t add_missed(const Array<Number>& duals, Number level, const Units<Number>& units,
                         double reach, std::size_t depth) {
    const double* prices = prices_by_position.data();
    double size = extremes_.largest;
    for (const double price : prices_by_position)
      size = price < infinity ? std::max(size, price) : size;
    matrix_->set_prices(prices_by_position);
    const Number allowed = units(tolerance(units));
    std::atomic<std::size_t> missed{0};
    for_each_line([&](Vertex i, Reader& reader) {
      if (places_[line_vertex(i)] == 0 || level == unreached<Number>()) return;
      for (const Cell& cell : cores_[i]) reader.held_by[cell.first] = i;
      const Number own = duals[line_vertex(i)] + allowed;
      // A weight beyond the reach counts for more than its double says.
      double bar = reach < extremes_.largest
                       ? std::numeric_limits<double>::lowest()
                       : units.weight_of(own + level) - 0x1p-49 * size - units.weight_of(8);
      matrix_->scan(i, bar, reader.buffer, [&](Vertex first, Span<const double> weights) {
        const double least = bar;
        for (Vertex k = 0, j = first; k < weights.size() && least < infinity; ++k, ++j) {
          if (!(weights[k] - prices[j] >= least) || reader.held_by[j] == i ||
              units(weights[k]) <= own + duals[cross_vertex(j)])
            continue;
          cores_[i].emplace_back(j, weights[k]);
          bar = infinity;
          return;
        }
      });
      if (bar < infinity) return;
      add_best(i, prices, places_[line_vertex(i)] + depth, reader);
      ++missed;
    });
    return missed;
  }

  /// After a pass, no cell outside a line's core beats both its dual and the best one inside.
  template <class Number>
  void note_bound(const Array<Number>& duals, Number level, const Units<Number>& units) {
    Sum income;
    double size = extremes_.largest;
    for (Vertex j = 0; j < length_; ++j) {
      if (places_[cross_vertex(j)] == 0) continue;
      income.add_with_margin(places_[cross_vertex(j)] * prices_by_position[j]);
      size = std::max(size, prices_by_position[j]);
    }
    PricedLines priced{Array<double>(lines_, forbidden), income.value()};
    for (Vertex i = 0; i < lines_; ++i) {
      if (places_[line_vertex(i)] == 0) continue;
      double best = units.weight_of(duals[line_vertex(i)] + level);
      for (const auto& [j, weight] : cores_[i])
        best = std::max(best, weight - prices_by_position[j]);
      priced.best[i] = best + 0x1p-45 * (size + std::abs(best)) + units.weight_of(64);
    }
    const std::size_t count = solution.edges.size();
    if (bound_of(priced, count) < bound_of(tightest_, count)) tightest_ = std::move(priced);
  }

  template <class Number>
  void solve(double reach, Enough enough) {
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
      for (Vertex j = 0; duals.empty() && j < prices_by_position.size(); ++j) {
        auto& dual = flow.nodes[cross_vertex(j)].dual;
        if (!rows[cross_vertex(j)]) dual = dual + units(prices_by_position[j]);
      }
      for (Vertex v = 0; v < duals.size(); ++v) flow.nodes[v].dual = duals[v];
      const bool finished = until_stopped([&] { optimise(flow, *control_); });
      solution.edges = flow.edges(core);
      if (!finished) throw Stopped();
      last_cells_.clear();
      for (const Edge e : solution.edges) last_cells_.push_back(cell_of(e));
      duals.resize(network.ground);
      for (Vertex v = 0; v < duals.size(); ++v) duals[v] = flow.nodes[v].dual;
      const Number level = take_prices(duals, units);
      if (pass == enough.passes) {
        solution.judge(core, 0);
        return;
      }
      const std::size_t missed =
          add_missed(duals, level, units, reach, static_cast<std::size_t>(depth));
      if (missed == 0) break;
      if (reach >= extremes_.largest) note_bound(duals, level, units);
      if (const double weight = total_weight(core, solution.edges);
          enough.gap > 0 &&
          bound_of(tightest_, solution.edges.size()) - weight < enough.gap * std::abs(weight)) {
        solution.judge(core, 0);
        return;
      }
      if (matrix_->is_monge) add_uncrossed();
      const bool alike = pass >= MatrixRule::stall_limit && 10 * missed > 9 * std::size_t{lines_};
      gave_up = alike && impatient;
      if (gave_up) throw Stopped();
      const auto growth = matrix_->is_computed ? MatrixRule::computed_growth : MatrixRule::growth;
      depth = std::min<double>(depth * (alike ? growth.second : growth.first), length_);
    }
    solution.judge(core, units.slack(core, solution.edges) +
                             1.1 * tolerance(units) * double(solution.edges.size()));
  }

  /// Makes a stopped run's matching maximal, in one greedy pass.
  void complete() {
    Array<double> prices(length_, 0);
    std::vector<Amount> load = loads(core, solution.edges);
    load.resize(places_.size(), 0);  // there may be no core yet
    for (std::vector<Cell>& cells : cores_) cells.clear();
    for (const Edge e : solution.edges)
      cores_[core.edge(e)[1 - along_] - line_vertex(0)].emplace_back(
          core.edge(e)[along_] - cross_vertex(0), core.weight(e));
    const auto close_if_full = [&](Vertex j) {
      prices[j] = load[cross_vertex(j)] < places_[cross_vertex(j)] ? 0 : infinity;
    };
    for (Vertex j = 0; j < length_; ++j) close_if_full(j);
    Reader reader(length_);
    for (Vertex i = 0; i < lines_; ++i) {
      if (i % (1 + lines_ / 64) == 0) matrix_->set_prices(prices);
      const std::size_t held = cores_[i].size();
      if (held == places_[line_vertex(i)]) continue;
      add_best(i, prices.data(), places_[line_vertex(i)] - held, reader);
      for (std::size_t k = held; k < cores_[i].size(); ++k) {
        ++load[cross_vertex(cores_[i][k].first)];
        close_if_full(cores_[i][k].first);
      }
    }
    build_core();
    solution.edges = all_edges(core.num_edges());
  }

  MatrixLines* matrix_;
  const Hypergraph* limits_;
  Control* control_;
  std::size_t along_;
  Vertex lines_;
  Vertex length_;
  std::vector<std::vector<Cell>> cores_;
  Array<Capacity> places_;
  MatrixLines::Extremes extremes_;
  std::vector<std::uint64_t> last_cells_;  // the solution of the last flow that was not stopped
  PricedLines tightest_;
};

template <class>
void MatrixAssignment::run(Enough enough) {
  extremes_ = matrix_->survey(*control_);
  const Array<double>& best = extremes_.line_best;
  const PairScale scale{extremes_.largest, *std::max_element(best.begin(), best.end()),
                        std::accumulate(places_.begin(), places_.end(), 0.0)};
  // The core grows from one attempt to the next, so each hands on its cells by their place here.
  std::vector<std::uint64_t> taken;
  const auto attempt = [&](bool wide, double reach) {
    until_stopped([&] { wide ? solve<Wide>(reach, enough) : solve<std::int64_t>(reach, enough); });
    for (Edge& e : solution.edges) taken.push_back(cell_of(std::exchange(e, Edge(taken.size()))));
    return solution;
  };
  solution = solve_in_integers(*limits_, scale, attempt, *control_);
  std::vector<std::uint64_t> cells;
  for (const Edge place : std::exchange(solution.edges, {})) cells.push_back(taken[place]);
  if (solution.slack == infinity && !last_cells_.empty()) cells = last_cells_;
  std::sort(cells.begin(), cells.end());
  for (Edge e = 0; e < core.num_edges(); ++e) {
    if (std::binary_search(cells.begin(), cells.end(), cell_of(e))) solution.edges.push_back(e);
  }
  if (solution.slack == infinity) complete();
}

}  // namespace hypermatch::detail
