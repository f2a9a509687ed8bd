// Moves the search on to the same problem with its clashes merged into larger cliques.
#pragma once

#include "hypermatch/solver/price/cliques.hpp"
#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

class CliquesSubsolver : public Subsolver {
 public:
  bool applies(const SharedState& state) const override {
    return !done_ && !state.is_roomy && !state.proving && state.certificate().total() < infinity;
  }

  Request terms(const SharedState& /*state*/) const override { return {0, infinity}; }

  Turn run(SharedState& state, Work /*work*/) override {
    done_ = true;
    const Array<float> unknown;
    CliqueMerger merger(state.graph(), state.incidence(),
                        state.priced ? state.priced->fractions : unknown,
                        Random(state.context.seed, 11), state.control());
    if (merger.run(state.effort(5e7, 100)))
      state.restart = Reduced{merger.merged(state.control()), state.best(),
                              [](const Edges& same) { return same; }};
    return {merger.spent() + state.pins()};
  }

 private:
  bool done_ = false;
};

}  // namespace hypermatch::detail
