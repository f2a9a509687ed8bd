// The cycles of greatest reduced cost. Each is found from its root, which is the first of its nodes
// in a random order.
//
// Potentials at the nodes change no cycle's gain, and are chosen so that no arc gains much. A good
// cycle then has no poor arc, and those are dropped. From a root, the best ways back are worked out
// for each number of arcs. They may repeat nodes, and so bound a search that does not.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "hypermatch/solver/sift/searched.hpp"
#include "hypermatch/sources/pool.hpp"

namespace hypermatch::detail {

/// The arcs that a cycle with a reduced cost above `least` may have, by falling gain.
struct CycleArcs {
  CycleArcs(const ExchangePool& pool, const Query& query, double least, Control& control)
      : potentials(pool.size(), 0), rank(input_order(pool.size())) {
    Array<double> prices = query.prices;
    for (Vertex v = 0; v < pool.size(); ++v) {
      if (pool.is_donor[v]) prices[v] = infinity;
    }
    // Value iteration, damped so that it does not swing.
    constexpr int rounds = 12;
    for (int round = 0; round <= rounds; ++round) {
      const Array<double> best = pool.step_back(prices, potentials, control);
      most = 0;
      for (Vertex v = 0; v < pool.size(); ++v) {
        if (best[v] == forbidden) prices[v] = infinity;
        if (best[v] == forbidden) continue;
        most = std::max(most, best[v] - potentials[v]);
        if (round < rounds) potentials[v] += 0.7 * (best[v] - potentials[v]);
      }
    }
    const double poor = least - double(pool.longest_cycle - 1) * most;
    const auto each_arc = [&](const auto& add) {
      for (Vertex v = 0; v < pool.size(); ++v) {
        if (prices[v] == infinity) continue;
        for (const Arc& arc : pool.arcs[v]) {
          const double gain = arc.value + (potentials[arc.to] - prices[arc.to]) - potentials[v];
          if (gain > poor) add(v, arc.to, gain);
        }
      }
    };
    Random(query.salt).shuffle(rank);
    parallel_tasks(control, 2, [&](std::size_t side) {
      Lists<Arc>& lists = side == 0 ? out : in;
      lists.build(pool.size(), [&](const auto& add) {
        each_arc([&](Vertex from, Vertex to, double gain) {
          side == 0 ? add(from, Arc{to, gain}) : add(to, Arc{from, gain});
        });
      });
      for (Vertex v = 0; v < pool.size(); ++v) {
        const Span<Arc> arcs = lists.to_reorder(v);
        std::sort(arcs.begin(), arcs.end(), [&](const Arc& a, const Arc& b) {
          return a.value != b.value
                     ? a.value > b.value
                     : mix(query.salt + a.to) * (2 * v + 1) < mix(query.salt + b.to) * (2 * v + 1);
        });
      }
    });
  }

  Array<double> potentials;
  Array<Vertex> rank;
  /// No arc gains more, and it is not negative.
  double most = 0;
  Lists<Arc> out;
  Lists<Arc> in;
};

class CycleSearch {
 public:
  CycleSearch(const CycleArcs& arcs, std::size_t longest)
      : arcs_(&arcs),
        longest_(longest),
        home_(std::max<std::size_t>(longest, 3) - 2, Array<double>(arcs.rank.size(), forbidden)),
        is_on_path_(arcs.rank.size(), false) {}

  BestEdges best;

  /// Looks at about `work` arcs at most.
  void run(Vertex root, std::size_t quota, double least, double work) {
    best.reset(quota, least);
    rank_ = arcs_->rank[root];
    work_ = work;
    path_.assign(1, root);
    if (arcs_->out[root].empty()) return;
    find_ways_home();
    extend(0);
    for (const Vertex v : reached_) {
      for (Array<double>& home : home_) home[v] = forbidden;
    }
  }

 private:
  double at_most(std::size_t arcs) const { return double(arcs) * arcs_->most; }

  void find_ways_home() {
    reached_.clear();
    for (std::size_t k = 0; k < home_.size(); ++k) {
      Array<double>& home = home_[k];
      const double rest = at_most(longest_ - k - 1);
      const auto step = [&](Vertex to, double gained) {
        for (const Arc& arc : arcs_->in[to]) {
          if (gained + arc.value + rest <= best.bar) break;
          if (arcs_->rank[arc.to] <= rank_) continue;
          if (home[arc.to] == forbidden) reached_.push_back(arc.to);
          home[arc.to] = std::max(home[arc.to], gained + arc.value);
        }
      };
      const std::size_t count = reached_.size();
      if (k == 0) step(path_[0], 0);
      for (std::size_t i = 0; i < count; ++i) home[reached_[i]] = home_[k - 1][reached_[i]];
      for (std::size_t i = 0; i < count; ++i) {
        const Vertex v = reached_[i];
        if (k == 1 || home_[k - 1][v] > home_[k - 2][v]) step(v, home_[k - 1][v]);
      }
    }
  }

  void extend(double gained) {
    const std::size_t left = longest_ - path_.size();  // arcs after the next
    const double* home = left > 0 && left <= home_.size() ? home_[left - 1].data() : nullptr;
    const double rest = at_most(left);
    for (const Arc& arc : arcs_->out[path_.back()]) {
      const double sum = gained + arc.value;
      if (!best.wants(sum + rest)) return;
      if (--work_ < 0) {
        best.unseen = std::max(best.unseen, sum + rest);
        return;
      }
      if (arc.to == path_[0]) offer(sum);
      if (left == 0 || (home != nullptr && !best.wants(sum + home[arc.to])) ||
          arcs_->rank[arc.to] <= rank_ || is_on_path_[arc.to])
        continue;
      path_.push_back(arc.to);
      is_on_path_[arc.to] = true;
      left == 1 ? offer(sum + home_[0][arc.to]) : extend(sum);
      is_on_path_[arc.to] = false;
      path_.pop_back();
    }
  }

  /// A cycle is written from its least node, so that it is the same edge from any root.
  void offer(double gain) {
    cycle_.resize(path_.size());
    std::rotate_copy(path_.begin(), std::min_element(path_.begin(), path_.end()), path_.end(),
                     cycle_.begin());
    best.offer(gain, cycle_);
  }

  const CycleArcs* arcs_;
  std::size_t longest_;
  std::vector<Array<double>>
      home_;  // [k][v]: the most that k + 1 arcs or fewer gain from v to the root
  std::vector<Vertex> reached_;
  std::vector<Vertex> path_;
  std::vector<Vertex> cycle_;
  std::vector<bool> is_on_path_;
  Vertex rank_ = 0;
  double work_ = 0;
};

}  // namespace hypermatch::detail
