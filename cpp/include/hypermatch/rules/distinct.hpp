// Limits the number of different labels among the chosen rows.
#pragma once

#include <cstdint>
#include <utility>

#include "hypermatch/rules/lowering.hpp"
#include "hypermatch/rules/tally.hpp"
#include "hypermatch/rules/tracking.hpp"

namespace hypermatch::rules {

struct Distinct : Common {
  Column labels;

  void prepare(const detail::RuleCheck& check) const { check.column(labels, "labels"); }
  const Column* order() const { return &labels; }

  void measure(detail::Entries chosen, detail::Tally& tally) const {
    Amount count = 0;
    detail::for_each_value(chosen, labels, [&](std::uint32_t, detail::Entries) { ++count; });
    tally.measure(count, chosen);
  }

  void lower(detail::Entries entries, detail::Lowering& lowering) const {
    detail::LinearSum count;
    for (const auto& use : lowering.uses(entries, labels)) count.add(use.second);
    lowering.limit(std::move(count));
  }

  void track(detail::Entries entries, detail::Tracking& tracking) const {
    detail::Tracking::Terms count;
    for (const auto& use : tracking.uses(entries, labels)) count.emplace_back(use.second, 1);
    tracking.limit(count);
  }
};

}  // namespace hypermatch::rules
