// Weighting walks on regions of a large matching. A walk on the whole gains in some places while it
// loses in others, which a small region leaves no room for.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/solver/improve/priced_regions.hpp"
#include "hypermatch/solver/improve/weighting_walk.hpp"
#include "hypermatch/solver/ways/way.hpp"

namespace hypermatch::detail {

class LocalWeightingWay : public Way {
 public:
  bool applies(const Board& board) const override {
    return board.priced && board.has_matching() && !board.is_packing() &&
           double(board.best().edges.size()) > 4 * region_edges;
  }

  Terms terms(const Board& board) const override {
    return {1e7 + 20 * board.pins(), board.effort(8e7, 300)};
  }

  Turn run(Board& board, Work work) override {
    board.priced->rank(board.control());
    board.control().recall_team();
    RegionalMatching matching(*board.priced, board.best().edges);
    Work spent = 2 * board.pins();
    until_stopped([&] {
      while (spent < work && board.open()) {
        std::vector<Attempt> attempts(2 * board.chains());
        const std::uint64_t seed = board.random().next();
        parallel_tasks(board.control(), attempts.size(), [&](std::size_t i) {
          attempts[i] = attempt(board, matching, Random(seed, i));
        });
        for (const Attempt& one : attempts) {
          if (one.added) matching.replace(one.removed, *one.added);
          spent += one.work / double(board.chains());
        }
      }
    });
    board.offer(matching.edges());
    return in_chains(spent, board.chains());
  }

 private:
  /// About this many chosen edges leave the matching for one region.
  static constexpr double region_edges = 35;
  static constexpr double steps_per_pin = 70;

  struct Attempt {
    Edges removed;
    std::optional<Edges> added;
    Work work = 0;
  };

  static Attempt attempt(const Board& board, const RegionalMatching& matching, Random random) {
    Control& control = board.control();
    const double share =
        region_edges * std::exp2(random.uniform() - 0.5) / double(board.best().edges.size());
    Region region = matching.draw(std::size_t(share * double(board.graph().num_vertices())), 0,
                                  random, control);
    const Subproblem& problem = region.problem;
    const std::vector<bool> removed = membership(region.removed, board.graph().num_edges());
    const Edges start = problem.project([&](Edge e) { return removed[e]; });
    const Incidence incidence(problem.graph, control);
    const Array<float> appeal(problem.origin.size(), 0);
    WeightingWalk walk(problem.graph, incidence, appeal, board.least_gain(), Random(random.next()),
                       control);
    walk.move_to(start);
    const auto pins = double(problem.graph.num_pins());
    std::optional<Edges> found = walk.run(total_weight(problem.graph, start), steps_per_pin * pins);
    if (found) found = problem.lift(std::move(*found));
    return {std::move(region.removed), std::move(found),
            2 * walk.spent() + double(region.work) + 40 * pins};
  }
};

}  // namespace hypermatch::detail
