// Limits the length of each idle stretch between two chosen rows, or of the longest idle stretch.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "hypermatch/rules/stretches.hpp"

namespace hypermatch::rules {

struct Gaps : Sequence {
  /// Whether only the longest idle stretch counts, those at the ends included.
  bool longest = false;

  void measure(detail::Entries chosen, detail::Tally& tally) const {
    std::uint32_t start = 0;
    std::uint32_t greatest = 0;
    const auto idle_until = [&](std::uint32_t end) { greatest = std::max(greatest, end - start); };
    detail::for_each_run(
        chosen, along, [&](std::uint32_t first, std::uint32_t last, detail::Entries run) {
          idle_until(first);
          if (!longest && start > 0)
            tally.measure(first - start, {run.begin() - 1, run.begin() + 1}, {start, first - 1});
          start = last + 1;
        });
    idle_until(steps);
    if (longest) tally.measure(greatest, chosen);
  }

  void lower(detail::Entries entries, detail::Lowering& lowering) const {
    const detail::Literals idle = detail::negated(detail::busy_steps(*this, entries, lowering));
    if (longest) {
      lower_longest(idle, lowering);
      return;
    }
    detail::limit_short_stretches(idle, true, lowering);
    if (!lowering.over.exists()) return;
    // Whether any step before, and any after, each one is busy.
    detail::Literals before(steps, detail::never);
    detail::Literals after(steps, detail::never);
    for (std::size_t i = 1; i < steps; ++i) {
      before[i] = lowering.any_of({before[i - 1], !idle[i - 1]});
      after[steps - 1 - i] = lowering.any_of({after[steps - i], !idle[steps - i]});
    }
    detail::limit_long_stretches(idle, lowering, [&](std::size_t first, std::size_t last) {
      return detail::Literals{before[first], after[last]};
    });
  }

  void track(detail::Entries entries, detail::Tracking& tracking) const {
    if (longest) tracking.remeasure(entries);
    if (!longest) detail::track_stretches(*this, entries, true, true, tracking);
  }

 private:
  /// The longest stretch has a length of n or more if some window of n steps is idle.
  void lower_longest(const detail::Literals& idle, detail::Lowering& lowering) const {
    const auto reaches = [&](Amount length) {
      detail::Literals windows;
      for (auto first = idle.begin(); length <= idle.end() - first; ++first)
        windows.push_back(lowering.all_of({first, first + length}));
      return lowering.any_of(windows);
    };
    const auto& under = lowering.under;
    const Amount needed = std::min<Amount>(-under.allowed(), steps);
    lowering.breach({}, under, under.weight(-double(steps)));
    for (Amount n = needed; n > 0 && (n == needed || !under.is_hard()); --n)
      lowering.breach({!reaches(n)}, under, under.weight(double(1 - n)) - under.weight(double(-n)));
    const auto& over = lowering.over;
    for (Amount n = over.allowed() + 1; n <= steps; ++n) {
      lowering.breach({reaches(n)}, over, over.weight(double(n)) - over.weight(double(n - 1)));
      if (over.is_hard()) break;
    }
  }
};

}  // namespace hypermatch::rules
