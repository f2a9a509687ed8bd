// The arithmetic of pushing prices.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "hypermatch/core/array.hpp"
#include "hypermatch/core/packs.hpp"

namespace hypermatch::detail {

/// One step of the in-the-middle method at a vertex, for several runs at once. The vertex ranks its
/// edges together with the places that it may leave free, and takes as many as it has places.
struct MiddleStep {
  struct Row {
    std::size_t begin = 0;
    std::uint32_t size = 0;
    std::uint32_t places = 0;
    std::uint32_t minimum = 0;
    /// With one place, a free one is an item like an edge. With more, this is their entry in
    /// `rooms`.
    std::uint32_t room = 0;
  };

  /// The free places of a vertex are alike, so they share their surplus and the size of their push.
  struct Room {
    Floats surplus;
    Floats push;
    Floats load;  // the edges that the vertex took last
  };

  Array<std::uint32_t> items;   // of each vertex: positions in the core, and free places after it
  std::vector<Floats> surplus;  // with the pushes
  std::vector<Floats> pushes;   // beside `items`
  std::vector<Room> rooms;
  Floats factor = 0;
  Floats memory = 0;
  Floats least_push = 0;

  /// Returns, for each run, whether the vertex was outside its limits.
  HYPERMATCH_KERNEL Floats update(const Row& row) {
    const Border border = row.places == 1 ? rank_for_one(row) : rank_for_many(row);
    const Floats above = if_above(far, border.last, border.last, border.next + 2);
    const Floats below = if_above(border.next, -far, border.next, border.last - 2);
    const Floats middle = 0.5F * (above + below);
    const Floats force = factor * lesser_of(above - below, 1e6F) + least_push;
    const Floats against = 0 - force;
    const Floats keeps = memory;
    Floats load = 0;
    for_each_item(row, [&](Floats& value, Floats& push) HYPERMATCH_KERNEL {
      const Floats kept = keeps * push;
      const Floats faded = value - push + kept;
      const Floats change = if_above(faded, middle, force, against);
      load = load + if_above(faded, middle, 1, 0);
      value = faded + (change - middle);
      push = kept + change;
    });
    if (row.places != 1) {
      Room& room = rooms[row.room];
      room = {room.surplus - middle, memory * room.push + force,
              lesser_of(greater_of(load, float(row.minimum)), float(row.places))};
    }
    return border.broken;
  }

 private:
  static constexpr float far = 1e30F;

  struct Border {
    Floats last;  // the worst item that gets a place, once the pushes have faded
    Floats next;  // and the best that does not
    Floats broken;
  };

  template <class Visit>
  HYPERMATCH_KERNEL void for_each_item(const Row& row, const Visit& visit) {
    const std::uint32_t* own = items.data() + row.begin;
    Floats* own_pushes = pushes.data() + row.begin;
    Floats* all = surplus.data();
    for (std::uint32_t i = 0, size = row.size; i < size; ++i) visit(all[own[i]], own_pushes[i]);
  }

  HYPERMATCH_KERNEL Border rank_for_one(const Row& row) {
    Floats last = -far;
    Floats next = -far;
    Floats taken = 0;
    const Floats keeps = memory;
    for_each_item(row, [&](const Floats& value, const Floats& push) HYPERMATCH_KERNEL {
      const Floats faded = value - push + keeps * push;
      taken = taken + if_above(value, 0, 1, 0);
      next = greater_of(next, lesser_of(faded, last));
      last = greater_of(last, faded);
    });
    return {last, next, outside(taken, 1, 1)};
  }

  /// The border lay at 0, and mostly stays within two items of there, so only the three nearest on
  /// each side are ranked. If it has moved further, later steps follow it.
  HYPERMATCH_KERNEL Border rank_for_many(const Row& row) {
    Nearest up;
    Nearest down;  // as distances
    Floats taken = 0;
    Floats above = 0;
    const Floats keeps = memory;
    for_each_item(row, [&](const Floats& value, const Floats& push) HYPERMATCH_KERNEL {
      const Floats faded = value - push + keeps * push;
      taken = taken + if_above(value, 0, 1, 0);
      above = above + if_above(faded, 0, 1, 0);
      up.add(if_above(faded, 0, faded, far));
      down.add(if_above(faded, 0, far, 0 - faded));
    });
    const auto add_places = [&](const Floats& value, const Floats& count) HYPERMATCH_KERNEL {
      above = above + if_above(value, 0, count, 0);
      for (const float copy : {0.0F, 1.0F, 2.0F}) {
        up.add(if_above(count, copy, if_above(value, 0, value, far), far));
        down.add(if_above(count, copy, if_above(value, 0, far, 0 - value), far));
      }
    };
    const auto places = float(row.places);
    if (row.minimum < row.places) {
      const Room& room = rooms[row.room];
      add_places(room.surplus + keeps * room.push, places - room.load);
      add_places(room.surplus - keeps * room.push, room.load - float(row.minimum));
    }
    // The item that is this many places above the border at 0.
    const auto at = [&](const Floats& rank) HYPERMATCH_KERNEL {
      const Floats high = if_above(rank, 1, up.third, if_above(rank, 0, up.second, up.first));
      const Floats low =
          if_above(rank, -2, down.first, if_above(rank, -3, down.second, down.third));
      return if_above(rank, -1, high, 0 - low);
    };
    const Floats excess = lesser_of(greater_of(above - places, -2), 2);
    return {at(excess), at(excess - 1), outside(taken, float(row.minimum), places)};
  }

  struct Nearest {
    Floats first = far;
    Floats second = far;
    Floats third = far;

    HYPERMATCH_KERNEL void add(const Floats& value) {
      third = lesser_of(third, greater_of(second, value));
      second = lesser_of(second, greater_of(first, value));
      first = lesser_of(first, value);
    }
  };

  static HYPERMATCH_KERNEL Floats outside(const Floats& load, float least, float most) {
    return if_above(load, most, 1, if_above(least, load, 1, 0));
  }
};

}  // namespace hypermatch::detail
