// The subsolvers that are only for problems with quantities.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/solver/construct/reinforced_messages.hpp"
#include "hypermatch/solver/improve/exchanges.hpp"
#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

/// Runs of reinforced messages, each generation slower than the last.
class MessagesSubsolver : public Subsolver {
 public:
  std::optional<Request> request(const Snapshot& state) const override {
    const Parameters& p = state.parameters();
    if (!state.graph().has_quantities() || !state.priced) return std::nullopt;
    Request request{p.messages_task.of(state.pins()),
                    generation_ < 2 ? infinity : state.effort(p.messages_stall),
                    state.context.open_ended() ? Request::any_chains : 2};
    if (!runs_.empty()) request.least_chains = request.most_chains = runs_.size();
    return request;
  }

  void run(const Snapshot& state, const Task& task, Findings& found) override {
    const Work length = generation_ > 0
                            ? task.length
                            : std::min(state.effort(state.parameters().messages_first_task),
                                       0.5e9 * state.context.time_left());
    if (runs_.empty()) begin(state, task);
    std::vector<Work> spent(runs_.size());
    parallel_tasks(state.control(), runs_.size(),
                   [&](std::size_t i) { spent[i] = runs_[i].run(length, state.control()); });
    const bool ended =
        std::all_of(runs_.begin(), runs_.end(), [](const auto& run) { return run.has_ended(); });
    for (const ReinforcedMessages& run : runs_) {
      if (run.broken == 0) found.offer(core_->problem.original(run.closest));
      if (ended || !found.has_matching())
        found.near_misses.push_back(core_->problem.original(run.closest));
    }
    if (ended) runs_.clear();
    for (const Work work : spent) found.count_chain(work + state.pins());
  }

 private:
  void begin(const Snapshot& state, const Task& task) {
    const Parameters& p = state.parameters();
    core_.emplace(state.graph(), state.core(4 + (state.has_matching() ? 0 : generation_), false),
                  state.priced->reduced_cost);
    const double rate =
        std::max(p.messages_first_rate * std::pow(0.5, generation_++), p.messages_slowest_rate);
    for (std::size_t i = 0; i < task.chains; ++i)
      runs_.emplace_back(*core_, state.priced->unit, state.priced->prices, rate,
                         Random(task.seed, i), state.control().simd());
  }

  std::optional<PinLists> core_;
  std::vector<ReinforcedMessages> runs_;
  int generation_ = 0;
};

/// Repairs the near misses, and improves them or the best matching.
class ExchangesSubsolver : public Subsolver {
 public:
  std::optional<Request> request(const Snapshot& state) const override {
    const Parameters& p = state.parameters();
    if (!state.graph().has_quantities() || !state.priced) return std::nullopt;
    Request request{p.exchanges_task.of(state.pins()), state.effort(p.exchanges_stall),
                    Request::any_chains};
    if (state.near_misses.version > seen_) {
      request.stall_limit = infinity;
      request.allowance = request.least_work;
    }
    return request;
  }

  void run(const Snapshot& state, const Task& task, Findings& found) override {
    std::vector<Edges> starts;
    if (std::exchange(seen_, state.near_misses.version) < state.near_misses.version)
      starts = state.near_misses.all;
    starts.resize(task.chains, state.has_matching() ? state.best().edges : rounded(state));
    const std::size_t depth = state.has_matching() ? 4 : 4 + 4 * failures_++;
    const PinLists core(state.graph(), state.core(depth, false, starts),
                        state.priced->reduced_cost);
    const double hottest = state.has_matching() ? std::max(state.looseness(), 1.0) : 1;
    offer_chains(task, found, [&](std::size_t i, Random random) -> std::optional<Edges> {
      Exchanges search(core, state.priced->unit, core.problem.inside(starts[i], state.graph()),
                       Random(random.next()));
      search.repair(task.length, state.control());
      if (!search.is_valid()) return std::nullopt;
      const double heat = 2 * std::pow(hottest, random.uniform());
      return core.problem.original(
          search.improve(heat * std::exp2(-2 * random.uniform()),
                         std::max(task.length - search.spent(), task.length / 4), state.control()));
    });
    count_chains(task, found, 30 * state.pins());
  }

 private:
  static Edges rounded(const Snapshot& state) {
    Edges edges;
    for (Edge e = 0; e < state.graph().num_edges(); ++e) {
      if (state.priced->fractions[e] > 0.5F) edges.push_back(e);
    }
    return edges;
  }

  std::size_t failures_ = 0;
  int seen_ = 0;  // the version of the near misses
};

}  // namespace hypermatch::detail
