// Annealed sideways moves on the hypergraph itself: put an edge in, and evict what is in its way.
// It needs no conflict graph, so it serves hubs, capacities and large input.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "hypermatch/core/incidence.hpp"
#include "hypermatch/core/matching.hpp"
#include "hypermatch/core/random.hpp"

namespace hypermatch::detail {

/// The temperature, in units of weight, falls geometrically while `work` steps are spent.
struct Cooling {
  double hot;
  double cold;
  double work;
  /// A walk that reaches this weight has nothing left to find.
  double enough = infinity;

  static constexpr int stages = 32;
  double temperature(int stage) const { return hot * std::pow(cold / hot, stage / (stages - 1.0)); }
  std::uint64_t work_by(int stage) const {
    return static_cast<std::uint64_t>(work * (stage + 1) / stages);
  }
};

class Annealing {
 public:
  Annealing(const Hypergraph& graph, const Incidence& incidence, const Edges& start, Random random)
      : graph_(&graph),
        incidence_(&incidence),
        random_(random),
        places_(graph.num_vertices()),
        chosen_(graph.num_edges(), false) {
    std::size_t holders = 0;
    for (Vertex v = 0; v < places_.size(); ++v) {
      const auto degree = static_cast<Capacity>(incidence.at(v).size());
      places_[v] = {holders, std::min(graph.capacity(v), degree), 0, none};
      holders += places_[v].capacity;
      if (places_[v].capacity > 0) open(v);
    }
    holders_.resize(holders);
    for (const Edge e : start) add(e);
  }

  /// Returns the heaviest matching seen at the end of a stage.
  Edges run(const Cooling& cooling, Control& control) {
    Meter meter(control);
    Edges best;
    double best_weight = -1;
    std::array<double, 512> logs{};
    for (double& log : logs) log = -std::log(random_.uniform());
    for (int stage = 0; stage < Cooling::stages && !control.stopped(); ++stage) {
      const double temperature = cooling.temperature(stage);
      until_stopped([&] {
        while (meter.spent() < cooling.work_by(stage) && weight_ < cooling.enough) {
          meter.spend(step(temperature * logs[random_.below(logs.size())]));
        }
      });
      const bool last = stage + 1 == Cooling::stages || weight_ >= cooling.enough;
      // Copying costs as much as a pass, which only a long stage can afford.
      const bool long_stage = cooling.work > 64.0 * Cooling::stages * double(holders_.size());
      if (weight_ >= best_weight && (last || long_stage)) {
        best = edges();
        best_weight = weight_;
      }
      if (last) break;
    }
    return weight_ > best_weight ? edges() : best;
  }

 private:
  struct Places {
    std::size_t begin;
    Capacity capacity;
    Capacity load;
    std::uint32_t place;  // in `open_`
  };

  Edges edges() const {
    Edges result;
    for (Edge e = 0; e < chosen_.size(); ++e) {
      if (chosen_[e]) result.push_back(e);
    }
    return result;
  }

  /// Tries one edge, mostly at a vertex with room. Returns the work done.
  std::size_t step(double tolerated_loss) {
    Edge e = 0;
    if (open_.empty() || (graph_->has_weights() && random_.below(4) == 0)) {
      e = random_.below(graph_->num_edges());
    } else {
      const auto edges = incidence_->at(open_[random_.below(open_.size())]);
      e = edges[random_.below(edges.size())];
    }
    std::size_t work = 16;
    if (chosen_[e] || graph_->weight(e) <= 0) return work;
    double budget = graph_->weight(e) + tolerated_loss;
    victims_.clear();
    for (const Vertex v : graph_->edge(e)) {
      const Places& places = places_[v];
      work += 4;
      if (places.load < places.capacity) continue;
      if (places.capacity == 0) return work;
      const Edge* first = holders_.data() + places.begin;
      // Among many holders, a victim that is missed only means one eviction too many.
      const Edge* last = first + std::min<Capacity>(places.load, 16);
      if (std::find_first_of(victims_.begin(), victims_.end(), first, last) != victims_.end())
        continue;
      const Edge victim = places.load == 1 ? *first : light_holder(places);
      if (places.load > 16 && std::count(victims_.begin(), victims_.end(), victim) > 0) continue;
      work += victims_.size();
      budget -= graph_->weight(victim);
      if (budget < 0) return work;
      victims_.push_back(victim);
    }
    for (const Edge victim : victims_) work += remove(victim);
    add(e);
    return 2 * work;
  }

  Edge light_holder(const Places& places) {
    const Edge* holders = holders_.data() + places.begin;
    Edge lightest = holders[random_.below(places.load)];
    for (int i = 0; graph_->has_weights() && i < 2; ++i) {
      const Edge other = holders[random_.below(places.load)];
      if (graph_->weight(other) < graph_->weight(lightest)) lightest = other;
    }
    return lightest;
  }

  void open(Vertex v) {
    places_[v].place = static_cast<std::uint32_t>(open_.size());
    open_.push_back(v);
  }
  void add(Edge e) {
    chosen_[e] = true;
    weight_ += graph_->weight(e);
    for (const Vertex v : graph_->edge(e)) {
      Places& places = places_[v];
      holders_[places.begin + places.load++] = e;
      if (places.load < places.capacity) continue;
      places_[open_.back()].place = places.place;
      open_[places.place] = open_.back();
      open_.pop_back();
    }
  }
  std::size_t remove(Edge e) {
    chosen_[e] = false;
    weight_ -= graph_->weight(e);
    std::size_t work = 0;
    for (const Vertex v : graph_->edge(e)) {
      Places& places = places_[v];
      if (places.load == places.capacity) open(v);
      Edge* first = holders_.data() + places.begin;
      --places.load;
      *std::find(first, first + places.load, e) = first[places.load];
      work += 4 + places.load / 4;
    }
    return work;
  }

  const Hypergraph* graph_;
  const Incidence* incidence_;
  Random random_;
  Array<Places> places_;
  Array<Edge> holders_;
  std::vector<Vertex> open_;  // the vertices with room
  std::vector<bool> chosen_;
  Edges victims_;
  double weight_ = 0;
};

}  // namespace hypermatch::detail
