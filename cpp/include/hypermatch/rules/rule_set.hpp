// The list of all rules, and some rules that have been checked and sorted into their groups.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <variant>
#include <vector>

#include "hypermatch/core/bounds.hpp"
#include "hypermatch/core/lists.hpp"
#include "hypermatch/rules/changes.hpp"
#include "hypermatch/rules/count.hpp"
#include "hypermatch/rules/distinct.hpp"
#include "hypermatch/rules/gaps.hpp"
#include "hypermatch/rules/meetings.hpp"
#include "hypermatch/rules/opening.hpp"
#include "hypermatch/rules/order.hpp"
#include "hypermatch/rules/requires.hpp"
#include "hypermatch/rules/runs.hpp"
#include "hypermatch/rules/succession.hpp"
#include "hypermatch/rules/together.hpp"
#include "hypermatch/rules/total.hpp"

namespace hypermatch {

using Rule = std::variant<rules::Count, rules::Total, rules::Distinct, rules::Runs, rules::Gaps,
                          rules::Succession, rules::Order, rules::Opening, rules::Requires,
                          rules::Together, rules::Meetings, rules::Changes>;

/// A label for each edge.
struct TableColumn {
  rules::Column labels;
  /// Whether the labels are the steps that rules run along.
  bool is_ordered = false;
};

namespace detail {

class GroupedRule {
 public:
  /// A rule may have so many entries.
  static constexpr std::size_t most_entries = 100'000'000;

  GroupedRule(Rule given, std::uint32_t number, std::size_t edges)
      : rule(std::move(given)), number_(number) {
    std::visit([&](auto& own) { prepare(own, edges); }, rule);
  }

  Rule rule;

  const rules::Common& common() const {
    return *std::visit([](const auto& own) -> const rules::Common* { return &own; }, rule);
  }
  std::uint32_t num_groups() const { return std::uint32_t(entries_.num_keys()); }
  std::size_t num_entries() const { return entries_.num_values(); }
  Entries group(std::uint32_t g) const { return entries_[g]; }
  /// About how many steps it takes to measure all groups.
  double work() const { return work_; }
  double most_earned() const {
    return std::visit([](const auto& own) { return own.most_earned(); }, rule);
  }
  /// Each total of the rule is a sum of multiples of these costs.
  void add_costs_to(Grain& grain) const {
    std::visit(
        [&](const auto& own) {
          own.for_each_charge(
              [&](double cost) { grain.add(std::abs(cost), std::abs(cost) * work_); });
          for (std::uint32_t g = 0; g < num_groups(); ++g) {
            const GroupLimits limits(own, g);
            for (const Side& side : {limits.under, limits.over}) {
              if (!side.exists() || side.is_hard()) continue;
              const double each = side.penalty / (side.squared ? side.unit * side.unit : side.unit);
              grain.add(side.limit == std::floor(side.limit) ? each : infinity, each);
            }
          }
        },
        rule);
  }
  bool has_hard_limit() const { return has_hard_limit_; }
  /// Whether it adds to the total of its priority.
  bool has_costs() const { return has_costs_; }

  void measure(const std::vector<bool>& is_chosen, Tally::Totals& totals) const {
    rules::Column chosen;
    for (std::uint32_t g = 0; g < num_groups(); ++g) measure(g, is_chosen, chosen, totals);
  }

  /// `chosen` is room for the group's chosen entries.
  void measure(std::uint32_t g, const std::vector<bool>& is_chosen, rules::Column& chosen,
               Tally::Totals& totals) const {
    std::visit(
        [&](const auto& own) {
          chosen.clear();
          for (const std::uint32_t entry : group(g)) {
            if (is_chosen[own.edge_of(entry)]) chosen.push_back(entry);
          }
          Tally tally(number_, g, group(g), GroupLimits(own, g), totals);
          own.measure(entries_of(chosen), tally);
        },
        rule);
  }

 private:
  template <class Own>
  void prepare(Own& own, std::size_t edges) {
    RuleCheck check{number_, own.rows ? own.rows->size() : edges, 0};
    check.that(check.entries <= most_entries, "it has ", check.entries, " rows; the limit is ",
               most_entries);
    for (std::size_t i = 0; own.rows && i < check.entries; ++i)
      check.that((*own.rows)[i] < edges, "edge ", (*own.rows)[i], " does not exist");
    const bool has_one_group = own.per.empty() && (check.entries > 0 || !own.groups);
    check.groups = std::max<std::size_t>(own.groups.value_or(0),
                                         has_one_group ? 1 : check.column(own.per, "per"));
    check.that(check.groups <= most_entries, "it has too many groups: ", check.groups);
    own.groups = check.groups;
    check.each(own.least, "least", "a number", [](double x) { return x < infinity; });
    check.each(own.most, "most", Own::is_signed ? "a number" : "0 or more",
               [](double x) { return Own::is_signed ? x > -infinity : x >= 0; });
    const auto is_penalty = [](double x) { return x == infinity || (x >= 0 && x <= 1e50); };
    check.each(own.under, "under", "from 0 to 1e50, or infinite", is_penalty);
    check.each(own.over, "over", "from 0 to 1e50, or infinite", is_penalty);
    own.prepare(check);
    check.that(own.measures() <= RuleCheck::most_measures, "it has ", own.measures(),
               " numbers to check; the limit is ", RuleCheck::most_measures);
    work_ = double(check.entries + check.groups) + own.measures();
    has_costs_ = own.charges();
    for (std::size_t g = 0; g < check.groups; ++g) {
      check.that(own.least[g] <= own.most[g], "in group ", g, ", least is above most");
      check.that(own.least[g] < 0x1p53 && own.most[g] > -0x1p53, "in group ", g,
                 ", a limit needs more than 53 bits");
      const GroupLimits limits(own, g);
      for (const Side& side : {limits.under, limits.over})
        (side.is_hard() ? has_hard_limit_ : has_costs_) |= side.exists();
    }
    sort_entries(own.per, own.order(), check);
  }

  void sort_entries(const rules::Column& per, const rules::Column* order, const RuleCheck& check) {
    entries_.build(check.groups, [&](const auto& add) {
      for (std::uint32_t i = 0; i < check.entries; ++i) add(per.empty() ? 0 : per[i], i);
    });
    const auto earlier = [&](std::uint32_t a, std::uint32_t b) {
      return (*order)[a] < (*order)[b];
    };
    for (std::size_t g = 0; order != nullptr && g < check.groups; ++g) {
      const Span<std::uint32_t> own = entries_.to_reorder(g);
      if (!std::is_sorted(own.begin(), own.end(), earlier))
        std::stable_sort(own.begin(), own.end(), earlier);
    }
  }

  std::uint32_t number_;
  Lists<std::uint32_t> entries_;
  double work_ = 0;
  bool has_hard_limit_ = false;
  bool has_costs_ = false;
};

}  // namespace detail

/// Rules for the edges of a hypergraph, checked and ready to be used often.
class RuleSet {
 public:
  /// The search takes its moves from `columns`, such as the person, the day and the shift of each
  /// edge. It works without them, but less well.
  RuleSet(const Hypergraph& graph, std::vector<Rule> given, std::vector<TableColumn> columns = {})
      : edges_(graph.num_edges()), columns_(std::move(columns)) {
    for (const TableColumn& column : columns_) {
      const auto is_large = [](std::uint32_t x) { return x >= detail::RuleCheck::most_labels; };
      if (column.labels.size() != edges_ ||
          std::any_of(column.labels.begin(), column.labels.end(), is_large))
        detail::refuse("a column needs a label below ", detail::RuleCheck::most_labels,
                       " for each of the ", edges_, " edges");
    }
    for (Rule& rule : given)
      rules_.emplace_back(std::move(rule), std::uint32_t(rules_.size()), edges_);
  }

  /// What these edges cost under the rules, whether they keep them or not.
  Score score(const Edges& edges) const {
    std::vector<bool> is_chosen(edges_, false);
    for (const Edge e : edges) {
      if (e >= edges_) detail::refuse("edge ", e, " does not exist");
      is_chosen[e] = true;
    }
    Score result;
    for (const detail::GroupedRule& rule : rules_) {
      detail::Tally::Totals totals;
      totals.broken = &result.broken;
      rule.measure(is_chosen, totals);
      result.penalties.push_back(totals.penalty.value());
      result.hard_units += totals.hard_units;
    }
    return result;
  }

  const std::vector<TableColumn>& columns() const { return columns_; }

  /// For the engine.
  const std::vector<detail::GroupedRule>& grouped(const Hypergraph& graph) const {
    if (graph.num_edges() != edges_)
      detail::refuse("the rules are for ", edges_, " edges, not ", graph.num_edges());
    return rules_;
  }

 private:
  std::size_t edges_;
  std::vector<TableColumn> columns_;
  std::vector<detail::GroupedRule> rules_;
};

}  // namespace hypermatch
