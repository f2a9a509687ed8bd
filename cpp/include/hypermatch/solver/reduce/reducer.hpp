// Runs the exact reductions: the optimum of the input is the kernel's optimum plus a known offset.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <utility>

#include "hypermatch/solver/reduce/domination.hpp"
#include "hypermatch/solver/reduce/followed_witness.hpp"
#include "hypermatch/solver/reduce/redundant_vertex.hpp"
#include "hypermatch/solver/reduce/rule1.hpp"
#include "hypermatch/solver/reduce/rule2.hpp"

namespace hypermatch::detail {

/// Each rule can be tested alone.
struct Rules {
  bool slack_vertex = true;
  bool nested_vertex = true;
  bool dominated_edge = true;
  bool dominated_neighbourhood = true;
  bool rule1 = true;
  bool rule2 = true;
};

class Reducer {
 public:
  Reducer(const Hypergraph& graph, Control& control, const Rules& rules = {})
      : state_(graph, control),
        witness_(graph),
        control_(&control),
        rules_(rules),
        budget_(steps_per_item * (graph.num_pins() + graph.num_edges()) + least_budget),
        vertex_credit_(least_credit + 2 * static_cast<std::int64_t>(graph.num_pins())),
        edge_credit_(least_credit + static_cast<std::int64_t>(graph.num_pins())),
        neighbourhood_credit_(2 * edge_credit_) {}

  /// Cheap rules go first. The others run only while they pay their way.
  Kernel run() {
    EditableGraph& graph = state_.graph;
    remove_useless_edges();
    check("useless edge");
    while (graph.meter.spent() < budget_) {
      graph.meter.spend();
      if (!graph.urgent_vertices.empty()) {
        const Vertex v = graph.urgent_vertices.pop();
        if (rules_.slack_vertex) drop_slack_vertex(state_, v);
        check("slack vertex");
      } else if (!graph.urgent_edges.empty()) {
        const Edge e = graph.urgent_edges.pop();
        if (rules_.rule1) apply_rule1(state_, e);
        check("Rule-1");
      } else if (vertex_credit_ > 0 && !graph.changed_vertices.empty()) {
        const Vertex v = graph.changed_vertices.pop();
        if (graph.degree(v) == 0) continue;
        charge(vertex_credit_, [&] {
          const bool nested = rules_.nested_vertex && drop_nested_vertex(state_, v);
          check("nested vertex");
          return nested || (rules_.rule2 && apply_rule2(state_, v));
        });
        check("Rule-2");
      } else if (edge_credit_ > 0 && !graph.changed_edges.empty()) {
        const Edge e = graph.changed_edges.pop();
        charge(edge_credit_,
               [&] { return rules_.dominated_edge && remove_dominated_by(state_, e); });
        check("dominated edge");
      } else if (!rules_.dominated_neighbourhood || !remove_dominated_neighbourhoods()) {
        break;
      }
    }
    Edges left;
    for (Edge e = 0; e < graph.num_edges(); ++e) {
      if (graph.alive(e)) left.push_back(e);
    }
    state_.kernel.rest = extract(
        graph, std::move(left), [&](Vertex v) { return Limits{0, graph.capacity(v)}; }, *control_);
    witness_.hand_on(state_.kernel.rest.graph, state_.kernel.rest.origin);
    state_.kernel.offset = state_.offset.value();
    return std::move(state_.kernel);
  }

 private:
  /// All work is capped, since hubs could make it quadratic.
  static constexpr std::uint64_t steps_per_item = 100;
  static constexpr std::uint64_t least_budget = 100'000;
  /// Enough for a costly rule to try every place of a small input.
  static constexpr std::int64_t least_credit = 50'000;
  /// The steps that one application is worth to the search that follows.
  static constexpr std::int64_t reward = 4000;
  /// A pass that removes less than one edge in this many is the last.
  static constexpr std::size_t poor_yield = 1000;

  void check(std::string_view rule) { witness_.check(rule, state_.graph, state_.offset.value()); }

  /// A rule pays for its steps out of its credit, and earns more whenever it applies.
  template <class Rule>
  bool charge(std::int64_t& credit, const Rule& rule) {
    const std::uint64_t before = state_.graph.meter.spent();
    const bool applied = rule();
    credit += applied ? reward : -static_cast<std::int64_t>(state_.graph.meter.spent() - before);
    return applied;
  }

  void remove_useless_edges() {
    EditableGraph& graph = state_.graph;
    for (Edge e = 0; e < graph.num_edges(); ++e, graph.meter.spend()) {
      if (graph.weight(e) <= 0) graph.remove_edge(e);
    }
    for (Vertex v = 0; v < graph.num_vertices(); ++v) {
      if (graph.capacity(v) == 0) graph.for_all_edges(v, [&](Edge e) { graph.remove_edge(e); });
    }
  }

  /// One pass; returns whether it removed enough to go on.
  bool remove_dominated_neighbourhoods() {
    EditableGraph& graph = state_.graph;
    std::size_t live = 0;
    std::size_t removed = 0;
    for (Edge f = 0; f < graph.num_edges(); ++f) {
      if (!graph.alive(f) || neighbourhood_credit_ <= 0 || graph.meter.spent() > budget_) continue;
      ++live;
      if (!charge(neighbourhood_credit_, [&] { return has_dominated_neighbourhood(state_, f); }))
        continue;
      graph.remove_edge(f);
      check("dominated neighbourhood");
      ++removed;
    }
    return removed > live / poor_yield;
  }

  Reduction state_;
  FollowedWitness witness_;
  Control* control_;
  Rules rules_;
  std::uint64_t budget_;
  std::int64_t vertex_credit_;
  std::int64_t edge_credit_;
  std::int64_t neighbourhood_credit_;
};

}  // namespace hypermatch::detail
