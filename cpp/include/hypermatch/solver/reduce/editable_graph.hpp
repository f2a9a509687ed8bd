// A hypergraph that the reductions edit in place, with queues of the places that have changed.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <vector>

#include "hypermatch/core/incidence.hpp"
#include "hypermatch/core/witness.hpp"

namespace hypermatch::detail {

/// First in, first out; an item waits at most once.
class WorkQueue {
 public:
  explicit WorkQueue(std::size_t items) : waiting_(items, false) {}

  void push(std::uint32_t item) {
    if (waiting_[item]) return;
    waiting_[item] = true;
    items_.push_back(item);
  }
  /// The item has been dealt with out of turn.
  void settle(std::uint32_t item) { waiting_[item] = false; }
  bool empty() {
    while (!items_.empty() && !waiting_[items_.front()]) items_.pop_front();
    return items_.empty();
  }
  std::uint32_t pop() {
    const std::uint32_t item = items_.front();
    items_.pop_front();
    waiting_[item] = false;
    return item;
  }

 private:
  std::deque<std::uint32_t> items_;
  std::vector<bool> waiting_;
};

/// Removal is lazy: counts are exact at once, and a list is cleaned when it is next read.
class EditableGraph {
 public:
  EditableGraph(const Hypergraph& graph, Control& control)
      : meter(control),
        urgent_edges(graph.num_edges()),
        changed_edges(graph.num_edges()),
        urgent_vertices(graph.num_vertices()),
        changed_vertices(graph.num_vertices()),
        edges_(graph.num_edges()),
        vertices_(graph.num_vertices()),
        pins_(graph.pins()) {
    Incidence incidence(graph, control);
    for (Vertex v = 0; v < vertices_.size(); ++v, meter.spend()) {
      const auto degree = static_cast<std::uint32_t>(incidence.at(v).size());
      vertices_[v] = {incidence.begin[v], degree, degree, degree, graph.capacity(v)};
      touch_vertex(v);
    }
    lists_ = std::move(incidence.edges);
    for (Edge e = 0; e < edges_.size(); ++e, meter.spend()) {
      const auto size = static_cast<std::uint32_t>(graph.edge(e).size());
      edges_[e] = {graph.offset(e), graph.weight(e), size, size};
      touch_edge(e);
    }
  }

  Meter meter;
  /// Counts the edits, in an audit build.
  std::size_t changes = 0;
  /// Urgent means that a cheap rule applies: at most one vertex, or a degree within the capacity.
  WorkQueue urgent_edges;
  WorkQueue changed_edges;
  WorkQueue urgent_vertices;
  WorkQueue changed_vertices;

  std::size_t num_edges() const { return edges_.size(); }
  std::size_t num_vertices() const { return vertices_.size(); }
  bool alive(Edge e) const { return edges_[e].size != none; }
  std::uint32_t size(Edge e) const { return edges_[e].size; }
  double weight(Edge e) const { return edges_[e].weight; }
  /// 0 once the vertex is dropped.
  std::uint32_t degree(Vertex v) const { return vertices_[v].degree; }
  Capacity capacity(Vertex v) const { return vertices_[v].capacity; }

  Span<Vertex> edge(Edge e) {
    EdgeState& state = edges_[e];
    Vertex* first = pins_.data() + state.begin;
    if (state.stored != state.size) {
      const auto* last =
          std::remove_if(first, first + state.stored, [&](Vertex v) { return degree(v) == 0; });
      meter.spend(state.stored);
      state.stored = static_cast<std::uint32_t>(last - first);
    }
    return {first, first + state.stored};
  }

  /// Visits live edges at v until `visit` returns false. It may remove edges.
  template <class Visit>
  void for_edges(Vertex v, const Visit& visit) {
    VertexState& state = vertices_[v];
    for (std::uint32_t i = 0; i < state.stored;) {
      meter.spend();
      const Edge e = lists_[state.begin + i];
      if (!alive(e)) {
        lists_[state.begin + i] = lists_[state.begin + --state.stored];
      } else if (visit(e)) {
        ++i;
      } else {
        return;
      }
    }
  }
  template <class Visit>
  void for_all_edges(Vertex v, const Visit& visit) {
    for_edges(v, [&](Edge e) {
      visit(e);
      return true;
    });
  }

  void remove_edge(Edge e) {
    if constexpr (audited) ++changes;
    const Span<Vertex> pins = edge(e);
    edges_[e].size = none;
    for (const Vertex v : pins) {
      --vertices_[v].degree;
      touch_vertex(v);
    }
  }
  /// Takes v out of its edges: it no longer constrains them.
  void drop_vertex(Vertex v) {
    if constexpr (audited) changes += degree(v) > 0 ? 1 : 0;
    vertices_[v].degree = 0;
    for_all_edges(v, [&](Edge e) {
      --edges_[e].size;
      touch_edge(e);
    });
    vertices_[v].stored = 0;
  }
  void use_capacity(Vertex v) {
    if (--vertices_[v].capacity == 0) for_all_edges(v, [&](Edge e) { remove_edge(e); });
  }
  void lower_weight(Edge e, double amount) {
    edges_[e].weight -= amount;
    if (edges_[e].weight <= 0) remove_edge(e);
  }

  /// Puts `into` for `from` in all edges, none of which may hold both.
  void rename(Vertex from, Vertex into) {
    VertexState& target = vertices_[into];
    if (target.stored + degree(from) > target.room) {
      const Offset begin = lists_.size();
      target.room = 2 * (target.stored + degree(from));
      lists_.resize(begin + target.room);
      std::copy_n(lists_.data() + target.begin, target.stored, lists_.data() + begin);
      target.begin = begin;
    }
    for_all_edges(from, [&](Edge e) {
      const Span<Vertex> pins = edge(e);
      meter.spend(pins.size());
      std::replace(pins.begin(), pins.end(), from, into);
      lists_[target.begin + target.stored++] = e;
      ++target.degree;
      touch_edge(e);
    });
    vertices_[from].degree = 0;
    vertices_[from].stored = 0;
    touch_vertex(into);
  }

 private:
  struct EdgeState {
    Offset begin;
    double weight;
    std::uint32_t stored;
    std::uint32_t size;
  };
  struct VertexState {
    Offset begin;
    std::uint32_t room;
    std::uint32_t stored;
    std::uint32_t degree;
    Capacity capacity;
  };

  void touch_vertex(Vertex v) {
    if (degree(v) > 0) (degree(v) <= capacity(v) ? urgent_vertices : changed_vertices).push(v);
  }
  void touch_edge(Edge e) {
    (size(e) <= 1 ? urgent_edges : changed_edges).push(e);
    if (size(e) != 2) return;
    // Rule-2 may have started to hold.
    for (const Vertex v : edge(e)) {
      if (degree(v) == 2) changed_vertices.push(v);
    }
  }

  Array<EdgeState> edges_;
  Array<VertexState> vertices_;
  Array<Vertex> pins_;
  Array<Edge> lists_;
};

}  // namespace hypermatch::detail
