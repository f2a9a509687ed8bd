// A problem with rules as the search on its rows sees it: one cost to make least, and hard
// counters.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <variant>
#include <vector>

#include "hypermatch/core/lists.hpp"
#include "hypermatch/moves/row_grid.hpp"
#include "hypermatch/plans/plan_problem.hpp"

namespace hypermatch::detail {

using RowLists = Lists<Edge>;

class SearchProblem {
 public:
  SearchProblem(const PlanProblem& given, Control& control)
      : problem(&given),
        model(given.graph.num_edges()),
        grid(*given.columns, given.graph.num_edges()),
        is_fixed(membership(given.include, given.graph.num_edges())) {
    const Hypergraph& graph = given.graph;
    Meter meter(control);
    const std::vector<double> scales = scales_of_priorities();
    const double cost_scale = scales[given.level_of(0)];
    for (Edge e = 0; e < graph.num_edges(); ++e) {
      if (graph.weight(e) == forbidden) is_fixed[e] = true;
      if (!is_fixed[e]) open.push_back(e);
      if (graph.weight(e) == forbidden) continue;
      model.costs[e] = cost_scale * graph.cost(e) - scales.back() * double(filled_by(graph, e));
    }
    track_members();
    for (std::uint32_t r = 0; r < given.rules->size(); ++r) {
      const GroupedRule& rule = (*given.rules)[r];
      Tracking::Shared shared{
          r, rule.has_costs() ? scales[given.level_of(rule.common().priority)] : 1};
      std::visit(
          [&](const auto& own) {
            for (std::uint32_t g = 0; g < rule.num_groups(); ++g) {
              Tracking tracking(model, shared, own, g, GroupLimits(own, g));
              meter.spend(1 + rule.group(g).size());
              if (tracking.has_limits() || own.charges()) own.track(rule.group(g), tracking);
              if (model.num_pins() + model.hard.size() + model.soft.size() > most_pins)
                throw Stopped();
            }
          },
          rule.rule);
    }
    model.finish();
    greatest_cost = model.greatest_cost();
    rows_of_counter.build(model.hard.size(), [&](const auto& add) {
      for (const Edge row : open) {
        for (const TrackedPin pin : model.hard_pins(row)) add(pin.index(), row);
      }
    });
    pair_of_row.resize(model.pair_costs.empty() ? 0 : model.rows);
    for (Edge row = 0; row < pair_of_row.size(); ++row) {
      model.for_each_pin(row, PinKind::pair_costs, [&](TrackedPin pin) {
        pair_of_row[row] = {pin.index(), std::uint32_t(pin.value)};
      });
    }
  }

  /// A label in a group of pair costs.
  struct PairPlace {
    std::uint32_t group = none;
    std::uint32_t label = 0;
  };

  const PlanProblem* problem;
  TrackedModel model;
  RowGrid grid;
  double greatest_cost = 1;
  /// Included and forbidden rows, and all others.
  std::vector<bool> is_fixed;
  Edges open;
  /// The open rows that move each hard counter themselves.
  RowLists rows_of_counter;
  /// The last that each row moves. It is empty if there are no pair costs.
  std::vector<PairPlace> pair_of_row;

  /// Whether the search's cost is the cost of priority 0, and nothing else counts.
  bool has_one_objective() const {
    return problem->priorities.size() == 1 && !problem->graph.has_fill();
  }

 private:
  static constexpr std::size_t most_pins = std::size_t{1} << (TrackedPin::index_bits - 1);

  /// Each priority's least cost outweighs several of the greatest below it. The last entry is for
  /// the fill. That only guides the search, since each plan that it finds is judged exactly.
  std::vector<double> scales_of_priorities() const {
    const std::size_t count = problem->priorities.size();
    std::vector<double> least(count, infinity);
    std::vector<double> greatest(count, 0);
    const auto note = [&](std::int64_t priority, double cost) {
      const std::size_t i = problem->level_of(priority);
      if (cost == 0 || std::isinf(cost)) return;
      least[i] = std::min(least[i], std::abs(cost));
      greatest[i] = std::max(greatest[i], std::abs(cost));
    };
    for (Edge e = 0; e < model.rows; ++e) note(0, problem->graph.weight(e));
    for (const GroupedRule& rule : *problem->rules) {
      if (!rule.has_costs()) continue;
      const auto note_own = [&](double cost) { note(rule.common().priority, cost); };
      std::visit([&](const auto& own) { own.for_each_charge(note_own); }, rule.rule);
      for (const double penalty : rule.common().under.values) note_own(penalty);
      for (const double penalty : rule.common().over.values) note_own(penalty);
    }
    constexpr double lead = 10;
    std::vector<double> scales(count + 1, 1);
    double below = 0;
    for (std::size_t i = count; i-- > 0;) {
      if (below > 0 && greatest[i] > 0) scales[i] = lead * below / least[i];
      below = std::max(below, scales[i] * greatest[i]);
    }
    scales.back() = below > 0 ? lead * below : 1;
    return scales;
  }

  void track_members() {
    const Hypergraph& graph = problem->graph;
    std::vector<Tracking::Terms> terms(graph.num_vertices());
    for (Edge e = 0; e < graph.num_edges(); ++e)
      graph.for_each_amount(e, [&](Vertex v, Amount amount) { terms[v].emplace_back(e, amount); });
    rules::Common member;
    Tracking::Shared shared{none, 1};
    for (Vertex v = 0; v < terms.size(); ++v) {
      member.least.values[0] = double(graph.least(v));
      member.most.values[0] = double(graph.most(v));
      Tracking(model, shared, member, 0, GroupLimits(member, 0)).limit(terms[v]);
    }
  }
};

}  // namespace hypermatch::detail
