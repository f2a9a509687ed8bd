// Rough prices for a problem without minimums, and the matching that their fractions round to.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>

#include "hypermatch/solver/construct/rounding.hpp"
#include "hypermatch/solver/price/relaxation.hpp"
#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

class QuickPricesSubsolver : public Subsolver {
 public:
  /// These sweeps read all edges. With weights and very many edges, those on a core are quicker.
  std::optional<Request> request(const Snapshot& state) const override {
    const bool is_dense = state.graph().has_weights() && RelaxationRule::is_dense(state.graph());
    if (!state.is_packing() || state.lp || done_ || (is_dense && !state.is_light()))
      return std::nullopt;
    return Request::once();
  }

  void run(const Snapshot& state, const Task& task, Findings& found) override {
    const Hypergraph& graph = state.graph();
    done_ = true;
    Sweeps sweeps;
    found.count_chain((price(state, sweeps, found) + 50) * state.pins());
    const bool plain = !graph.has_weights() && !graph.has_capacities();
    if (found.open() && (!plain || state.pins() < state.parameters().rounding_most_pins))
      found.offer(rounded(state, sweeps.fractions, task.seed));
    if (found.open() && graph.has_weights() && !state.is_light())
      found.priced.emplace(graph, state.incidence(), found.certificate().prices(),
                           std::move(sweeps.fractions), state.control());
  }

 private:
  /// Lowers the bound for as long as that closes a fair share of the gap. Returns the sweeps made.
  static int price(const Snapshot& state, Sweeps& sweeps, Findings& found) {
    const Parameters& p = state.parameters();
    const Hypergraph& graph = state.graph();
    const double deadline = state.context.within(p.quick_prices_time).until;
    const double least = p.quick_prices_least_sweeps;
    const double most =
        state.is_light() ? p.light_sweeps
                         : std::max(std::min(p.quick_prices_visits / (state.pins() + 1),
                                             p.quick_prices_most_sweeps),
                                    graph.has_weights() ? p.quick_prices_weighted_sweeps : least);
    double before = infinity;
    int earlier = 0;
    sweeps.is_far = graph.has_weights();
    return sweeps.run(
        graph, {12, 1.5, most}, state.control(), [&](const PrimalDual& method, int done) {
          const bool is_warm = std::exchange(earlier, done) >= least;
          // A certificate is partly serial, so a run that has only its least sweeps takes just one.
          if (most == least && done < most && deadline == infinity) return true;
          found.offer(certify(graph, method.prices(), found.components, state.control()));
          const double bound = found.certificate().total();
          const double fall = std::exchange(before, bound) - bound;
          const bool stalled =
              fall < std::max(p.quick_prices_least_gain *
                                  (bound - found.best().weight - found.grain.step()),
                              1e-7 * bound);
          return !(is_warm && stalled) && found.open() && state.control().elapsed() <= deadline;
        });
  }

  /// Fixes the edges that the relaxation is sure of. The rest gets a light search if it is much
  /// smaller than the whole, and is otherwise taken in the order of the fractions.
  static Edges rounded(const Snapshot& state, const Array<float>& fractions, std::uint64_t seed) {
    constexpr float sure =
        0.8F;  // no two such edges can share a vertex of capacity 1, even roughly
    const Hypergraph& graph = state.graph();
    Control& control = state.control();
    const Array<Edge> order = order_by_fraction(fractions, control);
    Matching matching = sure_edges(graph, order, fractions, sure);
    const auto most =
        std::min(graph.num_edges() / 2, std::size_t(state.parameters().rounding_most_edges));
    Edges fitting;
    Meter meter(control);
    for (Edge e = 0; e < graph.num_edges() && fitting.size() <= most; ++e, meter.spend()) {
      if (matching.fits(e)) fitting.push_back(e);
    }
    if (fitting.size() <= most) {
      const Subproblem rest = extract(
          graph, std::move(fitting), [&](Vertex v) { return Limits{0, matching.room(v)}; },
          control);
      const Context light = state.context.nested(Effort::light, seed);
      matching.offer_all(rest.original(light.solve(rest.graph, {}, light, ignore).edges));
    }
    matching.offer_all(order);
    matching.complete(control);
    return matching.release();
  }

  bool done_ = false;
};

}  // namespace hypermatch::detail
