// What `Count` and `Total` share: a sum over the whole group, or over each window of steps.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

#include "hypermatch/rules/lowering.hpp"
#include "hypermatch/rules/tally.hpp"
#include "hypermatch/rules/tracking.hpp"

namespace hypermatch::rules {

struct Windowed : Sequence {
  /// Unless it is 0, the limits hold in any so many steps running.
  std::uint32_t window = 0;

  static constexpr bool is_nearly_linear = true;

  void prepare(const detail::RuleCheck& check) {
    if (window > 0) Sequence::prepare(check);
  }
  double measures() const { return window > 0 ? double(*groups) * windows() : 0; }
  const Column* order() const { return window > 0 ? &along : nullptr; }
  /// There is one even if the window is longer than all steps.
  std::uint32_t windows() const { return window == 0 || steps < window ? 1 : steps - window + 1; }

 protected:
  template <class AmountOf>
  void measure_sums(detail::Entries chosen, detail::Tally& tally, const AmountOf& amount_of) const {
    detail::Entries held{chosen.begin(), chosen.begin()};
    Amount sum = 0;
    for (std::uint32_t start = 0; start < windows(); ++start) {
      while (held.last != chosen.end() && (window == 0 || along[*held.last] - start < window))
        sum += amount_of(*held.last++);
      tally.measure(sum, held, {start, start + std::max(std::min(window, steps), 1U) - 1});
      while (window > 0 && !held.empty() && along[*held.first] == start)
        sum -= amount_of(*held.first++);
    }
  }

  template <class AmountOf>
  void lower_sums(detail::Entries entries, detail::Lowering& lowering,
                  const AmountOf& amount_of) const {
    for (std::int64_t start = 0; start < windows(); ++start) {
      detail::LinearSum sum;
      for (const std::uint32_t entry : inside(entries, start))
        sum.add(lowering.row(entry), amount_of(entry));
      lowering.limit(std::move(sum));
    }
  }

  template <class AmountOf>
  void track_sums(detail::Entries entries, detail::Tracking& tracking,
                  const AmountOf& amount_of) const {
    constexpr std::uint32_t widest = 100;  // as a row has a pin for each of its windows
    if (std::min(window, windows()) > widest) {
      tracking.remeasure(entries);
      return;
    }
    for (std::int64_t start = 0; start < windows(); ++start) {
      detail::Tracking::Terms terms;
      for (const std::uint32_t entry : inside(entries, start))
        terms.emplace_back(tracking.row(entry), amount_of(entry));
      tracking.limit(terms);
    }
  }

 private:
  detail::Entries inside(detail::Entries entries, std::int64_t start) const {
    return window == 0 ? entries : detail::between(entries, along, start, start + window - 1);
  }
};

}  // namespace hypermatch::rules
