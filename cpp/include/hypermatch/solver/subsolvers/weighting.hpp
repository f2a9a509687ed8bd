// Weighting local search, on a core of each vertex's edges of greatest reduced cost.
#pragma once

#include <algorithm>
#include <cstddef>
#include <deque>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/solver/improve/weighting_search.hpp"
#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

class WeightingSubsolver : public Subsolver {
 public:
  std::optional<Request> request(const Snapshot& state) const override {
    const Parameters& p = state.parameters();
    if (!state.priced && state.has_differences()) return std::nullopt;
    Request request{
        p.weighting_task.of(state.pins()), state.effort(p.weighting_stall),
        state.context.open_ended() ? Request::any_chains : std::size_t(p.weighting_chains)};
    // Between tight limits it is good for a first matching, and seldom for a better one.
    request.last_resort = state.has_matching() && state.is_tight();
    if (!state.is_packing()) return request;
    request.least_work = p.weighting_packing_task.of(state.pins());
    request.stall_limit =
        !state.has_differences() && state.width() > 1 ? p.weighting_packing_stall : 0;
    return request;
  }

  void run(const Snapshot& state, const Task& task, Findings& found) override {
    // A thin core is best, unless it lacks the edges that are needed.
    const bool stuck = fruitless_ > (state.has_matching() ? 3e8 : 2e7) + 100 * state.pins();
    if (stuck) depth_ = depth_ < 32 ? 2 * depth_ : least_depth;
    if (!core_ || !suits(state, stuck)) draw_core(state);
    fruitless_ = (stuck ? 0 : fruitless_) + task.length;
    const Subproblem& problem = core_->problem;
    const Edges best = problem.inside(state.best().edges, state.graph());
    core_->chains.resize(std::max(core_->chains.size(), task.chains));
    parallel_tasks(state.control(), task.chains, [&](std::size_t i) {
      Chain& chain = core_->chains[i];
      if (!chain.walk)
        chain.walk.emplace(problem.graph, core_->incidence, core_->appeal, state.least_gain(),
                           Random(task.seed, i), state.control());
      // Every other chain keeps to its own way.
      if (chain.weight < state.best().weight && (i % 2 == 0 || chain.weight == -infinity))
        chain.adopt(best, state.best().weight);
      chain.run(problem.graph, task.length / cost, state.control());
    });
    for (const Chain& chain : core_->chains) {
      if (chain.weight > -infinity && found.offer(problem.original(chain.best)) > 0) fruitless_ = 0;
    }
    count_chains(task, found);
  }

 private:
  static constexpr Work cost = 2;  // of one of the walk's steps
  static constexpr std::size_t least_depth = 2;

  struct Chain {
    std::optional<WeightingSearch> walk;
    Edges best;
    double weight = -infinity;

    void adopt(const Edges& edges, double total) {
      best = edges;
      weight = total;
      walk->move_to(best);
    }

    /// On a large problem the walk gains in some places and loses in others. So it is repaired at
    /// intervals, whatever that costs, and crossed with the best.
    void run(const Hypergraph& graph, double steps, Control& control) {
      const double stretch = 50 * double(graph.num_pins()) + 1e4;
      for (int done = 0; done * stretch < steps && !control.stopped(); ++done) {
        std::optional<Edges> edges = walk->run(weight, std::min(steps - done * stretch, stretch));
        if (!edges && weight > -infinity) edges = walk->run(-infinity, stretch / 16);
        if (!edges) continue;
        drop_needless(graph, *edges);
        best = weight > -infinity ? crossover(graph, best, *edges) : std::move(*edges);
        if (total_weight(graph, best) > weight) adopt(best, total_weight(graph, best));
      }
    }
  };

  struct Core {
    Core(Subproblem part, Control& control)
        : problem(std::move(part)), incidence(problem.graph, control) {}
    Subproblem problem;
    Incidence incidence;
    Array<float> appeal;
    std::deque<Chain> chains;
    int prices = 0;  // their version
  };

  /// Whether the core holds the best matching, and has been drawn from the latest prices.
  bool suits(const Snapshot& state, bool stuck) const {
    const Edges& origin = core_->problem.origin;
    const auto held = [&](Edge e) { return std::binary_search(origin.begin(), origin.end(), e); };
    return origin.size() == state.graph().num_edges() ||
           (!stuck && (!state.priced || state.priced->version == core_->prices) &&
            std::all_of(state.best().edges.begin(), state.best().edges.end(), held));
  }

  void draw_core(const Snapshot& state) {
    Edges edges = state.core(depth_, true);
    Hypergraph part = with_edges(state.graph(), edges);
    core_ = std::make_unique<Core>(Subproblem{std::move(part), std::move(edges)}, state.control());
    for (const Edge e : core_->problem.origin) core_->appeal.push_back(state.appeal(e));

    core_->prices = state.priced ? state.priced->version : 0;
  }

  std::unique_ptr<Core> core_;
  std::size_t depth_ = least_depth;
  Work fruitless_ = 0;
};

}  // namespace hypermatch::detail
