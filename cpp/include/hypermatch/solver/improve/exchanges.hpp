// Exchange search with quantities, by random ejection chains. A chain flips an edge, and then edge
// after edge to repair what the last ones broke. It is kept once it pays, and else undone.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "hypermatch/core/control.hpp"
#include "hypermatch/core/matching.hpp"
#include "hypermatch/core/random.hpp"
#include "hypermatch/solver/state/pin_lists.hpp"

namespace hypermatch::detail {

class Exchanges {
 public:
  /// `unit` is a typical reduced cost.
  Exchanges(const PinLists& core, double unit, const Edges& start, Random random)
      : core_(&core),
        graph_(&core.graph()),
        unit_(unit),
        random_(random),
        pins_(core.pins),
        place_(pins_.size()),
        chosen_(graph_->num_edges(), 0),
        stamp_(graph_->num_edges(), 0) {
    for (Offset i = 0; i < pins_.size(); ++i) place_[pins_[i]] = i;
    for (Vertex v = 0; v < graph_->num_vertices(); ++v) {
      states_.push_back({0, graph_->lower(v), graph_->upper(v)});
      note(v);
    }
    for (const Edge e : start) flip(e);
  }

  bool is_valid() const { return broken_.empty(); }
  double spent() const { return spent_; }

  Edges edges() const {
    Edges edges;
    for (Edge e = 0; e < chosen_.size(); ++e) {
      if (chosen_[e] != 0) edges.push_back(e);
    }
    return edges;
  }

  /// Until all limits are kept. A vertex counts for more each time that a chain fails to repair it.
  void repair(double work, Control& control) {
    Meter meter(control);
    for (const double end = spent_ + work; !is_valid() && spent_ < end; meter.spend(100)) {
      const Vertex v = broken_[random_.below(broken_.size())];
      const bool kept = chain(repairing(v), [&] { return gain_ > 0; });
      if (!kept) states_[v].importance += growth * std::sqrt(states_[v].importance);
    }
  }

  /// Anneals among valid matchings, from this temperature in typical reduced costs. Returns the
  /// best.
  Edges improve(double heat, double work, Control& control) {
    for (State& state : states_) state.importance = importance_when_valid;
    Meter meter(control);
    Edges best = edges();
    double lead = 0;  // over the best
    const double end = spent_ + work;
    until_stopped([&] {
      for (; spent_ < end && !chosen_.empty(); meter.spend(100)) {
        const double allowed = heat * unit_ * (end - spent_) / work * std::log(random_.uniform());
        const Edge first = opening();
        if (!chain(first, [&] { return is_valid() && weight_ >= allowed; })) continue;
        // The best is copied only when it is left.
        if (lead > 0 && weight_ < 0) {
          for (const Edge e : chain_) chosen_[e] ^= 1U;
          best = edges();
          for (const Edge e : chain_) chosen_[e] ^= 1U;
          spent_ += double(chosen_.size());
          lead = 0;
        }
        lead += weight_;
      }
    });
    return lead > 0 ? edges() : best;
  }

 private:
  struct State {
    double load;
    double least;
    double most;
    double importance = 1;
    std::uint32_t holders = 0;   // the chosen edges, whose pins come first
    std::uint32_t place = none;  // in `broken_`

    double penalty(double at) const {
      const double excess = std::max(at - most, least - at);
      return excess > 0 ? importance * (0.5 + excess) : 0;
    }
  };

  static constexpr std::size_t longest_chain = 12;
  static constexpr std::size_t most_harmed = 7;
  static constexpr std::size_t most_draws = 8;
  static constexpr double growth = 2;
  static constexpr double importance_when_valid = 5;

  /// The better of two edges that are drawn at random.
  Edge opening() {
    const Edge a = random_.below(chosen_.size());
    const Edge b = random_.below(chosen_.size());
    return appeal(a) > appeal(b) ? a : b;
  }

  double appeal(Edge e) const {
    return (chosen_[e] != 0 ? -1 : 1) * core_->reduced_cost[e] / unit_;
  }

  /// The change in reduced cost, less that in the penalties.
  double score(Edge e) {
    const double sign = chosen_[e] != 0 ? -1 : 1;
    double total = appeal(e);
    graph_->for_each_share(e, [&](Vertex v, double share) {
      const State& state = states_[v];
      total += state.penalty(state.load) - state.penalty(state.load + sign * share);
    });
    spent_ += 16 + 5 * double(graph_->edge(e).size());
    return total;
  }

  /// The best of a few chosen edges at the vertex, or of a few others, that the chain has not used.
  Edge best_at(Vertex v, bool chosen) {
    const std::size_t holders = states_[v].holders;
    const Offset first = core_->begin[v] + (chosen ? 0 : holders);
    const std::size_t count = chosen ? holders : core_->at(v).size() - holders;
    const std::size_t draws = 2 + random_.below(most_draws);
    Edge best = none;
    double most = -infinity;
    for (std::size_t i = 0; i < std::min(count, draws); ++i) {
      const Edge e = core_->owner[pins_[first + (count <= draws ? i : random_.below(count))]];
      if (stamp_[e] == chains_) continue;
      const double own = score(e);
      if (own > most) best = e;
      most = std::max(most, own);
    }
    return best;
  }

  Edge repairing(Vertex v) { return best_at(v, states_[v].load > states_[v].most); }

  /// An edge that repairs what the chain has broken, or else uses the room that it has made.
  Edge next_edge() {
    while (!harmed_.empty()) {
      const Vertex v = harmed_.back();
      if (states_[v].place != none) return repairing(v);
      harmed_.pop_back();
    }
    const Edge last = chain_.back();
    const auto pins = graph_->edge(last);
    return pins.empty() ? none : best_at(pins[random_.below(pins.size())], chosen_[last] != 0);
  }

  template <class Pays>
  bool chain(Edge e, const Pays& pays) {
    chain_.clear();
    harmed_.clear();
    gain_ = weight_ = 0;
    spent_ += 40;
    for (; e != none;
         e = chain_.size() < longest_chain && harmed_.size() <= most_harmed ? next_edge() : none) {
      gain_ += score(e);
      weight_ += (chosen_[e] != 0 ? -1 : 1) * graph_->weight(e);
      stamp_[e] = chains_;
      chain_.push_back(e);
      flip(e);
      // Vertices that count edges leave least choice, so they are repaired first.
      for (const bool plain : {false, true}) {
        for (const Vertex v : graph_->edge(e)) {
          const State& state = states_[v];
          const bool worse = chosen_[e] != 0 ? state.load > state.most : state.load < state.least;
          if (worse && graph_->is_plain(v) == plain) harmed_.push_back(v);
        }
      }
      if (pays()) break;
    }
    ++chains_;
    if (e != none) return true;
    for (const Edge flipped : chain_) flip(flipped);
    return false;
  }

  void flip(Edge e) {
    const bool adding = (chosen_[e] ^= 1U) != 0;
    for (Offset pin = graph_->offset(e), end = graph_->offset(e + 1); pin < end; ++pin) {
      const Vertex v = graph_->pins()[pin];
      State& state = states_[v];
      state.load += adding ? graph_->share(pin) : -graph_->share(pin);
      const Offset border = core_->begin[v] + (adding ? state.holders++ : --state.holders);
      const Offset other = std::exchange(pins_[border], pin);
      pins_[place_[pin]] = other;
      place_[other] = place_[pin];
      place_[pin] = border;
      note(v);
    }
    spent_ += 20 + 16 * double(graph_->edge(e).size());
  }

  void note(Vertex v) {
    State& state = states_[v];
    const bool broken = state.load > state.most || state.load < state.least;
    if (broken == (state.place != none)) return;
    if (broken) {
      state.place = static_cast<std::uint32_t>(broken_.size());
      broken_.push_back(v);
      return;
    }
    broken_[state.place] = broken_.back();
    states_[broken_.back()].place = state.place;
    broken_.pop_back();
    state.place = none;
  }

  const PinLists* core_;
  const Hypergraph* graph_;
  double unit_;
  Random random_;
  Array<Offset> pins_;
  Array<Offset> place_;  // of each pin in `pins_`
  std::vector<State> states_;
  std::vector<std::uint8_t> chosen_;
  std::vector<std::uint64_t> stamp_;  // the last chain that flipped each edge
  std::vector<Vertex> broken_;
  double spent_ = 0;
  std::uint64_t chains_ = 1;
  // Of the chain at hand.
  Edges chain_;
  std::vector<Vertex> harmed_;
  double gain_ = 0;
  double weight_ = 0;
};

}  // namespace hypermatch::detail
