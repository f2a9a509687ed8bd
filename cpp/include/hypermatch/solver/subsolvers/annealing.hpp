// Annealed walks over matchings without minimums. The best heat differs widely from input to input,
// so there are several.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>

#include "hypermatch/solver/improve/conflict_annealing.hpp"
#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

/// Each kick passes over all edges, so there must be few.
inline constexpr std::size_t most_kicked_edges = 12'000;

/// A small weighted problem that is far from its bound is rugged: its best matching is hard to
/// find, and worth it. Such a problem gets this many more chains, whatever they gain.
inline Request rugged_request(const Snapshot& state, double chains) {
  const Hypergraph& graph = state.graph();
  const bool is_rugged = graph.has_weights() && !graph.has_capacities() &&
                         graph.num_edges() <= most_kicked_edges &&
                         state.width() > state.parameters().rugged_gap;
  Request request{std::min(1e4 * state.pins(), state.parameters().rugged_task),
                  is_rugged && chains > 0 ? infinity : 0, Request::any_chains};
  request.allowance = is_rugged ? request.least_work * chains / 2 : infinity;
  return request;
}

/// `Heat` is the first temperature, in hundredths of a typical chosen edge.
template <int Heat>
class AnnealingSubsolver : public Subsolver {
 public:
  std::optional<Request> request(const Snapshot& state) const override {
    const Parameters& p = state.parameters();
    if (!state.is_packing()) return std::nullopt;
    if (state.is_light()) return Request{p.light_walk.of(state.pins()), walks_ == 0 ? infinity : 0};
    const Request rugged = rugged_request(state, p.rugged_walks - double(walks_));
    if (Heat > 30 && rugged.allowance < infinity) return rugged;
    const Work walk = state.pins() + std::min(2000 * state.pins(), p.walk_task);
    // A hotter walk pays only where it can visit each pin many times.
    return Request{Heat > 10 ? std::max(walk, 50 * state.pins()) : walk, std::min(1.15 * walk, 1e7),
                   Request::any_chains};
  }

  void run(const Snapshot& state, const Task& task, Findings& found) override {
    const Hypergraph& graph = state.graph();
    const Incidence& incidence = state.incidence();
    const ConflictGraph* conflicts = conflicts_for(state, task, found);
    offer_chains(task, found, [&](std::size_t i, Random random) {
      const auto walk = [&](const Edges& start, const Cooling& cooling) {
        const Random own(random.next());
        return conflicts != nullptr
                   ? ConflictAnnealing(graph, *conflicts, start, own).run(cooling, state.control())
                   : Annealing(graph, incidence, start, own).run(cooling, state.control());
      };
      const double spread = walks_ + i < 2 ? 1 : std::exp2(1.4 * random.uniform() - 0.8);
      const double hot = 0.01 * Heat * spread * state.unit();
      Edges warm = walk(state.best().edges, {hot, 0.4 * hot, task.length, state.best().bound});
      if (task.length < 64 * state.pins()) return warm;
      return walk(warm, {0.4 * hot, std::min(0.02 * state.unit(), 0.1 * hot), task.length / 8,
                         state.best().bound});
    });
    walks_ += task.chains;
    count_chains(task, found);
  }

 private:
  static const ConflictGraph* conflicts_for(const Snapshot& state, const Task& task,
                                            Findings& found) {
    if (state.conflicts || state.graph().has_capacities()) return state.conflicts.get();
    found.walked = task.length * double(task.chains);
    const double cost = ConflictGraph::cost(state.graph(), state.incidence());
    if (state.walked + found.walked >= 4 * cost && ConflictGraph::fits(state.graph(), cost))
      found.conflicts =
          std::make_shared<const ConflictGraph>(state.graph(), state.incidence(), state.control());
    return found.conflicts.get();
  }

  std::size_t walks_ = 0;
};

/// Forces an edge in and repairs, where single moves would never let a large or a heavy edge in.
class KicksSubsolver : public Subsolver {
 public:
  std::optional<Request> request(const Snapshot& state) const override {
    if (!state.conflicts || state.graph().num_edges() > most_kicked_edges) return std::nullopt;
    return rugged_request(state, state.parameters().rugged_kicks - double(chains_));
  }

  void run(const Snapshot& state, const Task& task, Findings& found) override {
    offer_chains(task, found, [&](std::size_t, Random random) {
      const double hot = 0.45 * std::exp2(0.6 * random.uniform() - 0.3) * state.unit();
      return ConflictAnnealing(state.graph(), *state.conflicts, state.best().edges, random)
          .iterated_local_search({hot, 0.5 * hot, task.length}, state.control());
    });
    chains_ += task.chains;
    count_chains(task, found);
  }

 private:
  std::size_t chains_ = 0;
};

}  // namespace hypermatch::detail
