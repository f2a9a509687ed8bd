// Limits, for each pair of labels, the number of places in which both have a chosen row.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "hypermatch/rules/lowering.hpp"
#include "hypermatch/rules/tally.hpp"
#include "hypermatch/rules/tracking.hpp"

namespace hypermatch::rules {

struct Meetings : Common {
  Column labels;
  /// Where each entry would meet others. It is counted across these, so `per` is usually empty.
  Column places;

  void prepare(const detail::RuleCheck& check) const {
    check.column(labels, "labels");
    check.column(places, "places");
  }
  double measures() const {
    const double greatest = labels.empty() ? 0 : *std::max_element(labels.begin(), labels.end());
    return double(*groups) * greatest * (greatest + 1) / 2;
  }
  const Column* order() const { return &labels; }

  void measure(detail::Entries chosen, detail::Tally& tally) const {
    std::vector<Visits<std::uint32_t>> visits;
    detail::for_each_value(tally.entries, labels, [&](std::uint32_t label, detail::Entries) {
      visits.push_back(visits_of<std::uint32_t>(label,
                                                detail::between(chosen, labels, label, label),
                                                [](detail::Entries there) { return there[0]; }));
    });
    for_each_pair(visits, [&](Pair pair, const std::vector<Pair>& meetings) {
      Column involved;
      for (const auto& [a, b] : meetings) involved.insert(involved.end(), {a, b});
      tally.measure(Amount(meetings.size()), detail::entries_of(involved), pair);
    });
  }

  void lower(detail::Entries entries, detail::Lowering& lowering) const {
    std::vector<Visits<detail::Literal>> visits;
    detail::for_each_value(entries, labels, [&](std::uint32_t label, detail::Entries own) {
      visits.push_back(visits_of<detail::Literal>(
          label, own, [&](detail::Entries there) { return lowering.any_row(there); }));
    });
    for_each_pair(visits, [&](Pair, const auto& meetings) {
      lowering.spend(1);
      lowering.limit_pairs(meetings);
    });
  }

  void track(detail::Entries entries, detail::Tracking& tracking) const {
    std::map<std::uint32_t, std::vector<std::pair<std::int32_t, detail::Signal>>> by_place;
    std::int32_t count = 0;
    if (measures() > detail::Tracking::most_size / 10) {
      tracking.remeasure(entries);
      return;
    }
    detail::for_each_value(entries, labels, [&](std::uint32_t label, detail::Entries own) {
      const auto signal_of = [&](detail::Entries there) { return tracking.any_row(there); };
      for (const auto& [place, signal] : visits_of<detail::Signal>(label, own, signal_of).places)
        by_place[place].emplace_back(count, signal);
      ++count;
    });
    detail::Counters first;
    for (std::int32_t pair = 0; pair < count * (count - 1) / 2; ++pair) {
      const detail::Counters made = tracking.counters();
      if (pair == 0) first = made;
    }
    detail::TrackedModel& model = *tracking.model;
    const auto words = std::uint32_t(count / 64 + 1);
    for (const auto& place : by_place) {
      for (const auto& [label, signal] : place.second)
        model.add_pin(signal, {detail::PinKind::meetings, model.label_sets.size(), label});
      model.label_sets.push_back({model.add_words(words), words, 0, first});
    }
  }

 private:
  /// The places of one label, in order, each with something that stands for its entries there.
  template <class Item>
  struct Visits {
    std::uint32_t label;
    std::vector<std::pair<std::uint32_t, Item>> places;
  };

  template <class Item, class ItemOf>
  Visits<Item> visits_of(std::uint32_t label, detail::Entries own, const ItemOf& item_of) const {
    Column sorted(own.begin(), own.end());
    std::stable_sort(sorted.begin(), sorted.end(),
                     [&](std::uint32_t a, std::uint32_t b) { return places[a] < places[b]; });
    Visits<Item> visits{label, {}};
    detail::for_each_value(detail::entries_of(sorted), places,
                           [&](std::uint32_t place, auto there) {
                             visits.places.emplace_back(place, item_of(there));
                           });
    return visits;
  }

  template <class Item, class Visit>
  static void for_each_pair(const std::vector<Visits<Item>>& visits, const Visit& visit) {
    std::vector<std::pair<Item, Item>> shared;
    for (auto a = visits.begin(); a != visits.end(); ++a) {
      for (auto b = a + 1; b != visits.end(); ++b) {
        shared.clear();
        auto other = b->places.begin();
        for (const auto& [place, item] : a->places) {
          while (other != b->places.end() && other->first < place) ++other;
          if (other != b->places.end() && other->first == place)
            shared.emplace_back(item, other->second);
        }
        visit(Pair{a->label, b->label}, shared);
      }
    }
  }
};

}  // namespace hypermatch::rules
