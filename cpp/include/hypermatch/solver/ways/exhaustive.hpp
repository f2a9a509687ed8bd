// The exhaustive search, with twice the work each time, as only one that ends is a proof.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "hypermatch/solver/prove/exhaustive_search.hpp"
#include "hypermatch/solver/prove/small_exact.hpp"
#include "hypermatch/solver/ways/way.hpp"

namespace hypermatch::detail {

class ExhaustiveWay : public Way {
 public:
  bool applies(const Board& board) const override {
    constexpr double widest_gap = 3.5;  // in typical edges; the search is exponential in it
    return ExhaustiveSearch::takes(board.graph()) && board.certificate().total() < infinity &&
           (!board.has_matching() ||
            board.certificate().total() - board.best().weight < widest_gap * board.unit());
  }

  Terms terms(const Board& board) const override {
    // A step or two from the bound, this much still costs less than starting the prover.
    const bool near = board.gap() <= 2 * board.grain.step();
    const Work first = near ? 3e8 : board.is_packing() ? 1e7 : 1.5e8;
    // Where the gap is narrow, the tree is the quicker way to a proof.
    const bool last_resort = board.is_packing() || !board.has_matching() || board.width() < 0.05;
    return {std::max(first, 2 * last_), 2.5 * first, last_resort};
  }

  /// With weights, the chains share the choices at the root. Without, a better matching is mostly
  /// found early or never, so each searches all in another order.
  Turn run(Board& board, Work work) override {
    const bool shared = board.graph().has_weights();
    const double step = board.grain.step();
    const std::uint64_t seed = board.random().next();
    std::vector<std::optional<Edges>> found(board.chains());
    std::vector<double> bounds(found.size(), infinity);
    parallel_tasks(board.control(), found.size(), [&](std::size_t i) {
      ExhaustiveSearch search(board.graph(), board.certificate(), step,
                              Random(seed, shared ? 0 : i), board.control());
      search.part = shared ? i : 0;
      search.parts = shared ? found.size() : 1;
      if (board.has_matching())
        search.target = better_than(board.graph(), board.best().edges, step);
      if (search.run(work / cost, board.best().bound))
        bounds[i] = bound_below(search.target, board.grain);
      found[i] = std::move(search.found);
    });
    for (const std::optional<Edges>& edges : found) {
      if (edges) board.offer(*edges);
    }
    const auto [least, most] = std::minmax_element(bounds.begin(), bounds.end());
    board.offer_bound("exhaustive search", shared ? *most : *least);
    last_ = work;
    return in_chains(work, found.size());
  }

 private:
  static constexpr Work cost = 3;  // of one of the search's steps

  Work last_ = 0;
};

}  // namespace hypermatch::detail
