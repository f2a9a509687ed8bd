// Annealed walks over matchings without minimums. The best heat differs widely from input to input,
// so there are several.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

/// Small, weighted and far from its bound: the best matching is then hard to find, and worth it.
inline bool is_rugged(const SharedState& state) {
  const Hypergraph& graph = state.graph();
  return graph.has_weights() && !graph.has_capacities() &&
         graph.num_edges() <= Improver::most_kicked_edges && state.width() > 0.035;
}

inline Work rugged_turn(const SharedState& state) { return std::min(1e4 * state.pins(), 5e7); }

/// `Heat` is the first temperature, in hundredths of a typical chosen edge.
template <int Heat>
class AnnealingSubsolver : public Subsolver {
 public:
  bool applies(const SharedState& state) const override { return state.is_packing(); }

  Request terms(const SharedState& state) const override {
    const Work walk = state.pins() + std::min(2000 * state.pins(), 6e6);
    // A hotter walk pays only where it can visit each pin many times.
    const Work least = Heat > 10 ? std::max(walk, 50 * state.pins()) : walk;
    if (Heat > 30 && is_rugged(state)) return {rugged_turn(state), turns_ < 4 ? infinity : 0};
    return {least, std::min(1.15 * walk, 1e7)};
  }

  Turn run(SharedState& state, Work work) override {
    const double spread = turns_++ > 0 ? std::exp2(1.4 * state.random().uniform() - 0.8) : 1;
    state.walks.anneal(0.01 * Heat * spread, work, state.chains());
    return in_chains(work, state.chains());
  }

 private:
  int turns_ = 0;
};

/// Forces an edge in and repairs, where single moves would never let a large or a heavy edge in.
class KicksSubsolver : public Subsolver {
 public:
  bool applies(const SharedState& state) const override { return state.walks.can_kick(); }

  Request terms(const SharedState& state) const override {
    return {rugged_turn(state), is_rugged(state) && turns_ < 8 ? infinity : 0};
  }

  Turn run(SharedState& state, Work work) override {
    const double heat = 0.45 * std::exp2(0.6 * state.random().uniform() - 0.3);
    state.walks.iterated_local_search(heat, work, state.chains());
    ++turns_;
    return in_chains(work, state.chains());
  }

 private:
  int turns_ = 0;
};

}  // namespace hypermatch::detail
