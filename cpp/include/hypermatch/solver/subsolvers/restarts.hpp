// Moves the search on to a problem with the same optimum: one with fewer edges, or one with cuts.
#pragma once

#include <utility>

#include "hypermatch/solver/price/tightening.hpp"
#include "hypermatch/solver/reduce/amounts.hpp"
#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

/// The edges that the prices rule out follow from this.
inline double priced_gap(const SharedState& state) {
  return state.certificate().total() - state.best().weight;
}

class FixingSubsolver : public Subsolver {
 public:
  bool takes_quantities() const override { return true; }
  bool applies(const SharedState& state) const override {
    return !state.proving && priced_gap(state) < 0.8 * last_gap_;
  }

  Request terms(const SharedState& /*state*/) const override {
    Request terms{0, infinity};
    terms.goes_first = true;
    return terms;
  }

  Turn run(SharedState& state, Work /*work*/) override {
    last_gap_ = priced_gap(state);
    state.restart = state.graph().has_quantities() ? with_sure_edges_fixed(state, 0.5)
                                                   : state.after_fixing(state.lp ? 0.3 : 0.7);
    return {2 * state.pins()};
  }

 private:
  double last_gap_ = infinity;
};

class CutsSubsolver : public Subsolver {
 public:
  bool applies(const SharedState& state) const override {
    return state.lp && !state.proving && priced_gap(state) < 0.6 * last_gap_;
  }

  Request terms(const SharedState& state) const override {
    return {state.effort(1e8, 50), state.effort(4e8, 200)};
  }

  Turn run(SharedState& state, Work work) override {
    last_gap_ = priced_gap(state);
    Reduced problem = *state.after_fixing(1);
    const double deadline = state.control().elapsed() + 0.4 * state.context.time_left();
    const Tightened tightened = tighten(problem, {1e-4, 2 * work, deadline}, state.control());
    state.offer_bound("cuts", problem.postsolve_bound(problem.start.bound));
    if (tightened.worthwhile && state.open()) state.restart = std::move(problem);
    return {tightened.work};
  }

 private:
  double last_gap_ = infinity;
};

}  // namespace hypermatch::detail
