// The exhaustive search, with twice the work each time, as only one that ends is a proof.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/solver/prove/exhaustive_search.hpp"
#include "hypermatch/solver/prove/small_exact.hpp"
#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

class ExhaustiveSubsolver : public Subsolver {
 public:
  std::optional<Request> request(const Snapshot& state) const override {
    const Parameters& p = state.parameters();
    if (!ExhaustiveSearch::takes(state.graph()) || state.certificate().total() == infinity ||
        (state.has_matching() && state.priced_gap() >= p.exhaustive_widest_gap * state.unit()))
      return std::nullopt;
    const Work first = state.gap() <= 2 * state.grain.step() ? p.exhaustive_near_task
                       : state.is_packing()                  ? p.exhaustive_packing_task
                                                             : p.exhaustive_task;
    Request request{std::max(first, 2 * last_), 2.5 * first,
                    state.context.open_ended() ? Request::any_chains : 2};
    // Where the gap is narrow, the tree is the quicker way to a proof.
    request.last_resort = state.is_packing() || !state.has_matching() || state.width() < 0.05;
    return request;
  }

  /// With weights, the chains share the choices at the root. Without, a better matching is mostly
  /// found early or never, so each searches all in another order.
  void run(const Snapshot& state, const Task& task, Findings& found) override {
    const bool shared = state.graph().has_weights();
    const double step = state.grain.step();
    std::vector<double> bounds(task.chains, infinity);
    offer_chains(task, found, [&](std::size_t i, Random random) {
      ExhaustiveSearch search(state.graph(), state.certificate(), step,
                              shared ? Random(task.seed) : random, state.control());
      search.part = shared ? i : 0;
      search.parts = shared ? task.chains : 1;
      if (state.has_matching())
        search.target = better_than(state.graph(), state.best().edges, step);
      if (search.run(task.length / cost, state.best().bound))
        bounds[i] = bound_below(search.target, state.grain);
      return std::move(search.found);
    });
    const auto [least, most] = std::minmax_element(bounds.begin(), bounds.end());
    found.offer_bound("exhaustive search", shared ? *most : *least);
    last_ = task.length;
    count_chains(task, found);
  }

 private:
  static constexpr Work cost = 3;  // of one of the search's steps
  Work last_ = 0;
};

}  // namespace hypermatch::detail
