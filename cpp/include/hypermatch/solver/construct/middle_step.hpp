// The arithmetic of one step of Wedelin's method.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "hypermatch/core/packs.hpp"
#include "hypermatch/solver/construct/middle_layout.hpp"

namespace hypermatch::detail {

/// One step of the in-the-middle method at a vertex, for several runs at once. The vertex finds the
/// range of prices at which it would keep its limits, moves to the middle of that, and pushes its
/// edges away from there in proportion to the range. A limit that does not bind pushes nothing.
struct MiddleStep {
  using Row = MiddleLayout::Row;
  using Item = MiddleLayout::Item;

  const Item* items = nullptr;
  std::vector<Floats> pushes;        // beside `items`
  std::vector<Floats> reduced_cost;  // by edge, with the pushes
  std::vector<Floats> prices;        // by row

  /// A push is `factor` times the range and `least_push`, times `lift` for an edge that is taken
  /// and `press` for one that is not.
  Floats factor = 0;
  Floats least_push = 0;
  Floats lift = 0;
  Floats press = 0;
  /// The shares of its earlier pushes that a vertex ignores while it ranks, and takes back.
  Floats ignored = 0;
  Floats forgotten = 0;

  /// Returns, for each run, whether the vertex was outside its limits.
  HYPERMATCH_KERNEL Floats update(const Row& row, Floats& price) {
    const bool binds = row.capacity < float(row.size);
    const Ranking ranking =
        row.minimum <= 1 && (row.capacity == 1 || !binds) ? rank_for_one(row) : rank_for_many(row);
    // The price may be positive only if the vertex is full, and negative only at its minimum.
    const Floats unpriced = 0 - price;
    Border border{unpriced, unpriced};
    if (row.minimum > 0)
      border = {lesser_of(ranking.served.last, unpriced), lesser_of(ranking.served.next, unpriced)};
    if (binds)
      border = {greater_of(ranking.full.last, border.last),
                greater_of(ranking.full.next, border.next)};
    const Floats above = if_above(far, border.last, border.last, border.next + 2);
    const Floats below = if_above(border.next, -far, border.next, border.last - 2);
    const Floats middle = 0.5F * (above + below);
    const Floats force =
        if_above(above, below, factor * lesser_of(above - below, 1e6F) + least_push, faint);
    const Floats up = lift * force;
    const Floats down = 0 - press * force;
    const Floats hidden = ignored;
    const Floats lost = forgotten;
    for_each_item(row, [&](Floats& value, Floats& push, float lever) HYPERMATCH_KERNEL {
      const Floats change =
          if_above(value - hidden * push, middle, up, down).times(lever) - lost * push;
      value = value + (change - middle);
      push = push + change;
    });
    price = price + middle;
    return if_above(ranking.load, row.capacity, 1, if_above(row.minimum, ranking.load, 1, 0));
  }

 private:
  static constexpr float far = 1e30F;
  /// In place of no push. Those that faded for ever would become denormal numbers, which are slow.
  static constexpr float faint = 1e-15F;

  /// The worst edge that is taken, and the best that is not.
  struct Border {
    Floats last;
    Floats next;
  };

  struct Ranking {
    Border served;  // at the minimum
    Border full;    // at the capacity
    Floats load;
  };

  template <class Visit>
  HYPERMATCH_KERNEL void for_each_item(const Row& row, const Visit& visit) {
    const Item* own = items + row.begin;
    Floats* own_pushes = pushes.data() + row.begin;
    Floats* all = reduced_cost.data();
    for (std::uint32_t i = 0, size = row.size; i < size; ++i)
      visit(all[own[i].edge], own_pushes[i], own[i].lever);
  }

  HYPERMATCH_KERNEL Ranking rank_for_one(const Row& row) {
    Border best{-far, -far};
    Floats load = 0;
    const Floats hidden = ignored;
    for_each_item(row, [&](const Floats& value, const Floats& push, float) HYPERMATCH_KERNEL {
      const Floats offer = value - hidden * push;
      load = load + if_above(value, 0, 1, 0);
      best.next = greater_of(best.next, lesser_of(best.last, offer));
      best.last = greater_of(best.last, offer);
    });
    return {best, best, load};
  }

  /// The border lay at 0, and mostly stays within two edges of there, so only the three nearest on
  /// each side are ranked. If it has moved further, later steps follow it.
  HYPERMATCH_KERNEL Ranking rank_for_many(const Row& row) {
    Nearest up;
    Nearest down;  // as distances
    Floats load = 0;
    Floats above = 0;
    const Floats hidden = ignored;
    for_each_item(row, [&](const Floats& value, const Floats& push, float) HYPERMATCH_KERNEL {
      const Floats offer = value - hidden * push;
      load = load + if_above(value, 0, 1, 0);
      above = above + if_above(offer, 0, 1, 0);
      up.add(if_above(offer, 0, offer, far));
      down.add(if_above(offer, 0, far, 0 - offer));
    });
    // The edge that is this many places above the border at 0.
    const auto at = [&](const Floats& rank) HYPERMATCH_KERNEL {
      const Floats high = if_above(rank, 1, up.third, if_above(rank, 0, up.second, up.first));
      const Floats low =
          if_above(rank, -2, down.first, if_above(rank, -3, down.second, down.third));
      return if_above(rank, -1, high, 0 - low);
    };
    const auto border = [&](float places) HYPERMATCH_KERNEL {
      const Floats excess = lesser_of(greater_of(above - places, -2), 2);
      return Border{at(excess), at(excess - 1)};
    };
    return {border(row.minimum), border(row.capacity), load};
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
};

}  // namespace hypermatch::detail
