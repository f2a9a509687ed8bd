// Prices from the linear relaxation, by sweeps of the primal-dual method or by the simplex method.
#pragma once

#include <cstddef>
#include <optional>
#include <utility>

#include "hypermatch/solver/price/relaxation.hpp"
#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

/// Without differences the prices lead nowhere, and only a time limit gives them a task.
inline Work if_priced(const Snapshot& state, Work stall_limit) {
  return state.has_differences() ? stall_limit : 0;
}

class SweepsSubsolver : public Subsolver {
 public:
  std::optional<Request> request(const Snapshot& state) const override {
    if (state.lp || (relaxation_ && relaxation_->converged)) return std::nullopt;
    // What looked like a small gain beside a poor matching may be much of the gap by now.
    const bool pays = last_fall_ > state.parameters().sweeps_least_gain * state.priced_gap();
    Request request{last_round_, if_priced(state, pays ? infinity : 1.5 * last_round_)};
    if (!relaxation_) request = {state.priced ? 80 * state.pins() : 0, if_priced(state, infinity)};
    request.threads = 1 + state.graph().num_pins() / (16 * block_size);
    return request;
  }

  void run(const Snapshot& state, const Task& task, Findings& found) override {
    const Parameters& p = state.parameters();
    const Hypergraph& graph = state.graph();
    const bool first = !relaxation_;
    if (first) {
      relaxation_.emplace(graph, state.incidence(), state.grain.step(), state.control());
      const Array<double>& known = state.certificate().prices();
      known.empty() ? relaxation_->guess() : relaxation_->start_from(known);
    }
    Relaxation& relaxation = *relaxation_;
    const double deadline = state.context.within(p.sweeps_time).until;
    const double rounds = state.priced ? 1 : p.sweeps_first_rounds;
    for (int round = 0; round < rounds || (!first && found.length < task.length); ++round) {
      const double before = relaxation.work;
      const Array<double> earlier = state.has_matching() ? Array<double>() : relaxation.prices;
      relaxation.sweep_round(p.sweeps_tolerance);
      last_round_ = (relaxation.work - before) * cost;
      found.count_shared(last_round_, 1);
      const double total = found.certificate().total();
      found.offer(certify(graph, relaxation.prices, found.components, state.control()));
      last_fall_ = total - found.certificate().total();
      if (!state.has_matching() && grow_along_ray(graph, earlier, relaxation.prices))
        found.offer_bound("ray", -infinity);
      if (!found.open() || relaxation.converged || state.control().elapsed() > deadline) break;
    }
    found.priced.emplace(graph, state.incidence(), relaxation.prices,
                         relaxation.fractions_by_edge(), state.control());
  }

 private:
  static constexpr Work cost = 0.8;  // of one of the method's steps
  std::optional<Relaxation> relaxation_;
  Work last_round_ = 0;
  double last_fall_ = 0;  // of the bound
};

class SimplexSubsolver : public Subsolver {
 public:
  std::optional<Request> request(const Snapshot& state) const override {
    const Parameters& p = state.parameters();
    const std::size_t vertices = state.graph().num_vertices();
    if (state.lp || failed_ || vertices > SimplexRule::most_vertices ||
        (!state.priced && vertices >= RelaxationRule::least_warmed_vertices))
      return std::nullopt;
    // Exact prices serve the tree, which closes only narrow gaps soon.
    const bool hopeless = state.is_roomy && state.priced && state.width() > 0.05;
    Request request{state.effort(p.simplex_task),
                    hopeless ? 0 : if_priced(state, state.effort(p.simplex_stall))};
    request.last_resort = state.priced && state.looseness() > 3 && !state.is_tight();
    return request;
  }

  void run(const Snapshot& state, const Task& task, Findings& found) override {
    const Hypergraph& graph = state.graph();
    if (!relaxation_) {
      relaxation_.emplace(graph, state.incidence(), state.grain.step(), state.control());
      if (state.priced) relaxation_->prices = state.priced->prices;
      if (!state.priced) relaxation_->guess();
    }
    Relaxation& relaxation = *relaxation_;
    const double before = relaxation.work;
    const LpStatus status = relaxation.pivot({0, task.length / cost}, state.priced.has_value());
    found.count_chain(cost * (relaxation.work - before));
    failed_ = status == LpStatus::infeasible ||
              (status == LpStatus::unfinished && found.length < task.length);
    if (relaxation.infeasible) found.offer_bound("ray", -infinity);
    // Amounts of very different sizes defeat the method. The tree checks its own bounds, so it can
    // start from what there is.
    if (failed_ && graph.has_quantities()) relaxation.accept_basis();
    if (!relaxation.lp) return;
    found.offer(certify(graph, relaxation.prices, found.components, state.control()));
    if (!found.open()) return;
    found.priced.emplace(graph, state.incidence(), relaxation.prices,
                         relaxation.fractions_by_edge(), state.control());
    found.lp = std::move(relaxation.lp);
    found.is_useful = true;
  }

 private:
  static constexpr Work cost = 0.9;  // of one of the method's steps
  std::optional<Relaxation> relaxation_;
  bool failed_ = false;  // by rounding errors, or by cycling
};

}  // namespace hypermatch::detail
