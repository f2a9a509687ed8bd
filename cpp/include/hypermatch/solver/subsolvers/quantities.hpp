// The ways that are only for problems with quantities.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/solver/construct/reinforced_messages.hpp"
#include "hypermatch/solver/improve/exchanges.hpp"
#include "hypermatch/solver/price/core.hpp"
#include "hypermatch/solver/prove/amount_lns.hpp"
#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

class QuantitiesSubsolver : public Subsolver {
 public:
  bool takes_quantities() const override { return true; }
  bool applies(const SharedState& state) const override {
    return state.graph().has_quantities() && state.priced;
  }

 protected:
  /// The best matching, `extra`, and this many edges of greatest reduced cost for each that is
  /// chosen.
  static PinLists core_of(SharedState& state, std::size_t depth,
                          const std::vector<Edges>& extra = {}) {
    const Hypergraph& graph = state.graph();
    Edges edges = best_at_each_vertex(graph, state.incidence(), state.priced->reduced_cost,
                                      -infinity, depth, false, state.control());
    edges.insert(edges.end(), state.best().edges.begin(), state.best().edges.end());
    for (const Edges& some : extra) edges.insert(edges.end(), some.begin(), some.end());
    std::sort(edges.begin(), edges.end());
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
    return {graph, std::move(edges), state.priced->reduced_cost};
  }
};

/// Runs of reinforced messages, each generation slower than the last.
class MessagesSubsolver : public QuantitiesSubsolver {
 public:
  Request terms(const SharedState& state) const override {
    return {2e6 + 30 * state.pins(), generation_ < 2 ? infinity : state.effort(1.5e8, 500)};
  }

  Turn run(SharedState& state, Work work) override {
    state.control().recall_team();
    // Nothing comes of a run before it ends, so the first turn waits for that.
    if (generation_ == 0)
      work = std::min(state.effort(1e8, 3000), 0.5e9 * state.context.time_left());
    if (runs_.empty()) begin(state);
    std::vector<double> spent(runs_.size());
    parallel_tasks(state.control(), runs_.size(),
                   [&](std::size_t i) { spent[i] = runs_[i].run(work, state.control()); });
    const bool ended =
        std::all_of(runs_.begin(), runs_.end(), [](const auto& run) { return run.has_ended(); });
    for (const ReinforcedMessages& run : runs_) {
      if (run.broken == 0) state.offer(core_->problem.original(run.closest));
      if (ended || !state.has_matching())
        state.near_misses.push_back(core_->problem.original(run.closest));
    }
    if (ended) runs_.clear();
    return in_chains(*std::max_element(spent.begin(), spent.end()) + state.pins(), spent.size());
  }

 private:
  static constexpr double first_rate = 0.025;
  static constexpr double slowest_rate = 0.002;

  void begin(SharedState& state) {
    core_.emplace(core_of(state, 4 + (state.has_matching() ? 0 : generation_)));
    const double rate = std::max(first_rate * std::pow(0.5, generation_++), slowest_rate);
    const std::uint64_t seed = state.random().next();
    for (std::size_t i = 0; i < state.chains(); ++i)
      runs_.emplace_back(*core_, state.priced->unit, state.priced->prices, rate, Random(seed, i),
                         state.control().simd());
  }

  std::optional<PinLists> core_;
  std::vector<ReinforcedMessages> runs_;
  int generation_ = 0;
};

/// Repairs the near misses on the board, and improves them or the best matching.
class ExchangesSubsolver : public QuantitiesSubsolver {
 public:
  Request terms(const SharedState& state) const override {
    return {3e6 + 100 * state.pins(),
            state.near_misses.empty() ? state.effort(4e7, 100) : infinity};
  }

  Turn run(SharedState& state, Work work) override {
    std::vector<Edges> starts = std::exchange(state.near_misses, {});
    if (starts.size() > state.chains())
      starts.erase(starts.begin(), starts.end() - std::ptrdiff_t(state.chains()));
    starts.resize(state.chains(), state.has_matching() ? state.best().edges : rounded(state));
    const PinLists core = core_of(state, state.has_matching() ? 4 : 4 + 4 * failures_++, starts);
    const double hottest = state.has_matching() ? std::max(state.looseness(), 1.0) : 1;
    std::vector<std::optional<Edges>> found(starts.size());
    const std::uint64_t seed = state.random().next();
    state.control().recall_team();
    parallel_tasks(state.control(), starts.size(), [&](std::size_t i) {
      Random random(seed, i);
      Exchanges search(core, state.priced->unit, core.inside(starts[i]), Random(random.next()));
      search.repair(work, state.control());
      if (search.is_valid())
        found[i] = search.improve(
            2 * std::pow(hottest, random.uniform()) * std::exp2(-2 * random.uniform()),
            std::max(work - search.spent(), work / 4), state.control());
    });
    for (const std::optional<Edges>& edges : found) {
      if (edges) state.offer(core.problem.original(*edges));
    }
    return in_chains(work + 30 * state.pins(), starts.size());
  }

 private:
  static Edges rounded(const SharedState& state) {
    Edges edges;
    for (Edge e = 0; e < state.graph().num_edges(); ++e) {
      if (state.priced->fractions[e] > 0.5F) edges.push_back(e);
    }
    return edges;
  }

  std::size_t failures_ = 0;
};

class AmountLnsSubsolver : public QuantitiesSubsolver {
 public:
  bool applies(const SharedState& state) const override {
    return QuantitiesSubsolver::applies(state) && state.has_matching() &&
           state.graph().num_vertices() > 0;
  }
  Request terms(const SharedState& state) const override {
    return {6e6 + 10 * state.pins(), state.effort(1.2e8, 200)};
  }

  Turn run(SharedState& state, Work work) override {
    if (!regions_) regions_.emplace(*state.priced, state.random().next());
    state.control().recall_team();
    const auto chains = double(state.chains());
    return {regions_->run(state, work * chains, state.chains(), state.control()) / chains, 0,
            chains};
  }

 private:
  std::optional<AmountLns> regions_;
};

}  // namespace hypermatch::detail
