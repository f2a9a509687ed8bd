// A choice of rows with every rule kept up to date. A move flips some rows, reads what that would
// change, and is then kept or taken back.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "hypermatch/core/bits.hpp"
#include "hypermatch/moves/search_problem.hpp"

namespace hypermatch::detail {

/// Old values, to be put back in the reverse order.
template <class Value>
class Journal {
 public:
  /// There must be room.
  void set(Value& place, Value value) { entries_[size_++] = {&place, std::exchange(place, value)}; }
  void make_room(std::size_t count) {
    if (size_ + count > entries_.size()) entries_.resize(2 * (size_ + count));
  }
  std::size_t size() const { return size_; }
  void undo(std::size_t size) {
    for (std::size_t i = size_; i-- > size;) *entries_[i].first = entries_[i].second;
    size_ = size;
  }
  void clear() { size_ = 0; }

 private:
  std::vector<std::pair<Value*, Value>> entries_;
  std::size_t size_ = 0;
};

class TrackedState {
 public:
  struct Change {
    double cost = 0;
    double hard_units = 0;
    /// The same units, each times its counter's weight.
    double weighted = 0;

    double total() const { return cost + weighted; }
  };
  /// A point within a move.
  struct Mark {
    std::size_t numbers = 0, words = 0, flips = 0, arrivals = 0;
    Change change;
  };

  /// No row is chosen at first.
  explicit TrackedState(const SearchProblem& search)
      : hard(search.model.hard),
        search_(&search),
        model_(&search.model),
        soft_(model_->soft),
        cells_(model_->cells),
        words_(model_->words),
        label_costs_(model_->label_costs, 0),
        measured_(model_->remeasured.size(), {0, 0}),
        is_chosen_(model_->rows, false) {
    for (const HardCounter& counter : hard) hard_units += counter.units(0);
    for (const SoftCounter& counter : soft_) cost += counter.cost(0);
    cost += model_->constant;
    for (std::uint32_t i = 0; i < measured_.size(); ++i) remeasure(i);
    keep();
  }

  /// These two leave out the move that is being tried.
  double cost = 0;
  double hard_units = 0;
  Change change;
  /// The search may alter their weights between moves.
  std::vector<HardCounter> hard;
  /// The pins that have been moved.
  std::uint64_t work = 0;

  bool is_chosen(Edge row) const { return is_chosen_[row]; }
  /// Those of the move that is being tried.
  const Edges& flips() const { return flips_; }
  bool is_on(std::size_t cell) const { return cells_[cell].value >= 1; }
  /// What each label would cost in this group of pair costs.
  const double* label_costs(std::uint32_t group) const {
    return &label_costs_[model_->pair_costs[group].first_cost];
  }
  /// The labels of the set that may not meet this one.
  template <class Visit>
  void for_each_neighbour(const LabelSet& set, std::uint32_t label, const Visit& visit) const {
    const std::uint64_t* mask = &model_->masks[set.masks + std::size_t{label} * set.words];
    for (std::size_t i = 0; i < set.words; ++i) {
      for (std::uint64_t left = words_[set.first_word + i] & mask[i]; left != 0; left &= left - 1)
        visit(64 * i + lowest_bit(left));
    }
  }
  std::size_t neighbours(const LabelSet& set, std::uint32_t label) const {
    std::size_t count = 0;
    for_each_neighbour(set, label, [&](std::size_t) { ++count; });
    return count;
  }

  /// The first half of a flip, which is quick and often shows that a move is hopeless.
  void flip_hard_counters(Edge row) {
    const double sign = is_chosen_[row] ? -1 : 1;
    const Span<const TrackedPin> pins = model_->hard_pins(row);
    numbers_.make_room(pins.size());
    work += pins.size();
    double units = 0;
    double weighted = 0;
    for (const TrackedPin pin : pins) {
      HardCounter& counter = hard[pin.code];
      const double value = counter.value + sign * pin.value;
      const double more = counter.units(value) - counter.units(counter.value);
      numbers_.set(counter.value, value);
      units += more;
      weighted += more * counter.weight;
    }
    change.hard_units += units;
    change.weighted += weighted;
  }
  void flip_the_rest(Edge row) {
    const bool on = !is_chosen_[row];
    is_chosen_[row] = on;
    flips_.push_back(row);
    send(row, model_->other_pins(row), on ? 1 : -1);
  }
  void flip(Edge row) {
    flip_hard_counters(row);
    flip_the_rest(row);
  }

  Mark mark() const {
    return {numbers_.size(), bits_.size(), flips_.size(), arrivals_.size(), change};
  }
  void undo(const Mark& mark) {
    numbers_.undo(mark.numbers);
    bits_.undo(mark.words);
    for (; flips_.size() > mark.flips; flips_.pop_back()) is_chosen_[flips_.back()].flip();
    arrivals_.resize(mark.arrivals);
    change = mark.change;
  }
  void undo() { undo(Mark()); }

  void keep() {
    for (const Arrival& arrival : arrivals_) {
      const PairCosts& group = model_->pair_costs[arrival.group];
      const double* row =
          &model_->matrices[group.matrix + std::size_t{arrival.label} * group.labels];
      double* costs = &label_costs_[group.first_cost];
      const double sign = arrival.sign;
      for (std::uint32_t other = 0; other < group.labels; ++other)
        costs[other] += sign * row[other];
      work += group.labels / 8;
    }
    cost += change.cost;
    hard_units += change.hard_units;
    change = {};
    numbers_.clear();
    bits_.clear();
    flips_.clear();
    arrivals_.clear();
  }

 private:
  /// A label that comes to a group or leaves it. The table of costs follows only if that is kept.
  struct Arrival {
    std::uint32_t group;
    std::uint32_t label;
    double sign;
  };

  void send(Signal signal, Span<const TrackedPin> pins, double sign) {
    change.cost += sign * model_->costs[signal];
    work += 2 * pins.size();
    for (const TrackedPin pin : pins) {
      const std::uint32_t i = pin.index();
      const auto place = std::uint32_t(pin.value);
      numbers_.make_room(4);
      switch (pin.kind()) {
        case PinKind::hard_counter:
          add_hard(i, sign * pin.value);
          break;
        case PinKind::soft_counter:
          add_soft(i, sign * pin.value);
          break;
        case PinKind::cell:
          add_to_cell(i, sign * pin.value);
          break;
        case PinKind::stretches:
          toggle_step(model_->stretches[i], place);
          break;
        case PinKind::successions:
          toggle_label(model_->successions[i], place, sign);
          break;
        case PinKind::forbidden_pairs:
          toggle_neighbour(model_->label_sets[i], place, sign);
          break;
        case PinKind::pair_costs:
          arrive({i, place, sign});
          break;
        case PinKind::meetings:
          toggle_meetings(model_->label_sets[i], place, sign);
          break;
        case PinKind::remeasured:
          remeasure(i);
          break;
      }
    }
  }

  void add_hard(std::uint32_t i, double amount) {
    HardCounter& counter = hard[i];
    const double more = counter.units(counter.value + amount) - counter.units(counter.value);
    numbers_.set(counter.value, counter.value + amount);
    change.hard_units += more;
    change.weighted += more * counter.weight;
  }
  void add_soft(std::uint32_t i, double amount) {
    SoftCounter& counter = soft_[i];
    change.cost += counter.cost(counter.value + amount) - counter.cost(counter.value);
    numbers_.set(counter.value, counter.value + amount);
  }
  void add(Counters counters, double amount, std::uint32_t offset = 0) {
    if (amount != 0 && counters.hard != none) add_hard(counters.hard + offset, amount);
    if (amount != 0 && counters.soft != none) add_soft(counters.soft + offset, amount);
  }

  void add_to_cell(std::uint32_t i, double amount) {
    const bool was_on = is_on(i);
    numbers_.set(cells_[i].value, cells_[i].value + amount);
    const auto signal = Signal(model_->rows + i);
    if (is_on(i) != was_on) send(signal, model_->pins(signal), was_on ? -1 : 1);
  }

  /// Returns whether the bit is now set.
  bool toggle(std::uint32_t first_word, std::uint32_t bit) {
    std::uint64_t& word = words_[first_word + bit / 64];
    bits_.make_room(1);
    bits_.set(word, word ^ std::uint64_t{1} << bit % 64);
    return (word >> bit % 64 & 1U) != 0;
  }

  /// A set bit joins the stretches on its two sides. The bit after the last step is always clear.
  void toggle_step(const Stretches& line, std::uint32_t step) {
    const double sign = toggle(line.first_word, step) ? 1 : -1;
    const std::uint64_t* words = &words_[line.first_word];
    const std::uint64_t bit = std::uint64_t{1} << step % 64;
    std::size_t i = step / 64;
    std::uint64_t clear = ~words[i] & ~(bit | (bit - 1));
    while (clear == 0) clear = ~words[++i];
    const std::size_t end = 64 * i + lowest_bit(clear);
    i = step / 64;
    clear = ~words[i] & (bit - 1);
    while (clear == 0 && i > 0) clear = ~words[--i];
    const std::size_t start = 64 * i + bit_width(clear);
    const StretchCost* costs = &model_->stretch_costs[line.costs];
    const std::size_t at_start = start == 0 ? line.steps + 1 : 0;
    const std::size_t at_end = end == line.steps ? line.steps + 1 : 0;
    const StretchCost& joined = costs[(at_start | at_end) + end - start];
    const StretchCost& before = costs[at_start + step - start];
    const StretchCost& after = costs[at_end + end - step - 1];
    change.cost += sign * (joined.cost - before.cost - after.cost);
    add({line.hard, none}, sign * (joined.units - before.units - after.units));
  }

  void toggle_label(const Successions& line, std::uint32_t place, double sign) {
    toggle(line.first_word, place);
    const std::uint32_t step = place / 64;
    const std::uint64_t* here = &words_[line.first_word + step];
    const std::uint64_t* masks = &model_->masks[line.masks + place % 64];
    std::size_t count = 0;
    for (std::uint32_t k = 1; k <= line.within; ++k) {
      if (step + k < line.steps) count += few_bits(here[k] & masks[0]);
      if (k <= step) count += few_bits(*(here - k) & masks[64]);
    }
    add(line.counters, sign * double(count));
  }

  void toggle_neighbour(const LabelSet& set, std::uint32_t label, double sign) {
    if (sign > 0) toggle(set.first_word, label);
    const std::size_t count = neighbours(set, label);
    if (sign < 0) toggle(set.first_word, label);
    work += set.words / 2;
    add(set.counters, sign * double(count));
  }

  void toggle_meetings(const LabelSet& set, std::uint32_t label, double sign) {
    toggle(set.first_word, label);
    for (std::uint32_t i = 0; i < set.words; ++i) {
      for (std::uint64_t left = words_[set.first_word + i]; left != 0; left &= left - 1) {
        const auto other = std::uint32_t(64 * std::size_t{i} + lowest_bit(left));
        const auto [low, high] = std::minmax(label, other);
        numbers_.make_room(2);
        if (low < high) add(set.counters, sign, high * (high - 1) / 2 + low);
        ++work;
      }
    }
  }

  void arrive(const Arrival& arrival) {
    const PairCosts& group = model_->pair_costs[arrival.group];
    const double* row = &model_->matrices[group.matrix + std::size_t{arrival.label} * group.labels];
    double sum = label_costs_[group.first_cost + arrival.label];
    for (const Arrival& earlier : arrivals_) {
      if (earlier.group == arrival.group) sum += earlier.sign * row[earlier.label];
    }
    work += arrivals_.size() / 4;
    change.cost += arrival.sign * sum;
    arrivals_.push_back(arrival);
  }

  HYPERMATCH_OUTLINED void remeasure(std::uint32_t i) {
    const Remeasured& group = model_->remeasured[i];
    const GroupedRule& rule = (*search_->problem->rules)[group.rule];
    Tally::Totals totals;
    rule.measure(group.group, is_chosen_, scratch_, totals);
    work +=
        10 + rule.group(group.group).size() / 2 + std::uint64_t(rule.work() / rule.num_groups());
    const StretchCost now{std::ceil(totals.hard_units), group.scale * totals.penalty.value()};
    numbers_.make_room(3);
    change.cost += now.cost - measured_[i].cost;
    add({group.hard, none}, now.units - measured_[i].units);
    numbers_.set(measured_[i].cost, now.cost);
    numbers_.set(measured_[i].units, now.units);
  }

  /// Few bits are ever set here, and not every processor can count them in one step.
  static std::size_t few_bits(std::uint64_t word) {
    std::size_t count = 0;
    for (; word != 0; word &= word - 1) ++count;
    return count;
  }

  const SearchProblem* search_;
  const TrackedModel* model_;
  std::vector<SoftCounter> soft_;
  std::vector<TrackedCell> cells_;
  std::vector<std::uint64_t> words_;
  std::vector<double> label_costs_;
  std::vector<StretchCost> measured_;
  std::vector<bool> is_chosen_;
  Journal<double> numbers_;
  Journal<std::uint64_t> bits_;
  Edges flips_;
  std::vector<Arrival> arrivals_;
  rules::Column scratch_;
};

}  // namespace hypermatch::detail
