// The ways to a better matching, each run from the best one by several threads at once.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

#include "hypermatch/core/order.hpp"
#include "hypermatch/solver/conflict_walk.hpp"
#include "hypermatch/solver/decimation.hpp"
#include "hypermatch/solver/ledger.hpp"
#include "hypermatch/solver/region.hpp"

namespace hypermatch::detail {

/// Each way returns the weight that it gained.
class Improver {
 public:
  Improver(const Hypergraph& graph, Ledger& ledger, const Context& context)
      : graph_(&graph), ledger_(&ledger), context_(&context), random_(context.seed, 1) {}

  Random& random() { return random_; }

  double construct(const Decimation& settings) {
    const PhaseTimer timer(*context_, "construct");
    return ledger_->offer(
        completed(*graph_, detail::construct(*graph_, settings, control()), control()));
  }

  /// Takes edges in the order of the relaxation's fractions.
  double round(const Array<float>& fractions) {
    const PhaseTimer timer(*context_, "construct");
    Array<Edge> order;
    for (Edge e = 0; e < fractions.size(); ++e) {
      if (fractions[e] > 0.01F) order.push_back(e);
    }
    sort_falling(order, [&](Edge e) { return std::floor(256 * fractions[e]); }, control());
    Matching matching(*graph_);
    matching.offer_all(order);
    matching.complete(control());
    return ledger_->offer(matching.edges());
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
        return conflicts_ ? ConflictWalk(*graph_, *conflicts_, start, own).run(schedule, control())
                          : Walk(*graph_, *incidence_, start, own).run(schedule, control());
      };
      const Edges warm = walk(ledger_->best().edges, cooling);
      return work < 64.0 * double(graph_->num_pins()) ? warm : walk(warm, quench);
    });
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

  template <class Chain>
  double run_chains(std::size_t chains, const Chain& chain) {
    if (!incidence_) incidence_.emplace(*graph_, control());
    std::vector<Edges> results(chains);
    const std::uint64_t seed = random_.next();
    parallel_tasks(control(), chains, [&](std::size_t i) { results[i] = chain(Random(seed, i)); });
    double gain = 0;
    for (const Edges& edges : results) gain += ledger_->offer(edges);
    return gain;
  }

  /// Builds the conflict graph once the walks have done more work than that takes.
  void prepare_conflicts(double work) {
    if (conflicts_ || graph_->has_capacities()) return;
    if (!incidence_) incidence_.emplace(*graph_, control());
    walked_ += work;
    const double cost = Conflicts::cost(*graph_, *incidence_);
    const double entries = std::min(cost, std::pow(graph_->num_edges(), 2));
    if (walked_ >= 4 * cost && entries <= 3e7) conflicts_.emplace(*graph_, *incidence_, control());
  }

  const Hypergraph* graph_;
  Ledger* ledger_;
  const Context* context_;
  Random random_;
  std::optional<Incidence> incidence_;
  std::optional<Conflicts> conflicts_;
  double walked_ = 0;
};

}  // namespace hypermatch::detail
