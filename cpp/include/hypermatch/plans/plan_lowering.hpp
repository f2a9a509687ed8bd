// One objective of a problem with rules, as a problem with rows and members alone.
#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <limits>
#include <optional>
#include <utility>
#include <variant>

#include "hypermatch/lowering/lowered.hpp"
#include "hypermatch/plans/plan_problem.hpp"

namespace hypermatch::detail {

/// To find the closest plan, hard limits and minimums cost 1 a unit, at this priority.
inline constexpr std::int64_t hard_priority = std::numeric_limits<std::int64_t>::max();

class PlanLowering {
 public:
  /// The objective is the total of `priority`. Lower priorities are left out.
  PlanLowering(const PlanProblem& problem, std::int64_t priority, bool softened, Control& control)
      : problem_(&problem),
        priority_(priority),
        softened_(softened),
        control_(&control),
        meter_(control),
        model_(problem.graph.num_edges()) {
    for (const Edge e : problem.include)
      model_.forbid_all_of({!Literal::of_row(e)}, {Origin::included, e});
    for (const Edges& edges : problem.other_than) rule_out(edges);
    for (std::uint32_t r = 0; r < problem.rules->size(); ++r) add((*problem.rules)[r], r);
    if (softened) soften_minimums();
  }

  /// False if a rule was too large, and so was left out. The result is then a relaxation.
  bool is_complete = true;

  /// Higher priorities must stay as good as they are in `plan`.
  void hold(const Plan& plan) {
    if (softened_ && priority_ < hard_priority)
      hold_total(problem_->graph, model_, hard_priority, plan.hard_units);
    for (std::size_t i = 0; problem_->priorities[i] > priority_; ++i)
      hold_total(problem_->graph, model_, problem_->priorities[i], plan.costs[i].value);
  }

  Lowered finish() {
    return {softened_rows_ ? *softened_rows_ : problem_->graph, std::move(model_), priority_,
            meter_};
  }

 private:
  void rule_out(const Edges& edges) {
    Literals same;
    for (Edge e = 0; e < model_.num_rows(); ++e) same.push_back(!Literal::of_row(e));
    for (const Edge e : edges) same[e] = Literal::of_row(e);
    meter_.spend(same.size());
    model_.forbid_all_of(same, {});
  }

  void add(const GroupedRule& rule, std::uint32_t number) {
    const bool counts = rule.has_costs() && rule.common().priority >= priority_;
    if (!counts && !rule.has_hard_limit()) return;
    const ZeroOneModel::Size before = model_.size();
    TermBudget budget{control_->parameters().lowering_terms.of(double(rule.num_entries())),
                      &meter_};
    std::visit(
        [&](const auto& own) {
          try {
            for (std::uint32_t g = 0; g < rule.num_groups(); ++g) {
              Lowering lowering(model_, budget, own, {number, g}, GroupLimits(own, g));
              if (!counts || !own.charges()) lowering.charged_at.reset();
              adjust(lowering.under, counts);
              adjust(lowering.over, counts);
              if (lowering.has_limits() || lowering.charged_at) own.lower(rule.group(g), lowering);
            }
          } catch (const TooLargeToLower&) {
            model_.shrink_to(before);
            if (counts) model_.charge(always, own.priority, -own.most_earned());
            is_complete = false;
          }
        },
        rule.rule);
  }

  void adjust(Lowering::RankedSide& side, bool counts) const {
    if (!side.exists() || (!side.is_hard() && !counts)) {
      side.limit = side.penalty = infinity;
    } else if (side.is_hard() && softened_) {
      side = {{side.limit, 1, false, side.unit}, hard_priority};
    }
  }

  void soften_minimums() {
    const Hypergraph& graph = problem_->graph;
    softened_rows_ = graph;
    softened_rows_->set_fill(std::vector<bool>(graph.num_vertices(), false));
    if (!graph.has_minimums()) return;
    softened_rows_->set_least(amounts_by_vertex(graph, [](Vertex) { return 0; }));
    rules::Total minimums;
    minimums.rows.emplace();
    for (Edge e = 0; e < graph.num_edges(); ++e) {
      graph.for_each_amount(e, [&](Vertex v, Amount amount) {
        if (graph.least(v) == 0) return;
        minimums.rows->push_back(e);
        minimums.per.push_back(v);
        minimums.amounts.push_back(amount);
      });
    }
    minimums.groups = graph.num_vertices();
    minimums.least.values.clear();
    for (Vertex v = 0; v < graph.num_vertices(); ++v)
      minimums.least.values.push_back(double(std::min(graph.least(v), unlimited - 1)));
    const auto number = std::uint32_t(problem_->rules->size());
    add(GroupedRule(std::move(minimums), number, graph.num_edges()), number);
  }

  const PlanProblem* problem_;
  std::int64_t priority_;
  bool softened_;
  Control* control_;
  Meter meter_;
  ZeroOneModel model_;
  std::optional<Hypergraph> softened_rows_;
};

}  // namespace hypermatch::detail
