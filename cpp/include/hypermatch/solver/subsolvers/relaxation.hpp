// Prices from the linear relaxation, by sweeps of the primal-dual method or by the simplex method.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>

#include "hypermatch/solver/price/relaxation.hpp"
#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

/// Without differences the prices lead nowhere, and only a time limit gives them a turn.
inline Work if_priced(const SharedState& state, Work stall_limit) {
  return state.has_differences() ? stall_limit : 0;
}

class SweepsSubsolver : public Subsolver {
 public:
  bool takes_quantities() const override { return true; }
  bool applies(const SharedState& state) const override {
    return !state.lp && !(relaxation_ && relaxation_->converged);
  }

  Request terms(const SharedState& state) const override {
    if (!relaxation_) return {state.priced ? 80 * state.pins() : 0, if_priced(state, infinity)};
    // What looked like a small gain beside a poor matching may be much of the gap by now.
    const bool pays =
        last_fall_ > worthwhile_fall * (state.certificate().total() - state.best().weight);
    return {last_round_, if_priced(state, pays ? infinity : 1.5 * last_round_)};
  }

  Turn run(SharedState& state, Work work) override {
    const bool first = !relaxation_;
    if (first) {
      relaxation_.emplace(state.graph(), state.incidence(), state.grain.step(), state.control());
      const Array<double>& known = state.certificate().prices();
      known.empty() ? relaxation_->guess() : relaxation_->start_from(known);
    }
    Relaxation& relaxation = *relaxation_;
    const double start = relaxation.work;
    const double deadline = state.control().elapsed() + share_of_time * state.context.time_left();
    for (int round = 0; round < (state.priced ? 1 : first_rounds) ||
                        (!first && (relaxation.work - start) * cost < work);
         ++round) {
      const double before = relaxation.work;
      const Array<double> earlier = state.has_matching() ? Array<double>() : relaxation.prices;
      relaxation.sweep_round(tolerance);
      last_round_ = (relaxation.work - before) * cost;
      const double total = state.certificate().total();
      state.offer(certify(state.graph(), relaxation.prices, state.components, state.control()));
      last_fall_ = total - state.certificate().total();
      if (!state.has_matching() && grow_along_ray(state.graph(), earlier, relaxation.prices))
        state.offer_bound("ray", -infinity);
      if (!state.open() || relaxation.converged || state.control().elapsed() > deadline) break;
    }
    Array<float> fractions(state.graph().num_edges(), 0);
    relaxation.for_each_fraction([&](Edge e, double share) { fractions[e] = float(share); });
    state.post_prices(relaxation.prices, std::move(fractions));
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

class SimplexSubsolver : public Subsolver {
 public:
  bool takes_quantities() const override { return true; }
  bool applies(const SharedState& state) const override {
    const std::size_t vertices = state.graph().num_vertices();
    return !state.lp && !failed_ && vertices <= SimplexRule::most_vertices &&
           (state.priced || vertices < RelaxationRule::least_warmed_vertices);
  }

  Request terms(const SharedState& state) const override {
    // Exact prices serve the tree, which closes only narrow gaps soon.
    const bool loose = state.priced && state.looseness() > 3;
    const bool hopeless = state.is_roomy && state.priced && state.width() > 0.05;
    return {state.effort(3e7, 30), hopeless ? 0 : if_priced(state, state.effort(3.5e8, 300)),
            loose && (state.is_packing() || state.is_roomy)};
  }

  Turn run(SharedState& state, Work work) override {
    const Hypergraph& graph = state.graph();
    if (!program_) {
      Relaxation start(graph, state.incidence(), state.grain.step(), state.control());
      if (state.priced) start.prices = state.priced->prices;
      if (!state.priced) start.guess();
      program_ = start.first_program(state.priced.has_value());
    }
    DualSimplex simplex(state.control());
    const LpStatus status = generate_columns(*program_, state.incidence(), simplex, work / cost,
                                             infinity, state.control());
    const Work spent = cost * double(simplex.meter().spent());
    failed_ = status == LpStatus::infeasible || (status == LpStatus::unfinished && spent < work);
    if (status == LpStatus::infeasible && is_ray(graph, simplex.ray()))
      state.offer_bound("ray", -infinity);
    // Amounts of very different sizes defeat the method. The tree checks its own bounds, so it can
    // start from what there is.
    if (status != LpStatus::optimal && !(failed_ && graph.has_quantities())) return {spent};
    const LinearProgram& lp = state.lp.emplace(std::move(*program_));
    const Array<double> prices(lp.prices.begin(), lp.prices.begin() + std::ptrdiff_t(lp.rows()));
    state.offer(certify(graph, prices, state.components, state.control()));
    Array<float> fractions(graph.num_edges(), 0);
    lp.for_each_used(
        [&](std::uint32_t j, double share) { fractions[lp.columns->edge(j)] = float(share); });
    if (state.open()) state.post_prices(prices, std::move(fractions));
    return {spent, 1e-3};
  }

 private:
  static constexpr Work cost = 0.9;  // of one of the method's steps

  std::optional<LinearProgram> program_;
  bool failed_ = false;  // by rounding errors, or by cycling
};

}  // namespace hypermatch::detail
