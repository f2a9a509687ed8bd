// Builds a matching from nothing, by belief propagation.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "hypermatch/solver/construct/decimation.hpp"
#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

class BeliefsSubsolver : public Subsolver {
 public:
  /// A new construction pays only if it is much slower than the last.
  std::optional<Request> request(const Snapshot& state) const override {
    if (!state.is_packing()) return std::nullopt;
    Request request{3 * last_, last_ > 0 ? 0 : infinity};
    request.threads = lane_count(state.graph().num_pins(), state.graph().num_vertices());
    return request;
  }

  void run(const Snapshot& state, const Task& task, Findings& found) override {
    const Hypergraph& graph = state.graph();
    Control& control = state.control();
    Decimation settings(graph, last_ > 0 ? task.seed : state.context.seed);
    settings.deadline = control.elapsed() + Decimation::share_of_time * state.context.time_left();
    if (state.is_light()) {
      settings.pace = state.parameters().light_pace;
    } else if (last_ > 0) {
      settings.sharpness *= std::exp2(Random(task.seed).uniform() - 0.4);
      settings.pace = pace_ * std::max(task.length / last_, 1.0);
    } else if (graph.has_weights()) {
      // With many edges to choose from, the reduced cost that decides is a small part of each
      // weight. The beliefs cannot see it, so a rough first matching will do.
      const double sparseness = double(graph.num_vertices()) / double(graph.num_edges() + 1);
      settings.pace *= std::clamp(std::pow(3.5 * sparseness, 2), 0.1, 1.0);
    }
    const Construction built = construct(graph, settings, control);
    found.offer(completed(graph, built.edges, control));
    pace_ = settings.pace;
    last_ = 1e4 + 20 * state.pins() +
            built.visits * mean_size(graph) * (graph.has_capacities() ? 5 : 1.3);
    found.count_chain(last_);
  }

 private:
  double pace_ = 0;
  Work last_ = 0;
};

}  // namespace hypermatch::detail
