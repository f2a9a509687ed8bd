// Builds a matching from nothing, by belief propagation.
#pragma once

#include <algorithm>
#include <cmath>

#include "hypermatch/solver/construct/decimation.hpp"
#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

class BeliefsSubsolver : public Subsolver {
 public:
  bool applies(const SharedState& state) const override { return state.is_packing(); }

  /// A new construction pays only if it is much slower than the last.
  Request terms(const SharedState& /*state*/) const override {
    return {3 * last_, last_ > 0 ? 0 : infinity};
  }

  Turn run(SharedState& state, Work work) override {
    const Hypergraph& graph = state.graph();
    Control& control = state.control();
    Decimation settings(graph, last_ > 0 ? state.random().next() : state.context.seed);
    settings.deadline = control.elapsed() + Decimation::share_of_time * state.context.time_left();
    if (last_ > 0) {
      settings.sharpness *= std::exp2(state.random().uniform() - 0.4);
      settings.pace = pace_ * std::max(work / last_, 1.0);
    } else if (graph.has_weights()) {
      // With many edges to choose from, the reduced cost that decides is a small part of each
      // weight. The beliefs cannot see it, so a rough first matching will do.
      settings.pace *= std::clamp(
          std::pow(3.5 * double(graph.num_vertices()) / double(graph.num_edges() + 1), 2), 0.1,
          1.0);
    }
    const Construction built = construct(graph, settings, control);
    state.offer(completed(graph, built.edges, control));
    pace_ = settings.pace;
    last_ = 1e4 + 20 * state.pins() +
            built.visits * mean_size(graph) * (graph.has_capacities() ? 5 : 1.3);
    return {last_};
  }

 private:
  double pace_ = 0;
  Work last_ = 0;
};

}  // namespace hypermatch::detail
