// Rough prices for a problem without minimums, and the matching that their fractions round to.
#pragma once

#include "hypermatch/solver/improve/small_problem.hpp"
#include "hypermatch/solver/price/relaxation.hpp"
#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

class QuickPricesSubsolver : public Subsolver {
 public:
  /// These sweeps read all edges. With weights and very many edges, those on a core are quicker.
  bool applies(const SharedState& state) const override {
    return state.is_packing() && !state.lp && !done_ &&
           !(state.graph().has_weights() && RelaxationRule::is_dense(state.graph()));
  }
  Request terms(const SharedState& /*state*/) const override { return {0, infinity}; }

  Turn run(SharedState& state, Work /*work*/) override {
    done_ = true;
    Pricing pricing = price(state.graph(), state, state.context);
    // Beyond this size rounding is mostly serial, and gains a few edges in a million.
    constexpr double most_rounded_pins = 3e6;
    const bool plain = !state.graph().has_weights() && !state.graph().has_capacities();
    if (state.open() && (!plain || state.pins() < most_rounded_pins))
      state.offer(
          round_fractions(state.graph(), pricing.fractions, state.random(), state.control()));
    if (state.open() && state.graph().has_weights() && !state.lp)
      state.post_prices(state.certificate().prices(), std::move(pricing.fractions));
    return {(pricing.sweeps + 50) * state.pins()};
  }

 private:
  bool done_ = false;
};

}  // namespace hypermatch::detail
