// What is left of a table while Karp-Sipser removes edges and merges vertices.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "hypermatch/core/bucket_queue.hpp"
#include "hypermatch/core/incidence.hpp"
#include "hypermatch/core/matching.hpp"
#include "hypermatch/core/union_find.hpp"

namespace hypermatch::detail {

/// A merged vertex is a union-find set. Its members form a ring, each with its own run of the
/// incidence, so a merge costs constant time. Walks drop the dead edges and empty members they
/// meet.
class Residual {
 public:
  Residual(const Hypergraph& input, Control& control)
      : graph(input),
        low_degree(input.num_vertices()),
        incidence_(input, control),
        merged_(input.num_vertices()),
        degree_(input.num_vertices()),
        ring_(input.num_vertices()),
        alive_(input.num_edges(), true),
        live_edges_(input.num_edges()),
        meter_(control) {
    std::iota(ring_.begin(), ring_.end(), Vertex{0});
    for (Vertex v = 0; v < degree_.size(); ++v, meter_.spend()) {
      degree_[v] = static_cast<std::uint32_t>(incidence_.at(v).size());
      low_degree.push(v, degree_[v]);
    }
  }

  const Hypergraph& graph;
  /// Vertices whose degree has come to 1 or 2: the only places where a rule can start to apply.
  BucketQueue<2> low_degree;

  std::size_t live_edges() const { return live_edges_; }
  bool alive(Edge e) const { return alive_[e]; }
  /// 0 for a vertex that is matched, or merged into another.
  std::uint32_t degree(Vertex v) const { return degree_[v]; }
  /// The vertex that an input vertex is now a member of.
  Vertex current(Vertex v) const { return any_merged_ ? merged_.root(v) : v; }
  Vertex pin(Edge e, std::size_t part) const { return current(graph.edge(e)[part]); }

  /// Calls `visit` on each live edge at v. It may remove edges.
  template <class Visit>
  void for_each_edge(Vertex v, const Visit& visit) {
    walk_member(v, visit);
    for (Vertex before = v; ring_[before] != v;) {
      const Vertex member = ring_[before];
      if (walk_member(member, visit)) {
        before = member;
      } else {
        ring_[before] = ring_[member];
      }
    }
  }
  /// The edges of a vertex of degree 1 or 2.
  std::array<Edge, 2> few_edges(Vertex v) {
    std::array<Edge, 2> found{none, none};
    for_each_edge(v, [&](Edge e) { found[found[0] == none ? 0 : 1] = e; });
    return found;
  }

  void remove(Edge e) {
    alive_[e] = false;
    --live_edges_;
    for (const Vertex member : graph.edge(e)) {
      const Vertex v = any_merged_ ? merged_.find(member) : member;
      --degree_[v];
      note_change(v);
    }
  }
  /// Matches e: all edges at its vertices go.
  void take(Edge e) {
    taken.push_back(e);
    for (const Vertex member : graph.edge(e)) {
      for_each_edge(current(member), [&](Edge f) { remove(f); });
    }
  }
  void merge(Vertex a, Vertex b) {
    const std::uint32_t degree = std::exchange(degree_[a], 0) + std::exchange(degree_[b], 0);
    const Vertex v = merged_.unite(a, b);
    any_merged_ = true;
    std::swap(ring_[a], ring_[b]);
    degree_[v] = degree;
    note_change(v);
  }

  /// From now on, `changed` lists each vertex whose degree changes, once until it is `seen`.
  void watch_degrees() { listed_.assign(degree_.size(), false); }
  void seen(Vertex v) { listed_[v] = false; }
  std::vector<Vertex> changed;
  Edges taken;

 private:
  void note_change(Vertex v) {
    low_degree.push(v, degree_[v]);
    if (listed_.empty() || listed_[v]) return;
    listed_[v] = true;
    changed.push_back(v);
  }

  /// A shortened run ends with `none`. Returns whether any edge is left in it.
  template <class Visit>
  bool walk_member(Vertex member, const Visit& visit) {
    Edge* const begin = incidence_.edges.data() + incidence_.begin[member];
    Edge* const end = incidence_.edges.data() + incidence_.begin[member + 1];
    Edge* kept = begin;
    for (const Edge* at = begin; at != end && *at != none; ++at) {
      if (!alive_[*at]) continue;
      if (kept - begin < 16) prefetch(graph.edge(*at).begin());
      *kept++ = *at;
    }
    if (kept != end) *kept = none;
    for (const Edge* at = begin; at != kept; ++at) {
      if (kept - at > 16) prefetch(graph.edge(at[16]).begin());
      visit(*at);
      meter_.spend();
    }
    return kept != begin;
  }

  Incidence incidence_;
  UnionFind merged_;
  Array<std::uint32_t> degree_;
  Array<Vertex> ring_;
  std::vector<bool> alive_;
  std::vector<bool> listed_;
  std::size_t live_edges_;
  bool any_merged_ = false;
  Meter meter_;
};

}  // namespace hypermatch::detail
