// Limits the sum of a column over the chosen rows.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "hypermatch/rules/windows.hpp"

namespace hypermatch::rules {

struct Total : Windowed {
  /// These may be negative. Their sizes must add up to less than 2^51 in each group.
  std::vector<Amount> amounts;
  /// A penalty is for so much of the amounts, as for 100 if they are cents.
  double scale = 1;

  static constexpr bool is_signed = true;
  double unit() const { return scale; }

  void prepare(const detail::RuleCheck& check) {
    Windowed::prepare(check);
    check.length(amounts.size(), "amounts");
    check.that(scale >= 1 && scale <= 1e15, "scale must be from 1 to 1e15, not ", scale);
    std::vector<double> sizes(check.groups, 0);
    for (std::size_t i = 0; i < amounts.size(); ++i) {
      const std::uint32_t group = per.empty() ? 0 : per[i];
      check.that((sizes[group] += std::abs(double(amounts[i]))) < 0x1p51, "the amounts of group ",
                 group, " add up to 2^51 or more");
    }
  }

  void measure(detail::Entries chosen, detail::Tally& tally) const {
    measure_sums(chosen, tally, [&](std::uint32_t entry) { return amounts[entry]; });
  }
  void lower(detail::Entries entries, detail::Lowering& lowering) const {
    lower_sums(entries, lowering, [&](std::uint32_t entry) { return amounts[entry]; });
  }
  void track(detail::Entries entries, detail::Tracking& tracking) const {
    track_sums(entries, tracking, [&](std::uint32_t entry) { return amounts[entry]; });
  }
};

}  // namespace hypermatch::rules
