// The reductions that hold under minimums. They only fix edges in or out, and change no weight.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

#include "hypermatch/solver/reduce/editable_graph.hpp"
#include "hypermatch/solver/reduce/followed_witness.hpp"
#include "hypermatch/solver/state/subproblem.hpp"

namespace hypermatch::detail {

struct PartitioningKernel {
  bool infeasible = false;
  Edges fixed;
  Subproblem rest;
};

class PartitioningReducer {
 public:
  PartitioningReducer(const Hypergraph& graph, Control& control)
      : graph_(graph, control),
        witness_(graph),
        control_(&control),
        needed_(by_vertex(graph, [&](Vertex v) { return graph.minimum(v); })),
        mark_(graph.num_vertices(), 0),
        budget_(steps_per_pin * (graph.num_pins() + graph.num_edges()) + least_budget) {}

  /// `start` is a matching whose edges must not give way to their copies.
  PartitioningKernel run(const Edges& start = {}) {
    const std::vector<bool> protected_edges = membership(start, graph_.num_edges());
    bool unique = false;
    for (Vertex v = 0; v < needed_.size(); ++v) {
      if (graph_.capacity(v) == 0) graph_.for_all_edges(v, [&](Edge e) { graph_.remove_edge(e); });
    }
    for (Edge e = 0; e < graph_.num_edges(); ++e) remove_if_useless(e);
    check("needless edge");
    while (!kernel_.infeasible) {
      graph_.meter.spend();
      if (!graph_.urgent_vertices.empty()) {
        settle_roomy_vertex(graph_.urgent_vertices.pop());
        check("roomy vertex");
      } else if (!graph_.urgent_edges.empty()) {
        const Edge e = graph_.urgent_edges.pop();
        remove_if_useless(e);
        if (graph_.alive(e) && graph_.size(e) == 0) take(e);
        check("needless edge");
      } else if (!graph_.changed_vertices.empty() && graph_.meter.spent() < budget_) {
        clear_companions(graph_.changed_vertices.pop());
        check("companion");
      } else if (!std::exchange(unique, true)) {
        remove_copies(protected_edges);
      } else {
        break;
      }
    }
    for (Vertex v = 0; v < needed_.size(); ++v)
      kernel_.infeasible = kernel_.infeasible || limits(v).capacity < needed_[v];
    if (kernel_.infeasible) return std::move(kernel_);
    Edges left;
    for (Edge e = 0; e < graph_.num_edges(); ++e) {
      if (graph_.alive(e)) left.push_back(e);
    }
    kernel_.rest = extract(graph_, std::move(left), [&](Vertex v) { return limits(v); }, *control_);
    witness_.hand_on(kernel_.rest.graph, kernel_.rest.origin);
    return std::move(kernel_);
  }

 private:
  /// Comparing the edges at a vertex is capped, since hubs could make it quadratic.
  static constexpr std::uint64_t steps_per_pin = 20;
  static constexpr std::uint64_t least_budget = 100'000;

  void check(std::string_view rule) {
    witness_.check(rule, graph_, fixed_weight_.value(), needed_);
  }

  Limits limits(Vertex v) const {
    return {needed_[v], std::min(graph_.capacity(v), graph_.degree(v))};
  }

  void take(Edge e) {
    const Span<Vertex> pins = graph_.edge(e);
    kernel_.fixed.push_back(e);
    fixed_weight_.add(graph_.weight(e));
    graph_.remove_edge(e);
    for (const Vertex v : pins) {
      needed_[v] -= needed_[v] > 0 ? 1 : 0;
      graph_.use_capacity(v);
    }
  }

  /// An edge that is worth nothing, and that no minimum needs, can be left out of any matching.
  void remove_if_useless(Edge e) {
    if (!graph_.alive(e) || graph_.weight(e) > 0) return;
    const Span<Vertex> pins = graph_.edge(e);
    const bool wanted =
        std::any_of(pins.begin(), pins.end(), [&](Vertex v) { return needed_[v] > 0; });
    if (!wanted || graph_.weight(e) == forbidden) graph_.remove_edge(e);
  }

  /// A vertex that needs all its edges gets them. One that needs none and has room for all is no
  /// constraint.
  void settle_roomy_vertex(Vertex v) {
    if (graph_.degree(v) == 0) return;
    if (graph_.degree(v) == needed_[v]) {
      graph_.for_all_edges(v, [&](Edge e) { take(e); });
    } else if (needed_[v] == 0 && graph_.degree(v) <= graph_.capacity(v)) {
      graph_.drop_vertex(v);
    }
  }

  /// If all edges of u hold v too, and u needs all of v's capacity, then v's other edges are out.
  void clear_companions(Vertex u) {
    if (needed_[u] == 0 || graph_.degree(u) == 0) return;
    std::vector<Vertex> companions;
    bool first = true;
    graph_.for_edges(u, [&](Edge e) {
      ++stamp_;
      graph_.meter.spend(graph_.size(e));
      for (const Vertex v : graph_.edge(e)) {
        mark_[v] = stamp_;
        if (first && v != u && graph_.capacity(v) == needed_[u]) companions.push_back(v);
      }
      first = false;
      const auto absent = [&](Vertex v) { return mark_[v] != stamp_; };
      companions.erase(std::remove_if(companions.begin(), companions.end(), absent),
                       companions.end());
      return !companions.empty();
    });
    for (const Vertex v : companions) {
      graph_.for_all_edges(v, [&](Edge e) {
        const Span<Vertex> pins = graph_.edge(e);
        graph_.meter.spend(pins.size());
        if (std::find(pins.begin(), pins.end(), u) == pins.end()) graph_.remove_edge(e);
      });
      if (graph_.capacity(u) != needed_[u]) continue;
      // Now v only repeats u.
      needed_[v] = 0;
      graph_.drop_vertex(v);
    }
  }

  /// Of the edges on the same vertices, one of which has capacity 1, only the heaviest is needed.
  void remove_copies(const std::vector<bool>& protected_edges) {
    LabelTable hashes;
    Edges heaviest;
    for (Edge e = 0; e < graph_.num_edges(); ++e) {
      if (!graph_.alive(e)) continue;
      std::uint64_t hash = 0;
      bool exclusive = false;
      for (const Vertex v : graph_.edge(e)) {
        hash += mix(v + 1);
        exclusive = exclusive || graph_.capacity(v) == 1;
      }
      graph_.meter.spend(graph_.size(e));
      if (!exclusive) continue;
      const std::size_t id = hashes.add(static_cast<std::int64_t>(hash));
      if (id == heaviest.size()) heaviest.push_back(e);
      if (heaviest[id] == e || !same_vertices(e, heaviest[id])) continue;
      const Edge lighter =
          graph_.weight(e) > graph_.weight(heaviest[id]) ? std::exchange(heaviest[id], e) : e;
      if (!protected_edges[lighter]) graph_.remove_edge(lighter);
      check("copy");
    }
  }

  bool same_vertices(Edge e, Edge f) {
    ++stamp_;
    for (const Vertex v : graph_.edge(e)) mark_[v] = stamp_;
    const Span<Vertex> pins = graph_.edge(f);
    return pins.size() == graph_.size(e) &&
           std::all_of(pins.begin(), pins.end(), [&](Vertex v) { return mark_[v] == stamp_; });
  }

  EditableGraph graph_;
  FollowedWitness witness_;
  Sum fixed_weight_;
  Control* control_;
  Array<Capacity> needed_;
  Array<std::uint64_t> mark_;
  std::uint64_t stamp_ = 0;
  std::uint64_t budget_;
  PartitioningKernel kernel_;
};

}  // namespace hypermatch::detail
