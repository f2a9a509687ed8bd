// Generations of runs of the in-the-middle method, each with the settings and on the core that the
// last found best.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/solver/construct/wedelin_settings.hpp"
#include "hypermatch/solver/price/core.hpp"
#include "hypermatch/solver/price/priced.hpp"
#include "hypermatch/solver/state/incumbent.hpp"

namespace hypermatch::detail {

class Wedelin {
 public:
  /// What a generation has found: the best of each chain of runs.
  struct Harvest {
    std::vector<Edges> matchings;
    /// Choices that break limits, and may be better than those once they are repaired.
    std::vector<Edges> misses;
    /// Of the busiest chain, and of one of its sweeps.
    double work = 1;
    double sweep_work = 0;
    /// Of all threads together.
    double all_work = 0;
    /// What the best run weighs, or may weigh once it is repaired.
    double weight = -infinity;
  };

  /// On such a problem several threads share a run, as longer runs are worth more than further
  /// ones.
  static bool is_large(const Hypergraph& graph) {
    return graph.num_vertices() >= 20'000 && graph.num_pins() >= 2 * pins_for_a_thread;
  }

  /// Each of `chains` works for about `work`, but makes at least `least_sweeps`.
  Harvest run(const Priced& priced, const Incumbent& incumbent, std::size_t chains, double work,
              int least_sweeps, Random random) {
    const Hypergraph& graph = *priced.graph;
    Control& control = incumbent.control();
    const bool shared = is_large(graph);
    const double speed = shared ? 1.6 : 1;
    const std::size_t sharers = shared ? graph.num_pins() / pins_for_a_thread : 1;
    std::vector<Chain> all(std::max<std::size_t>(chains / sharers, 1));
    std::vector<WedelinGenes> genes = breeder_.draw(all.size() * lanes, random);
    const std::uint64_t seed = random.next();
    until_stopped([&] {
      parallel_tasks(control, all.size(), [&](std::size_t c) {
        Chain& chain = all[c];
        chain.depth = c % 2 == 0 ? depth_ : std::clamp(depth_ * venture_, least_depth, most_depth);
        Edges core = core_of(priced, incumbent, std::size_t(chain.depth));
        chain.edges = core.size();
        InTheMiddle method(graph, std::move(core), priced.prices, priced.unit, shared,
                           Random(seed, c), control);
        std::array<WedelinSettings, lanes> settings{};
        for (std::size_t l = 0; l < lanes; ++l) settings[l] = genes[c * lanes + l].settings();
        chain.sweep_work = (method.sweep_work() + 100) / speed;
        const int sweeps = int(std::clamp(work / chain.sweep_work, double(least_sweeps), 1e6));
        method.run(settings, sweeps, [&](WedelinResult result) {
          if (result.first)
            genes[c * lanes + result.lane].last_strength =
                std::sqrt(result.strength * settings[result.lane].last_strength);
          chain.take(priced, std::move(result), method.tolerated());
        });
        chain.work =
            (method.spent() + 12 * method.sweep_work()) / speed + 4 * double(graph.num_pins());
      });
    });
    learn(all, genes);
    Harvest harvest;
    harvest.sweep_work = all[0].sweep_work;
    for (Chain& chain : all) {
      harvest.work = std::max(harvest.work, chain.work);
      harvest.all_work += chain.work * speed;
      if (chain.top.broken == 0) harvest.weight = std::max(harvest.weight, chain.top.weight);
      if (chain.best) harvest.matchings.push_back(std::move(*chain.best));
      if (chain.miss) harvest.misses.push_back(std::move(*chain.miss));
    }
    return harvest;
  }

 private:
  static constexpr std::size_t lanes = InTheMiddle::lanes;
  static constexpr std::size_t pins_for_a_thread = 150'000;
  static constexpr double least_depth = 2;
  static constexpr double most_depth = 1024;

  struct Score {
    std::size_t broken = none;  // beyond those that are tolerated
    double weight = -infinity;

    bool beats(const Score& other) const {
      return broken != other.broken ? broken < other.broken : weight > other.weight;
    }
  };

  struct Chain {
    double depth = 0;
    std::size_t edges = 0;
    double work = 0;
    double sweep_work = 0;
    std::array<Score, lanes> scores;  // of the first run in each lane
    Score top;
    std::optional<Edges> best;
    std::optional<Edges> miss;  // if the top run breaks limits

    void take(const Priced& priced, WedelinResult result, float tolerated) {
      const Hypergraph& graph = *priced.graph;
      drop_needless(graph, result.edges);
      const Score score{float(result.broken) > tolerated ? result.broken : 0,
                        total_weight(graph, result.edges) -
                            (result.broken > 0 ? price_of_repair(priced, result.edges) : 0)};
      if (result.first) scores[result.lane] = score;
      if (score.beats(top)) {
        top = score;
        miss = result.broken > 0 ? std::optional(result.edges) : std::nullopt;
      }
      if (result.broken == 0)
        best = best ? crossover(graph, *best, result.edges) : std::move(result.edges);
    }
  };

  /// What it takes to bring all loads within their limits, at the vertices' prices.
  static double price_of_repair(const Priced& priced, const Edges& edges) {
    const Hypergraph& graph = *priced.graph;
    const std::vector<Amount> load = loads(graph, edges);
    double total = 0;
    for (Vertex v = 0; v < load.size(); ++v) {
      const Amount most = std::max(graph.least(v), graph.most(v));
      total += priced.prices[v] * double(load[v] - std::clamp(load[v], graph.least(v), most));
    }
    return total;
  }

  /// The best matching, and each vertex's best edges. Between tight limits it also takes small
  /// edges to fill the last holes, even if they are poor.
  static Edges core_of(const Priced& priced, const Incumbent& incumbent, std::size_t depth) {
    const Hypergraph& graph = *priced.graph;
    const double least =
        incumbent.has_matching()
            ? incumbent.best().weight - incumbent.certificate().total() - priced.unit
            : -infinity;
    Edges core = best_at_each_vertex(graph, *priced.incidence, priced.reduced_cost, least, depth,
                                     true, incumbent.control());
    std::vector<bool> taken = membership(core, graph.num_edges());
    const auto take = [&](Edge e) {
      if (!taken[e]) core.push_back(e);
      taken[e] = true;
    };
    std::vector<std::pair<double, Edge>> fillers;
    for (Vertex v = 0; v < graph.num_vertices(); ++v) {
      const auto edges = priced.incidence->at(v);
      if (graph.minimum(v) == 0 || graph.capacity(v) >= edges.size()) continue;
      fillers.clear();
      std::pair<double, Edge> smallest{infinity, none};
      for (const Edge e : edges) {
        if (taken[e] || priced.reduced_cost[e] <= least) continue;
        const auto size = double(graph.edge(e).size());
        const double loss = priced.unit - std::min(priced.reduced_cost[e], 0.0);
        fillers.emplace_back(loss * size * size * size, e);
        smallest = std::min(smallest, {size - 1 / (2 + loss / priced.unit), e});
      }
      if (fillers.empty()) continue;
      const std::size_t count = std::min(fillers.size(), depth);
      std::nth_element(fillers.begin(), fillers.begin() + std::ptrdiff_t(count), fillers.end());
      for (std::size_t i = 0; i < count; ++i) take(fillers[i].second);
      take(smallest.second);
    }
    for (const Edge e : incumbent.best().edges) take(e);
    sort_edges(core, graph.num_edges());
    return core;
  }

  /// The depth that was tried beside the usual one becomes that if its runs did better. If not, the
  /// next is tried on the other side.
  void learn(const std::vector<Chain>& all, const std::vector<WedelinGenes>& genes) {
    const auto score = [&](std::size_t i) { return all[i / lanes].scores[i % lanes]; };
    Edges order = all_edges(genes.size());
    std::stable_sort(order.begin(), order.end(),
                     [&](Edge a, Edge b) { return score(a).beats(score(b)); });
    std::vector<WedelinGenes> ranked;
    double votes = venture_ > 1 ? 0.3 : -0.3;
    for (std::size_t i = 0; i < order.size(); ++i) {
      ranked.push_back(genes[order[i]]);
      ranked.back().last_strength = std::clamp(ranked.back().last_strength, 0.08F, 0.45F);
      if (2 * i < order.size()) votes += (order[i] / lanes % 2 == 1 ? 1 : -1) / double(i + 2);
    }
    breeder_.select(std::move(ranked));
    if (score(order[0]).broken > 0) {
      // Failures mostly mean that the core lacks edges.
      depth_ = std::min(2 * depth_, most_depth);
    } else if (all.size() > 1 && votes > 0 && all[0].edges != all[1].edges) {
      depth_ = all[1].depth;
    } else {
      venture_ = venture_ > 1 ? 0.5 : 3;
    }
  }

  WedelinBreeder breeder_;
  double depth_ = 8;
  double venture_ = 3;
};

}  // namespace hypermatch::detail
