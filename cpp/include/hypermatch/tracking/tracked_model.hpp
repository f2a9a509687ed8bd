// The rules as small mechanisms that can be kept up to date when one row is added or dropped.
//
// A signal is a row, or a cell that is on while enough of its own signals are. Each signal has
// pins, through which it moves counters, cells and the mechanisms for sequences and pairs.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "hypermatch/core/control.hpp"
#include "hypermatch/core/hypergraph.hpp"
#include "hypermatch/core/lists.hpp"

namespace hypermatch::detail {

/// The rows come first, and then the cells.
using Signal = std::uint32_t;

enum class PinKind : std::uint8_t {
  hard_counter,     // `value` is the amount
  soft_counter,     // the same
  cell,             // the same
  stretches,        // the step
  successions,      // 64 times the step, plus the label
  forbidden_pairs,  // the label
  pair_costs,       // the label
  meetings,         // the label
  remeasured,
};

struct TrackedPin {
  static constexpr unsigned index_bits = 28;

  TrackedPin() = default;
  TrackedPin(PinKind kind, std::size_t index, std::int32_t its_value)
      : code(std::uint32_t(kind) << index_bits | std::uint32_t(index)), value(its_value) {}
  PinKind kind() const { return PinKind(code >> index_bits); }
  std::uint32_t index() const { return code & ((1U << index_bits) - 1); }

  std::uint32_t code = 0;
  std::int32_t value = 0;
};

/// Its value and its limits are whole numbers.
struct HardCounter {
  double value;
  double least;
  double most;
  /// What the search pays for each unit beyond the limits.
  double weight;

  double units(double at) const { return std::max(std::max(least - at, at - most), 0.0); }
};

struct SoftCounter {
  double value;
  double least;
  double most;
  double under;
  double over;
  bool squared;

  double cost(double at) const {
    const double lack = std::max(least - at, 0.0);
    const double excess = std::max(at - most, 0.0);
    return squared ? under * lack * lack + over * excess * excess : under * lack + over * excess;
  }
};

/// The counters of one limited number. Either may be `none`.
struct Counters {
  std::uint32_t hard = none;
  std::uint32_t soft = none;
};

struct TrackedCell {
  /// It is on from 1, and starts at 0 or below.
  double value;
};

/// What one stretch breaks and costs.
struct StretchCost {
  double units;
  double cost;
};

/// The stretches of set bits among some steps. For gaps, a signal clears its bit.
struct Stretches {
  std::uint32_t first_word;
  std::uint32_t steps;
  /// In `stretch_costs`: an entry for each length from 0, and then those for a stretch at an end.
  std::uint32_t costs;
  std::uint32_t hard;
  bool are_gaps;
};

/// A word for each step, with a bit for each label.
struct Successions {
  std::uint32_t first_word;
  std::uint32_t steps;
  std::uint32_t within;
  /// In `masks`: for each of 64 labels those that may not follow it, and then those before it.
  std::uint32_t masks;
  Counters counters;
};

/// A bit for each label that is present in one group.
struct LabelSet {
  std::uint32_t first_word;
  std::uint32_t words;
  /// For forbidden pairs, where the labels' rows of neighbours start in `masks`.
  std::uint32_t masks;
  /// For meetings, those of the first pair; the others follow.
  Counters counters;
};

/// What each label would cost in one group, beside those that are there.
struct PairCosts {
  std::size_t first_cost;
  std::size_t matrix;
  std::uint32_t labels;
};

/// A group that has no mechanism of its own, and is measured anew after each change.
struct Remeasured {
  std::uint32_t rule;
  std::uint32_t group;
  std::uint32_t hard;
  double scale;
};

struct TrackedModel {
  explicit TrackedModel(std::size_t count) : rows(count), costs(count, 0) {}

  std::size_t rows;
  std::vector<double> costs;  // by signal
  /// With no row chosen, what has been folded into the signals' costs.
  double constant = 0;
  /// False if some amounts were too large for a pin, and so were rounded.
  bool is_exact = true;

  // These are the values with no row chosen. A hard counter's weight is 1 for a typical amount.
  std::vector<HardCounter> hard;
  std::vector<SoftCounter> soft;
  std::vector<TrackedCell> cells;
  std::vector<std::uint64_t> words;
  std::size_t label_costs = 0;

  std::vector<Stretches> stretches;
  std::vector<Successions> successions;
  std::vector<LabelSet> label_sets;
  std::vector<PairCosts> pair_costs;
  std::vector<Remeasured> remeasured;
  std::vector<StretchCost> stretch_costs;
  std::vector<std::uint64_t> masks;
  std::vector<double> matrices;

  void add_pin(Signal signal, TrackedPin pin) { added_.emplace_back(signal, pin); }

  Signal add_cell(double start) {
    cells.push_back({start});
    costs.push_back(0);
    return Signal(costs.size() - 1);
  }

  std::uint32_t add_words(std::size_t count) {
    words.resize(words.size() + count, 0);
    return std::uint32_t(words.size() - count);
  }

  /// Sorts the pins by signal, those of hard counters first.
  void finish() {
    const auto slot = [](const std::pair<Signal, TrackedPin>& added) {
      return 2 * std::size_t{added.first} + (added.second.kind() == PinKind::hard_counter ? 0 : 1);
    };
    pins_.build(2 * costs.size(), [&](const auto& add) {
      for (const auto& added : added_) add(slot(added), added.second);
    });
    added_ = {};
  }

  /// About the most that one row can gain or cost.
  double greatest_cost() const {
    double greatest = 0;
    for (const double cost : costs) greatest = std::max(greatest, std::abs(cost));
    for (const SoftCounter& counter : soft)
      greatest = std::max({greatest, counter.under, counter.over});
    for (const double cost : matrices) greatest = std::max(greatest, 10 * std::abs(cost));
    for (const Stretches& line : stretches)
      greatest = std::max(greatest, stretch_costs[line.costs + 1].cost);
    return greatest > 0 ? greatest : 1;
  }

  void prefetch_signal(Signal s) const {
    prefetch(pins(s).begin());
    prefetch(pins(s).end());
    prefetch(&costs[s]);
  }
  std::size_t num_pins() const { return pins_.num_values() + added_.size(); }
  Span<const TrackedPin> pins(Signal s) const { return pins_.from(2 * std::size_t{s}, 2); }
  Span<const TrackedPin> hard_pins(Signal s) const { return pins_[2 * std::size_t{s}]; }
  Span<const TrackedPin> other_pins(Signal s) const { return pins_[2 * std::size_t{s} + 1]; }

  /// The pins of one kind that a signal moves, by itself or through cells.
  template <class Visit>
  void for_each_pin(Signal signal, PinKind kind, const Visit& visit) const {
    for (const TrackedPin pin : other_pins(signal)) {
      if (pin.kind() == kind) visit(pin);
      if (pin.kind() == PinKind::cell) for_each_pin(Signal(rows + pin.index()), kind, visit);
    }
  }

 private:
  std::vector<std::pair<Signal, TrackedPin>> added_;
  Lists<TrackedPin> pins_;
};

}  // namespace hypermatch::detail
