// Lets threads update shared state without locks, and with the same result on any number of them.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "hypermatch/core/bits.hpp"
#include "hypermatch/core/hypergraph.hpp"
#include "hypermatch/core/parallel.hpp"

namespace hypermatch::detail {

/// Items in stages, by greedy colouring: no two of a stage use the same resource. Those that fit in
/// no stage come last, and must be done one after the other.
class Stages {
 public:
  static constexpr std::size_t colours = 64;

  Stages() = default;
  /// `uses(i)` is the span of item i's resources. Items for which `wanted(i)` fails are left out.
  template <class Wanted, class Uses>
  Stages(std::size_t count, std::size_t resources, const Wanted& wanted, const Uses& uses,
         Control& control)
      : items(colours + 1) {
    constexpr std::size_t ahead = 12;
    Array<std::uint64_t> taken(resources);
    parallel_blocks(control, resources, [&](std::size_t begin, std::size_t end) {
      std::fill(taken.data() + begin, taken.data() + end, 0);
    });
    Meter meter(control);
    for (std::uint32_t i = 0; i < count; ++i) {
      for (const std::uint32_t r : uses(std::min(i + ahead, count - 1))) prefetch(&taken[r]);
      if (!wanted(i)) continue;
      const auto own = uses(i);
      std::uint64_t used = 0;
      for (const std::uint32_t r : own) used |= taken[r];
      const std::uint64_t free = ~used & (used + 1);
      for (const std::uint32_t r : own) taken[r] |= free;
      items[free == 0 ? colours : lowest_bit(free)].push_back(i);
      meter.spend(1 + own.size());
    }
  }

  /// By stage, and then the rest.
  std::vector<Array<std::uint32_t>> items;

  /// Into how many runs of at most `longest` items a stage is cut.
  std::size_t runs(std::size_t stage, std::size_t longest) const {
    const std::size_t size = items[stage].size();
    return stage == colours ? std::min<std::size_t>(size, 1) : (size + longest - 1) / longest;
  }
  Span<const std::uint32_t> run(std::size_t stage, std::size_t index, std::size_t count) const {
    const Array<std::uint32_t>& all = items[stage];
    return {all.data() + all.size() * index / count, all.data() + all.size() * (index + 1) / count};
  }
};

}  // namespace hypermatch::detail
