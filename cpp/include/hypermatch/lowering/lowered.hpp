// A 0/1 model as a hypergraph. A constraint is a vertex, and a negative amount is an amount on the
// edge of the variable's complement. The rows and the members keep their numbers.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/core/bounds.hpp"
#include "hypermatch/lowering/gate_constraints.hpp"

namespace hypermatch::detail {

/// Keeps the costs of one priority, with those of the rows if that is 0, at `total` or below. Costs
/// that are no decimal fractions are rounded down, so the constraint may let a little more through.
inline void hold_total(const Hypergraph& graph, ZeroOneModel& model, std::int64_t priority,
                       double total) {
  std::vector<std::pair<Literal, double>> costs;
  for (Edge e = 0; priority == 0 && e < graph.num_edges(); ++e) {
    if (graph.weight(e) != forbidden) costs.emplace_back(Literal::of_row(e), graph.cost(e));
  }
  for (const auto& cost : model.costs()) {
    if (cost.priority == priority) costs.emplace_back(cost.literal, cost.cost);
  }
  double largest = 0;
  for (const auto& cost : costs) largest = std::max(largest, std::abs(cost.second));
  if (largest == 0) return;
  const auto is_whole_at = [&](double scale) {
    double size = 0;
    double error = 0;
    for (const auto& cost : costs) {
      const double scaled = cost.second * scale;
      if (std::abs(scaled - std::rint(scaled)) > 1e-12 * std::abs(scaled)) return false;
      size += std::abs(scaled);
      error += std::abs(scaled - std::rint(scaled));
    }
    return size < 0x1p51 && error < 0.01;
  };
  double scale = 0;
  for (const double power : {1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6}) {
    if (scale == 0 && is_whole_at(power)) scale = power;
  }
  const bool is_whole = scale > 0;
  if (!is_whole) scale = 0x1p20 / largest;
  LinearSum sum;
  for (const auto& [literal, cost] : costs)
    sum.add(literal, Amount(is_whole ? std::rint(cost * scale) : std::floor(cost * scale)));
  const double most = std::clamp(std::floor(total * scale + 0.5), -0x1p59, 0x1p59);
  model.require(std::move(sum), -ZeroOneModel::no_limit, Amount(most), {});
}

class Lowered {
 public:
  /// The weights are minus the costs of this priority.
  Lowered(const Hypergraph& rows, ZeroOneModel model, std::int64_t priority, Meter& meter)
      : model_(std::move(model)), extension_(rows) {
    GateConstraints(rows, model_, meter).add();
    edge_of_.assign(2 * std::size_t{model_.num_variables()}, none);
    for (Edge e = 0; e < rows.num_edges(); ++e) {
      edge_of_[Literal::of_row(e).code] = e;
      if (priority != 0 && rows.weight(e) != forbidden) extension_->weights[e] = 0;
    }
    for (Vertex v = 0; v < rows.num_vertices(); ++v) origins.push_back({Origin::member, v});
    for (const auto& constraint : model_.constraints()) {
      meter.spend(1 + model_.terms(constraint).size());
      add(constraint);
    }
    add_costs(priority == 0 ? Grain(rows, forbidden) : Grain(), priority);
    graph = extension_->build();
    std::vector<bool> fill = fill_of(rows);
    fill.resize(graph.num_vertices(), false);
    graph.set_fill(std::move(fill));
    extension_.reset();
  }

  Hypergraph graph;
  std::vector<Origin> origins;  // by vertex

  /// The edges that stand for a choice of rows.
  Edges lifted(const Edges& rows) const {
    const std::vector<bool> value = model_.values(rows);
    Edges edges;
    for (Variable variable = 0; variable < value.size(); ++variable) {
      const Literal literal = value[variable] ? Literal::of(variable) : !Literal::of(variable);
      if (edge_of_[literal.code] != none) edges.push_back(edge_of_[literal.code]);
    }
    sort_edges(edges, graph.num_edges());
    return edges;
  }

 private:
  Vertex add_vertex(Amount least, Amount most, Origin origin) {
    origins.push_back(origin);
    return extension_->add_vertex(least, most);
  }

  /// Whether the literal's edge would be the second one of its variable.
  bool needs_link(Literal literal) const {
    return edge_of_[literal.code] == none && edge_of_[(!literal).code] != none;
  }

  Edge edge_of(Literal literal) {
    if (edge_of_[literal.code] != none) return edge_of_[literal.code];
    const Edge other = edge_of_[(!literal).code];
    const Edge e = edge_of_[literal.code] = extension_->add_edge(0);
    if (other != none || literal == always) {
      const Vertex link = add_vertex(1, 1, {});
      extension_->add_pin(e, link, 1);
      if (other != none) extension_->add_pin(other, link, 1);
    }
    return e;
  }

  /// The constraint is taken as it is or negated, whichever needs fewer complements.
  void add(const ZeroOneModel::Constraint& constraint) {
    if (constraint.least > constraint.most) {
      add_vertex(1, 1, constraint.origin);
      return;
    }
    const Span<const Term> terms = model_.terms(constraint);
    const auto literal_of = [](const Term& term, bool negate) {
      return (term.amount < 0) == negate ? Literal::of(term.variable) : !Literal::of(term.variable);
    };
    std::ptrdiff_t saving = 0;
    for (const Term& term : terms) {
      saving += needs_link(literal_of(term, false)) ? 1 : 0;
      saving -= needs_link(literal_of(term, true)) ? 1 : 0;
    }
    const Range range(terms);
    const bool negate = saving > 0;
    const Vertex v = negate ? add_vertex(range.high - constraint.most,
                                         range.high - constraint.least, constraint.origin)
                            : add_vertex(constraint.least - range.low, constraint.most - range.low,
                                         constraint.origin);
    for (const Term& term : terms)
      extension_->add_pin(edge_of(literal_of(term, negate)), v, std::abs(term.amount));
  }

  /// A cost can be a constant and a gain for the complement, but only if that rounds nothing.
  void add_costs(Grain grain, std::int64_t priority) {
    for (const auto& cost : model_.costs()) {
      if (cost.priority == priority) grain.add(std::abs(cost.cost), 2 * std::abs(cost.cost));
    }
    const auto charge = [&](Literal literal, double cost) {
      const Edge e = edge_of(literal);
      extension_->weights[e] -= cost;
    };
    for (const auto& [literal, its_priority, cost] : model_.costs()) {
      if (its_priority != priority) continue;
      if (grain.step() > 0 && needs_link(literal)) {
        charge(always, cost);
        charge(!literal, -cost);
      } else {
        charge(literal, cost);
      }
    }
  }

  ZeroOneModel model_;
  std::optional<Extension> extension_;  // only while the graph is built
  std::vector<Edge> edge_of_;           // by literal
};

}  // namespace hypermatch::detail
