// What `Runs` and `Gaps` share: limits on the length of each stretch of steps.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "hypermatch/rules/lowering.hpp"
#include "hypermatch/rules/tally.hpp"
#include "hypermatch/rules/tracking.hpp"

namespace hypermatch::detail {

/// Calls `visit(first step, last step, entries)` for each stretch of steps that have a chosen row.
template <class Visit>
void for_each_run(Entries chosen, const rules::Column& along, const Visit& visit) {
  for (const std::uint32_t* first = chosen.begin(); first != chosen.end();) {
    const std::uint32_t* last = first + 1;
    while (last != chosen.end() && along[*last] <= along[last[-1]] + 1) ++last;
    visit(along[*first], along[last[-1]], Entries{first, last});
    first = last;
  }
}

/// For each step, whether it has a chosen row.
inline Literals busy_steps(const rules::Sequence& rule, Entries entries, Lowering& lowering) {
  lowering.spend(rule.steps);
  Literals busy(rule.steps, never);
  for (const auto& [step, used] : lowering.uses(entries, rule.along)) busy[step] = used;
  return busy;
}

/// Lowers the lower limit for the stretches in which `in` is 1.
inline void limit_short_stretches(const Literals& in, bool open_ends, Lowering& lowering) {
  const auto& side = lowering.under;
  const auto steps = std::int64_t(in.size());
  const auto at = [&](std::int64_t step) {
    if (step >= 0 && step < steps) return in[std::size_t(step)];
    return open_ends ? always : never;
  };
  for (std::int64_t start = 0; side.exists() && start < steps; ++start) {
    if (at(start - 1) == always) continue;
    for (std::int64_t length = 1; -length > side.allowed() && start + length <= steps; ++length) {
      if (at(start + length - 1) == never) break;
      // A hard limit needs no exact pattern, as a stretch that ends sooner is too short as well.
      Literals pattern{!at(start - 1), !at(start + length)};
      for (std::int64_t i = 0; i < (side.is_hard() ? 1 : length); ++i)
        pattern.push_back(at(start + i));
      lowering.breach(std::move(pattern), side, side.weight(double(-length)));
    }
  }
}

/// Lowers the upper limit. A stretch of length n holds n - k + 1 windows of length k, so each
/// window costs the second difference of the penalty at its length. `also(first, last)` gives
/// further conditions for a window.
template <class Also>
void limit_long_stretches(const Literals& in, Lowering& lowering, const Also& also) {
  const auto& side = lowering.over;
  const auto steps = Amount(in.size());
  const Amount shortest = side.allowed() + 1;
  const Amount further = side.is_hard() ? 0 : side.squared ? steps : 1;
  for (Amount length = shortest; length <= std::min(shortest + further, steps); ++length) {
    const auto n = double(length);
    const double weight = side.weight(n) - 2 * side.weight(n - 1) + side.weight(n - 2);
    for (Amount start = 0; weight != 0 && start + length <= steps; ++start) {
      Literals window = also(std::size_t(start), std::size_t(start + length - 1));
      window.insert(window.end(), in.begin() + start, in.begin() + start + length);
      lowering.breach(std::move(window), side, weight);
    }
  }
}

/// A stretch at an end is never too short if the ends are open, and is no gap at all.
inline void track_stretches(const rules::Sequence& rule, Entries entries, bool are_gaps,
                            bool open_ends, Tracking& tracking) {
  if (double(*rule.groups) * rule.steps > Tracking::most_size) {
    tracking.remeasure(entries);
    return;
  }
  TrackedModel& model = *tracking.model;
  const auto& [under, over] = tracking.limits;
  const auto [costs, is_new] = tracking.shared->stretch_costs.try_emplace(
      {under.limit, under.penalty, over.limit, over.penalty}, model.stretch_costs.size());
  for (std::uint32_t i = 0; is_new && i < 2 * (rule.steps + 1); ++i) {
    const bool at_end = i > rule.steps;
    const double length = i % (rule.steps + 1);
    StretchCost total{0, 0};
    const auto add = [&](const Side& side, double number) {
      if (side.is_hard()) total.units += std::ceil(side.units(number));
      if (!side.is_hard())
        total.cost += tracking.shared->scale * side.penalty * side.weight(number);
    };
    if (length > 0 && !(at_end && open_ends)) add(under, -length);
    if (!(at_end && are_gaps)) add(over, length);
    model.stretch_costs.push_back(total);
  }
  const std::uint32_t first = model.add_words(rule.steps / 64 + 1);
  for (std::uint32_t step = 0; are_gaps && step < rule.steps; ++step)
    model.words[first + step / 64] |= std::uint64_t{1} << step % 64;
  for (const auto& [step, busy] : tracking.uses(entries, rule.along))
    model.add_pin(busy, {PinKind::stretches, model.stretches.size(), std::int32_t(step)});
  model.stretches.push_back({first, rule.steps, costs->second, tracking.hard_units(), are_gaps});
}

}  // namespace hypermatch::detail
