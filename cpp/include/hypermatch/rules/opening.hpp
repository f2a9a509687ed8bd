// A group that has any chosen row has a cost, and only then limits on the number of its rows.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "hypermatch/rules/lowering.hpp"
#include "hypermatch/rules/tally.hpp"
#include "hypermatch/rules/tracking.hpp"

namespace hypermatch::rules {

struct Opening : Common {
  PerGroup cost = 0.0;
  /// How many rows each entry counts for. If this is empty, each counts for one.
  std::vector<Amount> amounts;

  static constexpr bool is_nearly_linear = true;

  void prepare(const detail::RuleCheck& check) const {
    check.each(cost, "cost", "finite", [](double x) { return std::abs(x) <= detail::max_weight; });
    if (!amounts.empty()) check.length(amounts.size(), "amounts");
    double total = 0;
    for (const Amount amount : amounts) {
      check.that(amount > 0 && (total += double(amount)) < 0x1p51,
                 "the amounts must be positive, and add up to less than 2^51");
    }
  }
  Amount amount_of(std::uint32_t entry) const { return amounts.empty() ? 1 : amounts[entry]; }
  bool charges() const {
    return std::any_of(cost.values.begin(), cost.values.end(), [](double x) { return x != 0; });
  }
  template <class Visit>
  void for_each_charge(const Visit& visit) const {
    for (const double value : cost.values) visit(value);
  }
  double most_earned() const {
    double total = 0;
    for (std::size_t group = 0; group < *groups; ++group) total += std::max(-cost[group], 0.0);
    return total;
  }

  void measure(detail::Entries chosen, detail::Tally& tally) const {
    if (chosen.empty()) return;
    tally.charge(cost[tally.group]);
    Amount count = 0;
    for (const std::uint32_t entry : chosen) count += amount_of(entry);
    tally.measure(count, chosen);
  }

  void lower(detail::Entries entries, detail::Lowering& lowering) const {
    const detail::Literal open = lowering.any_row(entries);
    if (lowering.charged_at) lowering.charge(open, cost[lowering.group]);
    detail::LinearSum count;
    for (const std::uint32_t entry : entries) count.add(lowering.row(entry), amount_of(entry));
    lowering.limit(std::move(count), open);
  }

  /// A group that is not open counts as if it had the rows that it would need.
  void track(detail::Entries entries, detail::Tracking& tracking) const {
    if (entries.empty()) return;
    const detail::Signal open = tracking.any_row(entries);
    tracking.charge(open, cost[tracking.group]);
    detail::Tracking::Terms count;
    for (const std::uint32_t entry : entries)
      count.emplace_back(tracking.row(entry), amount_of(entry));
    const detail::Side under = tracking.limits.under;
    tracking.limits.under.limit = detail::infinity;
    tracking.limit(count);
    if (under.limit >= -1) return;
    tracking.limits.under = under;
    tracking.limits.over.limit = detail::infinity;
    count.emplace_back(open, under.allowed());
    tracking.limit(count, -under.allowed());
  }
};

}  // namespace hypermatch::rules
