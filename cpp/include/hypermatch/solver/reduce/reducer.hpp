// Exact reductions: the optimum of the input is the kernel's optimum plus a known offset.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include "hypermatch/solver/reduce/editable_graph.hpp"
#include "hypermatch/solver/reduce/kernel.hpp"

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
      : graph_(graph, control),
        control_(&control),
        rules_(rules),
        budget_(100 * (graph.num_pins() + graph.num_edges()) + 100'000),
        vertex_credit_(50'000 + 2 * static_cast<std::int64_t>(graph.num_pins())),
        edge_credit_(50'000 + static_cast<std::int64_t>(graph.num_pins())),
        neighbourhood_credit_(2 * edge_credit_),
        vertex_mark_(graph.num_vertices(), 0),
        edge_mark_(graph.num_edges(), 0) {}

  /// Cheap rules go first. The others run only while they pay their way, and all work is capped,
  /// since hubs could make it quadratic.
  Kernel run() {
    remove_useless_edges();
    while (graph_.meter.spent() < budget_) {
      graph_.meter.spend();
      if (!graph_.urgent_vertices.empty()) {
        drop_slack_vertex(graph_.urgent_vertices.pop());
      } else if (!graph_.urgent_edges.empty()) {
        apply_rule1(graph_.urgent_edges.pop());
      } else if (vertex_credit_ > 0 && !graph_.changed_vertices.empty()) {
        const Vertex v = graph_.changed_vertices.pop();
        if (graph_.degree(v) == 0) continue;
        charge(vertex_credit_, [&] { return drop_nested_vertex(v) || apply_rule2(v); });
      } else if (edge_credit_ > 0 && !graph_.changed_edges.empty()) {
        charge(edge_credit_, [&] { return remove_dominated_by(graph_.changed_edges.pop()); });
      } else if (!remove_dominated_neighbourhoods()) {
        break;
      }
    }
    Edges left;
    for (Edge e = 0; e < graph_.num_edges(); ++e) {
      if (graph_.alive(e)) left.push_back(e);
    }
    kernel_.rest = extract(graph_, std::move(left), *control_);
    kernel_.offset = offset_.value();
    return std::move(kernel_);
  }

 private:
  void decide(Edge if_none, Edge if_any, double gain) {
    kernel_.decisions.push_back({if_none, if_any, kernel_.watched.size()});
    offset_.add(gain);
  }

  /// A rule pays for its steps out of its credit, and earns more whenever it applies.
  template <class Rule>
  bool charge(std::int64_t& credit, const Rule& rule) {
    const std::uint64_t before = graph_.meter.spent();
    const bool applied = rule();
    credit += applied ? 4000 : -static_cast<std::int64_t>(graph_.meter.spent() - before);
    return applied;
  }

  void remove_useless_edges() {
    for (Edge e = 0; e < graph_.num_edges(); ++e, graph_.meter.spend()) {
      if (graph_.weight(e) <= 0) graph_.remove_edge(e);
    }
    for (Vertex v = 0; v < graph_.num_vertices(); ++v) {
      if (graph_.capacity(v) == 0) graph_.for_all_edges(v, [&](Edge e) { graph_.remove_edge(e); });
    }
  }

  /// A vertex with no more edges than capacity cannot be overused.
  void drop_slack_vertex(Vertex v) {
    if (rules_.slack_vertex && graph_.degree(v) <= graph_.capacity(v)) graph_.drop_vertex(v);
  }

  /// Nor can one whose edges all share another vertex of no greater capacity.
  bool drop_nested_vertex(Vertex v) {
    if (!rules_.nested_vertex) return false;
    bool first = true;
    std::size_t shared = 0;
    graph_.for_edges(v, [&](Edge e) {
      const std::uint64_t before = stamp_++;
      shared = 0;
      graph_.meter.spend(graph_.size(e));
      for (const Vertex u : graph_.edge(e)) {
        if (first ? u == v || graph_.capacity(u) > graph_.capacity(v) : vertex_mark_[u] != before) {
          continue;
        }
        vertex_mark_[u] = stamp_;
        ++shared;
      }
      first = false;
      return shared > 0;
    });
    if (shared > 0) graph_.drop_vertex(v);
    return shared > 0;
  }

  /// An edge with no vertex is taken. One with a single vertex is as in the paper's Rule-1.
  void apply_rule1(Edge e) {
    if (!rules_.rule1 || !graph_.alive(e)) return;
    if (graph_.size(e) == 0) {
      decide(e, none, graph_.weight(e));
      graph_.remove_edge(e);
    } else if (const Vertex v = graph_.edge(e)[0]; graph_.capacity(v) == 1) {
      transfer_weight(v);
    } else {
      take_heavy_singletons(v);
    }
  }

  /// The heaviest edge {v} is taken unless another edge wants v, which then pays that weight.
  void transfer_weight(Vertex v) {
    Edge best = none;
    graph_.for_all_edges(v, [&](Edge e) {
      if (graph_.size(e) == 1 && (best == none || graph_.weight(e) > graph_.weight(best))) best = e;
    });
    const double weight = graph_.weight(best);
    graph_.for_all_edges(v, [&](Edge e) {
      graph_.lower_weight(e, weight);
      if (graph_.alive(e)) kernel_.watched.push_back(e);
    });
    decide(best, none, weight);
  }

  /// With capacity b, an edge {v} among the b heaviest at v can replace one that fills v. And once
  /// there are b such edges of any weight, nothing lighter than all of them is needed at v.
  void take_heavy_singletons(Vertex v) {
    std::vector<std::pair<double, std::uint64_t>> ranked;
    graph_.for_all_edges(v, [&](Edge e) {
      ranked.emplace_back(graph_.weight(e), (std::uint64_t{graph_.size(e) == 1} << 32U) | e);
    });
    graph_.meter.spend(8 * ranked.size());
    std::sort(ranked.begin(), ranked.end(), std::greater<>());
    const std::size_t capacity = graph_.capacity(v);
    std::size_t singletons = 0;
    for (std::size_t rank = 0; rank < ranked.size(); ++rank) {
      const auto e = static_cast<Edge>(ranked[rank].second);
      if (!graph_.alive(e)) continue;
      if (singletons >= capacity) {
        graph_.remove_edge(e);
      } else if (graph_.size(e) == 1) {
        ++singletons;
        graph_.urgent_edges.settle(e);
        if (rank >= capacity) continue;
        decide(e, none, graph_.weight(e));
        graph_.remove_edge(e);
        graph_.use_capacity(v);
      }
    }
  }

  /// The paper's Rule-2, for edges {v, a} and {v, b} of one weight, which no edge at a exceeds,
  /// and capacities of 1: some optimum holds one of the two, so a and b become one vertex.
  bool apply_rule2(Vertex v) {
    if (!rules_.rule2 || graph_.degree(v) != 2 || graph_.capacity(v) != 1) return false;
    std::array<Edge, 2> pair{none, none};
    graph_.for_all_edges(v, [&](Edge e) { pair[pair[0] == none ? 0 : 1] = e; });
    if (graph_.size(pair[0]) != 2 || graph_.size(pair[1]) != 2) return false;
    const auto other = [&](Edge e) { return graph_.edge(e)[graph_.edge(e)[0] == v ? 1 : 0]; };
    // Renaming the vertex of lower degree keeps chains of merges near linear.
    if (graph_.degree(other(pair[0])) > graph_.degree(other(pair[1]))) std::swap(pair[0], pair[1]);
    const Vertex a = other(pair[0]);
    const Vertex b = other(pair[1]);
    const double weight = graph_.weight(pair[0]);
    bool holds = a != b && weight == graph_.weight(pair[1]) && graph_.capacity(a) == 1 &&
                 graph_.capacity(b) == 1;
    graph_.for_edges(a, [&](Edge e) { return holds = holds && graph_.weight(e) <= weight; });
    if (!holds) return false;
    graph_.remove_edge(pair[0]);
    graph_.remove_edge(pair[1]);
    graph_.for_all_edges(a, [&](Edge e) {
      const auto pins = graph_.edge(e);
      if (std::find(pins.begin(), pins.end(), b) != pins.end()) {
        graph_.remove_edge(e);
      } else {
        kernel_.watched.push_back(e);
      }
    });
    decide(pair[0], pair[1], weight);
    graph_.rename(a, b);
    return true;
  }

  /// An edge that holds all of e's vertices, one of capacity 1, and is no heavier, gives way to e.
  bool remove_dominated_by(Edge e) {
    if (!rules_.dominated_edge || !graph_.alive(e)) return false;
    ++stamp_;
    Vertex rarest = none;
    bool exclusive = false;
    for (const Vertex v : graph_.edge(e)) {
      vertex_mark_[v] = stamp_;
      exclusive = exclusive || graph_.capacity(v) == 1;
      if (rarest == none || graph_.degree(v) < graph_.degree(rarest)) rarest = v;
    }
    if (!exclusive || graph_.degree(rarest) > hub_degree) return false;
    const std::uint32_t degree = graph_.degree(rarest);
    graph_.for_all_edges(rarest, [&](Edge f) {
      if (f == e || graph_.size(f) < graph_.size(e) || graph_.weight(f) > graph_.weight(e)) return;
      std::size_t common = 0;
      for (const Vertex v : graph_.edge(f)) common += vertex_mark_[v] == stamp_ ? 1 : 0;
      graph_.meter.spend(graph_.size(f));
      if (common == graph_.size(e)) graph_.remove_edge(f);
    });
    return graph_.degree(rarest) < degree;
  }

  /// With capacities of 1, f also gives way to a neighbour e that is no lighter and whose other
  /// neighbours all conflict with f. One pass; returns whether it removed enough to go on.
  bool remove_dominated_neighbourhoods() {
    std::size_t live = 0;
    std::size_t removed = 0;
    for (Edge f = 0; rules_.dominated_neighbourhood && f < graph_.num_edges(); ++f) {
      if (!graph_.alive(f) || neighbourhood_credit_ <= 0 || graph_.meter.spent() > budget_)
        continue;
      ++live;
      if (!charge(neighbourhood_credit_, [&] { return gives_way(f); })) continue;
      graph_.remove_edge(f);
      ++removed;
    }
    return removed > live / 1000;
  }

  bool gives_way(Edge f) {
    ++stamp_;
    rivals_.clear();
    for (const Vertex v : graph_.edge(f)) {
      if (graph_.capacity(v) != 1 || rivals_.size() + graph_.degree(v) > hub_degree) continue;
      vertex_mark_[v] = stamp_;
      graph_.for_all_edges(v, [&](Edge e) {
        if (std::exchange(edge_mark_[e], stamp_) != stamp_ && e != f) rivals_.push_back(e);
      });
    }
    return std::any_of(rivals_.begin(), rivals_.end(), [&](Edge e) {
      bool covered = graph_.weight(e) >= graph_.weight(f);
      for (const Vertex v : graph_.edge(e)) {
        if (!covered) break;
        graph_.meter.spend();
        if (vertex_mark_[v] == stamp_) continue;
        graph_.for_edges(v, [&](Edge g) { return covered = edge_mark_[g] == stamp_; });
      }
      return covered;
    });
  }

  static constexpr std::uint32_t hub_degree = 256;

  EditableGraph graph_;
  Control* control_;
  Rules rules_;
  std::uint64_t budget_;
  std::int64_t vertex_credit_;
  std::int64_t edge_credit_;
  std::int64_t neighbourhood_credit_;
  Array<std::uint64_t> vertex_mark_;
  Array<std::uint64_t> edge_mark_;
  std::uint64_t stamp_ = 0;
  Edges rivals_;
  Sum offset_;
  Kernel kernel_;
};

}  // namespace hypermatch::detail
