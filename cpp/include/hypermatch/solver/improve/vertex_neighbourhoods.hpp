// Neighbourhoods of a matching, grown along edges of small loss from a place of great loss.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>
#include "hypermatch/solver/improve/neighbourhoods.hpp"

namespace hypermatch::detail {

class VertexNeighbourhoods : public Neighbourhoods {
 public:
  using Neighbourhoods::Neighbourhoods;

  static bool suit(const Hypergraph& graph) { return !graph.has_quantities(); }

  /// They grow while about four in five of them close.
  NeighbourhoodSizes sizes() const override {
    const auto vertices = double(graph_->num_vertices());
    return {12, std::clamp(vertices, 12.0, 1500.0), 1.015, 0.94, 2e6, vertices};
  }

  /// A neighbourhood of about `size` vertices. Up to `forced` edges of small loss have their
  /// vertices to themselves, which leads far from the matching and leaves a smaller problem.
  Neighbourhood draw(std::size_t size, std::size_t forced, double leeway, Random& random,
                     Control& control) const override {
    Growth growth;
    growth.reach(seed(random));
    for (std::size_t tries = 0; growth.vertices.labels.size() < size && tries < 20 * size;
         ++tries) {
      // Mostly early vertices, which keeps the neighbourhood compact; at times a new place, if it
      // is stuck.
      const std::size_t count = growth.vertices.labels.size();
      const auto v =
          tries > 10 * size
              ? seed(random)
              : static_cast<Vertex>(
                    growth.vertices.labels[std::min(random.below(count), random.below(count))]);
      const auto edges = ranked_->at(v);
      if (edges.empty()) continue;
      const double rank =
          std::pow(std::min<double>(double(edges.size()), ranks_followed) + 1, random.uniform()) -
          1;
      const Edge e = edges[static_cast<std::size_t>(rank)];
      for (const Vertex u : graph_->edge(e)) make_room(u, growth, random);
      if (growth.forced.size() < forced && !chosen_[e] && priced_->reduced_cost[e] > -infinity &&
          !clashes(e, growth.forced))
        growth.forced.push_back(e);
    }
    return problem_of(growth, leeway, random, control);
  }

 private:
  /// How far down a vertex's edges a neighbourhood may grow, and how far they are looked at for its
  /// problem.
  static constexpr double ranks_followed = 30;
  static constexpr std::size_t ranks_read = 20'000;

  struct Growth {
    LabelTable vertices;
    std::vector<Capacity> freed;  // at each of them
    LabelTable removed;
    Edges forced;

    Vertex reach(Vertex v) {
      const Vertex i = vertices.add(v);
      if (i == freed.size()) freed.push_back(0);
      return i;
    }
    Capacity freed_at(Vertex v) const { return vertices.id(v) == none ? 0 : freed[vertices.id(v)]; }
    bool was_removed(Edge e) const { return !removed.labels.empty() && removed.id(e) != none; }
  };

  Capacity load(Vertex v) const { return static_cast<Capacity>(holders_[v].size()); }

  /// By how much the matching falls short of the bound for the places that v leaves free or fills.
  double idle_loss(Vertex v) const {
    const double price = priced_->prices[v];
    return price * (double(price > 0 ? graph_->capacity(v) : graph_->minimum(v)) - load(v));
  }

  bool clashes(Edge e, const Edges& others) const {
    const auto pins = graph_->edge(e);
    return std::any_of(others.begin(), others.end(), [&](Edge f) {
      return std::any_of(pins.begin(), pins.end(), [&](Vertex v) {
        return graph_->capacity(v) == 1 &&
               std::count(graph_->edge(f).begin(), graph_->edge(f).end(), v) > 0;
      });
    });
  }

  /// The lossiest of a few vertices.
  Vertex seed(Random& random) const {
    Vertex best = 0;
    double most = -1;
    for (std::uint32_t i = 1 + random.below(8); i-- > 0;) {
      const Vertex v = random.below(holders_.size());
      double loss = idle_loss(v);
      if (load(v) > 0) loss += std::abs(priced_->reduced_cost[holders_[v][random.below(load(v))]]);
      if (loss > most) best = v;
      most = std::max(most, loss);
    }
    return best;
  }

  void make_room(Vertex v, Growth& growth, Random& random) const {
    growth.reach(v);
    if (load(v) == 0) return;
    const Edge e = holders_[v][random.below(load(v))];
    if (growth.was_removed(e)) return;
    growth.removed.add(e);
    for (const Vertex u : graph_->edge(e)) ++growth.freed[growth.reach(u)];
  }

  /// The edges that fit, and lose no more than `leeway` times what the neighbourhood does now.
  Neighbourhood problem_of(const Growth& growth, double leeway, Random& random,
                           Control& control) const {
    Neighbourhood neighbourhood;
    neighbourhood.removed.assign(growth.removed.labels.begin(), growth.removed.labels.end());
    double loss = 1e-3 * priced_->unit;
    for (const Edge e : neighbourhood.removed) loss += std::abs(priced_->reduced_cost[e]);
    // A vertex has 1 if it has room, and 2 once its edges are listed.
    std::vector<std::uint8_t> state(holders_.size(), 0);
    // The larger the problem, the more often a look at an edge misses the caches.
    const std::size_t visit = 8 + std::min<std::size_t>(graph_->num_pins() / 80'000, 30);
    for (const std::int64_t v : growth.vertices.labels) {
      loss += idle_loss(static_cast<Vertex>(v));
      state[v] = growth.freed_at(static_cast<Vertex>(v)) > 0 ? 1 : 0;
    }
    Edges edges = growth.forced;
    for (const Edge e : growth.forced) {
      neighbourhood.key += mix(~std::uint64_t{e});
      for (const Vertex v : graph_->edge(e)) state[v] = graph_->capacity(v) == 1 ? 2 : state[v];
    }
    const auto open = [&](Vertex u) {
      return state[u] == 1 || (state[u] == 0 && load(u) < graph_->capacity(u));
    };
    std::uint64_t closed = 0;
    for (Vertex v = 0; v < buckets; ++v) closed |= room_[v] == 0 ? bit(v) : 0;
    for (const std::int64_t v : growth.vertices.labels)
      closed &= state[v] == 1 ? ~bit(static_cast<Vertex>(v)) : closed;
    for (const Edge e : neighbourhood.removed) {
      neighbourhood.key += mix(e + 1);
      if (!clashes(e, growth.forced)) edges.push_back(e);
    }
    for (const std::int64_t label : growth.vertices.labels) {
      const auto v = static_cast<Vertex>(label);
      const auto here = ranked_->at(v);
      const auto cheap = [&](Edge e) { return priced_->reduced_cost[e] >= -leeway * loss; };
      const std::size_t count =
          open(v) ? std::partition_point(here.begin(),
                                         here.begin() + std::min(here.size(), ranks_read), cheap) -
                        here.begin()
                  : 0;
      const std::uint64_t* signatures = signatures_.data() + ranked_->begin[v];
      for (std::size_t i = 0; i < count; ++i) {
        if ((signatures[i] & closed) != 0) continue;
        const auto pins = graph_->edge(here[i]);
        neighbourhood.work += visit;
        if (!std::all_of(pins.begin(), pins.end(), open)) continue;
        if (!chosen_[here[i]] &&
            std::count(growth.forced.begin(), growth.forced.end(), here[i]) == 0)
          edges.push_back(here[i]);
      }
      neighbourhood.work += count / 2 + 100;
      state[v] = 2;
    }
    random.shuffle(edges);
    const auto limits = [&](Vertex v) {
      const Capacity staying = load(v) - growth.freed_at(v);
      return Limits{graph_->minimum(v) - std::min(staying, graph_->minimum(v)),
                    graph_->capacity(v) - staying};
    };
    neighbourhood.problem = extract(*graph_, std::move(edges), limits, control);
    // A vertex that has lost all its edges to the forced ones is not in the problem.
    const Hypergraph& problem = neighbourhood.problem.graph;
    std::int64_t unserved = 0;
    for (const std::int64_t v : growth.vertices.labels)
      unserved += limits(static_cast<Vertex>(v)).minimum;
    neighbourhood.work += 10 * problem.num_pins() + state.size() / 16;
    for (Vertex v = 0; v < problem.num_vertices(); ++v) unserved -= problem.minimum(v);
    neighbourhood.hopeless = unserved > 0;
    return neighbourhood;
  }
};

}  // namespace hypermatch::detail
