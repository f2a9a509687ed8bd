// The entry points for rules. They stand apart so that a change to a rule rebuilds few files.
#pragma once

#include <optional>
#include <vector>

#include "engine.hpp"
#include "hypermatch/plan.hpp"

namespace hypermatch::engine {

RuleSet rule_set(const Hypergraph& graph, std::vector<Rule> rules,
                 std::vector<TableColumn> columns);
Score score(const RuleSet& rules, const Edges& edges);
Result solve_plan(const Hypergraph& graph, const RuleSet& rules, const Options& options,
                  const std::vector<Edges>& other_than, detail::Prover& prover, bool exact);
/// Nothing if a rule is too large.
std::optional<detail::Lowered> lower_hard_rules(const detail::PlanProblem& problem,
                                                Control& control);

}  // namespace hypermatch::engine
