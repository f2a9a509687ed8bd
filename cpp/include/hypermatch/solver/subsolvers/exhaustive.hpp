// The exhaustive search, with twice the work each time, as only one that ends is a proof.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "hypermatch/solver/prove/exhaustive_search.hpp"
#include "hypermatch/solver/prove/small_exact.hpp"
#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

class ExhaustiveSubsolver : public Subsolver {
 public:
  bool applies(const SharedState& state) const override {
    constexpr double widest_gap = 3.5;  // in typical edges; the search is exponential in it
    return ExhaustiveSearch::takes(state.graph()) && state.certificate().total() < infinity &&
           (!state.has_matching() ||
            state.certificate().total() - state.best().weight < widest_gap * state.unit());
  }

  Request terms(const SharedState& state) const override {
    // A step or two from the bound, this much still costs less than starting the prover.
    const bool near = state.gap() <= 2 * state.grain.step();
    const Work first = near ? 3e8 : state.is_packing() ? 1e7 : 1.5e8;
    // Where the gap is narrow, the tree is the quicker way to a proof.
    const bool last_resort = state.is_packing() || !state.has_matching() || state.width() < 0.05;
    return {std::max(first, 2 * last_), 2.5 * first, last_resort};
  }

  /// With weights, the chains share the choices at the root. Without, a better matching is mostly
  /// found early or never, so each searches all in another order.
  Turn run(SharedState& state, Work work) override {
    const bool shared = state.graph().has_weights();
    const double step = state.grain.step();
    const std::uint64_t seed = state.random().next();
    std::vector<std::optional<Edges>> found(state.chains());
    std::vector<double> bounds(found.size(), infinity);
    parallel_tasks(state.control(), found.size(), [&](std::size_t i) {
      ExhaustiveSearch search(state.graph(), state.certificate(), step,
                              Random(seed, shared ? 0 : i), state.control());
      search.part = shared ? i : 0;
      search.parts = shared ? found.size() : 1;
      if (state.has_matching())
        search.target = better_than(state.graph(), state.best().edges, step);
      if (search.run(work / cost, state.best().bound))
        bounds[i] = bound_below(search.target, state.grain);
      found[i] = std::move(search.found);
    });
    for (const std::optional<Edges>& edges : found) {
      if (edges) state.offer(*edges);
    }
    const auto [least, most] = std::minmax_element(bounds.begin(), bounds.end());
    state.offer_bound("exhaustive search", shared ? *most : *least);
    last_ = work;
    return in_chains(work, found.size());
  }

 private:
  static constexpr Work cost = 3;  // of one of the search's steps

  Work last_ = 0;
};

}  // namespace hypermatch::detail
