// Lets all the subsolvers for plain problems work on one in which a few vertices have amounts.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/solver/state/few_amounts.hpp"
#include "hypermatch/solver/state/presolve_stack.hpp"
#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

/// A task is a whole search of the plain problem, in which those vertices are priced into the
/// weights. The prices begin as the relaxation's, and then move so that the results just keep the
/// limits. A result that does not is left for the exchanges to repair.
class LagrangianSubsolver : public Subsolver {
 public:
  std::optional<Request> request(const Snapshot& state) const override {
    const Parameters& p = state.parameters();
    if (!state.priced || few_with_amounts(state.graph(), p).empty()) return std::nullopt;
    Request request{state.effort(p.lagrangian_task), state.effort(p.lagrangian_stall)};
    // A search that ended early would not have used more.
    request.good_work = std::max(request.least_work, p.lagrangian_growth * last_);
    if (last_ > 0) request.least_work = last_;
    if (was_easy_) request.stall_limit = p.lagrangian_easy_searches * last_;
    request.goes_first = !was_easy_;
    request.threads = Request::any_chains;
    return request;
  }

  void run(const Snapshot& state, const Task& task, Findings& found) override {
    const Hypergraph& graph = state.graph();
    if (steps_.empty()) begin(state);
    Array<double> weights = weights_of(graph);
    for (Edge e = 0; e < weights.size(); ++e) {
      graph.for_each_share(e, [&](Vertex v, double share) { weights[e] -= share * prices_[v]; });
      if (graph.weight(e) != forbidden)
        weights[e] = std::clamp(weights[e], -max_weight, max_weight);
    }
    const Hypergraph plain = without_amounts(graph, std::move(weights));
    Work spent = 0;
    Context context = state.context.nested(Effort::fixed, task.seed);
    context.most_work = task.length;
    context.work_done = &spent;
    const Answer start = first_answer(plain, state.best().edges, state.control());
    Answer answer = context.solve(plain, start, context, ignore);
    was_easy_ = is_settled(plain, answer);
    last_ = spent + 150 * state.pins();
    found.count_shared(2 * last_, 2);
    if (answer.weight == -infinity) return;
    move_prices(graph, loads(graph, answer.edges));
    found.offer(answer.edges);
    found.near_misses = {std::move(answer.edges)};
  }

 private:
  /// A price's next step grows while it keeps its direction, and shrinks when it turns round.
  struct Step {
    Vertex vertex;
    double size;
    int direction = 0;
  };

  void begin(const Snapshot& state) {
    prices_.assign(state.graph().num_vertices(), 0);
    for (const Vertex v : few_with_amounts(state.graph(), state.parameters())) {
      prices_[v] = state.priced->prices[v];
      steps_.push_back({v, 0.15 * std::max(std::abs(prices_[v]), state.priced->unit)});
    }
  }

  void move_prices(const Hypergraph& graph, const std::vector<Amount>& load) {
    for (Step& step : steps_) {
      const Vertex v = step.vertex;
      const Amount wanted = prices_[v] > 0   ? graph.most(v)
                            : prices_[v] < 0 ? graph.least(v)
                                             : std::clamp(load[v], graph.least(v), graph.most(v));
      const int direction = load[v] > wanted ? 1 : load[v] < wanted ? -1 : 0;
      const int agreement = direction * std::exchange(step.direction, direction);
      step.size *= agreement > 0 ? 1.6 : agreement < 0 ? 0.5 : 1;
      const double moved = prices_[v] + direction * step.size;
      prices_[v] = moved * prices_[v] < 0 ? 0 : moved;
    }
  }

  Array<double> prices_;  // 0 at the plain vertices
  std::vector<Step> steps_;
  Work last_ = 0;
  bool was_easy_ = false;  // whether the last search ended with a proof
};

}  // namespace hypermatch::detail
