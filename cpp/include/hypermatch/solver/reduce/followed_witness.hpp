// The witness on its way through the reductions. A rule may take its edges away only if one
// exchange, which is found here without the rule's help, gives a matching that is as good.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "hypermatch/core/witness.hpp"
#include "hypermatch/solver/reduce/editable_graph.hpp"

namespace hypermatch::detail {

class FollowedWitness {
 public:
  explicit FollowedWitness(const Hypergraph& graph) : witness_(graph) {
    if (witness_ && Grain(graph).step() == 0)
      margin_ = 1e-12 * total_magnitude(graph, witness_.edges);
  }

  /// `offset` is the weight that the rules have settled, and `needed` the minimums that are left.
  void check(std::string_view rule, EditableGraph& graph, double offset,
             const Array<Capacity>& needed = {}) {
    if (!witness_ || std::exchange(changes_, graph.changes) == graph.changes) return;
    Edges& edges = witness_.edges;
    Edges lost;
    load_.assign(graph.num_vertices(), 0);
    // The heaviest come first, so that the lightest give way where there is less room now.
    const auto heavier = [&](Edge a, Edge b) { return graph.weight(a) > graph.weight(b); };
    if (!std::is_sorted(edges.begin(), edges.end(), heavier))
      std::stable_sort(edges.begin(), edges.end(), heavier);
    for (const Edge e : std::exchange(edges, {})) {
      if (!graph.alive(e) || !add(graph, e)) lost.push_back(e);
    }
    for (const Edge e : lost) replace(graph, e, needed);
    Sum weight;
    weight.add(offset);
    for (const Edge e : edges) weight.add(graph.weight(e));
    const bool served =
        std::equal(needed.begin(), needed.end(), load_.begin(), std::less_equal<>());
    AuditLog::record(rule, served && weight.value() >= witness_.weight - margin_);
  }

  void hand_on(Hypergraph& kernel, const Edges& origin) {
    std::sort(witness_.edges.begin(), witness_.edges.end());
    witness_.hand_on(kernel, origin);
  }

 private:
  bool add(EditableGraph& graph, Edge e) {
    const Span<Vertex> pins = graph.edge(e);
    if (std::any_of(pins.begin(), pins.end(),
                    [&](Vertex v) { return load_[v] >= graph.capacity(v); }))
      return false;
    for (const Vertex v : pins) ++load_[v];
    witness_.edges.push_back(e);
    return true;
  }

  /// By the neighbour that serves most, and then weighs most.
  void replace(EditableGraph& graph, Edge lost, const Array<Capacity>& needed) {
    const auto needy = [&](Vertex v) { return !needed.empty() && load_[v] < needed[v]; };
    std::vector<std::tuple<std::ptrdiff_t, double, Edge>> rivals;
    for (const Vertex v : graph.edge(lost)) {
      graph.for_all_edges(v, [&](Edge e) {
        const Span<Vertex> pins = graph.edge(e);
        rivals.emplace_back(std::count_if(pins.begin(), pins.end(), needy), graph.weight(e), e);
      });
    }
    std::sort(rivals.begin(), rivals.end(), std::greater<>());
    const Edges& edges = witness_.edges;
    for (const auto& [served, weight, e] : rivals) {
      if (served == 0 && weight <= 0) return;
      if (std::find(edges.begin(), edges.end(), e) == edges.end() && add(graph, e)) return;
    }
  }

  Witness witness_;
  double margin_ = 0;  // moving real weights between edges rounds them
  std::size_t changes_ = 0;
  std::vector<Capacity> load_;
};

}  // namespace hypermatch::detail
