// Local-Search (section 3.6): replace one matched edge by two or more, until that is impossible.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <map>
#include <utility>
#include <vector>

#include "hypermatch/core/incidence.hpp"
#include "hypermatch/core/result.hpp"

namespace hypermatch {

/// Starts from `Options::initial`. Otherwise it keeps the better of two runs, from Greedy in random
/// order and in the given order: on sorted input these lead to very different local optima.
struct LocalSearch {};

namespace detail {

/// Two of `candidates` that share no vertex, or `none` twice.
///
/// Trying all pairs is quadratic at a hub. Instead each candidate asks for a witness that avoids a
/// growing subset of its vertices. The answers are shared, and edges of d vertices ask at most d^d
/// different questions.
inline std::array<Edge, 2> disjoint_pair(const Hypergraph& graph, const Edges& candidates,
                                         Meter& meter) {
  const auto common = [&](Edge e, const auto& vertices) {
    const auto pins = graph.edge(e);
    meter.spend(pins.size());
    const auto* at = std::find_first_of(pins.begin(), pins.end(), vertices.begin(), vertices.end());
    return at == pins.end() ? none : *at;
  };
  if (candidates.size() < 2) return {none, none};
  std::map<std::vector<Vertex>, Edge> witnesses;
  std::vector<Vertex> avoided;
  for (const Edge e : candidates) {
    avoided.clear();
    for (Edge witness = candidates[0]; witness != none;) {
      const Vertex shared = common(witness, graph.edge(e));
      if (shared == none) return {witness, e};
      avoided.insert(std::upper_bound(avoided.begin(), avoided.end(), shared), shared);
      const auto [entry, is_new] = witnesses.try_emplace(avoided, none);
      if (is_new) {
        const auto found = std::find_if(candidates.begin(), candidates.end(),
                                        [&](Edge f) { return common(f, avoided) == none; });
        if (found != candidates.end()) entry->second = *found;
      }
      witness = entry->second;
    }
  }
  return {none, none};
}

/// Each round, threads look for a swap at every waiting edge; the swaps are then made in order.
/// An edge waits again whenever it gains a candidate, so an empty queue means a local optimum.
class Swapper {
 public:
  /// `start` must be maximal.
  Swapper(const Hypergraph& graph, Edges start)
      : graph_(&graph),
        owner_(graph.num_vertices(), none),
        matched_(graph.num_edges(), false),
        queued_(graph.num_edges(), false) {
    sort_edges(start, graph.num_edges());
    for (const Edge e : start) add(e);
  }

  void run(Control& control) {
    const Incidence incidence(*graph_, control);
    Meter meter(control);
    constexpr std::size_t group = 16;
    while (!queue_.empty()) {
      const Edges round = std::exchange(queue_, {});
      for (const Edge e : round) queued_[e] = false;
      std::vector<std::array<Edge, 2>> pairs(round.size());
      parallel_tasks(control, (round.size() + group - 1) / group, [&](std::size_t g) {
        Meter own(control);
        for (std::size_t i = g * group; i < std::min(round.size(), (g + 1) * group); ++i) {
          pairs[i] = find_swap(incidence, round[i], own);
        }
      });
      for (std::size_t i = 0; i < round.size(); ++i) {
        std::array<Edge, 2> pair = pairs[i];
        if (pair[0] == none) continue;
        if (sole_blocker(pair[0]) != round[i] || sole_blocker(pair[1]) != round[i]) {
          pair = find_swap(incidence, round[i], meter);
        }
        if (pair[0] != none) swap(incidence, round[i], pair);
        meter.spend(64);
      }
    }
  }

  Edges edges() const {
    Edges edges;
    for (Edge e = 0; e < matched_.size(); ++e) {
      if (matched_[e]) edges.push_back(e);
    }
    return edges;
  }
  double swaps = 0;

 private:
  static constexpr Edge several = none - 1;

  /// The matched edge that meets e: `none` if there is none, `several` if there is more than one.
  Edge sole_blocker(Edge e) const {
    Edge blocker = none;
    for (const Vertex v : graph_->edge(e)) {
      if (owner_[v] == none || owner_[v] == blocker) continue;
      if (blocker != none) return several;
      blocker = owner_[v];
    }
    return blocker;
  }

  std::array<Edge, 2> find_swap(const Incidence& incidence, Edge out, Meter& meter) const {
    Edges candidates;
    for (const Vertex v : graph_->edge(out)) {
      meter.spend(incidence.at(v).size());
      for (const Edge e : incidence.at(v)) {
        if (e != out && sole_blocker(e) == out) candidates.push_back(e);
      }
    }
    return disjoint_pair(*graph_, candidates, meter);
  }

  void swap(const Incidence& incidence, Edge out, const std::array<Edge, 2>& pair) {
    ++swaps;
    matched_[out] = false;
    for (const Vertex v : graph_->edge(out)) owner_[v] = none;
    add(pair[0]);
    add(pair[1]);
    for (const Vertex v : graph_->edge(out)) {
      for (const Edge e : incidence.at(v)) {
        if (owner_[v] != none) break;
        const Edge blocker = sole_blocker(e);
        if (blocker == none) {
          add(e);
        } else if (blocker != several) {
          enqueue(blocker);
        }
      }
    }
  }

  void add(Edge e) {
    matched_[e] = true;
    for (const Vertex v : graph_->edge(e)) owner_[v] = e;
    enqueue(e);
  }
  void enqueue(Edge e) {
    if (queued_[e]) return;
    queued_[e] = true;
    queue_.push_back(e);
  }

  const Hypergraph* graph_;
  Array<Edge> owner_;
  std::vector<bool> matched_;
  std::vector<bool> queued_;
  Edges queue_;
};

inline Edges local_search(const Hypergraph& graph, Edges start, Control& control, Stats& stats) {
  if (control.stopped()) return start;
  Swapper swapper(graph, std::move(start));
  until_stopped([&] { swapper.run(control); });
  stats["swaps"] = swapper.swaps;
  return swapper.edges();
}

}  // namespace detail
}  // namespace hypermatch
