// What a rule's `lower` writes to, for one group: it states the number that is measured, and this
// turns the limits on it into constraints, slack and costs.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <exception>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/lowering/zero_one_model.hpp"
#include "hypermatch/rules/common.hpp"

namespace hypermatch::detail {

struct TooLargeToLower : std::exception {};

/// The terms that one rule may still add.
struct TermBudget {
  void spend(std::size_t terms) {
    left -= double(terms);
    if (left < 0) throw TooLargeToLower();
    meter->spend(terms);
  }

  double left;
  Meter* meter;
};

class Lowering {
 public:
  Lowering(ZeroOneModel& model, TermBudget& budget, const rules::Common& rule, Origin origin,
           const GroupLimits& limits)
      : group(origin.group),
        under{limits.under, rule.priority},
        over{limits.over, rule.priority},
        charged_at(rule.priority),
        model_(&model),
        budget_(&budget),
        rule_(&rule),
        origin_(origin) {}

  struct RankedSide : Side {
    std::int64_t priority;
  };

  std::uint32_t group;
  RankedSide under;
  RankedSide over;
  /// The priority of the group's own costs, unless they are left out.
  std::optional<std::int64_t> charged_at;

  bool has_limits() const { return under.exists() || over.exists(); }
  void spend(std::size_t terms) { budget_->spend(terms); }

  Literal row(std::uint32_t entry) const { return Literal::of_row(rule_->edge_of(entry)); }
  Literal any_row(Entries entries) {
    Literals rows;
    for (const std::uint32_t entry : entries) rows.push_back(row(entry));
    return any_of(std::move(rows));
  }
  Literal any_of(Literals literals) {
    spend(1 + 2 * literals.size());
    return model_->any_of(std::move(literals));
  }
  Literal all_of(Literals literals) { return !any_of(negated(std::move(literals))); }

  /// For entries that are sorted by the column: each value, and whether a row with it is chosen.
  using Uses = std::vector<std::pair<std::uint32_t, Literal>>;
  Uses uses(Entries entries, const rules::Column& column) {
    Uses found;
    for_each_value(entries, column, [&](std::uint32_t value, Entries some) {
      found.emplace_back(value, any_row(some));
    });
    return found;
  }
  static Literal find(const Uses& uses, std::uint32_t value) {
    const auto at = std::lower_bound(uses.begin(), uses.end(), std::pair(value, always));
    return at != uses.end() && at->first == value ? at->second : never;
  }

  /// The group's limits hold for `number`, each side only if its literal is 1.
  void limit(LinearSum number, Literal lower_if = always, Literal upper_if = always) {
    spend(1 + number.terms.size());
    if (lower_if == always && upper_if == always && under.is_hard() && over.is_hard()) {
      model_->require(std::move(number), -under.allowed(), over.allowed(), origin_);
      return;
    }
    if (over.exists()) limit_side(number, over, upper_if);
    number.negate();
    if (under.exists()) limit_side(std::move(number), under, lower_if);
  }

  /// The group's limits hold for the number of these pairs in which both are 1.
  void limit_pairs(const std::vector<std::pair<Literal, Literal>>& pairs) {
    if (!under.exists() && over.limit == 0 && (over.is_hard() || !over.squared)) {
      for (const auto& [a, b] : pairs) breach({a, b}, over, 1);
      return;
    }
    LinearSum number;
    for (const auto& [a, b] : pairs) number.add(all_of({a, b}));
    limit(std::move(number));
  }

  /// If all the literals are 1, the side is broken, at this multiple of its penalty.
  void breach(Literals literals, const RankedSide& side, double weight) {
    spend(1 + literals.size());
    if (weight == 0) return;
    if (side.is_hard()) {
      model_->forbid_all_of(literals, origin_);
    } else {
      model_->charge(all_of(std::move(literals)), side.priority, side.penalty * weight);
    }
  }

  void charge(Literal literal, double cost) { model_->charge(literal, *charged_at, cost); }

 private:
  void limit_side(LinearSum number, const RankedSide& side, Literal when) {
    if (when == never) return;
    const Amount divisor = number.reduce();
    const Amount constant = std::exchange(number.constant, 0);
    const auto weight_at = [&](Amount n) { return side.weight(double(constant + divisor * n)); };
    const Range range(number.terms);
    Amount most = floor_divide(side.allowed() - constant, divisor);
    if (most < range.low) breach({when}, side, weight_at(most = range.low));
    if (most >= range.high) return;
    if (number.terms.size() == 1 && !side.is_hard()) {
      const Literal literal = Literal::of(number.terms[0].variable);
      breach({when, range.high > 0 ? literal : !literal}, side,
             weight_at(range.high) - weight_at(range.low));
      return;
    }
    const Amount excess = range.high - most;
    const bool counts = range.high - range.low == Amount(number.terms.size());
    const auto most_ones = std::max<Amount>(Amount(number.terms.size()), 64);
    number.add(!when, -excess);
    if (side.is_hard()) {
      model_->require(std::move(number), -ZeroOneModel::no_limit, most, origin_);
      return;
    }
    // Slack of size 1 keeps a count free of amounts, and makes a square convex. Halves of the rest
    // add up to any larger excess, and their products give its square.
    const Amount ones = counts || side.squared ? std::min(excess, most_ones) : 1;
    std::vector<Amount> sizes(std::size_t(ones), 1);
    for (Amount left = excess - ones; left > 0; left -= sizes.back())
      sizes.push_back((left + 1) / 2);
    spend(sizes.size());
    const Variable first = model_->add_slack(std::move(number), most, sizes);
    const auto slack = [&](std::size_t i) { return Literal::of(first + Variable(i)); };
    const double step = double(divisor) / side.unit;
    for (std::size_t i = 0; i < sizes.size(); ++i) {
      const Amount from = most + std::min(Amount(i), ones);
      model_->charge(slack(i), side.priority,
                     side.penalty * (weight_at(from + sizes[i]) - weight_at(from)));
      for (auto j = std::size_t(ones); side.squared && j < i; ++j)
        breach({slack(i), slack(j)}, side, 2 * double(sizes[i]) * double(sizes[j]) * step * step);
    }
  }

  ZeroOneModel* model_;
  TermBudget* budget_;
  const rules::Common* rule_;
  Origin origin_;
};

}  // namespace hypermatch::detail
