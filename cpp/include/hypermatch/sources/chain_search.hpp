// The chains of greatest reduced cost from a donor. The best walks, which may repeat nodes, bound a
// search that does not.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "hypermatch/solver/sift/searched.hpp"
#include "hypermatch/sources/pool.hpp"

namespace hypermatch::detail {

/// For each number of arcs below the longest chain's, and each node: the most that a walk of so
/// many arcs or fewer gains from there.
inline std::vector<Array<double>> best_walks(const ExchangePool& pool, const Array<double>& prices,
                                             Control& control) {
  std::vector<Array<double>> ahead(1, Array<double>(pool.size(), 0));
  while (ahead.size() < pool.longest_chain) {
    ahead.push_back(pool.step_back(prices, ahead.back(), control));
    for (double& gain : ahead.back()) gain = std::max(gain, 0.0);
  }
  return ahead;
}

class ChainSearch {
 public:
  ChainSearch(const ExchangePool& pool, const Query& query, const std::vector<Array<double>>& ahead)
      : pool_(&pool),
        query_(&query),
        ahead_(&ahead),
        steps_(pool.longest_chain),
        crowding_(pool.size(), 0),
        is_on_path_(pool.size(), false) {}

  BestEdges best;

  /// Looks at about `work` arcs at most.
  void run(Vertex donor, std::size_t quota, double least, double work) {
    best.reset(quota, least);
    work_ = work;
    path_.assign(1, donor);
    extend(-query_->prices[donor]);
  }

  /// The best chains share most of their nodes, so few of them fit together. This one takes the
  /// most promising arc each time, but shuns the nodes of the chains that were drawn before it.
  void draw(Vertex donor, double least, double noise, Random& random) {
    best.reset(1, least);
    path_.assign(1, donor);
    for (double gained = -query_->prices[donor]; path_.size() <= pool_->longest_chain;) {
      const Array<double>& ahead = (*ahead_)[pool_->longest_chain - path_.size()];
      std::pair<double, const Arc*> next{forbidden, nullptr};
      for (const Arc& arc : pool_->arcs[path_.back()]) {
        const double appeal = gain(arc) + ahead[arc.to] - crowding_[arc.to];
        if (appeal > next.first - noise && !is_on_path_[arc.to]) {
          const double drawn = appeal + noise * random.uniform();
          if (drawn > next.first) next = {drawn, &arc};
        }
      }
      if (next.second == nullptr) break;
      path_.push_back(next.second->to);
      is_on_path_[path_.back()] = true;
      best.offer(gained += gain(*next.second), path_);
    }
    for (const Vertex v : path_) {
      is_on_path_[v] = false;
      crowding_[v] += noise;
    }
  }

 private:
  double gain(const Arc& arc) const { return arc.value - query_->prices[arc.to]; }

  void extend(double gained) {
    const std::size_t left = pool_->longest_chain - path_.size();  // arcs after the next
    const Array<double>& ahead = (*ahead_)[left];
    std::vector<std::pair<double, const Arc*>>& steps = steps_[left];
    steps.clear();
    for (const Arc& arc : pool_->arcs[path_.back()]) {
      const double bound = gained + gain(arc) + ahead[arc.to];
      if (!is_on_path_[arc.to] && best.wants(bound)) steps.emplace_back(bound, &arc);
    }
    work_ -= double(pool_->arcs[path_.back()].size() + 4 * steps.size());
    std::make_heap(steps.begin(), steps.end());
    for (bool is_first = true; !steps.empty(); steps.pop_back(), is_first = false) {
      std::pop_heap(steps.begin(), steps.end());
      const auto [bound, arc] = steps.back();
      if (!best.wants(bound)) return;
      if (work_ < 0 && !is_first) {
        best.unseen = std::max(best.unseen, bound);
        return;
      }
      path_.push_back(arc->to);
      is_on_path_[arc->to] = true;
      best.offer(gained + gain(*arc), path_);
      if (left > 0) extend(gained + gain(*arc));
      is_on_path_[arc->to] = false;
      path_.pop_back();
    }
  }

  const ExchangePool* pool_;
  const Query* query_;
  const std::vector<Array<double>>* ahead_;
  std::vector<std::vector<std::pair<double, const Arc*>>> steps_;  // by the arcs that are left
  Array<double> crowding_;
  std::vector<Vertex> path_;
  std::vector<bool> is_on_path_;
  double work_ = 0;
};

}  // namespace hypermatch::detail
