// Limits how often one label is followed by another within some steps.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "hypermatch/rules/lowering.hpp"
#include "hypermatch/rules/tally.hpp"
#include "hypermatch/rules/tracking.hpp"

namespace hypermatch::rules {

struct Succession : Sequence {
  Succession() { most = 0.0; }

  Column labels;
  std::vector<Pair> forbid;
  std::uint32_t within = 1;

  void prepare(const detail::RuleCheck& check) {
    Sequence::prepare(check);
    num_labels_ = check.column(labels, "labels");
    std::sort(forbid.begin(), forbid.end());
    forbid.erase(std::unique(forbid.begin(), forbid.end()), forbid.end());
  }

  void measure(detail::Entries chosen, detail::Tally& tally) const {
    const Column sorted = by_step_and_label(chosen);
    const std::vector<detail::Entries> cells = cells_of(sorted);
    Amount count = 0;
    Column involved;
    for_each_succession(cells, [&](std::size_t a, std::size_t b) {
      ++count;
      involved.insert(involved.end(), {cells[a][0], cells[b][0]});
    });
    tally.measure(count, detail::entries_of(involved));
  }

  void lower(detail::Entries entries, detail::Lowering& lowering) const {
    const Column sorted = by_step_and_label(entries);
    const std::vector<detail::Entries> cells = cells_of(sorted);
    detail::Literals used;
    for (const detail::Entries cell : cells) used.push_back(lowering.any_row(cell));
    std::vector<std::pair<detail::Literal, detail::Literal>> pairs;
    for_each_succession(cells, [&](std::size_t a, std::size_t b) {
      lowering.spend(1);
      pairs.emplace_back(used[a], used[b]);
    });
    lowering.limit_pairs(pairs);
  }

  void track(detail::Entries entries, detail::Tracking& tracking) const {
    if (num_labels_ > 64 || double(*groups) * steps > detail::Tracking::most_size) {
      tracking.remeasure(entries);
      return;
    }
    detail::TrackedModel& model = *tracking.model;
    if (!tracking.shared->masks) {
      const std::size_t first = *(tracking.shared->masks = model.masks.size());
      model.masks.resize(first + 128, 0);
      for (const auto& [a, b] : forbid) {
        if (std::max(a, b) >= num_labels_) continue;
        model.masks[first + a] |= std::uint64_t{1} << b;
        model.masks[first + 64 + b] |= std::uint64_t{1} << a;
      }
    }
    const Column sorted = by_step_and_label(entries);
    for (const detail::Entries cell : cells_of(sorted)) {
      const auto [step, label] = cell_of(cell[0]);
      model.add_pin(tracking.any_row(cell), {detail::PinKind::successions, model.successions.size(),
                                             std::int32_t(64 * step + label)});
    }
    model.successions.push_back({model.add_words(steps), steps, std::min(within, steps),
                                 std::uint32_t(*tracking.shared->masks), tracking.counters()});
  }

 private:
  Pair cell_of(std::uint32_t entry) const { return {along[entry], labels[entry]}; }

  Column by_step_and_label(detail::Entries entries) const {
    Column sorted(entries.begin(), entries.end());
    std::sort(sorted.begin(), sorted.end(), [&](std::uint32_t a, std::uint32_t b) {
      return std::pair(cell_of(a), a) < std::pair(cell_of(b), b);
    });
    return sorted;
  }

  /// The entries of each step and label.
  std::vector<detail::Entries> cells_of(const Column& sorted) const {
    std::vector<detail::Entries> cells;
    detail::for_each_value(detail::entries_of(sorted), along, [&](std::uint32_t, auto step) {
      detail::for_each_value(step, labels,
                             [&](std::uint32_t, auto cell) { cells.push_back(cell); });
    });
    return cells;
  }

  template <class Visit>
  void for_each_succession(const std::vector<detail::Entries>& cells, const Visit& visit) const {
    for (std::size_t a = 0; a < cells.size(); ++a) {
      const auto [step, label] = cell_of(cells[a][0]);
      const auto first = std::lower_bound(forbid.begin(), forbid.end(), Pair{label, 0});
      const auto last = std::lower_bound(first, forbid.end(), Pair{label + 1, 0});
      for (std::size_t b = a + 1; first != last && b < cells.size(); ++b) {
        const auto [later, next] = cell_of(cells[b][0]);
        if (later - step > within) break;
        if (later > step && std::binary_search(first, last, Pair{label, next})) visit(a, b);
      }
    }
  }

  std::uint32_t num_labels_ = 0;
};

}  // namespace hypermatch::rules
