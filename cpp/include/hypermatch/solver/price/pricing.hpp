// Lowers the bound of a search for as long as that closes a fair share of the gap.
#pragma once

#include <algorithm>
#include <utility>

#include "hypermatch/solver/price/primal_dual.hpp"
#include "hypermatch/solver/state/context.hpp"
#include "hypermatch/solver/state/incumbent.hpp"

namespace hypermatch::detail {

struct PricingEffort {
  /// The sweeps may read this many pins in all, which takes a few tenths of a second.
  static constexpr double pin_visits = 1e8;
  /// The prices of fewer sweeps are mostly noise.
  static constexpr int least_sweeps = 30;
  /// With weights, the prices have much further to go from where they start.
  static constexpr int weighted_sweeps = 150;
  /// Single precision gains nothing from more; inside a larger search, rough prices do.
  static constexpr double most_sweeps = 1500;
  static constexpr double most_light_sweeps = 80;
  /// Restarts begin this close together, and then grow apart by half.
  static constexpr int first_restart = 12;
  /// A round that closes less of the gap, or of the bound, is the last.
  static constexpr double least_share_of_gap = 0.08;
  static constexpr double least_share_of_bound = 1e-7;
  /// The rest of the time is for improving the matching.
  static constexpr double share_of_time = 0.5;
};

struct Pricing {
  Array<float> fractions;  // of the relaxation
  int sweeps = 0;
};

/// Gives the incumbent its certificate.
inline Pricing price(const Hypergraph& graph, Incumbent& incumbent, const Context& context) {
  using Limit = PricingEffort;
  Control& control = *context.control;
  const double deadline = control.elapsed() + Limit::share_of_time * context.time_left();
  const double most =
      context.effort == Effort::light
          ? Limit::most_light_sweeps
          : std::clamp<double>(Limit::pin_visits / double(graph.num_pins() + 1),
                               graph.has_weights() ? Limit::weighted_sweeps : Limit::least_sweeps,
                               Limit::most_sweeps);
  int total = 0;
  PrimalDual relaxation(graph, control);
  if (graph.has_weights()) relaxation.expect_long_way();
  double before = infinity;
  for (int sweeps = Limit::first_restart, done = 0; done < most && incumbent.open();
       done += sweeps, sweeps += sweeps / 2) {
    relaxation.run(sweeps);
    total += sweeps;
    // A certificate is partly serial, so a run that has only its least sweeps takes just one.
    if (most == Limit::least_sweeps && done + sweeps < most && deadline == infinity) continue;
    incumbent.offer(certify(graph, relaxation.prices(), incumbent.components, control));
    const double bound = incumbent.certificate().total();
    const double gap = bound - incumbent.best().weight - incumbent.grain.step();
    const double progress = std::exchange(before, bound) - bound;
    const bool stalled = progress < Limit::least_share_of_gap * gap ||
                         progress < Limit::least_share_of_bound * bound;
    if ((done >= Limit::least_sweeps && stalled) || control.elapsed() > deadline) break;
  }
  return {relaxation.fractions(), total};
}

}  // namespace hypermatch::detail
