// If a row of one kind is chosen in a group, a row of another kind must be.
#pragma once

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <vector>

#include "hypermatch/rules/lowering.hpp"
#include "hypermatch/rules/tally.hpp"
#include "hypermatch/rules/tracking.hpp"

namespace hypermatch::rules {

struct Requires : Common {
  Requires() { most = 0.0; }

  /// For each entry, whether it is of the first kind, and whether of the second.
  std::vector<bool> when;
  std::vector<bool> then;

  static constexpr bool is_nearly_linear = true;

  void prepare(const detail::RuleCheck& check) const {
    check.length(when.size(), "when");
    check.length(then.size(), "then");
  }

  void measure(detail::Entries chosen, detail::Tally& tally) const {
    const Column asking = those(chosen, when);
    tally.measure(!asking.empty() && those(chosen, then).empty() ? 1 : 0,
                  detail::entries_of(asking));
  }

  void lower(detail::Entries entries, detail::Lowering& lowering) const {
    const auto any = [&](const std::vector<bool>& kind) {
      return lowering.any_row(detail::entries_of(those(entries, kind)));
    };
    const detail::Literal asked = any(when);
    lowering.limit_pairs({{asked, !any(then)}});
  }

  void track(detail::Entries entries, detail::Tracking& tracking) const {
    const auto any = [&](const std::vector<bool>& kind) {
      return tracking.any_row(detail::entries_of(those(entries, kind)));
    };
    const detail::Signal answered = any(then);
    tracking.limit({{tracking.cell({{answered, -1}, {any(when), 1}}), 1}});
  }

 private:
  static Column those(detail::Entries entries, const std::vector<bool>& kind) {
    Column found;
    std::copy_if(entries.begin(), entries.end(), std::back_inserter(found),
                 [&](std::uint32_t entry) { return kind[entry]; });
    return found;
  }
};

}  // namespace hypermatch::rules
