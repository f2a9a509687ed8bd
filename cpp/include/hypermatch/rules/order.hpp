// Limits the steps from the last row of one label to the first row of another.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <utility>
#include <vector>

#include "hypermatch/rules/lowering.hpp"
#include "hypermatch/rules/tally.hpp"
#include "hypermatch/rules/tracking.hpp"

namespace hypermatch::rules {

struct Order : Sequence {
  Order() { least = 1.0; }

  Column labels;
  std::vector<Pair> pairs;

  static constexpr bool is_signed = true;

  void prepare(const detail::RuleCheck& check) {
    Sequence::prepare(check);
    check.column(labels, "labels");
    std::sort(pairs.begin(), pairs.end());
    pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
  }

  void measure(detail::Entries chosen, detail::Tally& tally) const {
    for_each_pair(chosen, [&](Pair pair, detail::Entries earlier, detail::Entries later) {
      const Column ends{earlier[earlier.size() - 1], later[0]};
      tally.measure(Amount{along[ends[1]]} - along[ends[0]], detail::entries_of(ends), pair);
    });
  }

  void lower(detail::Entries entries, detail::Lowering& lowering) const {
    for_each_pair(entries, [&](Pair, detail::Entries earlier, detail::Entries later) {
      detail::Lowering::Uses last = lowering.uses(earlier, along);
      std::reverse(last.begin(), last.end());
      const detail::Lowering::Uses first = lowering.uses(later, along);
      const Ends a = ends_of(last, lowering);
      const Ends b = ends_of(first, lowering);
      // Where a hard lower limit is all, it is enough that no two rows are too close.
      if (lowering.under.is_hard() && !lowering.over.exists()) {
        std::size_t too_soon = first.size();
        for (std::size_t i = 0; i < last.size(); ++i) {
          const auto is_kept = [&](std::uint32_t step) {
            return Amount{last[i].first} - step <= lowering.under.allowed();
          };
          while (too_soon > 0 && is_kept(first[too_soon - 1].first)) --too_soon;
          if (too_soon > 0) lowering.breach({a[i], b[too_soon - 1]}, lowering.under, 1);
        }
        return;
      }
      detail::LinearSum distance;
      add_step(distance, first, b, 1);
      add_step(distance, last, a, -1);
      const detail::Literal both = lowering.all_of({a.back(), b.back()});
      lowering.limit(std::move(distance), both, both);
    });
  }

  static void track(detail::Entries entries, detail::Tracking& tracking) {
    tracking.remeasure(entries);
  }

 private:
  /// For each of some steps, whether it or one before it in the list has a chosen row.
  using Ends = detail::Literals;

  static Ends ends_of(const detail::Lowering::Uses& uses, detail::Lowering& lowering) {
    Ends ends;
    for (const auto& use : uses)
      ends.push_back(lowering.any_of({use.second, ends.empty() ? detail::never : ends.back()}));
    return ends;
  }

  /// Adds `sign` times the first step in the list that has a chosen row.
  static void add_step(detail::LinearSum& sum, const detail::Lowering::Uses& uses, const Ends& ends,
                       Amount sign) {
    sum.constant += sign * uses.back().first;
    for (std::size_t i = 0; i + 1 < uses.size(); ++i)
      sum.add(ends[i], sign * (Amount{uses[i].first} - uses[i + 1].first));
  }

  /// Visits each pair whose labels both have entries, with those entries in the order of the steps.
  template <class Visit>
  void for_each_pair(detail::Entries entries, const Visit& visit) const {
    Column sorted(entries.begin(), entries.end());
    std::stable_sort(sorted.begin(), sorted.end(),
                     [&](std::uint32_t a, std::uint32_t b) { return labels[a] < labels[b]; });
    const detail::Entries all = detail::entries_of(sorted);
    detail::for_each_value(all, labels, [&](std::uint32_t label, detail::Entries earlier) {
      for (auto pair = std::lower_bound(pairs.begin(), pairs.end(), Pair{label, 0});
           pair != pairs.end() && pair->first == label; ++pair) {
        const detail::Entries later = detail::between(all, labels, pair->second, pair->second);
        if (!later.empty()) visit(*pair, earlier, later);
      }
    });
  }
};

}  // namespace hypermatch::rules
