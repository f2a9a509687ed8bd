// Compiles the rules, and the solver for problems that have them.
#include "rules.hpp"

namespace hypermatch::engine {

RuleSet rule_set(const Hypergraph& graph, std::vector<Rule> rules,
                 std::vector<TableColumn> columns) {
  return {graph, std::move(rules), std::move(columns)};
}

Score score(const RuleSet& rules, const Edges& edges) { return rules.score(edges); }

Result solve_plan(const Hypergraph& graph, const RuleSet& rules, const Options& options,
                  const std::vector<Edges>& other_than, detail::Prover& prover, bool exact) {
  return detail::PlanRun(graph, rules, options, other_than, &prover, exact).solve();
}

std::optional<detail::Lowered> lower_hard_rules(const detail::PlanProblem& problem,
                                                Control& control) {
  detail::PlanLowering lowering(problem, detail::hard_priority, false, control);
  return lowering.is_complete ? std::optional(lowering.finish()) : std::nullopt;
}

}  // namespace hypermatch::engine
