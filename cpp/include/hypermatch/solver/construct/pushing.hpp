// Many runs of the in-the-middle method, on cores of several depths, with settings drawn at random.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/solver/construct/in_the_middle.hpp"
#include "hypermatch/solver/price/core.hpp"
#include "hypermatch/solver/state/ledger.hpp"
#include "hypermatch/solver/state/priced.hpp"

namespace hypermatch::detail {

/// The ranges of a run's settings. They are wide, as the best differ from input to input.
struct PushingDraw {
  static constexpr std::pair<double, double> memory{0.1, 0.85};
  static constexpr std::pair<double, double> least_push{0.005, 3};
  static constexpr std::pair<double, double> noise{0.01, 1};
  static constexpr std::pair<double, double> bonus{0.1, 5};
  static constexpr double most_first_strength = 0.08;
  /// Runs end at about this strength, which the slowest should reach in the sweeps at hand.
  static constexpr double usual_strength = 0.3;
  static constexpr double least_rise = 2e-4;
  static constexpr double most_rise = 2e-3;
  static constexpr double spread_of_rise = 4;
};

class PushingRuns {
 public:
  PushingRuns(const Priced& priced, std::size_t chains, std::uint64_t seed)
      : priced_(&priced), chains_(chains), random_(seed, 2) {
    const bool small = priced.graph->num_vertices() <= most_small_vertices;
    for (Chain& chain : chains_) chain.depth = small ? small_first_depth : first_depth;
  }

  /// On such a problem the threads can share one chain.
  static bool is_large(const Hypergraph& graph) {
    return graph.num_vertices() >= least_large_vertices;
  }

  /// Each chain works for about `work`, and adds its best to the few `latest`, or else its
  /// nearest failure to `misses`. Returns the work
  /// of the busiest.
  double run(Ledger& ledger, double work, std::vector<Edges>& latest, std::vector<Edges>& misses,
             Control& control) {
    const Hypergraph& graph = *priced_->graph;
    const std::vector<bool> guide = membership(ledger.best().edges, graph.num_edges());
    const std::uint64_t seed = random_.next();
    parallel_tasks(control, chains_.size(), [&](std::size_t c) {
      Chain& chain = chains_[c];
      until_stopped([&] {
        if (!chain.method) begin(chain, ledger, Random(seed, c), control);
        const double sweeps = horizon_ / chain.method->sweep_work();
        chain.work = chain.method->run(
            work, guide,
            [&](Random& random) { return draw(chain, random, sweeps, ledger.has_matching()); },
            [&](const Pushing& settings, Edges edges, std::size_t broken) {
              take(chain, settings, std::move(edges), broken);
            });
      });
    });
    horizon_ = std::max(horizon_, 2 * work);
    double most = 0;
    for (Chain& chain : chains_) {
      most = std::max(most, chain.work);
      const bool missed = std::exchange(chain.miss_broken, none) != none;
      if (chain.mendable || (missed && !chain.best && chain.mendable_weight == -infinity)) {
        if (misses.size() >= std::max<std::size_t>(chains_.size(), 2)) misses.erase(misses.begin());
        misses.push_back(chain.mendable ? *std::exchange(chain.mendable, std::nullopt)
                                        : std::move(chain.miss));
      }
      if (chain.best) {
        ledger.offer(*chain.best);
        if (latest.size() > 2 * chains_.size()) latest.erase(latest.begin());
        latest.push_back(*std::exchange(chain.best, std::nullopt));
      }
      ended_ += chain.runs - std::exchange(chain.counted, chain.runs);
      if (chain.runs < (chain.successes == 0 ? InTheMiddle::lanes : runs_on_a_core)) continue;
      // Failures mostly mean that the core lacks the poor edges that fill the last holes.
      const bool failing = 4 * chain.successes < chain.runs;
      chain.depth = std::clamp(chain.depth * (failing ? 2.0 : std::exp2(random_.uniform() - 0.6)),
                               least_depth, most_depth);
      chain.method.reset();
      chain.runs = chain.counted = chain.successes = 0;
    }
    return most;
  }

  std::size_t chains() const { return chains_.size(); }

  /// Whether a run has ended with so few clashes that mending them is easy.
  bool came_close() const {
    return std::any_of(chains_.begin(), chains_.end(),
                       [](const Chain& chain) { return chain.mendable_weight > -infinity; });
  }

  /// The runs that have ended, for each that runs at a time.
  double generations() const {
    return double(ended_) / double(chains_.size() * InTheMiddle::lanes);
  }

  /// The work of the first runs; later ones may be slower, as the turns grow.
  void expect(double work) { horizon_ = work; }

 private:
  /// A small problem can afford the deeper core that tight covers need.
  static constexpr std::size_t most_small_vertices = 500;
  static constexpr std::size_t least_large_vertices = 20'000;
  static constexpr double small_first_depth = 24;
  static constexpr double first_depth = 8;
  static constexpr double least_depth = 4;
  static constexpr double most_depth = 128;
  static constexpr std::size_t runs_on_a_core = 16;

  struct Chain {
    double depth = 0;
    double work = 0;
    Edges core;
    std::unique_ptr<InTheMiddle> method;
    std::optional<Edges> best;
    Edges miss;  // of the runs that failed, the one that broke fewest limits
    std::size_t miss_broken = none;
    std::optional<Edges> mendable;  // a run that ended with tolerated clashes, and beat all such
    double mendable_weight = -infinity;
    std::vector<std::pair<double, Pushing>> record;  // the best runs without a guide, best first
    std::size_t runs = 0;
    std::size_t counted = 0;
    std::size_t successes = 0;
  };

  void begin(Chain& chain, const Ledger& ledger, Random random, Control& control) const {
    const Hypergraph& graph = *priced_->graph;
    const double least = ledger.has_matching()
                             ? ledger.best().weight - ledger.certificate().total() - priced_->unit
                             : -infinity;
    chain.core = best_at_each_vertex(graph, priced_->incidence, priced_->surplus, least,
                                     static_cast<std::size_t>(chain.depth), true, control);
    chain.core.insert(chain.core.end(), ledger.best().edges.begin(), ledger.best().edges.end());
    for (Vertex v = 0; v < graph.num_vertices(); ++v) {
      // A vertex that must be served can always fall back on its smallest edge.
      const auto edges = priced_->incidence.at(v);
      const auto size = [&](Edge e) {
        return std::pair(graph.edge(e).size(), -priced_->surplus[e]);
      };
      const Edge* smallest = std::min_element(edges.begin(), edges.end(),
                                              [&](Edge a, Edge b) { return size(a) < size(b); });
      if (graph.minimum(v) > 0 && !edges.empty() && priced_->surplus[*smallest] > least)
        chain.core.push_back(*smallest);
    }
    std::sort(chain.core.begin(), chain.core.end());
    chain.core.erase(std::unique(chain.core.begin(), chain.core.end()), chain.core.end());
    chain.method = std::make_unique<InTheMiddle>(graph, chain.core, priced_->prices, priced_->unit,
                                                 is_large(graph), random, control);
  }

  /// Slow runs with a short memory and a weak start are best, as far as the `sweeps` allow.
  Pushing draw(const Chain& chain, Random& random, double sweeps, bool guided) const {
    using Draw = PushingDraw;
    const auto between = [&](std::pair<double, double> ends) {
      return static_cast<float>(ends.first * std::pow(ends.second / ends.first, random.uniform()));
    };
    const double slowest =
        std::clamp(Draw::usual_strength / sweeps, Draw::least_rise, Draw::most_rise);
    Pushing settings{between(Draw::memory),
                     static_cast<float>(Draw::most_first_strength * random.uniform()),
                     between({slowest, Draw::spread_of_rise * slowest}),
                     between(Draw::least_push),
                     between(Draw::noise),
                     0};
    if (chain.record.size() >= InTheMiddle::lanes / 2 && random.uniform() < 0.6) {
      // Stays near one of the settings that have done best on this problem.
      const Pushing& good =
          chain
              .record[random.below(1 + random.below(std::min<std::size_t>(chain.record.size(), 6)))]
              .second;
      const auto towards = [&](float drawn, float known) {
        return std::cbrt(drawn * known * known);
      };
      settings = {towards(settings.memory, good.memory),
                  towards(settings.first_strength, good.first_strength),
                  settings.rise,
                  towards(settings.least_push, good.least_push),
                  towards(settings.noise, good.noise),
                  0};
    }
    if (guided && ended_ > 0 && random.below(2) == 0) settings.bonus = between(Draw::bonus);
    return settings;
  }

  void take(Chain& chain, const Pushing& settings, Edges edges, std::size_t broken) const {
    const Hypergraph& graph = *priced_->graph;
    ++chain.runs;
    if (float(broken) > chain.method->tolerated()) {
      if (broken < chain.miss_broken) chain.miss = std::move(edges);
      chain.miss_broken = std::min(chain.miss_broken, broken);
      return;
    }
    if (broken == 0) drop_needless(graph, edges);
    ++chain.successes;
    const double weight = total_weight(graph, edges) - (broken > 0 ? price_of_mending(edges) : 0);
    if (settings.bonus == 0) {
      const auto worse = [&](const auto& run) { return run.first <= weight; };
      chain.record.emplace(std::find_if(chain.record.begin(), chain.record.end(), worse), weight,
                           settings);
      chain.record.resize(std::min<std::size_t>(chain.record.size(), InTheMiddle::lanes));
    }
    if (broken == 0) {
      chain.best = chain.best ? crossover(graph, *chain.best, edges) : std::move(edges);
    } else if (weight > chain.mendable_weight) {
      chain.mendable = std::move(edges);
      chain.mendable_weight = weight;
    }
  }

  /// What it takes to bring all loads within their limits, at the vertices' prices.
  double price_of_mending(const Edges& edges) const {
    const Hypergraph& graph = *priced_->graph;
    const std::vector<Amount> load = loads(graph, edges);
    double total = 0;
    for (Vertex v = 0; v < load.size(); ++v)
      total += priced_->prices[v] *
               double(load[v] -
                      std::clamp(load[v], graph.least(v), std::max(graph.least(v), graph.most(v))));
    return total;
  }

  const Priced* priced_;
  std::vector<Chain> chains_;
  Random random_;
  double horizon_ = 0;
  std::size_t ended_ = 0;
};

}  // namespace hypermatch::detail
