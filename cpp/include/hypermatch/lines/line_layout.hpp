// Splits a problem into lines, such as the nurses of a roster, each with at most one row at each
// step. What lies within one line can be planned exactly. A counter across lines gets a price.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "hypermatch/core/bits.hpp"
#include "hypermatch/moves/search_problem.hpp"

namespace hypermatch::detail {

class LineLayout {
 public:
  /// A cell, a counter or a mechanism, and the rows that can move it.
  struct Item {
    static constexpr std::uint32_t several = none - 1;

    PinKind kind;
    std::uint32_t index;
    std::uint32_t line = none;
    std::uint32_t first = none;
    std::uint32_t last = 0;
    /// False if the planner cannot follow it. It is then left out, which relaxes the problem.
    bool is_followed = true;
    bool only_rises = true;
    /// Whether only rows move it, and the most that one pin does.
    bool is_direct = true;
    double largest = 0;
    /// Its place among the items of its line.
    std::uint32_t slot = none;

    bool is_counter() const { return kind <= PinKind::soft_counter; }
    bool is_in_a_line() const { return is_followed && line < several; }
  };

  /// The one that has the most sequences within its lines, if that is at least half of them. A line
  /// is a label on each of some axes, such as an agent on a day.
  static std::optional<LineLayout> of(const SearchProblem& search) {
    const std::vector<RowGrid::Axis>& axes = search.grid.axes;
    std::optional<LineLayout> best;
    std::size_t wanted = (search.model.stretches.size() + search.model.successions.size() + 1) / 2;
    for (std::size_t step = 0; step < axes.size() && wanted > 0; ++step) {
      std::vector<unsigned> suitable;
      for (unsigned mask = 1; mask < 1U << axes.size() && axes[step].is_ordered; ++mask) {
        double cells = axes[step].size;
        for (std::size_t j = 0; j < axes.size(); ++j)
          cells *= (mask >> j & 1U) != 0 ? axes[j].size : 1;
        // Finer lines than some that suit can only have fewer sequences within them.
        const auto is_coarser = [&](unsigned other) { return (mask & other) == other; };
        if ((mask >> step & 1U) != 0 || cells > 20.0 * double(search.model.rows) ||
            std::any_of(suitable.begin(), suitable.end(), is_coarser))
          continue;
        LineLayout layout(search, mask, step);
        if (!layout.has_one_row_a_step()) continue;
        suitable.push_back(mask);
        if (layout.classify() < wanted) continue;
        wanted = layout.sequences_ + 1;
        best = std::move(layout);
      }
    }
    return best;
  }

  const SearchProblem* search;
  std::uint32_t lines = 1;
  std::uint32_t steps;
  /// The hard counters, then the soft ones, the cells, the stretches and the successions.
  std::vector<Item> items;
  std::vector<std::vector<std::uint32_t>> items_of_line;
  /// Whether nothing that is left out could lower a plan's cost.
  bool gives_bounds = true;
  /// Whether nothing is left out.
  bool is_whole = true;

  std::uint32_t line_of(Edge row) const { return line_of_[row]; }
  std::uint32_t step_of(Edge row) const { return search->grid.label(row, step_axis_); }
  /// Those that are not forbidden.
  Span<const Edge> rows(std::size_t line, std::size_t step) const {
    return rows_[line * steps + step];
  }
  std::size_t num_counters() const { return starts_[2]; }
  /// `none` for the mechanisms that no line follows.
  std::uint32_t item_of(PinKind kind, std::uint32_t index) const {
    return kind > PinKind::successions || index == none ? none : starts_[std::size_t(kind)] + index;
  }

 private:
  LineLayout(const SearchProblem& given, unsigned line_axes, std::size_t step_axis)
      : search(&given),
        steps(given.grid.axes[step_axis].size),
        line_of_(given.model.rows, 0),
        step_axis_(step_axis) {
    for (; line_axes != 0; line_axes &= line_axes - 1) {
      const std::size_t axis = lowest_bit(line_axes);
      for (Edge row = 0; row < line_of_.size(); ++row)
        line_of_[row] += lines * given.grid.label(row, axis);
      lines *= given.grid.axes[axis].size;
    }
    rows_.build(std::size_t{lines} * steps, [&](const auto& add) {
      for (Edge row = 0; row < given.model.rows; ++row) {
        if (given.problem->graph.weight(row) != forbidden)
          add(line_of(row) * steps + step_of(row), row);
      }
    });
  }

  bool has_one_row_a_step() const {
    const TrackedModel& model = search->model;
    std::vector<bool> may_fall(model.hard.size(), false);
    for (Signal signal = 0; signal < model.costs.size(); ++signal) {
      for (const TrackedPin pin : model.hard_pins(signal)) {
        if (pin.value < 0) may_fall[pin.index()] = true;
      }
    }
    for (std::size_t cell = 0; cell < std::size_t{lines} * steps; ++cell) {
      const Span<const Edge> rivals = rows_[cell];
      if (rivals.size() < 2) continue;
      const auto holds_all = [&](TrackedPin first) {
        const auto is_same = [&](TrackedPin pin) { return pin.index() == first.index(); };
        return model.hard[first.index()].most <= 1 && !may_fall[first.index()] &&
               std::all_of(rivals.begin(), rivals.end(), [&](Edge row) {
                 return std::any_of(model.hard_pins(row).begin(), model.hard_pins(row).end(),
                                    is_same);
               });
      };
      const Span<const TrackedPin> pins = model.hard_pins(rivals[0]);
      if (std::none_of(pins.begin(), pins.end(), holds_all)) return false;
    }
    return true;
  }

  static void join(Item& target, const Item& source, double amount) {
    if (source.line == none) return;
    target.line = target.line == none || target.line == source.line ? source.line : Item::several;
    target.first = std::min(target.first, source.first);
    target.last = std::max(target.last, source.last);
    target.is_followed = target.is_followed && source.is_in_a_line();
    target.only_rises = target.only_rises && amount >= 0;
    target.largest = std::max(target.largest, std::abs(amount));
  }

  void follow_pins(Signal signal, const Item& source) {
    for (const TrackedPin pin : search->model.pins(signal)) {
      const std::uint32_t number = item_of(pin.kind(), pin.index());
      if (number == none) continue;
      Item& target = items[number];
      join(target, source, pin.value);
      const bool is_row = signal < search->model.rows;
      target.is_direct = target.is_direct && is_row;
      const std::uint32_t step = pin.kind() == PinKind::stretches ? pin.value : pin.value / 64;
      if (pin.kind() == PinKind::cell && (!is_row || pin.value < 0)) target.is_followed = false;
      if (pin.kind() > PinKind::cell && (source.first != step || source.last != step))
        target.is_followed = false;
    }
  }

  /// Returns how many sequences lie within a line.
  std::size_t classify() {
    const TrackedModel& model = search->model;
    for (const auto& [kind, count] : {std::pair(PinKind::hard_counter, model.hard.size()),
                                      std::pair(PinKind::soft_counter, model.soft.size()),
                                      std::pair(PinKind::cell, model.cells.size()),
                                      std::pair(PinKind::stretches, model.stretches.size()),
                                      std::pair(PinKind::successions, model.successions.size())}) {
      starts_.push_back(std::uint32_t(items.size()));
      for (std::uint32_t i = 0; i < count; ++i) items.push_back({kind, i});
    }
    for (Edge row = 0; row < model.rows; ++row)
      follow_pins(row, {PinKind::cell, row, line_of(row), step_of(row), step_of(row)});
    for (std::uint32_t i = 0; i < model.cells.size(); ++i) {
      const Item cell = items[item_of(PinKind::cell, i)];
      follow_pins(Signal(model.rows + i), cell);
      if (!cell.is_in_a_line() && model.costs[model.rows + i] < 0) gives_bounds = false;
    }
    follow_mechanisms();
    items_of_line.resize(lines);
    for (std::uint32_t i = 0; i < items.size(); ++i) {
      Item& item = items[i];
      if (!item.is_counter() && item.line == Item::several) item.is_followed = false;
      is_whole = is_whole && item.is_followed;
      if (!item.is_in_a_line()) continue;
      item.slot = std::uint32_t(items_of_line[item.line].size());
      items_of_line[item.line].push_back(i);
      sequences_ += item.kind > PinKind::cell ? 1 : 0;
    }
    return sequences_;
  }

  void follow_mechanisms() {
    constexpr std::uint32_t furthest = 4;  // a state has room for the labels of so many steps
    const TrackedModel& model = search->model;
    const auto feed = [&](Counters counters, const Item& source, double amount) {
      for (const std::uint32_t number : {item_of(PinKind::hard_counter, counters.hard),
                                         item_of(PinKind::soft_counter, counters.soft)}) {
        if (number == none) continue;
        join(items[number], source, amount);
        items[number].is_direct = false;
      }
    };
    for (std::uint32_t i = 0; i < model.stretches.size(); ++i) {
      Item& item = items[item_of(PinKind::stretches, i)];
      item.is_followed = item.is_followed && model.stretches[i].steps == steps;
      item.first = 0;
      item.last = steps - 1;
    }
    for (std::uint32_t i = 0; i < model.successions.size(); ++i) {
      Item& item = items[item_of(PinKind::successions, i)];
      item.is_followed = item.is_followed && model.successions[i].within <= furthest;
      feed(model.successions[i].counters, item, model.successions[i].within);
    }
    const bool earns = std::any_of(search->problem->rules->begin(), search->problem->rules->end(),
                                   [](const GroupedRule& rule) { return rule.most_earned() > 0; });
    const bool has_others =
        !model.label_sets.empty() || !model.pair_costs.empty() || !model.remeasured.empty();
    is_whole = !has_others;
    gives_bounds = gives_bounds && model.is_exact && !(has_others && earns);
  }

  std::vector<std::uint32_t> line_of_;
  std::size_t step_axis_;
  RowLists rows_;
  std::vector<std::uint32_t> starts_;  // of each kind among the items
  std::size_t sequences_ = 0;
};

}  // namespace hypermatch::detail
