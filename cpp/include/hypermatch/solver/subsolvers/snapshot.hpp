// All that the subsolvers of a search know of the problem and of each other.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/solver/improve/conflict_graph.hpp"
#include "hypermatch/solver/price/linear_program.hpp"
#include "hypermatch/solver/price/priced.hpp"
#include "hypermatch/solver/state/context.hpp"
#include "hypermatch/solver/state/incumbent.hpp"

namespace hypermatch::detail {

/// Work is counted, never timed, so that a call without a time limit is reproducible. A unit takes
/// about a nanosecond.
using Work = double;

/// What a task has found. As an incumbent, it begins as a copy of the snapshot's.
struct Findings : Incumbent {
  explicit Findings(const Incumbent& shared) : Incumbent(shared.fork()) {}

  /// The work of its longest chain, and of all its chains.
  Work length = 0;
  Work work = 0;
  /// Progress that the bound does not show yet, as a share of the gap.
  double progress = 0;
  /// Whether the subsolver deserves its whole stall limit, even if it has gained nothing so far.
  bool is_useful = false;

  // Each of these replaces the snapshot's member of the same name, if it is set.
  std::optional<Priced> priced;
  std::optional<LinearProgram> lp;
  std::vector<Edges> starts;
  std::vector<Edges> near_misses;
  std::shared_ptr<const ConflictGraph> conflicts;
  std::optional<Reduced> restart;
  /// This is added to the snapshot's.
  Work walked = 0;

  void count_chain(Work chain) {
    length = std::max(length, chain);
    work += chain;
  }
  void count_shared(Work total, double chains) {
    length += total / chains;
    work += total;
  }
};

/// Choices of edges that one subsolver leaves for others, who tell new ones by their version.
struct Choices {
  std::vector<Edges> all;
  int version = 0;
};

/// Tasks only read this. It changes between batches, when their findings are merged.
class Snapshot : public Incumbent {
 public:
  Snapshot(const Hypergraph& problem, Answer start, bool split, const Context& given, Report report)
      : Incumbent(problem, std::move(start), split, *given.control, std::move(report)),
        context(given),
        is_roomy(has_room_for_all()) {}

  const Context context;
  /// Whether there are minimums, and no capacity can bind.
  const bool is_roomy;
  /// The latest prices, with the reduced costs and the fractions that go with them.
  std::optional<Priced> priced;
  /// The relaxation at its optimum.
  std::optional<LinearProgram> lp;
  /// Good matchings other than the best, from which a search may start afresh.
  Choices starts;
  /// Choices of edges that break only a few limits.
  Choices near_misses;
  /// The annealed walks build this once they have `walked` for longer than that takes.
  std::shared_ptr<const ConflictGraph> conflicts;
  Work walked = 0;
  /// A smaller or tighter problem with the same optimum, on which the search then restarts.
  std::optional<Reduced> restart;
  /// Whether the prover is at work on this problem, and whether it has ended without a proof.
  bool proving = false;
  bool unprovable = false;

  const Parameters& parameters() const { return context.parameters(); }
  double pins() const { return double(graph().num_pins()); }
  bool is_packing() const { return !graph().has_minimums(); }
  /// Whether there are both minimums and capacities to keep.
  bool is_tight() const { return !is_roomy && !is_packing(); }
  bool is_light() const { return context.effort == Effort::light; }
  /// Otherwise all edges look alike to a method that follows their reduced cost.
  bool has_differences() const {
    return graph().has_weights() || graph().has_minimums() || graph().has_quantities();
  }
  /// A walk counts no smaller gain.
  double least_gain() const { return grain.step() > 0 ? grain.step() : 1e-7 * unit(); }

  /// It is built when it is first needed.
  const Incidence& incidence() const {
    const std::lock_guard<std::mutex> lock(building_);
    if (!incidence_) incidence_.emplace(graph(), control());
    return *incidence_;
  }

  /// The gap for each chosen edge, in typical edges. A constant on all edges of a covered vertex
  /// changes nothing, so where there can be one, an edge counts for no more than its mean loss.
  double width() const {
    const bool shiftable = priced && is_tight() && priced->mean_loss > 0;
    const double edge = shiftable ? std::min(unit(), priced->mean_loss) : unit();
    return gap() / (edge * double(best().edges.size() + 1));
  }
  /// The gap for each chosen edge, in typical reduced costs. It is infinite until both are known.
  double looseness() const {
    return priced && has_matching() ? gap() / (priced->unit * double(best().edges.size() + 1))
                                    : infinity;
  }
  /// The edges that the prices rule out follow from this gap.
  double priced_gap() const { return certificate().total() - best().weight; }

  /// Between -1 and 1, and rising with the edge's reduced cost.
  float appeal(Edge e) const {
    const double reduced_cost = priced ? priced->reduced_cost[e] / priced->unit : 0;
    return std::isinf(reduced_cost) ? -1 : float(reduced_cost / (std::abs(reduced_cost) + 4));
  }

  /// The sorted edges of the best matching and of `extra`, with those that `best_at_each_vertex`
  /// gives at the prices, or with all that are useful if there are no prices yet.
  Edges core(std::size_t depth, bool spread, const std::vector<Edges>& extra = {}) const {
    Edges edges = priced ? best_at_each_vertex(graph(), incidence(), priced->reduced_cost,
                                               -infinity, depth, spread, control())
                         : useful_edges(graph());
    edges.insert(edges.end(), best().edges.begin(), best().edges.end());
    for (const Edges& some : extra) edges.insert(edges.end(), some.begin(), some.end());
    std::sort(edges.begin(), edges.end());
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
    return edges;
  }

  /// Problems that share one call share the fixed part of each allowance.
  Work effort(const Allowance& allowance) const {
    return context.share * allowance.fixed + allowance.per_pin * pins();
  }

  void merge(Findings& found) {
    Incumbent::merge(found);
    // The simplex method's prices are exact, so no others replace them.
    if (found.priced && !lp) {
      found.priced->version = priced ? priced->version + 1 : 1;
      priced = std::move(found.priced);
    }
    if (found.lp) lp = std::move(found.lp);
    if (!found.starts.empty()) starts = {std::move(found.starts), starts.version + 1};
    if (!found.near_misses.empty())
      near_misses = {std::move(found.near_misses), near_misses.version + 1};
    if (found.conflicts) conflicts = std::move(found.conflicts);
    if (found.restart) restart = std::move(found.restart);
    walked += found.walked;
  }

 private:
  bool has_room_for_all() const {
    if (!graph().has_minimums() || graph().has_quantities()) return false;
    const Array<std::uint32_t> degree = degrees(graph(), control());
    for (Vertex v = 0; v < degree.size(); ++v) {
      if (graph().capacity(v) < degree[v]) return false;
    }
    return true;
  }

  mutable std::mutex building_;
  mutable std::optional<Incidence> incidence_;
};

}  // namespace hypermatch::detail
