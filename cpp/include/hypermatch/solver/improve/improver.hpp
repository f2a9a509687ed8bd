// The ways to a better matching, each run from the best one by several threads at once.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <optional>
#include <vector>

#include "hypermatch/solver/construct/decimation.hpp"
#include "hypermatch/solver/construct/rounding.hpp"
#include "hypermatch/solver/improve/conflict_annealing.hpp"
#include "hypermatch/solver/improve/regions.hpp"
#include "hypermatch/solver/price/primal_dual.hpp"
#include "hypermatch/solver/prove/exhaustive_search.hpp"
#include "hypermatch/solver/state/ledger.hpp"

namespace hypermatch::detail {

/// Each way returns the weight that it gained.
class Improver {
 public:
  Improver(const Hypergraph& graph, Ledger& ledger, const Context& context)
      : graph_(&graph), ledger_(&ledger), context_(&context), random_(context.seed, 1) {}

  /// How far the last matching made fell short of the best, as a share of the gap.
  double shortfall() const { return shortfall_ / ledger_->gap(); }
  Random& random() { return random_; }

  double construct(const Decimation& settings) {
    const PhaseTimer timer(*context_, "construct");
    return offer(completed(*graph_, detail::construct(*graph_, settings, control()), control()));
  }

  double round(const Array<float>& fractions, Subsolver solve) {
    const PhaseTimer timer(*context_, "construct");
    return offer(round_fractions(*graph_, fractions, 0.8F, random_, control(), solve));
  }

  /// Rounds the relaxation of slightly changed weights, which is less fractional and differs each
  /// time.
  double dive(std::size_t chains, Subsolver solve) {
    const PhaseTimer timer(*context_, "improve");
    return run_chains(chains, [&](Random random) {
      const double noise = 0.01 * std::exp2(4 * random.uniform());
      Array<double> weights(graph_->num_edges());
      for (Edge e = 0; e < weights.size(); ++e) {
        weights[e] = graph_->weight(e) * (1 - noise * random.uniform());
      }
      Hypergraph shaken = *graph_;
      shaken.set_weights(std::move(weights));
      PrimalDual relaxation(shaken, control(), ledger_->certificate().prices);
      for (const int sweeps : {30, 60, 120}) relaxation.run(sweeps);
      const auto sure = static_cast<float>(0.55 + 0.4 * random.uniform());
      return round_fractions(*graph_, relaxation.fractions(), sure, random, control(), solve);
    });
  }

  /// `heat` is the first temperature, in units of a typical chosen edge; `work` is for each chain.
  double anneal(double heat, double work, std::size_t chains) {
    const PhaseTimer timer(*context_, "improve");
    prepare_conflicts(work * static_cast<double>(chains));
    const double hot = heat * ledger_->unit();
    const Cooling cooling{hot, 0.4 * hot, work, ledger_->best().bound};
    const Cooling quench{0.4 * hot, std::min(0.02 * ledger_->unit(), 0.1 * hot), work / 8,
                         cooling.enough};
    return run_chains(chains, [&](Random random) {
      const auto walk = [&](const Edges& start, const Cooling& schedule) {
        const Random own(random.next());
        return conflicts_
                   ? ConflictAnnealing(*graph_, *conflicts_, start, own).run(schedule, control())
                   : Annealing(*graph_, *incidence_, start, own).run(schedule, control());
      };
      const Edges warm = walk(ledger_->best().edges, cooling);
      return work < 64.0 * double(graph_->num_pins()) ? warm : walk(warm, quench);
    });
  }

  /// Each hop passes over all edges, so there must be few.
  bool can_kick() const { return conflicts_ && graph_->num_edges() <= 12'000; }
  double iterated_local_search(double heat, double work, std::size_t chains) {
    const PhaseTimer timer(*context_, "improve");
    const Cooling cooling{heat * ledger_->unit(), 0.5 * heat * ledger_->unit(), work};
    return run_chains(chains, [&](Random random) {
      return ConflictAnnealing(*graph_, conflicts_.value(), ledger_->best().edges, random)
          .iterated_local_search(cooling, control());
    });
  }

  /// The search is exponential in the gap, so that must be narrow.
  bool can_search_exhaustively() const {
    return ExhaustiveSearch::takes(*graph_) && ledger_->grain.step() > 0 &&
           ledger_->certificate().total - ledger_->best().weight < 3.5 * ledger_->unit();
  }
  double search_exhaustively(double work, std::size_t chains) {
    const PhaseTimer timer(*context_, "improve");
    std::atomic<bool> exhausted{false};
    const double gain = run_chains(chains, [&](Random random) {
      Answer answer = ExhaustiveSearch(*graph_, ledger_->certificate().prices,
                                       ledger_->grain.step(), random, control())
                          .run(ledger_->best(), work);
      if (answer.bound <= answer.weight) exhausted = true;
      return std::move(answer.edges);
    });
    if (exhausted) ledger_->offer_bound(ledger_->best().weight);
    return gain;
  }

  /// Solves regions again for about `seconds`.
  double regions(double seconds, std::size_t chains, Subsolver solve) {
    const PhaseTimer timer(*context_, "improve");
    const double deadline = control().elapsed() + seconds;
    // A region must repay the pass over the whole that it costs.
    const double least = std::max(100.0, static_cast<double>(graph_->num_edges()) / 32);
    return run_chains(chains, [&](Random random) {
      Edges current = ledger_->best().edges;
      until_stopped([&] {
        do {
          const auto size = static_cast<std::size_t>(least * std::exp2(3.5 * random.uniform()));
          current = resolve_region(*graph_, *incidence_, current, size, random, control(), solve);
        } while (control().elapsed() < deadline && !control().stopped());
      });
      return current;
    });
  }

 private:
  Control& control() const { return *context_->control; }

  double offer(const Edges& edges) {
    shortfall_ = ledger_->best().weight - total_weight(*graph_, edges);
    return ledger_->offer(edges);
  }

  template <class Chain>
  double run_chains(std::size_t chains, const Chain& chain) {
    if (!incidence_) incidence_.emplace(*graph_, control());
    if (context_->effort != Effort::light) control().recall_team();
    std::vector<Edges> results(chains);
    const std::uint64_t seed = random_.next();
    parallel_tasks(control(), chains, [&](std::size_t i) { results[i] = chain(Random(seed, i)); });
    double gain = 0;
    for (const Edges& edges : results) gain += offer(edges);
    return gain;
  }

  /// Builds the conflict graph once the walks have done more work than that takes.
  void prepare_conflicts(double work) {
    if (conflicts_ || graph_->has_capacities()) return;
    if (!incidence_) incidence_.emplace(*graph_, control());
    walked_ += work;
    const double cost = ConflictGraph::cost(*graph_, *incidence_);
    if (walked_ < 4 * cost || !ConflictGraph::fits(*graph_, cost)) return;
    conflicts_.emplace(*graph_, *incidence_, control());
  }

  const Hypergraph* graph_;
  Ledger* ledger_;
  const Context* context_;
  Random random_;
  std::optional<Incidence> incidence_;
  std::optional<ConflictGraph> conflicts_;
  double walked_ = 0;
  double shortfall_ = 0;
};

}  // namespace hypermatch::detail
