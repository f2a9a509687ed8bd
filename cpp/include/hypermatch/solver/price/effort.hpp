// When a search leads with prices, and how it shares its work.
#pragma once

#include <cstddef>

#include "hypermatch/core/hypergraph.hpp"

namespace hypermatch::detail {

/// Work is counted in steps of about two nanoseconds, so that a fixed effort is reproducible.
struct PricedEffort {
  static constexpr double steps_per_second = 5e8;
  /// The relaxation is solved to this share, if that takes no more than these steps.
  static constexpr double tolerance = 1e-4;
  static constexpr double brief_tolerance = 5e-4;
  /// The prices settle long before the fractions, and a fixed effort needs no more.
  static constexpr double settled_gap = 4e-3;
  static constexpr double settled_fall = 6e-4;
  static constexpr double relaxation_steps = 2e9;
  static constexpr double relaxation_steps_per_pin = 1500;
  static constexpr double relaxation_share_of_time = 0.4;
  /// The search of a call without a time limit: about half a second, and more on large input.
  static constexpr double steps = 4e8;
  static constexpr double steps_per_pin = 500;
  /// Giving up without meeting the minimums is so much worse that it gets this many times more.
  static constexpr double patience = 12;
  /// A matching is poor if its edges lose this many typical losses each.
  static constexpr double poor_loss = 100;
  /// Turns grow with the run, so that every way is tried early and none is cut short late.
  static constexpr double first_turn = 1e6;
  static constexpr double first_turn_per_pin = 10;
  static constexpr double turn_share_of_spent = 0.15;
  /// As many on any number of threads.
  static constexpr std::size_t chains = 2;
  /// A gain multiplies a way's share by about this, which fades over the next few turns.
  static constexpr double reward = 3;
  static constexpr double fading = 0.6;
  /// Easy problems end in the tree, so it has most of the opening.
  static constexpr double opening_steps = 6e7;
  static constexpr double opening_share = 4;
  /// The tree's share grows to this as its bound nears the best matching, when a proof is near.
  static constexpr double finishing_share = 8;
  /// A proof that is this far on is worth this many times the fixed effort.
  static constexpr double nearly_proven = 0.5;
  static constexpr double finishing_effort = 4;
  /// Cuts are tried again once the gap has shrunk to this share.
  static constexpr double gap_for_new_cuts = 0.6;
  /// The slowest of the first runs of pushing are not worth waiting for.
  static constexpr double first_runs = 0.75;
  /// Of pushing, while the regions still gain.
  static constexpr double minor_share = 0.3;
};

/// Where weights differ and vertices have many edges to choose from, an edge's surplus is a small
/// part of its weight, which the beliefs and the walks cannot see. With few vertices, branching
/// mostly ends before the walks would.
inline bool leads_with_prices(const Hypergraph& graph) {
  constexpr std::size_t least_density = 6;
  constexpr std::size_t few_vertices = 128;
  constexpr std::size_t least_density_of_few = 2;
  const bool few = graph.num_vertices() <= few_vertices && graph.num_edges() > 64;
  return graph.has_minimums() ||
         (graph.has_weights() &&
          graph.num_edges() >= (few ? least_density_of_few : least_density) * graph.num_vertices());
}

}  // namespace hypermatch::detail
