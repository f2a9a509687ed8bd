// Neighbourhoods of a matching with quantities, each solved by the small exact solver.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <iterator>
#include <optional>
#include <queue>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <vector>

#include "hypermatch/core/parallel.hpp"
#include "hypermatch/core/random.hpp"
#include "hypermatch/solver/prove/small_exact.hpp"
#include "hypermatch/solver/reduce/amounts.hpp"
#include "hypermatch/solver/state/incumbent.hpp"
#include "hypermatch/solver/state/priced.hpp"

namespace hypermatch::detail {

/// A neighbourhood is a set of edges that may flip, while all others stay as they are. It grows
/// from a vertex along the flips that the prices make look cheap.
class AmountLns {
 public:
  AmountLns(Priced& priced, std::uint64_t seed)
      : priced_(&priced), graph_(priced.graph), random_(seed) {}

  /// Works for about `work` in all, on `chains` neighbourhoods at a time. Returns the work done.
  double run(Incumbent& incumbent, double work, std::size_t chains, Control& control) {
    priced_->rank(control);
    if (incumbent.best().weight > weight_) adopt(incumbent.best().edges);
    double spent = 0;
    until_stopped([&] {
      while (spent < work && incumbent.open()) {
        std::vector<Attempt> attempts(2 * chains);
        const std::uint64_t seed = random_.next();
        parallel_tasks(control, attempts.size(), [&](std::size_t i) {
          attempts[i] = attempt(Random(seed, i), incumbent.grain.step(), control);
        });
        for (const Attempt& one : attempts) {
          spent += one.work;
          size_ = std::clamp(size_ * (one.closed ? 1.03 : 0.96), 10.0, 3000.0);
          apply(one.flips);
        }
      }
    });
    Edges edges;
    for (Edge e = 0; e < chosen_.size(); ++e) {
      if (chosen_[e]) edges.push_back(e);
    }
    weight_ = total_weight(*graph_, edges);
    incumbent.offer(edges);
    return spent;
  }

 private:
  static constexpr double region_work = 3e6;

  struct Attempt {
    Edges flips;
    bool closed = true;
    double work = 0;
  };

  void adopt(const Edges& edges) {
    chosen_ = membership(edges, graph_->num_edges());
    load_ = loads(*graph_, edges);
    holders_.assign(load_.size(), {});
    for (const Edge e : edges) {
      for (const Vertex v : graph_->edge(e)) holders_[v].push_back(e);
    }
  }

  void flip(Edge e) {
    chosen_[e] = !chosen_[e];
    graph_->for_each_amount(e, [&](Vertex v, Amount amount) {
      load_[v] += chosen_[e] ? amount : -amount;
      Edges& holders = holders_[v];
      if (chosen_[e]) {
        holders.push_back(e);
      } else {
        holders.erase(std::find(holders.begin(), holders.end(), e));
      }
    });
  }

  /// Neighbourhoods that were solved side by side may clash, and the later one is then dropped.
  void apply(const Edges& flips) {
    double gain = 0;
    for (const Edge e : flips) {
      flip(e);
      gain += chosen_[e] ? graph_->weight(e) : -graph_->weight(e);
    }
    bool valid = gain >= 0;
    for (const Edge e : flips) {
      for (const Vertex v : graph_->edge(e))
        valid = valid && load_[v] >= graph_->least(v) && load_[v] <= graph_->most(v);
    }
    for (std::size_t i = 0; !valid && i < flips.size(); ++i) flip(flips[i]);
  }

  Edges draw(Random& random, double& work) const {
    using Entry = std::pair<double, Edge>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
    std::unordered_set<Edge> taken;
    std::unordered_set<Vertex> seen;
    Edges edges;
    const double noise = priced_->unit * std::exp2(3 * random.uniform() - 1);
    const double spreading = random.below(2) == 0 ? 0 : priced_->unit * 0.5;
    const auto size = static_cast<std::size_t>(size_);
    const auto visit = [&](Vertex v, double distance) {
      if (!seen.insert(v).second) return;
      const auto push = [&](Edge e, double loss) {
        queue.emplace(distance + std::max(loss, 0.0) + noise * random.uniform(), e);
      };
      for (const Edge e : holders_[v]) push(e, priced_->reduced_cost[e]);
      const auto ranked = priced_->incidence.at(v);
      const std::size_t count = std::min(ranked.size(), holders_[v].size() + size);
      for (std::size_t i = 0; i < count; ++i) {
        if (!chosen_[ranked[i]] && priced_->reduced_cost[ranked[i]] > -infinity)
          push(ranked[i], -priced_->reduced_cost[ranked[i]]);
      }
      work += 30 * double(count + holders_[v].size());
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

  Attempt attempt(Random random, double step, Control& control) const {
    Attempt result;
    const Edges edges = draw(random, result.work);
    std::unordered_map<Vertex, Amount> freed;
    Edges removed;
    for (const Edge e : edges) {
      if (!chosen_[e]) continue;
      removed.push_back(e);
      graph_->for_each_amount(e, [&](Vertex v, Amount amount) { freed[v] += amount; });
    }
    const auto left = [&](Vertex v) {
      const Amount load = load_[v] - freed[v];
      return Limits{std::max<Amount>(graph_->least(v) - load, 0), graph_->most(v) - load};
    };
    const Subproblem neighbourhood = extract(*graph_, edges, left, control);
    const std::optional<Subproblem> simple = simplify_amounts(neighbourhood.graph, control);
    result.work += 2e4 + 150 * double(neighbourhood.graph.num_pins());
    if (!simple) return result;
    const ExactResult found = solve_exactly(simple->graph, better_than(*graph_, removed, step),
                                            {region_work, false}, control);
    result.work += found.work;
    result.closed = found.bound < infinity;
    if (!found.edges) return result;
    Edges added = neighbourhood.original(simple->original(*found.edges));
    std::sort(added.begin(), added.end());
    std::set_symmetric_difference(removed.begin(), removed.end(), added.begin(), added.end(),
                                  std::back_inserter(result.flips));
    return result;
  }

  Priced* priced_;
  const Hypergraph* graph_;
  Random random_;
  std::vector<bool> chosen_;
  std::vector<Amount> load_;
  std::vector<Edges> holders_;
  double weight_ = -infinity;
  double size_ = 40;
};

}  // namespace hypermatch::detail
