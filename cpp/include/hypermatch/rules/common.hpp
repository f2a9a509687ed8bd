// What all rules have: groups of rows, and limits on a number that is measured in each group.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/core/control.hpp"
#include "hypermatch/core/matching.hpp"

namespace hypermatch {
namespace rules {

/// A whole number for each entry of a rule: its group, its label or its step, each counted from 0.
using Column = std::vector<std::uint32_t>;
using Pair = std::pair<std::uint32_t, std::uint32_t>;

/// One number for all groups, or one for each.
struct PerGroup {
  PerGroup(double for_all) : values(1, for_all) {}
  PerGroup(std::vector<double> for_each) : values(std::move(for_each)) {}
  double operator[](std::size_t group) const { return values[values.size() == 1 ? 0 : group]; }

  std::vector<double> values;
};

}  // namespace rules

namespace detail {

/// Positions in a rule's columns.
using Entries = Span<const std::uint32_t>;

/// Refuses columns that do not fit a rule.
struct RuleCheck {
  std::size_t rule;
  std::size_t entries;
  std::size_t groups;

  /// A rule may measure so many windows, or pairs of labels.
  static constexpr double most_measures = 1e7;
  /// Labels and steps lie below this.
  static constexpr std::uint32_t most_labels = 100'000'000;

  template <class... Pieces>
  void that(bool holds, const Pieces&... pieces) const {
    if (!holds) refuse("rule ", rule, ": ", pieces...);
  }
  void length(std::size_t size, const char* name) const {
    that(size == entries, name, " has ", size, " entries for ", entries, " rows");
  }
  /// Returns one more than the greatest value.
  std::uint32_t column(const rules::Column& values, const char* name) const {
    length(values.size(), name);
    if (values.empty()) return 0;
    const std::uint32_t greatest = *std::max_element(values.begin(), values.end());
    that(greatest < most_labels, name, " holds ", greatest, "; the limit is ", most_labels - 1);
    return greatest + 1;
  }
  template <class Holds>
  void each(const rules::PerGroup& given, const char* name, const char* must_be,
            const Holds& holds) const {
    const std::size_t size = given.values.size();
    that(size == 1 || size == groups, name, " has ", size, " entries for ", groups, " groups");
    for (const double value : given.values)
      that(holds(value), name, " must be ", must_be, ", not ", value);
  }
};

}  // namespace detail

namespace rules {

struct Common {
  /// The edge of each entry. An edge may have several. By default, entry e is edge e.
  std::optional<Edges> rows;
  /// The group of each entry. Without it there is one group.
  Column per;
  /// How many groups there are, if that is more than `per` shows.
  std::optional<std::size_t> groups;
  PerGroup least = -detail::infinity;
  PerGroup most = detail::infinity;
  /// The penalty for each unit short or in excess. An infinite one makes that side hard.
  PerGroup under = detail::infinity;
  PerGroup over = detail::infinity;
  bool squared = false;
  int priority = 0;

  // The rest is for the engine. A rule hides those of these members that do not suit it, and adds
  // `measure`, `lower` and `track`; see docs/architecture.md.

  Edge edge_of(std::uint32_t entry) const { return rows ? (*rows)[entry] : entry; }
  /// Checks the rule's own fields, and fills in their defaults.
  void prepare(const detail::RuleCheck& /*check*/) {}
  /// The column by which the entries of a group are sorted.
  const Column* order() const { return nullptr; }
  /// How many numbers are measured in all, if that can be far more than there are entries.
  double measures() const { return 0; }
  /// How much of the measured number is one unit of a penalty.
  double unit() const { return 1; }
  /// Whether the measured number may be below 0.
  static constexpr bool is_signed = false;
  /// Whether it lowers to a problem whose relaxation is tight.
  static constexpr bool is_nearly_linear = false;
  /// Whether groups have a cost apart from their limits, and a bound on what they earn in all.
  bool charges() const { return false; }
  double most_earned() const { return 0; }
  template <class Visit>
  void for_each_charge(const Visit& /*visit*/) const {}
};

/// A rule about the steps from 0 up to `steps`, which by default end with the last that has a row.
struct Sequence : Common {
  Column along;
  std::uint32_t steps = 0;

  void prepare(const detail::RuleCheck& check) {
    steps = std::max(steps, check.column(along, "along"));
    check.that(steps <= detail::RuleCheck::most_labels, "it has too many steps: ", steps);
  }
  const Column* order() const { return &along; }
};

}  // namespace rules

namespace detail {

/// One side of a group's limits. The number is negated for the lower side, so that both are upper.
struct Side {
  double limit;
  double penalty;
  bool squared;
  double unit;

  bool exists() const { return limit < infinity; }
  bool is_hard() const { return penalty == infinity; }
  double units(double number) const { return std::max(number - limit, 0.0) / unit; }
  /// The multiple of the penalty that this number costs.
  double weight(double number) const { return units(number) * (squared ? units(number) : 1); }
  /// The greatest whole number that keeps the limit.
  Amount allowed() const { return Amount(std::floor(std::clamp(limit, -0x1p59, 0x1p59))); }
};

struct GroupLimits {
  template <class Rule>
  GroupLimits(const Rule& rule, std::size_t group)
      : under{-rule.least[group], rule.under[group], rule.squared, rule.unit()},
        over{rule.most[group], rule.over[group], rule.squared, rule.unit()} {
    for (Side* side : {&under, &over}) {
      if (side->penalty == 0) side->limit = infinity;
    }
  }

  Side under;
  Side over;
};

/// Calls `visit(value, entries)` for each stretch of entries with one value in the column.
template <class Visit>
void for_each_value(Entries entries, const rules::Column& column, const Visit& visit) {
  for (const std::uint32_t* first = entries.begin(); first != entries.end();) {
    const std::uint32_t* last = first;
    while (last != entries.end() && column[*last] == column[*first]) ++last;
    visit(column[*first], Entries{first, last});
    first = last;
  }
}

inline Entries entries_of(const rules::Column& entries) {
  return {entries.data(), entries.data() + entries.size()};
}

/// The entries, which are sorted by the column, that have a value from `first` to `last`.
inline Entries between(Entries entries, const rules::Column& column, std::int64_t first,
                       std::int64_t last) {
  const auto end_of = [&](std::int64_t value) {
    return std::partition_point(entries.begin(), entries.end(),
                                [&](std::uint32_t entry) { return column[entry] <= value; });
  };
  return {end_of(first - 1), end_of(std::max(last, first - 1))};
}

}  // namespace detail
}  // namespace hypermatch
