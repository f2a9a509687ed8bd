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
#include "hypermatch/solver/prove/amount_regions.hpp"
#include "hypermatch/solver/ways/way.hpp"

namespace hypermatch::detail {

class QuantitiesWay : public Way {
 public:
  bool takes_quantities() const override { return true; }
  bool applies(const Board& board) const override {
    return board.graph().has_quantities() && board.priced;
  }

 protected:
  /// The best matching, `extra`, and this many edges of greatest surplus for each that is chosen.
  static PinLists core_of(Board& board, std::size_t depth, const std::vector<Edges>& extra = {}) {
    const Hypergraph& graph = board.graph();
    Edges edges = best_at_each_vertex(graph, board.incidence(), board.priced->surplus, -infinity,
                                      depth, false, board.control());
    edges.insert(edges.end(), board.best().edges.begin(), board.best().edges.end());
    for (const Edges& some : extra) edges.insert(edges.end(), some.begin(), some.end());
    std::sort(edges.begin(), edges.end());
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
    return {graph, std::move(edges), board.priced->surplus};
  }
};

/// Runs of reinforced messages, each generation slower than the last.
class MessagesWay : public QuantitiesWay {
 public:
  Terms terms(const Board& board) const override {
    return {2e6 + 30 * board.pins(), generation_ < 2 ? infinity : board.effort(1.5e8, 500)};
  }

  Turn run(Board& board, Work work) override {
    board.control().recall_team();
    // Nothing comes of a run before it ends, so the first turn waits for that.
    if (generation_ == 0)
      work = std::min(board.effort(1e8, 3000), 0.5e9 * board.context.time_left());
    if (runs_.empty()) begin(board);
    std::vector<double> spent(runs_.size());
    parallel_tasks(board.control(), runs_.size(),
                   [&](std::size_t i) { spent[i] = runs_[i].run(work, board.control()); });
    const bool ended =
        std::all_of(runs_.begin(), runs_.end(), [](const auto& run) { return run.has_ended(); });
    for (const ReinforcedMessages& run : runs_) {
      if (run.broken == 0) board.offer(core_->problem.lift(run.closest));
      if (ended || !board.has_matching())
        board.near_misses.push_back(core_->problem.lift(run.closest));
    }
    if (ended) runs_.clear();
    return in_chains(*std::max_element(spent.begin(), spent.end()) + board.pins(), spent.size());
  }

 private:
  static constexpr double first_rate = 0.025;
  static constexpr double slowest_rate = 0.002;

  void begin(Board& board) {
    core_.emplace(core_of(board, 4 + (board.has_matching() ? 0 : generation_)));
    const double rate = std::max(first_rate * std::pow(0.5, generation_++), slowest_rate);
    const std::uint64_t seed = board.random().next();
    for (std::size_t i = 0; i < board.chains(); ++i)
      runs_.emplace_back(*core_, board.priced->unit, board.priced->prices, rate, Random(seed, i),
                         board.control().simd());
  }

  std::optional<PinLists> core_;
  std::vector<ReinforcedMessages> runs_;
  int generation_ = 0;
};

/// Repairs the near misses on the board, and improves them or the best matching.
class ExchangesWay : public QuantitiesWay {
 public:
  Terms terms(const Board& board) const override {
    return {3e6 + 100 * board.pins(),
            board.near_misses.empty() ? board.effort(4e7, 100) : infinity};
  }

  Turn run(Board& board, Work work) override {
    std::vector<Edges> starts = std::exchange(board.near_misses, {});
    if (starts.size() > board.chains())
      starts.erase(starts.begin(), starts.end() - std::ptrdiff_t(board.chains()));
    starts.resize(board.chains(), board.has_matching() ? board.best().edges : rounded(board));
    const PinLists core = core_of(board, board.has_matching() ? 4 : 4 + 4 * failures_++, starts);
    const double hottest = board.has_matching() ? std::max(board.looseness(), 1.0) : 1;
    std::vector<std::optional<Edges>> found(starts.size());
    const std::uint64_t seed = board.random().next();
    board.control().recall_team();
    parallel_tasks(board.control(), starts.size(), [&](std::size_t i) {
      Random random(seed, i);
      Exchanges search(core, board.priced->unit, core.inside(starts[i]), Random(random.next()));
      search.repair(work, board.control());
      if (search.is_valid())
        found[i] = search.improve(
            2 * std::pow(hottest, random.uniform()) * std::exp2(-2 * random.uniform()),
            std::max(work - search.spent(), work / 4), board.control());
    });
    for (const std::optional<Edges>& edges : found) {
      if (edges) board.offer(core.problem.lift(*edges));
    }
    return in_chains(work + 30 * board.pins(), starts.size());
  }

 private:
  static Edges rounded(const Board& board) {
    Edges edges;
    for (Edge e = 0; e < board.graph().num_edges(); ++e) {
      if (board.priced->fractions[e] > 0.5F) edges.push_back(e);
    }
    return edges;
  }

  std::size_t failures_ = 0;
};

class AmountRegionsWay : public QuantitiesWay {
 public:
  bool applies(const Board& board) const override {
    return QuantitiesWay::applies(board) && board.has_matching() &&
           board.graph().num_vertices() > 0;
  }
  Terms terms(const Board& board) const override {
    return {6e6 + 10 * board.pins(), board.effort(1.2e8, 200)};
  }

  Turn run(Board& board, Work work) override {
    if (!regions_) regions_.emplace(*board.priced, board.random().next());
    board.control().recall_team();
    const auto chains = double(board.chains());
    return {regions_->run(board, work * chains, board.chains(), board.control()) / chains, 0,
            chains};
  }

 private:
  std::optional<AmountRegions> regions_;
};

}  // namespace hypermatch::detail
