// From a priced core to a matching: edges are fixed step by step, and the input is sieved for what
// still fits.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "hypermatch/solver/sift/priced_core.hpp"

namespace hypermatch::detail {

/// Fixes edges of great reduced cost, in pass after pass, until so few of `count` are lacking that
/// the best of those that still fit can fill the last places. Returns the fixed edges, and those.
inline std::pair<EdgeSample, EdgeSample> dive_by_reduced_costs(PricedCore& core, double count,
                                                               Control& control) {
  // It leaves a dense block of about this size, of which it keeps this many times the usual
  // quotas.
  constexpr double residual_cells = 1e5;
  constexpr std::uint32_t residual_depth = 32;
  const double open =
      std::min(std::pow(residual_cells, 1 / double(core.survey->part_sizes.size())), count / 2);
  const auto wanted = static_cast<std::size_t>(count - open);
  Array<Capacity> room = core.survey->capacities;
  EdgeSample fixed;
  EdgeSample fitting = core.edges;
  for (std::size_t before = none; fixed.num_edges() != before && fixed.num_edges() < wanted;) {
    before = fixed.num_edges();
    Edges taken;
    for (const Edge i : core.by_reduced_cost(fitting, {}, control)) {
      const auto pins = fitting.edge(i);
      if (before + taken.size() == wanted ||
          std::any_of(pins.begin(), pins.end(), [&](Vertex v) { return room[v] == 0; }))
        continue;
      if (std::binary_search(fixed.rows.begin(), fixed.rows.end(), fitting.rows[i])) continue;
      for (const Vertex v : pins) --room[v];
      taken.push_back(i);
    }
    fixed = unite(fixed, select(fitting, std::move(taken)));
    Query query = core.query_at(core.prices);
    const bool last = double(fixed.num_edges()) >= count - 2 * open;
    for (Vertex v = 0; v < room.size(); ++v) {
      if (room[v] == 0) query.prices[v] = infinity;
      query.quotas[v] =
          room[v] == 0 ? 0 : std::min(query.quotas[v], none / 64) * (last ? residual_depth : 1);
    }
    fitting = core.source->pass(query).kept;
  }
  return {std::move(fixed), std::move(fitting)};
}

/// Fixes the edges of greatest fraction, and prices the rest again, until no fractions are left or
/// the time is up. It takes many passes, and each vertex must have room for one edge.
inline EdgeSample dive_by_fractions(PricedCore core, const Context& context) {
  // A step fixes this share of what is open, and every edge that is sure.
  constexpr double step = 0.15;
  constexpr double sure = 0.95;
  constexpr double sweeps = 400;
  core.objective.witness = {};
  EdgeSample fixed;
  std::vector<bool> is_closed(core.query.quotas.size(), false);
  const auto is_open = [&](Edge i) {
    const auto pins = core.edges.edge(i);
    return std::none_of(pins.begin(), pins.end(), [&](Vertex v) { return is_closed[v]; });
  };
  const auto open_edges = [&](double least_fraction) {
    Edges open;
    for (Edge i = 0; i < core.sweeps.fractions.size() && i < core.edges.num_edges(); ++i) {
      if (core.sweeps.fractions[i] >= least_fraction && is_open(i)) open.push_back(i);
    }
    return open;
  };
  const auto fix = [&](double share) {
    const Array<float>& fractions = core.sweeps.fractions;
    Edges open = open_edges(1e-3);
    double total = 0;
    for (const Edge i : open) total += fractions[i];
    if (total < 0.5) return false;
    std::stable_sort(open.begin(), open.end(),
                     [&](Edge a, Edge b) { return fractions[a] > fractions[b]; });
    Edges taken;
    for (const Edge i : open) {
      if (double(taken.size()) >= share * total && fractions[i] < sure) break;
      if (!is_open(i)) continue;
      for (const Vertex v : core.edges.edge(i)) is_closed[v] = true;
      taken.push_back(i);
    }
    fixed = unite(fixed, select(core.edges, std::move(taken)));
    return true;
  };
  until_stopped([&] {
    while (context.time_left() > 0 && fix(step)) {
      core.replace(unite(fixed, select(core.edges, open_edges(0))));
      for (const Edge i : core.edges.positions_of(fixed)) core.sweeps.fractions[i] = 1;
      core.price(sweeps, context);
      Query query = core.query_at(core.prices);
      for (Vertex v = 0; v < is_closed.size(); ++v) {
        if (is_closed[v]) query.prices[v] = infinity;
      }
      core.replace(unite(core.edges, core.source->pass(query).kept));
      core.price(sweeps, context);
    }
  });
  fix(infinity);
  return fixed;
}

}  // namespace hypermatch::detail
