// Lists all matchings of one weight by a depth-first search that can be paused. It branches at the
// vertex with fewest edges left, and keeps each vertex's live edges in front, as dancing cells do.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "hypermatch/core/control.hpp"
#include "hypermatch/core/matching.hpp"

namespace hypermatch::detail {

class Listing {
 public:
  enum class Status : std::uint8_t { found, paused, ended };

  /// A matching weighs at most `top` less its losses: the negative `reduced_cost` of its edges, the
  /// positive one of the `open` edges that it lacks, and `prices` times what it leaves of a
  /// capacity or uses beyond a minimum. `fixed` are in every matching. Sums of weights must be
  /// exact.
  struct Prices {
    Array<double> reduced_cost;
    Array<double> prices;
    double top;
    double tolerance;
  };

  Listing(const Hypergraph& graph, Edges fixed, const Edges& open, Prices prices,
          Array<Amount> least, std::size_t filled, double target)
      : graph_(&graph),
        prices_(std::move(prices)),
        filled_(filled),
        target_(target),
        chosen_(std::move(fixed)),
        place_(graph.num_pins()),
        owner_(graph.num_pins()),
        live_(graph.num_edges(), 0) {
    const std::vector<Amount> load = loads(graph, chosen_);
    for (Vertex v = 0; v < load.size(); ++v)
      vertices_.push_back(
          {0, 0, graph.most(v) - load[v], graph.most(v) - least[v], 0, prices_.prices[v]});
    for (const Edge e : open) {
      bool fits = true;
      graph.for_each_amount(
          e, [&](Vertex v, Amount amount) { fits = fits && amount <= vertices_[v].room; });
      if (!fits) loss_ += std::max(prices_.reduced_cost[e], 0.0);
      if (fits && !exceeds(-prices_.reduced_cost[e])) open_.push_back(e);
    }
    for (const Edge e : open_) {
      for (const Vertex v : graph.edge(e)) ++vertices_[v].live;
    }
    std::uint32_t count = 0;
    for (State& state : vertices_)
      state.first = std::exchange(count, count + std::exchange(state.live, 0));
    pins_.resize(count);
    for (const Edge e : open_) {
      live_[e] = 1;
      for (Offset pin = graph.offset(e); pin < graph.offset(e + 1); ++pin) {
        State& state = vertices_[graph.pins()[pin]];
        owner_[pin] = e;
        pins_[place_[pin] = state.first + state.live++] = static_cast<std::uint32_t>(pin);
        state.offered += graph.amount(pin);
      }
    }
  }

  /// After `found`, the matching.
  const Edges& edges() const { return chosen_; }
  /// After `ended`, a bound on the matchings that are lighter than the target.
  double next_bound() const { return next_bound_; }

  Status run(std::uint64_t work) {
    for (const std::uint64_t end = spent_ + work; spent_ < end;) {
      if (std::exchange(at_end_, false) && !go_back()) return Status::ended;
      if (at_end_) continue;
      spent_ += vertices_.size() + 10;
      const Edge e = next_edge();
      if (e != none) {
        take(e);
        continue;
      }
      const bool complete = !std::exchange(at_end_, true);
      if (!complete) continue;
      spent_ += chosen_.size();
      const double weight = total_weight(*graph_, chosen_);
      if (weight > target_ || (filled_ > 0 && count_filled(*graph_, chosen_) < filled_)) continue;
      if (weight == target_) return Status::found;
      next_bound_ = std::max(next_bound_, weight);
    }
    return Status::paused;
  }

 private:
  struct State {
    std::uint32_t first;
    std::uint32_t live;
    Amount room;
    Amount spare;    // the room that may be left
    Amount offered;  // by the live edges
    double price;
    bool is_hopeless() const { return room - offered > spare; }
  };
  struct Choice {
    Edge edge;
    std::size_t removed;
    double loss;
  };

  bool exceeds(double loss) {
    const double bound = prices_.top - loss + prices_.tolerance;
    if (bound >= target_) return false;
    next_bound_ = std::max(next_bound_, bound);
    return true;
  }

  /// `none` at a matching, or at a dead end, which also sets `at_end_`.
  Edge next_edge() {
    double loss = loss_;
    const State* best = nullptr;
    std::uint32_t fewest = none;
    for (const State& state : vertices_) {
      const bool needy = state.room > state.spare;
      if (state.is_hopeless()) {
        at_end_ = true;
        return none;
      }
      if (state.price != 0)
        loss += std::abs(state.price) *
                double(std::max<Amount>(
                    state.price > 0 ? state.room - state.offered : state.spare - state.room, 0));
      // Vertices in need come first, and then those whose room has a price.
      const std::uint32_t rank = state.live == 0 ? none
                                                 : state.live + (needy             ? 0
                                                                 : state.price > 0 ? 1U << 30U
                                                                                   : 1U << 31U);
      if (rank < fewest) best = &state;
      fewest = std::min(fewest, rank);
    }
    at_end_ = exceeds(loss);
    if (at_end_) return none;
    if (best == nullptr) {  // only empty edges can be left
      const auto empty =
          std::find_if(open_.begin(), open_.end(), [&](Edge e) { return live_[e] != 0; });
      spent_ += open_.size();
      return empty == open_.end() ? none : *empty;
    }
    Edge edge = owner_[pins_[best->first]];
    for (std::uint32_t i = 1; i < best->live; ++i) {
      const Edge other = owner_[pins_[best->first + i]];
      if (prices_.reduced_cost[other] > prices_.reduced_cost[edge]) edge = other;
    }
    spent_ += best->live;
    return edge;
  }

  void remove(Edge e) {
    live_[e] = 0;
    removed_.push_back(e);
    const Offset end = graph_->offset(e + 1);
    for (Offset pin = graph_->offset(e); pin < end; ++pin) {
      State& state = vertices_[graph_->pins()[pin]];
      const std::uint32_t last = state.first + --state.live;
      const std::uint32_t other = std::exchange(pins_[last], static_cast<std::uint32_t>(pin));
      pins_[place_[other] = place_[pin]] = other;
      place_[pin] = last;
      state.offered -= graph_->amount(pin);
      at_end_ = at_end_ || state.is_hopeless();
    }
    spent_ += 4 * graph_->edge(e).size();
  }

  void leave_out(Edge e) {
    remove(e);
    loss_ += std::max(prices_.reduced_cost[e], 0.0);
  }

  void take(Edge e) {
    graph_->for_each_amount(e, [&](Vertex v, Amount amount) { vertices_[v].room -= amount; });
    remove(e);
    choices_.push_back({e, removed_.size(), loss_});
    chosen_.push_back(e);
    loss_ += std::max(-prices_.reduced_cost[e], 0.0);
    for (const Vertex v : graph_->edge(e)) {
      const State& state = vertices_[v];
      if (double(state.room) >= graph_->unit(v)) continue;
      for (std::uint32_t i = state.live; i-- > 0 && !at_end_;) {
        const std::uint32_t pin = pins_[state.first + i];
        if (graph_->amount(pin) > state.room) leave_out(owner_[pin]);
      }
    }
  }

  /// Leaves out the edge that was taken last. Returns false if there is none.
  bool go_back() {
    if (choices_.empty()) {
      at_end_ = true;
      return false;
    }
    const Choice choice = choices_.back();
    choices_.pop_back();
    chosen_.pop_back();
    spent_ += 1 + removed_.size() - choice.removed;
    for (; removed_.size() > choice.removed; removed_.pop_back()) {
      live_[removed_.back()] = 1;
      graph_->for_each_amount(removed_.back(), [&](Vertex v, Amount amount) {
        ++vertices_[v].live;
        vertices_[v].offered += amount;
      });
    }
    graph_->for_each_amount(choice.edge, [&](Vertex v, Amount amount) {
      vertices_[v].room += amount;
      at_end_ = at_end_ || vertices_[v].is_hopeless();
    });
    loss_ = choice.loss + std::max(prices_.reduced_cost[choice.edge], 0.0);
    return true;
  }

  const Hypergraph* graph_;
  Prices prices_;
  std::size_t filled_;
  double target_;
  double next_bound_ = -infinity;
  double loss_ = 0;  // of the edges that are decided
  bool at_end_ = false;
  std::uint64_t spent_ = 0;
  Edges chosen_;
  Edges open_;
  Edges removed_;
  std::vector<Choice> choices_;
  std::vector<State> vertices_;
  Array<std::uint32_t> pins_;  // by vertex
  Array<std::uint32_t> place_;
  Array<Edge> owner_;
  std::vector<std::uint8_t> live_;
};

}  // namespace hypermatch::detail
