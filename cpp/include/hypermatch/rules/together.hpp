// Each pair of labels that meet in a group has a cost, or is forbidden.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "hypermatch/rules/lowering.hpp"
#include "hypermatch/rules/tally.hpp"
#include "hypermatch/rules/tracking.hpp"

namespace hypermatch::rules {

struct Together : Common {
  Together() { most = 0.0; }

  Column labels;
  /// A negative cost is earned. Costs of the same pair, in either order, add up.
  std::vector<std::pair<Pair, double>> costs;
  /// The limits are on the number of these pairs that meet.
  std::vector<Pair> forbid;

  void prepare(const detail::RuleCheck& check) {
    num_labels_ = check.column(labels, "labels");
    for (auto& [pair, cost] : costs) {
      check.that(std::abs(cost) <= detail::max_weight, "a cost must be finite, not ", cost);
      check.that(pair.first != pair.second, "costs pairs label ", pair.first, " with itself");
      if (pair.first > pair.second) std::swap(pair.first, pair.second);
    }
    for (Pair& pair : forbid) {
      if (pair.first > pair.second) std::swap(pair.first, pair.second);
    }
    std::sort(costs.begin(), costs.end());
    std::sort(forbid.begin(), forbid.end());
    forbid.erase(std::unique(forbid.begin(), forbid.end()), forbid.end());
  }
  const Column* order() const { return &labels; }
  bool charges() const { return !costs.empty(); }
  template <class Visit>
  void for_each_charge(const Visit& visit) const {
    for (const auto& priced : costs) visit(priced.second);
  }

  /// A pair meets in no more groups than either label has entries.
  double most_earned() const {
    Column sorted = labels;
    std::sort(sorted.begin(), sorted.end());
    const auto count = [&](std::uint32_t label) {
      const auto [first, last] = std::equal_range(sorted.begin(), sorted.end(), label);
      return std::min(std::size_t(last - first), *groups);
    };
    double total = 0;
    for (const auto& [pair, cost] : costs)
      total += std::max(-cost, 0.0) * double(std::min(count(pair.first), count(pair.second)));
    return total;
  }

  void measure(detail::Entries chosen, detail::Tally& tally) const {
    std::vector<Pair> present;  // each label with one of its entries
    detail::for_each_value(chosen, labels, [&](std::uint32_t label, detail::Entries some) {
      present.emplace_back(label, some[0]);
    });
    for_each_meeting(present, costs, [&](const auto& priced, std::uint32_t, std::uint32_t) {
      tally.charge(priced.second);
    });
    Column involved;
    for_each_meeting(present, forbid, [&](Pair, std::uint32_t a, std::uint32_t b) {
      involved.insert(involved.end(), {a, b});
    });
    tally.measure(Amount(involved.size() / 2), detail::entries_of(involved));
  }

  void lower(detail::Entries entries, detail::Lowering& lowering) const {
    const detail::Lowering::Uses present = lowering.uses(entries, labels);
    if (lowering.charged_at) {
      for_each_meeting(present, costs, [&](const auto& priced, auto a, auto b) {
        lowering.charge(lowering.all_of({a, b}), priced.second);
      });
    }
    if (!lowering.has_limits()) return;
    std::vector<std::pair<detail::Literal, detail::Literal>> pairs;
    for_each_meeting(present, forbid, [&](Pair, auto a, auto b) { pairs.emplace_back(a, b); });
    lowering.limit_pairs(pairs);
  }

  void track(detail::Entries entries, detail::Tracking& tracking) const {
    const double size = (double(*groups) + num_labels_) * num_labels_;
    if (size / (costs.empty() ? 64 : 1) > detail::Tracking::most_size) {
      tracking.remeasure(entries);
      return;
    }
    detail::TrackedModel& model = *tracking.model;
    const bool forbids = !forbid.empty() && tracking.has_limits();
    for (const auto& [label, present] : tracking.uses(entries, labels)) {
      const auto value = std::int32_t(label);
      if (forbids)
        model.add_pin(present, {detail::PinKind::forbidden_pairs, model.label_sets.size(), value});
      if (charges())
        model.add_pin(present, {detail::PinKind::pair_costs, model.pair_costs.size(), value});
    }
    if (forbids)
      model.label_sets.push_back(
          {model.add_words(words()), words(), neighbours(tracking), tracking.counters()});
    if (!forbids) tracking.limit({});
    if (!charges()) return;
    model.pair_costs.push_back({model.label_costs, matrix(tracking), num_labels_});
    model.label_costs += num_labels_;
  }

 private:
  std::uint32_t words() const { return num_labels_ / 64 + 1; }

  /// A row of bits for each label.
  std::uint32_t neighbours(detail::Tracking& tracking) const {
    std::vector<std::uint64_t>& masks = tracking.model->masks;
    if (!tracking.shared->masks) {
      const std::size_t first = *(tracking.shared->masks = masks.size());
      masks.resize(first + std::size_t{num_labels_} * words(), 0);
      for (const auto& [a, b] : forbid) {
        if (b >= num_labels_) continue;
        masks[first + std::size_t{a} * words() + b / 64] |= std::uint64_t{1} << b % 64;
        masks[first + std::size_t{b} * words() + a / 64] |= std::uint64_t{1} << a % 64;
      }
    }
    return std::uint32_t(*tracking.shared->masks);
  }

  std::size_t matrix(detail::Tracking& tracking) const {
    std::vector<double>& matrices = tracking.model->matrices;
    if (!tracking.shared->matrix) {
      const std::size_t first = *(tracking.shared->matrix = matrices.size());
      const std::size_t size = num_labels_;
      matrices.resize(first + size * size, 0);
      for (const auto& [pair, cost] : costs) {
        if (pair.second >= size) continue;
        matrices[first + pair.first * size + pair.second] += tracking.shared->scale * cost;
        matrices[first + pair.second * size + pair.first] += tracking.shared->scale * cost;
      }
    }
    return *tracking.shared->matrix;
  }

  static Pair pair_of(Pair pair) { return pair; }
  static Pair pair_of(const std::pair<Pair, double>& priced) { return priced.first; }

  /// Visits each listed pair whose labels are both in `present`, with what stands beside them
  /// there. Both lists are sorted, and the search steps through the shorter.
  template <class Present, class Listed, class Visit>
  static void for_each_meeting(const Present& present, const Listed& listed, const Visit& visit) {
    const auto seek = [&](auto from, Pair pair) {
      return std::partition_point(from, listed.end(),
                                  [&](const auto& item) { return pair_of(item) < pair; });
    };
    for (auto a = present.begin(); a != present.end(); ++a) {
      auto item = seek(listed.begin(), {a->first, 0});
      for (auto b = a; b != present.end() && item != listed.end();) {
        const Pair pair = pair_of(*item);
        if (pair.first != a->first) break;
        if (pair.second == b->first) {
          visit(*item++, a->second, b->second);
        } else if (pair.second < b->first) {
          item = seek(item, {a->first, b->first});
        } else {
          b = std::partition_point(b, present.end(),
                                   [&](const auto& other) { return other.first < pair.second; });
        }
      }
    }
  }

  std::uint32_t num_labels_ = 0;
};

}  // namespace hypermatch::rules
