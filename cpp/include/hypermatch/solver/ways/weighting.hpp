// Weighting walks, on a core of each vertex's edges of greatest surplus.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/solver/improve/weighting_walk.hpp"
#include "hypermatch/solver/ways/way.hpp"

namespace hypermatch::detail {

class WeightingWay : public Way {
 public:
  bool applies(const Board& board) const override {
    return board.priced || !board.has_differences();
  }

  Terms terms(const Board& board) const override {
    // A bound that far off says nothing about how good the matching is.
    if (board.is_packing())
      return {5e6 + 20 * board.pins(), !board.has_differences() && board.width() > 1 ? 2e8 : 0};
    // Between tight limits it is good for a first matching, and seldom for a better one.
    return {1e7 + 50 * board.pins(), board.effort(6e7, 320),
            board.has_matching() && !board.is_roomy};
  }

  Turn run(Board& board, Work work) override {
    // A thin core is best, unless it lacks the edges that are needed.
    const bool stuck = fruitless_ > (board.has_matching() ? 3e8 : 2e7) + 100 * board.pins();
    if (stuck) depth_ = depth_ < 32 ? 2 * depth_ : least_depth;
    if (!core_ || !suits(board, stuck)) draw_core(board);
    fruitless_ = (stuck ? 0 : fruitless_) + work;
    const Subproblem& problem = core_->problem;
    const std::vector<bool> chosen = membership(board.best().edges, board.graph().num_edges());
    const Edges best = problem.project([&](Edge e) { return chosen[e]; });
    board.control().recall_team();
    parallel_tasks(board.control(), core_->chains.size(), [&](std::size_t i) {
      Chain& chain = core_->chains[i];
      if (!chain.walk)
        chain.walk.emplace(problem.graph, core_->incidence, core_->appeal, board.least_gain(),
                           Random(core_->seed, i), board.control());
      // Every other chain keeps to its own way.
      if (chain.weight < board.best().weight && (i % 2 == 0 || chain.weight == -infinity))
        chain.adopt(best, board.best().weight);
      chain.run(problem.graph, work / cost, board.control());
    });
    for (const Chain& chain : core_->chains) {
      if (chain.weight > -infinity && board.offer(problem.lift(chain.best)) > 0) fruitless_ = 0;
    }
    return in_chains(work, core_->chains.size());
  }

 private:
  static constexpr Work cost = 2;  // of one of the walk's steps
  static constexpr std::size_t least_depth = 2;

  struct Chain {
    std::optional<WeightingWalk> walk;
    Edges best;
    double weight = -infinity;

    void adopt(const Edges& edges, double total) {
      best = edges;
      weight = total;
      walk->move_to(best);
    }

    /// On a large problem the walk gains in some places and loses in others. So it is mended at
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
    std::vector<Chain> chains;
    std::uint64_t seed = 0;
    int prices = 0;  // their version
  };

  /// Whether the core holds the best matching, and has been drawn from the latest prices.
  bool suits(const Board& board, bool stuck) const {
    const Edges& origin = core_->problem.origin;
    const auto held = [&](Edge e) { return std::binary_search(origin.begin(), origin.end(), e); };
    return origin.size() == board.graph().num_edges() ||
           (!stuck && (!board.priced || board.priced->version == core_->prices) &&
            std::all_of(board.best().edges.begin(), board.best().edges.end(), held));
  }

  void draw_core(Board& board) {
    const Hypergraph& graph = board.graph();
    Edges edges = board.priced
                      ? best_at_each_vertex(graph, board.incidence(), board.priced->surplus,
                                            -infinity, depth_, true, board.control())
                      : useful_edges(graph);
    edges.insert(edges.end(), board.best().edges.begin(), board.best().edges.end());
    std::sort(edges.begin(), edges.end());
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
    Hypergraph part = with_edges(graph, edges);
    core_ = std::make_unique<Core>(Subproblem{std::move(part), std::move(edges)}, board.control());
    for (const Edge e : core_->problem.origin) core_->appeal.push_back(board.appeal(e));
    core_->chains.resize(board.chains());
    core_->seed = board.random().next();
    core_->prices = board.priced ? board.priced->version : 0;
  }

  std::unique_ptr<Core> core_;
  std::size_t depth_ = least_depth;
  Work fruitless_ = 0;
};

}  // namespace hypermatch::detail
