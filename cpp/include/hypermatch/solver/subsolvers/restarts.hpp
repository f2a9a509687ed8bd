// Restarts the search on a problem with the same optimum, which is smaller or has a better bound.
#pragma once

#include <optional>
#include <utility>

#include "hypermatch/solver/price/cliques.hpp"
#include "hypermatch/solver/price/tightening.hpp"
#include "hypermatch/solver/reduce/amounts.hpp"
#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

/// Drops the edges that the prices rule out.
class FixingSubsolver : public Subsolver {
 public:
  std::optional<Request> request(const Snapshot& state) const override {
    if (state.proving || !(state.priced_gap() < state.parameters().fixing_gap * last_gap_))
      return std::nullopt;
    Request request = Request::once();
    request.goes_first = request.alone = true;
    return request;
  }

  void run(const Snapshot& state, const Task& /*task*/, Findings& found) override {
    const Parameters& p = state.parameters();
    last_gap_ = state.priced_gap();
    found.restart =
        state.graph().has_quantities()
            ? with_sure_edges_fixed(state, p.fixing_most_left_with_amounts)
            : state.after_fixing(state.lp ? p.fixing_most_left_with_tree : p.fixing_most_left);
    found.count_chain(2 * state.pins());
  }

 private:
  double last_gap_ = infinity;
};

/// Merges clashes into larger cliques.
class CliquesSubsolver : public Subsolver {
 public:
  std::optional<Request> request(const Snapshot& state) const override {
    if (done_ || state.is_roomy || state.proving || state.certificate().total() == infinity)
      return std::nullopt;
    Request request = Request::once();
    request.alone = true;
    return request;
  }

  void run(const Snapshot& state, const Task& /*task*/, Findings& found) override {
    done_ = true;
    const Array<float> unknown;
    CliqueMerger merger(state.graph(), state.incidence(),
                        state.priced ? state.priced->fractions : unknown,
                        Random(state.context.seed, 11), state.control());
    if (merger.run(state.effort(state.parameters().cliques_task)))
      found.restart = Reduced{merger.merged(state.control()), state.best()};
    found.count_chain(merger.spent() + state.pins());
  }

 private:
  bool done_ = false;
};

/// Adds subset-row cuts.
class CutsSubsolver : public Subsolver {
 public:
  std::optional<Request> request(const Snapshot& state) const override {
    const Parameters& p = state.parameters();
    if (!state.lp || state.proving || !(state.priced_gap() < p.cuts_gap * last_gap_))
      return std::nullopt;
    Request request{state.effort(p.cuts_task), state.effort(p.cuts_stall)};
    request.alone = true;
    return request;
  }

  void run(const Snapshot& state, const Task& task, Findings& found) override {
    last_gap_ = state.priced_gap();
    Reduced problem = *state.after_fixing(1);
    const double deadline = state.context.within(state.parameters().cuts_time).until;
    const Tightened tightened = tighten(
        problem, {state.parameters().sweeps_tolerance, 2 * task.length, deadline}, state.control());
    found.offer_bound("cuts", problem.postsolve_bound(problem.start.bound));
    if (tightened.worthwhile && found.open()) found.restart = std::move(problem);
    found.count_chain(tightened.work);
  }

 private:
  double last_gap_ = infinity;
};

}  // namespace hypermatch::detail
