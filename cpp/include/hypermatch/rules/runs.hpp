// Limits the length of each stretch of steps that have a chosen row.
#pragma once

#include <cstddef>
#include <cstdint>

#include "hypermatch/rules/stretches.hpp"

namespace hypermatch::rules {

struct Runs : Sequence {
  /// Whether a stretch at the first or the last step is never too short.
  bool open_ends = false;

  void measure(detail::Entries chosen, detail::Tally& tally) const {
    detail::for_each_run(chosen, along,
                         [&](std::uint32_t first, std::uint32_t last, detail::Entries run) {
                           const bool is_open = open_ends && (first == 0 || last + 1 == steps);
                           tally.measure(last - first + 1, run, {first, last}, !is_open);
                         });
  }

  void lower(detail::Entries entries, detail::Lowering& lowering) const {
    const detail::Literals busy = detail::busy_steps(*this, entries, lowering);
    detail::limit_short_stretches(busy, open_ends, lowering);
    detail::limit_long_stretches(busy, lowering,
                                 [](std::size_t, std::size_t) { return detail::Literals(); });
  }

  void track(detail::Entries entries, detail::Tracking& tracking) const {
    detail::track_stretches(*this, entries, false, open_ends, tracking);
  }
};

}  // namespace hypermatch::rules
