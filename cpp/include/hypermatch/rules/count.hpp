// Limits the number of chosen rows.
#pragma once

#include <cstdint>

#include "hypermatch/rules/windows.hpp"

namespace hypermatch::rules {

struct Count : Windowed {
  void measure(detail::Entries chosen, detail::Tally& tally) const {
    measure_sums(chosen, tally, [](std::uint32_t) { return 1; });
  }
  void lower(detail::Entries entries, detail::Lowering& lowering) const {
    lower_sums(entries, lowering, [](std::uint32_t) { return 1; });
  }
  void track(detail::Entries entries, detail::Tracking& tracking) const {
    track_sums(entries, tracking, [](std::uint32_t) { return 1; });
  }
};

}  // namespace hypermatch::rules
