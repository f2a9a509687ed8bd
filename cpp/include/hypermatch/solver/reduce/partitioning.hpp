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
  /// What is left of the start, as edges of the rest.
  Edges start;
};

class PartitioningReducer {
 public:
  PartitioningReducer(const Hypergraph& graph, Control& control)
      : graph_(graph, control),
        witness_(graph),
        control_(&control),
        needed_(by_vertex(graph, [&](Vertex v) { return graph.minimum(v); })),
        mark_(graph.num_vertices(), 0),
        budget_(steps_per_pin * (graph.num_pins() + graph.num_edges()) + least_budget),
        most_budget_(5 * budget_) {}

  /// `start` is a matching, of which the kernel keeps one that is as good.
  PartitioningKernel run(const Edges& start = {}) {
    start_ = membership(start, graph_.num_edges());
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
        const Vertex u = graph_.changed_vertices.pop();
        const std::vector<Vertex> found = companions(u);
        for (const Vertex v : found) settle_companion(u, v);
      } else if (!graph_.changed_edges.empty() && graph_.meter.spent() < budget_) {
        remove_if_dominated(graph_.changed_edges.pop());
        check("dominated row of a cover");
      } else if (!std::exchange(unique, true)) {
        remove_copies();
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
    kernel_.start = kernel_.rest.project([&](Edge e) { return start_[e]; });
    witness_.hand_on(kernel_.rest.graph, kernel_.rest.origin);
    return std::move(kernel_);
  }

 private:
  /// Comparing edges is capped, since hubs could make it quadratic. A rule earns more when it
  /// applies.
  static constexpr std::uint64_t reward = 1000;
  static constexpr std::uint64_t steps_per_pin = 12;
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
  /// constraint. Any other may yet have companions.
  void settle_roomy_vertex(Vertex v) {
    if (graph_.degree(v) == 0) return;
    if (graph_.degree(v) == needed_[v]) {
      graph_.for_all_edges(v, [&](Edge e) { take(e); });
    } else if (needed_[v] == 0 && graph_.degree(v) <= graph_.capacity(v)) {
      graph_.drop_vertex(v);
    } else {
      graph_.changed_vertices.push(v);
    }
  }

  bool is_roomy(Vertex v) const { return graph_.capacity(v) >= graph_.degree(v); }

  void give_way(Edge e, Edge to) {
    start_[to] = start_[to] || start_[e];
    graph_.remove_edge(e);
  }

  /// The vertices that lie in all edges of u, and of which u's minimum settles something.
  std::vector<Vertex> companions(Vertex u) {
    std::vector<Vertex> found;
    if (needed_[u] == 0 || graph_.degree(u) == 0) return found;
    const auto settled = [&](Vertex v) {
      return graph_.capacity(v) == needed_[u] || (is_roomy(v) && needed_[v] <= needed_[u]);
    };
    bool first = true;
    graph_.for_edges(u, [&](Edge e) {
      ++stamp_;
      graph_.meter.spend(graph_.size(e));
      for (const Vertex v : graph_.edge(e)) {
        mark_[v] = stamp_;
        if (first && v != u && settled(v)) found.push_back(v);
      }
      first = false;
      const auto absent = [&](Vertex v) { return mark_[v] != stamp_; };
      found.erase(std::remove_if(found.begin(), found.end(), absent), found.end());
      return !found.empty();
    });
    return found;
  }

  /// If u needs all of v's capacity, then v's other edges are out. And serving u serves v, so v is
  /// no constraint if it has room for all that u can take.
  void settle_companion(Vertex u, Vertex v) {
    if (graph_.capacity(v) == needed_[u]) {
      graph_.for_all_edges(v, [&](Edge e) {
        const Span<Vertex> pins = graph_.edge(e);
        graph_.meter.spend(pins.size());
        if (std::find(pins.begin(), pins.end(), u) == pins.end()) graph_.remove_edge(e);
      });
    }
    if (is_roomy(v) || graph_.capacity(u) == needed_[u]) {
      earn();
      needed_[v] = 0;
      graph_.drop_vertex(v);
    }
    check("companion");
  }

  /// In a cover, a costly edge gives way to one that costs no more and serves all that it serves.
  void remove_if_dominated(Edge e) {
    remove_if_useless(e);
    if (!graph_.alive(e) || graph_.weight(e) > 0) return;
    ++stamp_;
    Vertex rarest = none;
    std::uint32_t wanted = 0;
    for (const Vertex v : graph_.edge(e)) {
      graph_.meter.spend();
      if (needed_[v] > 1 || (needed_[v] == 1 && !is_roomy(v))) return;
      if (needed_[v] == 0) continue;
      mark_[v] = stamp_;
      ++wanted;
      if (rarest == none || graph_.degree(v) < graph_.degree(rarest)) rarest = v;
    }
    graph_.for_edges(rarest, [&](Edge f) {
      if (f == e || graph_.size(f) < wanted || graph_.weight(f) < graph_.weight(e)) return true;
      const Span<Vertex> pins = graph_.edge(f);
      std::uint32_t spare = graph_.size(f) - wanted;
      const Vertex* end = std::find_if(pins.begin(), pins.end(), [&](Vertex v) {
        return mark_[v] != stamp_ && (spare-- == 0 || !is_roomy(v));
      });
      graph_.meter.spend(std::size_t(end - pins.begin()));
      if (end != pins.end()) return true;
      earn();
      give_way(e, f);
      return false;
    });
  }

  void earn() { budget_ = std::min(budget_ + reward, most_budget_); }

  /// Of the edges on the same vertices, one of which has capacity 1, only the heaviest is needed.
  void remove_copies() {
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
      give_way(lighter, heaviest[id]);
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
  std::uint64_t most_budget_;
  std::vector<bool> start_;
  PartitioningKernel kernel_;
};

}  // namespace hypermatch::detail
