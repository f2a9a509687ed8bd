// A matching under construction, and the check of a finished one.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "hypermatch/core/hypergraph.hpp"
#include "hypermatch/core/parallel.hpp"
#include "hypermatch/core/sum.hpp"

namespace hypermatch {

using Edges = std::vector<Edge>;

namespace detail {

/// A set of edges that is valid at all times.
class Matching {
 public:
  explicit Matching(const Hypergraph& graph)
      : graph_(&graph), chosen_(graph.num_edges(), false), full_(graph.num_vertices(), 0) {
    if (!graph.has_capacities() && !graph.has_quantities()) return;
    room_.resize(graph.num_vertices());
    for (std::size_t v = 0; v < room_.size(); ++v) {
      room_[v] = graph.most(v);
      full_[v] = room_[v] == 0 ? 1 : 0;
    }
  }
  /// Those of `edges` that fit, in order.
  Matching(const Hypergraph& graph, const Edges& edges) : Matching(graph) { offer_all(edges); }

  bool has(Edge e) const { return chosen_[e]; }
  bool is_full(Vertex v) const { return full_[v] != 0; }
  Amount room(Vertex v) const { return room_.empty() ? 1 - full_[v] : room_[v]; }
  Amount lack(Vertex v) const { return graph_->least(v) - (graph_->most(v) - room(v)); }
  bool is_below_minimum(Vertex v) const { return lack(v) > 0; }
  bool fits(Edge e) const {
    for (const Vertex v : graph_->edge(e)) {
      if (is_full(v)) return false;
    }
    return !chosen_[e] && graph_->weight(e) > 0 && amounts_fit(e);
  }

  /// Adds the edge if it fits and is worth something.
  bool offer(Edge e) {
    if (!fits(e)) return false;
    place(e);
    return true;
  }
  /// Adds an edge of any weight. It must have room, and not be chosen yet.
  void place(Edge e) {
    graph_->for_each_amount(e, [&](Vertex v, Amount amount) {
      full_[v] = room_.empty() || (room_[v] -= amount) == 0 ? 1 : 0;
    });
    chosen_[e] = true;
    edges_.push_back(e);
  }
  template <class Order>
  void offer_all(const Order& order) {
    constexpr std::size_t ahead = 16;
    for (std::size_t i = 0; i < order.size(); ++i) {
      if (i + ahead < order.size()) prefetch(graph_->edge(order[i + ahead]).begin());
      offer(order[i]);
    }
  }
  /// Makes the matching maximal, as one pass in input order would. It cannot be stopped.
  void complete(Control& control) {
    // Threads filter a wave of edges, and what fits is then offered in order. Short waves at first
    // keep the filter up to date while most edges still fit.
    std::array<Edges, 32> fitting;
    const std::size_t blocks = block_count(graph_->num_edges());
    for (std::size_t done = 0, wave = 0; done < blocks; done += wave) {
      wave = std::min({blocks - done, fitting.size(), 2 + done / 16 * 2});
      parallel_tasks(control, wave, [&](std::size_t b) {
        const std::size_t first = (done + b) * block_size;
        Edges found = std::move(fitting[b]);
        found.resize(std::min(block_size, graph_->num_edges() - first));
        std::size_t count = 0;
        for (auto e = static_cast<Edge>(first); e < first + found.size(); ++e) {
          found[count] = e;
          count += has_room(e) ? 1 : 0;
        }
        found.resize(count);
        fitting[b] = std::move(found);
      });
      for (std::size_t b = 0; b < wave; ++b) offer_all(fitting[b]);
    }
  }

  const Edges& edges() const { return edges_; }
  Edges release() { return std::move(edges_); }

  /// Without a branch on each vertex, which could not be predicted.
  bool has_room(Edge e) const {
    unsigned full = 0;
    for (const Vertex v : graph_->edge(e)) full |= full_[v];
    return full == 0 && amounts_fit(e);
  }

 private:
  bool amounts_fit(Edge e) const {
    bool fit = true;
    if (graph_->has_quantities())
      graph_->for_each_amount(e, [&](Vertex v, Amount amount) { fit = fit && amount <= room_[v]; });
    return fit;
  }

  const Hypergraph* graph_;
  std::vector<bool> chosen_;
  Array<std::uint8_t> full_;
  Array<Amount> room_;  // empty for unit capacities
  Edges edges_;
};

inline Edges all_edges(std::size_t count) {
  Edges edges(count);
  std::iota(edges.begin(), edges.end(), Edge{0});
  return edges;
}

inline double total_weight(const Hypergraph& graph, const Edges& edges) {
  if (!graph.has_weights()) return static_cast<double>(edges.size());
  Sum sum;
  for (const Edge e : edges) sum.add(graph.weight(e));
  return sum.value();
}

/// The scale of the rounding errors in `total_weight`.
inline double total_magnitude(const Hypergraph& graph, const Edges& edges) {
  double total = 0;
  for (const Edge e : edges) total += std::abs(graph.weight(e));
  return total;
}

inline std::vector<Amount> loads(const Hypergraph& graph, const Edges& edges) {
  std::vector<Amount> load(graph.num_vertices(), 0);
  for (const Edge e : edges)
    graph.for_each_amount(e, [&](Vertex v, Amount amount) { load[v] += amount; });
  return load;
}

/// Drops the edges that are worth nothing and that neither a minimum nor the fill needs, the most
/// costly first. Returns whether there were any.
inline bool drop_needless(const Hypergraph& graph, Edges& edges) {
  std::vector<Amount> load = loads(graph, edges);
  const auto needless = [&](Edge e) {
    if (graph.weight(e) > 0) return false;
    bool needed = false;
    graph.for_each_amount(e, [&](Vertex v, Amount amount) {
      needed = needed || load[v] - amount < graph.least(v) || graph.is_filled(v);
    });
    return !needed;
  };
  Edges kept;
  Edges spare;
  for (const Edge e : edges) (needless(e) ? spare : kept).push_back(e);
  if (spare.empty()) return false;
  std::stable_sort(spare.begin(), spare.end(),
                   [&](Edge a, Edge b) { return graph.weight(a) < graph.weight(b); });
  for (const Edge e : spare) {
    if (needless(e)) {
      graph.for_each_amount(e, [&](Vertex v, Amount amount) { load[v] -= amount; });
    } else {
      kept.push_back(e);
    }
  }
  edges = std::move(kept);
  return true;
}

/// A matching to which no edge of positive weight can be added, and from which no needless one can
/// be dropped. With minimums or a fill, `edges` must be a matching.
inline Edges completed(const Hypergraph& graph, const Edges& edges, Control& control) {
  if (useless_weight(graph) == 0) {
    Matching matching(graph, edges);
    matching.complete(control);
    return matching.release();
  }
  Edges result = edges;
  drop_needless(graph, result);
  do {
    Matching matching(graph);
    for (const Edge e : result) matching.place(e);
    matching.complete(control);
    if (matching.edges().size() == result.size()) break;
    result = matching.release();
  } while (drop_needless(graph, result));
  return result;
}

inline Amount filled_by(const Hypergraph& graph, Edge e) {
  Amount count = 0;
  if (graph.has_fill())
    graph.for_each_amount(
        e, [&](Vertex v, Amount amount) { count += graph.is_filled(v) ? amount : 0; });
  return count;
}

inline std::size_t count_filled(const Hypergraph& graph, const Edges& edges) {
  std::size_t count = 0;
  for (const Edge e : edges) count += std::size_t(filled_by(graph, e));
  return count;
}

inline std::vector<Capacity> shortfalls(const Hypergraph& graph, const Edges& edges) {
  const std::vector<Amount> load = loads(graph, edges);
  std::vector<Capacity> lacking(load.size());
  for (Vertex v = 0; v < lacking.size(); ++v)
    lacking[v] = static_cast<Capacity>(std::clamp<Amount>(graph.least(v) - load[v], 0, none));
  return lacking;
}

inline void check_minimums(const Hypergraph& graph) {
  for (Vertex v = 0; graph.has_minimums() && v < graph.num_vertices(); ++v) {
    if (graph.least(v) > graph.most(v))
      refuse("vertex ", v, " has the minimum ", graph.least(v), ", above its capacity ",
             graph.most(v));
  }
}

/// A fill adds up the amounts of all its vertices.
inline void check_fill(const Hypergraph& graph) {
  Amount total = 0;
  for (std::size_t i = 0; graph.has_quantities() && graph.has_fill() && i < graph.num_pins(); ++i) {
    total += graph.is_filled(graph.pins()[i]) ? graph.amount(i) : 0;
    if (total >= unlimited)
      refuse("the quantities at the vertices of the fill add up to 2^53 or more");
  }
}

/// The vertices whose load is below their minimum or above their capacity.
inline std::size_t count_broken(const Hypergraph& graph, const Edges& edges) {
  const std::vector<Amount> load = loads(graph, edges);
  std::size_t count = 0;
  for (Vertex v = 0; v < load.size(); ++v)
    count += load[v] < graph.least(v) || load[v] > graph.most(v) ? 1 : 0;
  return count;
}

/// Whether distinct edges keep every load between its minimum and its capacity.
inline bool is_feasible(const Hypergraph& graph, const Edges& edges) {
  return count_broken(graph, edges) == 0;
}

/// Sorts distinct edges below `limit`: by marking where they are dense, as that is linear.
inline void sort_edges(Edges& edges, std::size_t limit) {
  if (edges.size() * 64 < limit) {
    std::sort(edges.begin(), edges.end());
    return;
  }
  std::vector<bool> marked(limit, false);
  for (const Edge e : edges) marked[e] = true;
  for (std::size_t e = 0, count = 0; count < edges.size(); ++e) {
    edges[count] = static_cast<Edge>(e);
    count += marked[e] ? 1 : 0;
  }
}

/// The first vertex that `edges` use beyond its capacity, or `none`.
inline Vertex overused_vertex(const Hypergraph& graph, const Edges& edges) {
  std::vector<bool> seen(graph.num_edges(), false);
  std::vector<Amount> load(graph.num_vertices(), 0);
  for (const Edge e : edges) {
    if (e >= graph.num_edges()) refuse("edge ", e, " does not exist");
    if (seen[e]) refuse("row ", e, " is chosen twice");
    seen[e] = true;
    for (Offset i = graph.offset(e); i < graph.offset(e + 1); ++i) {
      const Vertex v = graph.pins()[i];
      load[v] += graph.amount(i);
      if (load[v] > graph.most(v)) return v;
    }
  }
  return none;
}

}  // namespace detail

/// Throws `InputError` unless `edges` is a matching of `graph` that meets its minimums.
inline void verify(const Hypergraph& graph, const Edges& edges) {
  const Vertex v = detail::overused_vertex(graph, edges);
  if (v != detail::none) detail::refuse("vertex ", v, " is used beyond its capacity");
  const std::vector<Amount> load = detail::loads(graph, edges);
  for (Vertex u = 0; u < load.size(); ++u) {
    if (load[u] < graph.least(u)) detail::refuse("vertex ", u, " is used less than its minimum");
  }
  for (const Edge e : edges) {
    if (graph.weight(e) == detail::forbidden) detail::refuse("edge ", e, " is forbidden");
  }
}

}  // namespace hypermatch
