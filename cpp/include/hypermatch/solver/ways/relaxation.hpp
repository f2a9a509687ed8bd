// Prices from the linear relaxation, by sweeps of the primal-dual method or by the simplex method.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>

#include "hypermatch/solver/price/relaxation.hpp"
#include "hypermatch/solver/ways/way.hpp"

namespace hypermatch::detail {

/// Without differences the prices lead nowhere, and only a time limit gives them a turn.
inline Work if_priced(const Board& board, Work patience) {
  return board.has_differences() ? patience : 0;
}

class SweepsWay : public Way {
 public:
  bool takes_quantities() const override { return true; }
  bool applies(const Board& board) const override {
    return !board.lp && !(relaxation_ && relaxation_->converged);
  }

  Terms terms(const Board& board) const override {
    if (!relaxation_) return {board.priced ? 80 * board.pins() : 0, if_priced(board, infinity)};
    // What looked like a small gain beside a poor matching may be much of the gap by now.
    const bool pays =
        last_fall_ > worthwhile_fall * (board.certificate().total() - board.best().weight);
    return {last_round_, if_priced(board, pays ? infinity : 1.5 * last_round_)};
  }

  Turn run(Board& board, Work work) override {
    const bool first = !relaxation_;
    if (first) {
      relaxation_.emplace(board.graph(), board.incidence(), board.grain.step(), board.control());
      const Array<double>& known = board.certificate().prices();
      known.empty() ? relaxation_->guess() : relaxation_->start_from(known);
    }
    Relaxation& relaxation = *relaxation_;
    const double start = relaxation.work;
    const double deadline = board.control().elapsed() + share_of_time * board.context.time_left();
    for (int round = 0; round < (board.priced ? 1 : first_rounds) ||
                        (!first && (relaxation.work - start) * cost < work);
         ++round) {
      const double before = relaxation.work;
      const Array<double> earlier = board.has_matching() ? Array<double>() : relaxation.prices;
      relaxation.sweep_round(tolerance);
      last_round_ = (relaxation.work - before) * cost;
      const double total = board.certificate().total();
      board.offer(certify(board.graph(), relaxation.prices, board.components, board.control()));
      last_fall_ = total - board.certificate().total();
      if (!board.has_matching() && grow_along_ray(board.graph(), earlier, relaxation.prices))
        board.offer_bound("ray", -infinity);
      if (!board.open() || relaxation.converged || board.control().elapsed() > deadline) break;
    }
    Array<float> fractions(board.graph().num_edges(), 0);
    relaxation.for_each_fraction([&](Edge e, double share) { fractions[e] = float(share); });
    board.post_prices(relaxation.prices, std::move(fractions));
    return {(relaxation.work - start) * cost};
  }

 private:
  static constexpr double tolerance = 1e-4;
  static constexpr int first_rounds = 4;
  static constexpr double share_of_time = 0.4;
  static constexpr double worthwhile_fall = 0.05;  // of the gap, in one round
  static constexpr Work cost = 0.8;                // of one of the method's steps

  std::optional<Relaxation> relaxation_;
  Work last_round_ = 0;
  double last_fall_ = 0;  // of the bound
};

class SimplexWay : public Way {
 public:
  bool takes_quantities() const override { return true; }
  bool applies(const Board& board) const override {
    const std::size_t vertices = board.graph().num_vertices();
    return !board.lp && !failed_ && vertices <= SimplexRule::most_vertices &&
           (board.priced || vertices < RelaxationRule::least_warmed_vertices);
  }

  Terms terms(const Board& board) const override {
    // Exact prices serve the tree, which closes only narrow gaps soon.
    const bool loose = board.priced && board.looseness() > 3;
    const bool hopeless = board.is_roomy && board.priced && board.width() > 0.05;
    return {board.effort(3e7, 30), hopeless ? 0 : if_priced(board, board.effort(3.5e8, 300)),
            loose && (board.is_packing() || board.is_roomy)};
  }

  Turn run(Board& board, Work work) override {
    const Hypergraph& graph = board.graph();
    if (!program_) {
      Relaxation start(graph, board.incidence(), board.grain.step(), board.control());
      if (board.priced) start.prices = board.priced->prices;
      if (!board.priced) start.guess();
      program_ = start.first_program(board.priced.has_value());
    }
    DualSimplex simplex(board.control());
    const LpStatus status = generate_columns(*program_, board.incidence(), simplex, work / cost,
                                             infinity, board.control());
    const Work spent = cost * double(simplex.meter().spent());
    failed_ = status == LpStatus::infeasible || (status == LpStatus::unfinished && spent < work);
    if (status == LpStatus::infeasible && is_ray(graph, simplex.ray()))
      board.offer_bound("ray", -infinity);
    // Amounts of very different sizes defeat the method. The tree checks its own bounds, so it can
    // start from what there is.
    if (status != LpStatus::optimal && !(failed_ && graph.has_quantities())) return {spent};
    const LinearProgram& lp = board.lp.emplace(std::move(*program_));
    const Array<double> prices(lp.prices.begin(), lp.prices.begin() + std::ptrdiff_t(lp.rows()));
    board.offer(certify(graph, prices, board.components, board.control()));
    Array<float> fractions(graph.num_edges(), 0);
    lp.for_each_used(
        [&](std::uint32_t j, double share) { fractions[lp.columns->edge(j)] = float(share); });
    if (board.open()) board.post_prices(prices, std::move(fractions));
    return {spent, 1e-3};
  }

 private:
  static constexpr Work cost = 0.9;  // of one of the method's steps

  std::optional<LinearProgram> program_;
  bool failed_ = false;  // by rounding errors, or by cycling
};

}  // namespace hypermatch::detail
