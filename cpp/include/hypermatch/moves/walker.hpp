// A tracked state with the lists from which moves draw their rows. These follow only kept moves.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "hypermatch/moves/tracked_state.hpp"

namespace hypermatch::detail {

class Walker {
 public:
  Walker(const SearchProblem& its_search, Random its_random)
      : search(&its_search),
        state(its_search),
        random(its_random),
        is_frozen(its_search.is_fixed),
        occupants_(its_search.model.hard.size(), 0),
        by_pair_group_(its_search.model.pair_costs.size()),
        lists_(1 + its_search.grid.axes.size() + (by_pair_group_.empty() ? 0 : 1)),
        places_(its_search.model.rows * lists_, none) {
    for (const RowGrid::Axis& axis : search->grid.axes) by_label_.emplace_back(axis.size);
    for (const Edge row : search->problem->include) state.flip(row);
    keep();
  }

  const SearchProblem* search;
  TrackedState state;
  Random random;
  /// The rows that no move may flip.
  std::vector<bool> is_frozen;
  /// Chosen rows that touched a broken hard limit, and rows that might have mended one, not long
  /// ago.
  Edges suspects;
  std::vector<std::uint32_t> lacking;

  /// Without the included rows.
  const Edges& chosen() const { return chosen_; }
  const Edges& chosen_with(std::size_t axis, std::uint32_t label) const {
    return by_label_[axis][label];
  }
  const Edges& chosen_in_pair_group(std::uint32_t group) const { return by_pair_group_[group]; }
  /// The one open row that is chosen at a hard counter, if there is just one.
  Edge occupant(std::uint32_t counter) const { return occupants_[counter] - 1; }

  bool can_add(Edge row) const { return row != none && !is_frozen[row] && !state.is_chosen(row); }

  /// There must be a chosen row.
  Edge pick_chosen() {
    const std::uint64_t bits = random.next();
    const auto among = [&](const Edges& rows) {
      return rows[((bits >> 32U) * rows.size()) >> 32U];
    };
    if (state.hard_units > 0 && !suspects.empty() && (bits & 1U) != 0) {
      if (const Edge row = among(suspects); state.is_chosen(row)) return row;
    }
    return among(chosen_);
  }

  Edge pick_open() {
    if (state.hard_units > 0 && !lacking.empty() && (random.next() & 1U) != 0) {
      const Span<const Edge> rows = search->rows_of_counter[lacking[random.below(lacking.size())]];
      if (!rows.empty()) return rows[random.below(rows.size())];
    }
    return search->open[random.below(search->open.size())];
  }

  void keep() {
    for (const Edge row : state.flips()) {
      const bool is_listed = place(row, 0) != none;
      if (search->is_fixed[row] || is_listed == state.is_chosen(row)) continue;
      toggle(chosen_, row, 0);
      for (std::size_t j = 0; j < by_label_.size(); ++j)
        toggle(by_label_[j][search->grid.label(row, j)], row, 1 + j);
      if (!by_pair_group_.empty() && search->pair_of_row[row].group != none)
        toggle(by_pair_group_[search->pair_of_row[row].group], row, lists_ - 1);
      for (const TrackedPin pin : search->model.hard_pins(row)) occupants_[pin.index()] ^= row + 1;
      state.work += 10;
    }
    state.keep();
  }

  /// Makes these the chosen rows, beside the included ones.
  void move_to(const Edges& rows) {
    const std::vector<bool> wanted = membership(rows, search->model.rows);
    for (const Edge row : Edges(chosen_)) {
      if (!wanted[row]) flip_and_keep(row);
    }
    for (const Edge row : rows) {
      if (!search->is_fixed[row] && !state.is_chosen(row)) flip_and_keep(row);
    }
  }
  void flip_and_keep(Edge row) {
    state.flip(row);
    keep();
  }

  /// Whether a signal moves a hard counter that is broken, by itself or through others.
  bool touches_breach(Signal signal) const {
    const TrackedModel& model = search->model;
    const auto is_broken = [&](std::uint32_t i) {
      return i != none && state.hard[i].units(state.hard[i].value) > 0;
    };
    for (const TrackedPin pin : model.pins(signal)) {
      const std::uint32_t i = pin.index();
      bool touches = false;
      switch (pin.kind()) {
        case PinKind::hard_counter:
          touches = is_broken(i);
          break;
        case PinKind::cell:
          touches = touches_breach(Signal(model.rows + i));
          break;
        case PinKind::stretches:
          touches = is_broken(model.stretches[i].hard);
          break;
        case PinKind::successions:
          touches = is_broken(model.successions[i].counters.hard);
          break;
        case PinKind::forbidden_pairs:
          touches = is_broken(model.label_sets[i].counters.hard) &&
                    state.neighbours(model.label_sets[i], std::uint32_t(pin.value)) > 0;
          break;
        case PinKind::remeasured:
          touches = is_broken(model.remeasured[i].hard);
          break;
        default:
          break;
      }
      if (touches) return true;
    }
    return false;
  }

 private:
  std::uint32_t& place(Edge row, std::size_t list) { return places_[row * lists_ + list]; }

  void toggle(Edges& rows, Edge row, std::size_t list) {
    if (place(row, list) == none) {
      place(row, list) = std::uint32_t(rows.size());
      rows.push_back(row);
      return;
    }
    const std::uint32_t at = place(row, list);
    place(rows[at] = rows.back(), list) = at;
    rows.pop_back();
    place(row, list) = none;
  }

  Edges chosen_;
  std::vector<std::vector<Edges>> by_label_;  // by axis
  std::vector<std::uint32_t> occupants_;      // the exclusive or of their numbers from 1
  std::vector<Edges> by_pair_group_;
  std::size_t lists_;
  std::vector<std::uint32_t> places_;  // of each row in each of its lists
};

}  // namespace hypermatch::detail
