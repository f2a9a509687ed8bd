// The walks over matchings without minimums, each from the best one by several threads at once.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

#include "hypermatch/solver/improve/conflict_annealing.hpp"
#include "hypermatch/solver/state/context.hpp"
#include "hypermatch/solver/state/incumbent.hpp"

namespace hypermatch::detail {

class Improver {
 public:
  Improver(const Hypergraph& graph, Incumbent& incumbent, const Context& context)
      : graph_(&graph), incumbent_(&incumbent), context_(&context), random_(context.seed, 1) {}

  Random& random() { return random_; }
  Control& control() const { return *context_->control; }
  const Incidence& incidence() {
    if (!incidence_) incidence_.emplace(*graph_, control());
    return *incidence_;
  }

  /// `heat` is the first temperature, in units of a typical chosen edge; `work` is for each chain.
  void anneal(double heat, double work, std::size_t chains) {
    prepare_conflicts(work * static_cast<double>(chains));
    const double hot = heat * incumbent_->unit();
    const Cooling cooling{hot, 0.4 * hot, work, incumbent_->best().bound};
    const Cooling quench{0.4 * hot, std::min(0.02 * incumbent_->unit(), 0.1 * hot), work / 8,
                         cooling.enough};
    run_chains(chains, [&](Random random) {
      const auto walk = [&](const Edges& start, const Cooling& schedule) {
        const Random own(random.next());
        return conflicts_
                   ? ConflictAnnealing(*graph_, *conflicts_, start, own).run(schedule, control())
                   : Annealing(*graph_, *incidence_, start, own).run(schedule, control());
      };
      const Edges warm = walk(incumbent_->best().edges, cooling);
      return work < 64.0 * double(graph_->num_pins()) ? warm : walk(warm, quench);
    });
  }

  /// Each kick passes over all edges, so there must be few.
  static constexpr std::size_t most_kicked_edges = 12'000;
  bool can_kick() const { return conflicts_ && graph_->num_edges() <= most_kicked_edges; }
  void iterated_local_search(double heat, double work, std::size_t chains) {
    const Cooling cooling{heat * incumbent_->unit(), 0.5 * heat * incumbent_->unit(), work};
    run_chains(chains, [&](Random random) {
      return ConflictAnnealing(*graph_, conflicts_.value(), incumbent_->best().edges, random)
          .iterated_local_search(cooling, control());
    });
  }

 private:
  /// Offers what `chain` makes from each of `chains` random streams.
  void run_chains(std::size_t chains, FunctionRef<Edges(Random)> chain) {
    incidence();
    if (context_->effort != Effort::light) control().recall_team();
    std::vector<Edges> results(chains);
    const std::uint64_t seed = random_.next();
    parallel_tasks(control(), chains, [&](std::size_t i) { results[i] = chain(Random(seed, i)); });
    for (const Edges& edges : results) incumbent_->offer(edges);
  }

  /// Builds the conflict graph once the walks have done more work than that takes.
  void prepare_conflicts(double work) {
    if (conflicts_ || graph_->has_capacities()) return;
    walked_ += work;
    const double cost = ConflictGraph::cost(*graph_, incidence());
    if (walked_ < 4 * cost || !ConflictGraph::fits(*graph_, cost)) return;
    conflicts_.emplace(*graph_, *incidence_, control());
  }

  const Hypergraph* graph_;
  Incumbent* incumbent_;
  const Context* context_;
  Random random_;
  std::optional<Incidence> incidence_;
  std::optional<ConflictGraph> conflicts_;
  double walked_ = 0;
};

}  // namespace hypermatch::detail
