// What a choice of rows costs under the rules, and where it breaks them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "hypermatch/core/sum.hpp"
#include "hypermatch/rules/common.hpp"

namespace hypermatch {

struct Breach {
  std::uint32_t rule;
  std::uint32_t group;
  Amount found;
  double limit;
  /// Infinite for a hard limit.
  double penalty;
  /// The first and the last step of a stretch, or the labels of a pair.
  rules::Pair place;
  /// The entries that are involved.
  rules::Column entries;
};

struct Score {
  /// The total of each rule, without its hard limits.
  std::vector<double> penalties;
  /// The units by which hard limits are broken, in all.
  double hard_units = 0;
  std::vector<Breach> broken;
};

namespace detail {

/// What a rule's `measure` reports to, for one group.
class Tally {
 public:
  struct Totals {
    Sum penalty;
    double magnitude = 0;
    double hard_units = 0;
    /// Null if only the totals are wanted.
    std::vector<Breach>* broken = nullptr;
  };

  Tally(std::uint32_t rule, std::uint32_t its_group, Entries its_entries, const GroupLimits& limits,
        Totals& totals)
      : group(its_group), entries(its_entries), rule_(rule), limits_(limits), totals_(&totals) {}

  std::uint32_t group;
  /// All of the group, chosen or not.
  Entries entries;

  void measure(Amount number, Entries involved, rules::Pair place = {}, bool can_be_short = true) {
    for (const double sign : {-1.0, 1.0}) {
      const Side& side = sign < 0 ? limits_.under : limits_.over;
      const double signed_number = sign * double(number);
      if (signed_number <= side.limit || (sign < 0 && !can_be_short)) continue;
      const double penalty = side.penalty * side.weight(signed_number);
      if (side.is_hard()) totals_->hard_units += side.units(signed_number);
      if (!side.is_hard()) charge(penalty);
      if (totals_->broken == nullptr) continue;
      totals_->broken->push_back({rule_,
                                  group,
                                  number,
                                  0 + sign * side.limit,
                                  penalty,
                                  place,
                                  {involved.begin(), involved.end()}});
    }
  }

  void charge(double cost) {
    totals_->penalty.add(cost);
    totals_->magnitude += std::abs(cost);
  }

 private:
  std::uint32_t rule_;
  GroupLimits limits_;
  Totals* totals_;
};

}  // namespace detail
}  // namespace hypermatch
