// Rules through the public interface, and each lowering against the rule's own measure.
#include "hypermatch/hypermatch.hpp"
#include "support.hpp"

namespace hypermatch::detail {
namespace {

/// Two people on four days, in that order.
Hypergraph days_of_two() {
  Hypergraph graph = Hypergraph::from_csr(Array<Offset>(9, 0), {}, 0);
  graph.set_costs({1, 1, 1, 1, 3, 2, 4, 3});
  return graph;
}

rules::Column person_of_row() { return {0, 0, 0, 0, 1, 1, 1, 1}; }
rules::Column day_of_row() { return {0, 1, 2, 3, 0, 1, 2, 3}; }

std::vector<Rule> one_of_each_rule() {
  const auto sequence = [](auto rule) {
    rule.per = person_of_row();
    rule.along = day_of_row();
    return rule;
  };
  const rules::Column labels{0, 1, 0, 2, 1, 1, 2, 0};
  auto count = sequence(rules::Count());
  count.window = 2;
  rules::Total total;
  total.amounts = {300, -20, 7, 0, 100, 1, -5, 9};
  rules::Distinct distinct;
  distinct.labels = labels;
  auto longest = sequence(rules::Gaps());
  longest.longest = true;
  auto succession = sequence(rules::Succession());
  succession.labels = labels;
  succession.forbid = {{0, 1}, {1, 2}, {1, 1}};
  auto order = sequence(rules::Order());
  order.labels = labels;
  order.pairs = {{0, 1}, {2, 0}};
  rules::Opening opening;
  opening.per = person_of_row();
  opening.cost = std::vector<double>{2, -1};
  rules::Requires needs;
  needs.when = {true, true, false, false, false, false, false, false};
  needs.then = {false, false, true, true, false, false, false, false};
  rules::Together together;
  together.per = day_of_row();
  together.labels = labels;
  together.costs = {{{1, 0}, 3}, {{0, 2}, -2}};
  together.forbid = {{0, 2}};
  rules::Meetings meetings;
  meetings.labels = labels;
  meetings.places = day_of_row();
  rules::Changes changes;
  changes.rows = {0, 1, 5};
  changes.previous = {0, 0, 1};
  return {count,
          total,
          distinct,
          sequence(rules::Runs()),
          sequence(rules::Gaps()),
          longest,
          succession,
          order,
          opening,
          needs,
          together,
          meetings,
          changes};
}

void limit(Rule& rule, double least, double penalty) {
  std::visit(
      [&](rules::Common& own) {
        own.least = least;
        own.most = 2.0;
        own.under = own.over = penalty;
        own.squared = true;
      },
      rule);
}

}  // namespace

TEST(rules_through_the_public_interface) {
  const Hypergraph graph = days_of_two();
  rules::Count staffed;
  staffed.per = day_of_row();
  staffed.least = staffed.most = 1.0;
  rules::Runs runs;
  runs.per = person_of_row();
  runs.along = day_of_row();
  runs.most = 2.0;
  runs.over = 10.0;
  const RuleSet rules(graph, {staffed, runs});
  const Result plan = solve(graph, rules);
  CHECK(plan.is_optimal && plan.value == 5 && plan.edges == Edges({0, 2, 3, 5}));
  const Score score = rules.score({0, 1, 2});
  CHECK(score.hard_units == 1 && score.penalties[1] == 10 && score.broken[0].group == 3);
  staffed.least = 2.0;
  CHECK(throws<InputError>([&] { const RuleSet wrong(graph, {staffed}); }));
  staffed.least = staffed.most = 3.0;
  CHECK(throws<Uncovered>([&] { solve(graph, RuleSet(graph, {staffed})); }));
}

TEST(every_flip_keeps_the_tracked_costs_right) {
  const Hypergraph graph = days_of_two();
  Control control(1);
  Random random(1);
  for (const double penalty : {3.0, infinity}) {
    std::vector<Rule> all = one_of_each_rule();
    for (Rule& rule : all) limit(rule, 2, penalty);
    const RuleSet rules(graph, all);
    const PlanProblem problem(graph, rules, {}, {});
    const SearchProblem search(problem, control);
    Walker walker(search, random);
    for (int move = 0; move < 2000; ++move) {
      for (std::uint32_t flips = random.below(4); flips-- > 0;) walker.state.flip(random.below(8));
      random.below(2) == 0 ? walker.keep() : walker.state.undo();
      const Plan plan = problem.judge(problem.fitting(walker.chosen()));
      CHECK(walker.state.cost == plan.costs[0].value && walker.state.hard_units == plan.hard_units);
    }
  }
}

TEST(every_choice_costs_the_same_when_lowered) {
  const Hypergraph graph = days_of_two();
  Control control(1);
  for (Rule rule : one_of_each_rule()) {
    for (const double penalty : {3.0, infinity}) {
      limit(rule, 1.5, penalty);
      const RuleSet rules(graph, {rule});
      const PlanProblem problem(graph, rules, {}, {});
      const Lowered lowered = PlanLowering(problem, 0, false, control).finish();
      for (unsigned choice = 0; choice < 256; ++choice) {
        Edges rows;
        for (Edge e = 0; e < 8; ++e) {
          if ((choice >> e & 1U) != 0) rows.push_back(e);
        }
        const Plan plan = problem.judge(rows);
        const Edges edges = lowered.lifted(rows);
        CHECK(is_feasible(lowered.graph, edges) == plan.is_valid());
        CHECK(total_weight(lowered.graph, edges) == -plan.costs[0].value);
      }
    }
  }
}

}  // namespace hypermatch::detail
