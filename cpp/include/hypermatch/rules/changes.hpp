// Limits the number of rows of an earlier plan that are no longer chosen.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "hypermatch/rules/lowering.hpp"
#include "hypermatch/rules/tally.hpp"
#include "hypermatch/rules/tracking.hpp"

namespace hypermatch::rules {

struct Changes : Common {
  Changes() { most = 0.0; }

  /// For each entry, the row of the earlier plan that it would keep.
  Column previous;

  static constexpr bool is_nearly_linear = true;

  void prepare(const detail::RuleCheck& check) const { check.column(previous, "previous"); }
  const Column* order() const { return &previous; }

  void measure(detail::Entries chosen, detail::Tally& tally) const {
    Column lost;
    detail::for_each_value(tally.entries, previous, [&](std::uint32_t row, detail::Entries some) {
      if (detail::between(chosen, previous, row, row).empty()) lost.push_back(some[0]);
    });
    tally.measure(Amount(lost.size()), detail::entries_of(lost));
  }

  void lower(detail::Entries entries, detail::Lowering& lowering) const {
    std::vector<std::pair<detail::Literal, detail::Literal>> lost;
    for (const auto& kept : lowering.uses(entries, previous))
      lost.emplace_back(!kept.second, detail::always);
    lowering.limit_pairs(lost);
  }

  void track(detail::Entries entries, detail::Tracking& tracking) const {
    const detail::Tracking::Uses kept = tracking.uses(entries, previous);
    detail::Tracking::Terms lost;
    for (const auto& use : kept) lost.emplace_back(use.second, -1);
    tracking.limit(lost, Amount(kept.size()));
  }
};

}  // namespace hypermatch::rules
