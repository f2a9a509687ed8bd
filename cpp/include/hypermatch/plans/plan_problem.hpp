// A problem with rules, and how two plans for it compare.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <set>
#include <utility>
#include <variant>
#include <vector>

#include "hypermatch/rules/rule_set.hpp"
#include "hypermatch/solver/state/goals.hpp"

namespace hypermatch::detail {

/// A total, and the scale of its rounding errors.
struct RoundedTotal {
  double value = 0;
  double magnitude = 0;

  /// Whole numbers, halves and so on are compared exactly.
  bool is_below(const RoundedTotal& other) const {
    const auto is_exact = [](double x) { return std::fmod(x, Grain::finest) == 0; };
    const bool whole = is_exact(value) && is_exact(other.value);
    return value < other.value - (whole ? 0 : 1e-12 * std::max(magnitude, other.magnitude));
  }
};

/// Some rows that keep the members' capacities, and how good they are.
struct Plan {
  Edges edges;  // sorted
  /// The units by which hard rules and minimums are broken.
  double hard_units = infinity;
  std::size_t filled = 0;
  /// For each of the problem's priorities.
  std::vector<RoundedTotal> costs;

  bool is_valid() const { return hard_units == 0; }
  bool is_better_than(const Plan& other) const {
    if (hard_units == infinity) return false;
    const RoundedTotal own{hard_units, hard_units};
    const RoundedTotal theirs{other.hard_units, hard_units};
    if (own.is_below(theirs) || theirs.is_below(own)) return hard_units < other.hard_units;
    if (filled != other.filled) return filled > other.filled;
    return std::lexicographical_compare(costs.begin(), costs.end(), other.costs.begin(),
                                        other.costs.end(), std::mem_fn(&RoundedTotal::is_below));
  }
};

/// These `edges`, and those of `wanted` that the graph has, that are allowed, and that still fit.
inline Edges fitting_edges(const Hypergraph& graph, Edges edges, const Edges& wanted) {
  std::vector<bool> taken = membership(edges, graph.num_edges());
  std::vector<Amount> load = loads(graph, edges);
  for (const Edge e : wanted) {
    if (e >= graph.num_edges() || taken[e] || graph.weight(e) == forbidden) continue;
    bool fits = true;
    graph.for_each_amount(
        e, [&](Vertex v, Amount amount) { fits = fits && load[v] + amount <= graph.most(v); });
    if (!fits) continue;
    graph.for_each_amount(e, [&](Vertex v, Amount amount) { load[v] += amount; });
    taken[e] = true;
    edges.push_back(e);
  }
  sort_edges(edges, graph.num_edges());
  return edges;
}

struct PlanProblem {
  PlanProblem(const Hypergraph& given, const RuleSet& rule_set, Edges included,
              const Edges& exclude)
      : graph(restricted(given, {}, exclude)),
        rules(&rule_set.grouped(given)),
        columns(&rule_set.columns()),
        include(std::move(included)) {
    check_minimums(graph);
    check_fill(graph);
    if (const Vertex v = overused_vertex(graph, include); v != none)
      refuse("include uses vertex ", v, " beyond its capacity");
    for (const Edge e : include) {
      if (graph.weight(e) == forbidden)
        refuse("edge ", e, " is included, but also excluded or forbidden");
    }
    std::set<std::int64_t, std::greater<>> distinct{0};
    for (const GroupedRule& rule : *rules) {
      if (rule.has_costs()) distinct.insert(rule.common().priority);
    }
    priorities.assign(distinct.begin(), distinct.end());
    Grain grain(graph, forbidden);
    for (const GroupedRule& rule : *rules) {
      if (rule.has_costs() && rule.common().priority == 0) rule.add_costs_to(grain);
    }
    step = grain.step();
  }

  /// The excluded edges are forbidden in it.
  Hypergraph graph;
  const std::vector<GroupedRule>* rules;
  const std::vector<TableColumn>* columns;
  Edges include;
  /// Choices of rows that do not count, as they have been given before.
  std::set<Edges> other_than;
  /// From the highest down. The rows' own values count at 0.
  std::vector<std::int64_t> priorities;

  /// Between the possible costs of priority 0, or 0 if there is none.
  double step = 0;

  /// About the steps that it takes to judge a plan.
  double size() const {
    auto total = double(graph.num_edges() + graph.num_pins() + graph.num_vertices());
    for (const GroupedRule& rule : *rules) total += rule.work();
    return total;
  }

  /// Whether every rule is lowered to members without any helper.
  bool has_only_members() const {
    return std::all_of(rules->begin(), rules->end(), [](const GroupedRule& rule) {
      return !rule.has_costs() && (std::holds_alternative<rules::Count>(rule.rule) ||
                                   std::holds_alternative<rules::Total>(rule.rule));
    });
  }

  /// Whether no rule is about sequences, labels or pairs, whose relaxations are weak.
  bool is_nearly_linear() const {
    return std::all_of(rules->begin(), rules->end(), [](const GroupedRule& rule) {
      return std::visit([](const auto& own) { return own.is_nearly_linear; }, rule.rule);
    });
  }

  /// The cost of one priority, if everything that gains could be had.
  double cheap_bound(std::int64_t priority) const {
    double gain = 0;
    for (Edge e = 0; priority == 0 && e < graph.num_edges(); ++e)
      gain += std::max(graph.weight(e), 0.0);
    for (const GroupedRule& rule : *rules)
      gain += rule.common().priority == priority ? rule.most_earned() : 0;
    return 0 - gain * (priority == 0 && step > 0 ? 1 : 1 + 1e-9);
  }

  std::size_t level_of(std::int64_t priority) const {
    return std::size_t(std::find(priorities.begin(), priorities.end(), priority) -
                       priorities.begin());
  }

  /// For each row of an earlier plan that a `Changes` rule names, the best edge that keeps it.
  Edges earlier_rows() const {
    Edges rows;
    for (const GroupedRule& rule : *rules) {
      const auto* changes = std::get_if<rules::Changes>(&rule.rule);
      for (std::uint32_t g = 0; changes != nullptr && g < rule.num_groups(); ++g) {
        for_each_value(rule.group(g), changes->previous, [&](std::uint32_t, Entries some) {
          const auto is_lighter = [&](std::uint32_t a, std::uint32_t b) {
            return graph.weight(changes->edge_of(a)) < graph.weight(changes->edge_of(b));
          };
          rows.push_back(changes->edge_of(*std::max_element(some.begin(), some.end(), is_lighter)));
        });
      }
    }
    return rows;
  }

  Edges fitting(const Edges& wanted) const { return fitting_edges(graph, include, wanted); }

  Plan judge(Edges edges) const {
    Plan plan{std::move(edges), 0, 0, std::vector<RoundedTotal>(priorities.size())};
    const std::vector<Amount> load = loads(graph, plan.edges);
    for (Vertex v = 0; v < load.size(); ++v)
      plan.hard_units += double(std::max<Amount>(graph.least(v) - load[v], 0));
    if (other_than.count(plan.edges) > 0) plan.hard_units = infinity;
    plan.filled = count_filled(graph, plan.edges);
    plan.costs[level_of(0)] = {0 - total_weight(graph, plan.edges),
                               total_magnitude(graph, plan.edges)};
    const std::vector<bool> is_chosen = membership(plan.edges, graph.num_edges());
    for (const GroupedRule& rule : *rules) {
      Tally::Totals totals;
      rule.measure(is_chosen, totals);
      plan.hard_units += totals.hard_units;
      if (!rule.has_costs()) continue;
      RoundedTotal& total = plan.costs[level_of(rule.common().priority)];
      total.value += totals.penalty.value();
      total.magnitude += totals.magnitude;
    }
    return plan;
  }
};

}  // namespace hypermatch::detail
