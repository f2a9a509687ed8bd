// Neighbourhoods of a matching with quantities.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <queue>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <vector>

#include "hypermatch/solver/improve/neighbourhoods.hpp"
#include "hypermatch/solver/reduce/amounts.hpp"

namespace hypermatch::detail {

/// A neighbourhood is a set of edges that may flip, while all others stay as they are. It grows
/// from a vertex along the flips that the prices make look cheap.
class FlipNeighbourhoods : public Neighbourhoods {
 public:
  using Neighbourhoods::Neighbourhoods;

  static bool suit(const Hypergraph& graph) {
    return graph.has_quantities() && graph.num_vertices() > 0;
  }

  NeighbourhoodSizes sizes() const override { return {10, 3000, 1.03, 0.96, 3e6, infinity}; }

  Neighbourhood draw(std::size_t size, std::size_t /*forced*/, double /*leeway*/, Random& random,
                     Control& control) const override {
    Neighbourhood neighbourhood;
    const Edges edges = grow(size, random, neighbourhood.work);
    std::unordered_map<Vertex, Amount> freed;
    for (const Edge e : edges) {
      neighbourhood.key += mix(2 * std::uint64_t{e} + (chosen_[e] ? 1 : 2));
      if (!chosen_[e]) continue;
      neighbourhood.removed.push_back(e);
      graph_->for_each_amount(e, [&](Vertex v, Amount amount) { freed[v] += amount; });
    }
    const auto left = [&](Vertex v) {
      const Amount load = load_[v] - freed[v];
      return Limits{std::max<Amount>(graph_->least(v) - load, 0), graph_->most(v) - load};
    };
    const Subproblem part = extract(*graph_, edges, left, control);
    std::optional<Subproblem> simple = simplify_amounts(part.graph, control);
    neighbourhood.work += 20'000 + 150 * part.graph.num_pins();
    neighbourhood.hopeless = !simple;
    if (simple) neighbourhood.problem = {std::move(simple->graph), part.original(simple->origin)};
    return neighbourhood;
  }

 private:
  Edges grow(std::size_t size, Random& random, std::size_t& work) const {
    using Entry = std::pair<double, Edge>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
    std::unordered_set<Edge> taken;
    std::unordered_set<Vertex> seen;
    Edges edges;
    const double noise = priced_->unit * std::exp2(3 * random.uniform() - 1);
    const double spreading = random.below(2) == 0 ? 0 : priced_->unit * 0.5;
    const auto visit = [&](Vertex v, double distance) {
      if (!seen.insert(v).second) return;
      const auto push = [&](Edge e, double loss) {
        queue.emplace(distance + std::max(loss, 0.0) + noise * random.uniform(), e);
      };
      for (const Edge e : holders_[v]) push(e, priced_->reduced_cost[e]);
      const auto ranked = ranked_->at(v);
      const std::size_t count = std::min(ranked.size(), holders_[v].size() + size);
      for (std::size_t i = 0; i < count; ++i) {
        if (!chosen_[ranked[i]] && priced_->reduced_cost[ranked[i]] > -infinity)
          push(ranked[i], -priced_->reduced_cost[ranked[i]]);
      }
      work += 30 * (count + holders_[v].size());
    };
    const auto take = [&](Edge e) {
      if (taken.insert(e).second) edges.push_back(e);
    };
    visit(random.below(load_.size()), 0);
    while (!queue.empty() && edges.size() < size) {
      const Edge e = queue.top().second;
      queue.pop();
      const std::size_t first = edges.size();
      take(e);
      // An edge can come in only if those go that hold its vertices of capacity 1.
      for (const Vertex v : graph_->edge(e)) {
        if (graph_->capacity(v) == 1 && !holders_[v].empty()) take(holders_[v][0]);
      }
      for (std::size_t i = first; i < edges.size(); ++i) {
        for (const Vertex v : graph_->edge(edges[i]))
          visit(v, spreading * std::log2(double(edges.size())));
      }
    }
    std::sort(edges.begin(), edges.end());
    return edges;
  }
};

}  // namespace hypermatch::detail
