// The moves of the search on rows. They come from the table's columns and the hard counters, and
// know nothing of what a column means.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "hypermatch/moves/walker.hpp"

namespace hypermatch::detail {

struct MoveKind {
  enum Type : std::uint8_t {
    add,
    drop,
    replace,         // by any row
    replace_nearby,  // by a row that shares a hard counter
    change,          // the axes in `mask` get random labels
    copy,            // they get those of another chosen row
    swap,            // two chosen rows exchange them
    swap_screened,   // the same between two groups with pair costs, whose tables pick the two
    kempe,           // as `change`, and all rows in the way go to the other side in turn
    swap_labels,     // two labels of `axis` change places, within a window of `steps` if it has one
    fill_window,     // one label of `axis` gets like rows all through a window
    clear_window,    // or none
    swap_windows,    // or two of its windows change places
    scatter,         // each row of one label goes to its best other label
    gather,          // each row that gains by it comes to one label
  };

  Type type;
  unsigned mask = 0;
  std::size_t axis = 0;
  std::size_t steps = none;
};

inline std::vector<MoveKind> move_kinds(const SearchProblem& search) {
  const std::vector<RowGrid::Axis>& axes = search.grid.axes;
  std::vector<MoveKind> kinds{
      {MoveKind::add}, {MoveKind::drop}, {MoveKind::replace}, {MoveKind::replace_nearby}};
  const unsigned all = (1U << axes.size()) - 1;
  for (unsigned mask = 1; mask < all; ++mask) {
    kinds.insert(kinds.end(), {{MoveKind::change, mask}, {MoveKind::kempe, mask}});
    if (mask < (all ^ mask)) kinds.push_back({MoveKind::swap, mask});
    if (mask < (all ^ mask) && !search.pair_of_row.empty())
      kinds.push_back({MoveKind::swap_screened, mask});
    if (bit_count(mask) == 1) kinds.push_back({MoveKind::copy, mask});
  }
  for (std::size_t axis = 0; axes.size() > 1 && axis < axes.size(); ++axis) {
    for (const auto type : {MoveKind::swap_labels, MoveKind::scatter, MoveKind::gather})
      kinds.push_back({type, 0, axis});
    for (std::size_t steps = 0; steps < axes.size(); ++steps) {
      if (steps == axis || !axes[steps].is_ordered) continue;
      for (const auto type : {MoveKind::swap_labels, MoveKind::fill_window, MoveKind::clear_window,
                              MoveKind::swap_windows})
        kinds.push_back({type, 0, axis, steps});
    }
  }
  return kinds;
}

/// The rise that a move may bring at some temperature, by the rule of Metropolis.
class Tolerance {
 public:
  Tolerance() {
    Random random(0, 0);
    for (std::size_t i = 0; i < size; ++i)
      exponentials_.push_back(-std::log((double(i) + 0.5) / double(size)));
    random.shuffle(exponentials_);
  }

  double temperature = infinity;
  double rise = infinity;

  void draw(Random& random) { rise = at(random.below(size)); }
  /// Neighbouring places are as good as independent draws.
  double at(std::size_t place) const { return temperature * exponentials_[place % size]; }

 private:
  static constexpr std::size_t size = 4096;
  std::vector<double> exponentials_;
};

/// Draws one move. It lists the rows to flip, or for the last two kinds it flips them itself.
class Mover {
 public:
  explicit Mover(Walker& walker) : walker_(&walker), grid_(&walker.search->grid) {}

  Edges added;
  Edges dropped;
  Tolerance tolerance;

  /// Returns false if the move that was drawn does not exist.
  bool draw(const MoveKind& kind) {
    Walker& walker = *walker_;
    added.clear();
    dropped.clear();
    if (kind.type == MoveKind::add) return add(walker.pick_open());
    if (kind.type == MoveKind::fill_window) return set_window(kind, walker.pick_open(), true);
    if (walker.chosen().empty()) return false;
    if (kind.type == MoveKind::change || kind.type == MoveKind::kempe) {
      const auto [row, image] = next_change(kind.mask);
      if (!walker.state.is_chosen(row) || !walker.can_add(image)) return false;
      return kind.type == MoveKind::change ? replace(row, image) : kempe(row, image, kind.mask);
    }
    const Edge row = walker.pick_chosen();
    switch (kind.type) {
      case MoveKind::drop:
        dropped.push_back(row);
        return true;
      case MoveKind::replace:
        return replace(row, walker.pick_open());
      case MoveKind::replace_nearby:
        return replace(row, nearby(row));
      case MoveKind::copy:
        return replace(row, moved(row, kind.mask, grid_->part(any_chosen(), kind.mask)));
      case MoveKind::swap:
        return swap(row, any_chosen(), kind.mask);
      case MoveKind::swap_screened:
        return swap_screened(row, any_chosen(), kind.mask);
      case MoveKind::swap_labels:
        return swap_labels(kind, row);
      case MoveKind::clear_window:
        return set_window(kind, row, false);
      case MoveKind::swap_windows:
        return swap_windows(kind, row);
      case MoveKind::scatter:
        return scatter(kind.axis, grid_->label(row, kind.axis));
      default:
        return gather(kind.axis, row);
    }
  }

 private:
  using Key = RowGrid::Key;
  /// The moves that look at whole lists give up beyond so many rows.
  static constexpr std::size_t longest_list = 400;

  struct Window {
    std::uint32_t first;
    std::uint32_t length;

    bool holds(std::uint32_t step) const { return step - first < length; }
  };

  std::uint32_t below(std::size_t bound) { return walker_->random.below(bound); }
  Edge any_chosen() { return walker_->chosen()[below(walker_->chosen().size())]; }
  static bool has(const Edges& rows, Edge row) {
    return std::find(rows.begin(), rows.end(), row) != rows.end();
  }

  bool add(Edge row) {
    added.push_back(row);
    return walker_->can_add(row);
  }
  bool replace(Edge row, Edge other) {
    dropped.push_back(row);
    return add(other);
  }

  Key random_part(unsigned mask) {
    Key sum = 0;
    for (; mask != 0; mask &= mask - 1) {
      const RowGrid::Axis& axis = grid_->axes[lowest_bit(mask)];
      sum += axis.stride * below(axis.size);
    }
    return sum;
  }
  Edge moved(Edge row, unsigned mask, Key part) const {
    return grid_->at(grid_->part(row, ~mask) + part);
  }

  /// A chosen row, and the row that has random labels on the axes in `mask` instead. Most of the
  /// time of such a move goes into waiting for memory, so they are drawn and fetched in batches.
  std::pair<Edge, Edge> next_change(unsigned mask) {
    constexpr std::size_t batch = 16;
    std::vector<std::pair<Edge, Edge>>& changes = changes_[mask];
    if (changes.empty()) {
      for (std::size_t i = 0; i < batch; ++i) {
        const Edge row = walker_->pick_chosen();
        changes.emplace_back(row, moved(row, mask, random_part(mask)));
      }
      for (const auto& change : changes) {
        if (change.second == none) continue;
        walker_->search->model.prefetch_signal(change.second);
        grid_->prefetch_row(change.second);
      }
    }
    const std::pair<Edge, Edge> change = changes.back();
    changes.pop_back();
    return change;
  }

  Edge nearby(Edge row) {
    const Span<const TrackedPin> pins = walker_->search->model.hard_pins(row);
    if (pins.empty()) return none;
    const auto rows = walker_->search->rows_of_counter[pins[below(pins.size())].index()];
    return rows[below(rows.size())];
  }

  bool swap(Edge a, Edge b, unsigned mask) {
    return replace(a, moved(a, mask, grid_->part(b, mask))) &&
           replace(b, moved(b, mask, grid_->part(a, mask))) && added[0] != added[1];
  }

  /// Tries each swap between the groups of these two rows on its pair costs alone, which takes a
  /// few reads. The first that passes becomes the move, with the tolerance that it passed.
  bool swap_screened(Edge first, Edge second, unsigned mask) {
    const SearchProblem& search = *walker_->search;
    const std::uint32_t here = search.pair_of_row[first].group;
    const std::uint32_t there = search.pair_of_row[second].group;
    if (here == there || here == none || there == none) return false;
    const PairCosts& group = search.model.pair_costs[here];
    if (group.matrix != search.model.pair_costs[there].matrix) return false;
    const double* costs_here = walker_->state.label_costs(here);
    const double* costs_there = walker_->state.label_costs(there);
    const Edges& leaving = walker_->chosen_in_pair_group(here);
    const Edges& coming = walker_->chosen_in_pair_group(there);
    arrivals_.clear();
    for (std::size_t j = 0; j < std::min(coming.size(), longest_list); ++j) {
      const std::uint32_t label = search.pair_of_row[coming[j]].label;
      arrivals_.emplace_back(label, costs_here[label] - costs_there[label]);
    }
    std::size_t place = walker_->random.next() >> 32U;
    const std::size_t start = below(leaving.size());
    for (std::size_t i = 0; i < std::min(leaving.size(), longest_list / 8); ++i) {
      const Edge row = leaving[(start + i) % leaving.size()];
      const std::uint32_t label = search.pair_of_row[row].label;
      const double* costs =
          &search.model.matrices[group.matrix + std::size_t{label} * group.labels];
      const double departure = costs_there[label] - costs_here[label];
      walker_->state.work += 2 + arrivals_.size() / 4;
      for (std::size_t j = 0; j < arrivals_.size(); ++j, ++place) {
        const auto [other, arrival] = arrivals_[j];
        if (departure + arrival - 2 * costs[other] > tolerance.at(place)) continue;
        tolerance.rise = tolerance.at(place);
        return swap(row, coming[j], mask);
      }
    }
    return false;
  }

  bool kempe(Edge row, Edge image, unsigned mask) {
    constexpr std::size_t longest_chain = 16;
    const Key here = grid_->part(row, mask);
    const Key there = grid_->part(image, mask);
    dropped.push_back(row);
    for (std::size_t i = 0; i < dropped.size(); ++i) {
      const Edge next = moved(dropped[i], mask, here + there - grid_->part(dropped[i], mask));
      if (has(added, next) || !add(next) || dropped.size() > longest_chain) return false;
      for (const TrackedPin pin : walker_->search->model.hard_pins(next)) {
        const HardCounter& counter = walker_->state.hard[pin.index()];
        walker_->state.work += 2;
        if (counter.most != 1 || counter.value != 1) continue;
        const Edge other = walker_->occupant(pin.index());
        if (other >= walker_->is_frozen.size() || !walker_->state.is_chosen(other)) return false;
        if (has(dropped, other)) continue;
        if (const Key part = grid_->part(other, mask); part != here && part != there) return false;
        dropped.push_back(other);
      }
    }
    return true;
  }

  /// Mostly short, and holding this row's step.
  Window window_around(Edge row, std::size_t steps, std::uint32_t usual) {
    const std::uint32_t size = grid_->axes[steps].size;
    const std::uint32_t length = 1 + below(std::min(below(4) == 0 ? 4 * usual : usual, size));
    const std::uint32_t step = grid_->label(row, steps);
    return {std::min(step - std::min(below(length), step), size - length), length};
  }

  const Edges& listed(std::size_t axis, std::uint32_t label) {
    static const Edges too_many;
    const Edges& rows = walker_->chosen_with(axis, label);
    walker_->state.work += std::min(rows.size(), longest_list) / 2;
    return rows.size() > longest_list ? too_many : rows;
  }

  /// A row whose image is chosen too stays, since that one would come in its place.
  bool send_to(Edge row, Edge image) {
    if (image != none && walker_->state.is_chosen(image)) return true;
    walker_->state.work += 2 + added.size() / 8;
    return !has(added, image) && replace(row, image);
  }

  bool swap_labels(const MoveKind& kind, Edge row) {
    const std::uint32_t a = grid_->label(row, kind.axis);
    const std::uint32_t b = below(grid_->axes[kind.axis].size);
    const bool is_whole = kind.steps == none;
    const Window window = is_whole ? Window{} : window_around(row, kind.steps, 6);
    for (const auto& [from, to] : {std::pair(a, b), std::pair(b, a)}) {
      for (const Edge other : listed(kind.axis, from)) {
        if ((is_whole || window.holds(grid_->label(other, kind.steps))) &&
            !send_to(other, grid_->with(other, kind.axis, to)))
          return false;
      }
    }
    return !added.empty();
  }

  bool set_window(const MoveKind& kind, Edge row, bool fills) {
    const Window window = window_around(row, kind.steps, 3);
    const auto like = [&](std::uint32_t step) { return grid_->with(row, kind.steps, step); };
    for (const Edge other : listed(kind.axis, grid_->label(row, kind.axis))) {
      const std::uint32_t step = grid_->label(other, kind.steps);
      if (window.holds(step) && !(fills && other == like(step))) dropped.push_back(other);
    }
    for (std::uint32_t i = 0; fills && i < window.length; ++i) {
      if (const Edge other = like(window.first + i); walker_->can_add(other))
        added.push_back(other);
    }
    return added.size() + dropped.size() > 1;
  }

  bool swap_windows(const MoveKind& kind, Edge row) {
    const Window a = window_around(row, kind.steps, 3);
    const Window b{below(grid_->axes[kind.steps].size - a.length + 1), a.length};
    if (a.holds(b.first) || b.holds(a.first)) return false;
    for (const Edge other : listed(kind.axis, grid_->label(row, kind.axis))) {
      const std::uint32_t step = grid_->label(other, kind.steps);
      if (!a.holds(step) && !b.holds(step)) continue;
      const std::uint32_t image =
          a.holds(step) ? step - a.first + b.first : step - b.first + a.first;
      if (!send_to(other, grid_->with(other, kind.steps, image))) return false;
    }
    return !added.empty();
  }

  /// What the move has changed so far, if this row is added too.
  double total_with(Edge row) {
    TrackedState& state = walker_->state;
    const TrackedState::Mark mark = state.mark();
    state.flip(row);
    const double total = state.change.total();
    state.undo(mark);
    return total;
  }

  bool scatter(std::size_t axis, std::uint32_t label) {
    constexpr std::uint32_t most_tried = 64;
    const std::uint32_t size = grid_->axes[axis].size;
    rules::Column used;
    for (std::uint32_t i = 0, first = below(size); i < std::min(size, 16 * most_tried); ++i) {
      const std::uint32_t other = (first + i) % size;
      if (other != label && used.size() < most_tried && !walker_->chosen_with(axis, other).empty())
        used.push_back(other);
    }
    walker_->state.work += std::min(size, 16 * most_tried);
    for (const Edge row : listed(axis, label)) {
      walker_->state.flip(row);
      std::pair<double, Edge> best{infinity, none};
      for (const std::uint32_t other : used) {
        const Edge image = grid_->with(row, axis, other);
        if (walker_->can_add(image)) best = std::min(best, {total_with(image), image});
      }
      if (best.second == none) return false;
      walker_->state.flip(best.second);
    }
    return !walker_->state.flips().empty();
  }

  /// The first row pays for opening the label, and the others come if they gain.
  bool gather(std::size_t axis, Edge first) {
    TrackedState& state = walker_->state;
    const std::vector<double>& costs = walker_->search->model.costs;
    const std::uint32_t label = below(grid_->axes[axis].size);
    const Edges& chosen = walker_->chosen();
    if (chosen.size() > longest_list) return false;
    const auto start = std::size_t(std::find(chosen.begin(), chosen.end(), first) - chosen.begin());
    state.work += 2 * chosen.size();
    for (std::size_t i = 0; i < chosen.size(); ++i) {
      const Edge row = chosen[(start + i) % chosen.size()];
      const Edge image = grid_->with(row, axis, label);
      if (!walker_->can_add(image) || costs[image] >= costs[row]) continue;
      const TrackedState::Mark mark = state.mark();
      state.flip(image);
      state.flip(row);
      if (mark.flips > 0 && state.change.total() >= mark.change.total()) state.undo(mark);
    }
    return !state.flips().empty();
  }

  Walker* walker_;
  const RowGrid* grid_;
  std::vector<std::pair<std::uint32_t, double>> arrivals_;  // a label, and what its coming costs
  std::array<std::vector<std::pair<Edge, Edge>>, 1U << RowGrid::most_axes> changes_;  // by mask
};

}  // namespace hypermatch::detail
