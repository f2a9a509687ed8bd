// What a rule's `track` writes to, for one group: the mechanisms that keep its number up to date.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/rules/common.hpp"
#include "hypermatch/tracking/tracked_model.hpp"

namespace hypermatch::detail {

class Tracking {
 public:
  /// What the groups of one rule share.
  struct Shared {
    std::uint32_t rule;
    /// What one unit of its costs is worth in the search.
    double scale;
    std::optional<std::size_t> masks{};
    std::optional<std::size_t> matrix{};
    std::map<std::array<double, 4>, std::uint32_t> stretch_costs{};
  };
  /// A rule that would need more words, counters or table entries than this is measured anew.
  static constexpr double most_size = 2e7;

  using Terms = std::vector<std::pair<Signal, Amount>>;
  using Uses = std::vector<std::pair<std::uint32_t, Signal>>;

  Tracking(TrackedModel& its_model, Shared& its_shared, const rules::Common& rule,
           std::uint32_t its_group, const GroupLimits& its_limits)
      : model(&its_model),
        shared(&its_shared),
        group(its_group),
        limits(its_limits),
        rule_(&rule) {}

  TrackedModel* model;
  Shared* shared;
  std::uint32_t group;
  GroupLimits limits;

  bool has_limits() const { return limits.under.exists() || limits.over.exists(); }
  Signal row(std::uint32_t entry) const { return rule_->edge_of(entry); }

  /// It is on while the sum of the terms is 1 or more.
  Signal cell(const Terms& terms) {
    if (terms.size() == 1 && terms[0].second > 0) return terms[0].first;
    const Signal signal = model->add_cell(0);
    for (const auto& [source, amount] : terms)
      model->add_pin(source, {PinKind::cell, signal - model->rows, std::int32_t(amount)});
    return signal;
  }
  Terms rows(Entries entries) const {
    Terms terms;
    for (const std::uint32_t entry : entries) terms.emplace_back(row(entry), 1);
    return terms;
  }
  Signal any_row(Entries entries) { return cell(rows(entries)); }

  /// For entries that are sorted by the column: each value, and whether a row with it is chosen.
  Uses uses(Entries entries, const rules::Column& column) {
    Uses found;
    for_each_value(entries, column, [&](std::uint32_t value, Entries some) {
      found.emplace_back(value, any_row(some));
    });
    return found;
  }

  void charge(Signal signal, double cost) const { model->costs[signal] += shared->scale * cost; }

  /// The group's limits hold for `start` plus the terms.
  void limit(const Terms& terms, Amount start = 0) {
    Amount divisor = 0;
    double low = 0;
    double high = 0;
    double largest = 0;
    for (const auto& term : terms) {
      if (divisor != 1) divisor = std::gcd(divisor, term.second);
      (term.second < 0 ? low : high) += double(term.second);
      largest = std::max(largest, std::abs(double(term.second)));
    }
    auto step = double(std::max<Amount>(divisor, 1));
    while (largest > 0x1p30 * step) {
      step *= 2;
      model->is_exact = false;
    }
    GroupLimits binding = limits;
    if (-(double(start) + low) <= binding.under.limit) binding.under.limit = infinity;
    if (double(start) + high <= binding.over.limit) binding.over.limit = infinity;
    const double typical = terms.empty() ? 1 : (high - low) / step / double(terms.size());
    Counters made = counters(binding, double(start), step, std::max(typical, 1.0));
    const auto amount_of = [&](const auto& term) { return std::rint(double(term.second) / step); };
    // A penalty that is linear over all that the terms can add up to is a cost of each.
    const auto is_linear = [&](const SoftCounter& own) {
      return !own.squared && (own.most <= low / step || own.least >= high / step);
    };
    if (made.soft != none && (terms.size() <= 1 || is_linear(model->soft.back()))) {
      const SoftCounter& only = model->soft.back();
      model->constant += only.cost(0);
      for (const auto& term : terms)
        model->costs[term.first] += only.cost(amount_of(term)) - only.cost(0);
      model->soft.pop_back();
      made.soft = none;
    }
    for (const auto& term : terms) {
      const auto amount = std::int32_t(amount_of(term));
      if (amount == 0) continue;
      if (made.hard != none) model->add_pin(term.first, {PinKind::hard_counter, made.hard, amount});
      if (made.soft != none) model->add_pin(term.first, {PinKind::soft_counter, made.soft, amount});
    }
  }

  /// For a number that starts at 0, and that a mechanism moves.
  Counters counters() { return counters(limits, 0, 1, 1); }

  /// For the units by which a mechanism finds hard limits broken.
  std::uint32_t hard_units() {
    const auto is_hard = [](const Side& side) { return side.exists() && side.is_hard(); };
    if (!is_hard(limits.under) && !is_hard(limits.over)) return none;
    model->hard.push_back({0, -infinity, 0, 1});
    return std::uint32_t(model->hard.size() - 1);
  }

  /// Where the rule has no mechanism, its `measure` runs after each change in the group.
  void remeasure(Entries entries) {
    for (const std::uint32_t entry : entries)
      model->add_pin(row(entry), {PinKind::remeasured, model->remeasured.size(), 0});
    model->remeasured.push_back({shared->rule, group, hard_units(), shared->scale});
  }

 private:
  /// The number is `start` plus `step` times the counter's value.
  Counters counters(const GroupLimits& given, double start, double step, double typical) const {
    const auto end = [&](const Side& side, double sign, bool hard) {
      return side.is_hard() == hard ? (sign * side.limit - start) / step : sign * infinity;
    };
    const auto penalty = [&](const Side& side) {
      const double units = step / side.unit;
      return side.is_hard() ? 0 : shared->scale * side.penalty * units * (side.squared ? units : 1);
    };
    Counters made;
    const HardCounter hard{0, std::ceil(end(given.under, -1, true)),
                           std::floor(end(given.over, 1, true)), 1 / typical};
    const SoftCounter soft{0,
                           end(given.under, -1, false),
                           end(given.over, 1, false),
                           penalty(given.under),
                           penalty(given.over),
                           given.over.squared};
    if (hard.least > -infinity || hard.most < infinity) {
      made.hard = std::uint32_t(model->hard.size());
      model->hard.push_back(hard);
    }
    if (soft.least > -infinity || soft.most < infinity) {
      made.soft = std::uint32_t(model->soft.size());
      model->soft.push_back(soft);
    }
    return made;
  }

  const rules::Common* rule_;
};

}  // namespace hypermatch::detail
