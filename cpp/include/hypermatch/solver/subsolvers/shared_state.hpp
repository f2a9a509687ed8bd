// The board: all that the ways of a search know of the problem and of each other.
#pragma once

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/solver/improve/improver.hpp"
#include "hypermatch/solver/price/core.hpp"
#include "hypermatch/solver/price/linear_program.hpp"
#include "hypermatch/solver/state/priced.hpp"

namespace hypermatch::detail {

inline bool has_room_for_all(const Hypergraph& graph, Control& control) {
  if (!graph.has_minimums() || graph.has_quantities()) return false;
  const Array<std::uint32_t> degree = degrees(graph, control);
  for (Vertex v = 0; v < degree.size(); ++v) {
    if (graph.capacity(v) < degree[v]) return false;
  }
  return true;
}

/// The incumbent's best matching and bounds, and what ways have left there for others.
class SharedState : public Incumbent {
 public:
  SharedState(const Hypergraph& problem, Answer start, bool split, const Context& given,
              Report report)
      : Incumbent(problem, std::move(start), split, *given.control, std::move(report)),
        context(given),
        is_roomy(has_room_for_all(problem, control())),
        walks(problem, *this, context) {}
  SharedState(const SharedState&) = delete;
  SharedState(SharedState&&) = delete;
  SharedState& operator=(const SharedState&) = delete;
  SharedState& operator=(SharedState&&) = delete;
  ~SharedState() = default;

  const Context context;
  /// Whether there are minimums, and no capacity can bind.
  const bool is_roomy;
  /// Holds the incidence and the conflict graph, which are built when first needed.
  Improver walks;
  /// The latest prices, with the reduced costs and the fractions that go with them.
  std::optional<Priced> priced;
  /// The relaxation at its optimum.
  std::optional<LinearProgram> lp;
  /// Good matchings other than the best, from which a search may start afresh.
  std::vector<Edges> starts;
  /// Choices of edges that break only a few limits.
  std::vector<Edges> near_misses;
  /// A smaller or tighter problem with the same optimum, to which the loop then moves on.
  std::optional<Reduced> restart;
  /// Whether the prover is at work on this problem, and whether it has ended without a proof.
  bool proving = false;
  bool unprovable = false;

  double pins() const { return double(graph().num_pins()); }
  const Incidence& incidence() { return walks.incidence(); }
  Random& random() { return walks.random(); }
  bool is_packing() const { return !graph().has_minimums(); }
  /// Otherwise all edges look alike to a method that follows their reduced cost.
  bool has_differences() const {
    return graph().has_weights() || graph().has_minimums() || graph().has_quantities();
  }

  /// A walk counts no smaller gain.
  double least_gain() const { return grain.step() > 0 ? grain.step() : 1e-7 * unit(); }

  /// The gap for each chosen edge, in typical edges. A constant on all edges of a covered vertex
  /// changes nothing, so where there can be one, an edge counts for no more than its mean loss.
  double width() const {
    const bool shiftable = priced && !is_packing() && !is_roomy && mean_loss_ > 0;
    const double edge = shiftable ? std::min(unit(), mean_loss_) : unit();
    return gap() / (edge * double(best().edges.size() + 1));
  }

  /// The gap for each chosen edge, in typical reduced costs. It is infinite until both are known.
  double looseness() const {
    return priced && has_matching() ? gap() / (priced->unit * double(best().edges.size() + 1))
                                    : infinity;
  }

  /// Between -1 and 1, and rising with the edge's reduced cost.
  float appeal(Edge e) const {
    const double reduced_cost = priced ? priced->reduced_cost[e] / priced->unit : 0;
    return std::isinf(reduced_cost) ? -1 : float(reduced_cost / (std::abs(reduced_cost) + 4));
  }

  /// How many walks run side by side. Without a clock, as many on any number of threads.
  std::size_t chains() const { return context.open_ended() ? std::size_t(control().threads()) : 2; }
  /// An amount of work that grows with the input. Problems that share one call share its fixed
  /// part.
  double effort(double fixed, double per_pin) const {
    return context.share * fixed + per_pin * pins();
  }

  void post_prices(const Array<double>& prices, Array<float> fractions) {
    if (!priced) priced.emplace(Priced{&graph(), {}, {}, 1, incidence()});
    priced->prices = prices;
    priced->reduced_cost = reduced_costs(graph(), prices.data(), control());
    priced->unit = typical_reduced_cost(graph(), priced->reduced_cost, fractions);
    priced->signatures.clear();
    priced->fractions = std::move(fractions);
    ++priced->version;
    mean_loss_ = 0;
    for (const double left : priced->reduced_cost)
      mean_loss_ -= std::isinf(left) ? 0 : std::min(left, 0.0);
    mean_loss_ /= double(graph().num_edges());
  }

 private:
  double mean_loss_ = 0;
};

}  // namespace hypermatch::detail
