// Weighting local search (RWLS, NuMVC). The walk stays just better than the best matching known,
// and so breaks some limits. It repairs one at a time, and those that stay broken come to weigh
// more.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/core/incidence.hpp"
#include "hypermatch/core/matching.hpp"
#include "hypermatch/core/random.hpp"
#include "hypermatch/solver/state/subproblem.hpp"

namespace hypermatch::detail {

class WeightingSearch {
 public:
  /// `appeal` breaks ties among the edges, and lies between -1 and 1. `step` is the least gain that
  /// counts.
  WeightingSearch(const Hypergraph& graph, const Incidence& incidence, const Array<float>& appeal,
                  double step, Random random, Control& control)
      : graph_(&graph),
        incidence_(&incidence),
        appeal_(&appeal),
        step_(step),
        random_(random),
        meter_(control),
        edges_(graph.num_edges()),
        vertices_(graph.num_vertices()),
        holders_(graph.num_pins()) {
    const double typical =
        total_magnitude(graph, all_edges(edges_.size())) / double(edges_.size() + 1);
    for (Edge e = 0; e < edges_.size(); ++e) {
      edges_[e].thrift =
          typical > 0 ? float(typical / (std::abs(graph.weight(e)) + 1e-3 * typical)) : 1;
      if (graph.weight(e) > 0) list(e);
    }
    for (Vertex v = 0; v < vertices_.size(); ++v) {
      vertices_[v] = {0, graph.minimum(v), graph.capacity(v)};
      if (graph.minimum(v) > 0) mark_broken(v);
      for (const Edge e : incidence.at(v)) edges_[e].adding += adding_gain(vertices_[v]);
    }
  }

  /// Moves to a matching, and keeps the weights that the limits have come to have.
  void move_to(const Edges& edges) {
    const std::vector<bool> wanted = membership(edges, edges_.size());
    for (Edge e = 0; e < edges_.size(); ++e) {
      if (wanted[e] != edges_[e].chosen) flip(e);
    }
  }

  /// The best matching that is met within `work` steps and beats `known`. With minus infinity for
  /// that, the walk ends at the first matching.
  std::optional<Edges> run(double known, double work) {
    const bool any_will_do = known == -infinity;
    bool found = false;
    samples_ = std::size_t(40 * std::exp2(2 * random_.uniform()));
    since_best_.clear();
    until_stopped([&] {
      for (const double end = double(meter_.spent()) + work; double(meter_.spent()) < end;) {
        if (broken_.empty() && weight_ >= known + step_) {
          known = weight_;
          found = true;
          since_best_.clear();
          if (any_will_do) return;
        }
        ++clock_;
        meter_.spend();
        while (weight_ < known + step_) {
          if (gaining_.empty()) return;
          move(least_harmful(), found);
        }
        if (broken_.empty()) continue;
        const Edge e = best_repair(broken_[random_.below(broken_.size())], any_will_do);
        if (e != none) move(last_repair_ = e, found);
        // A step must not take long while many limits are broken.
        const std::size_t count = std::min(broken_.size(), most_weighed);
        const std::size_t first = random_.below(broken_.size() - count + 1);
        for (std::size_t i = first; i < first + count; ++i) weigh_more(broken_[i]);
        meter_.spend(std::exchange(steps_, 0));
      }
    });
    if (!found) return std::nullopt;
    std::vector<bool> chosen(edges_.size());
    for (Edge e = 0; e < edges_.size(); ++e) chosen[e] = edges_[e].chosen;
    for (const Edge e : since_best_) chosen[e] = !chosen[e];
    Edges best;
    for (Edge e = 0; e < edges_.size(); ++e) {
      if (chosen[e]) best.push_back(e);
    }
    return best;
  }

  double spent() const { return double(meter_.spent()); }

 private:
  static constexpr std::size_t most_weighed = 64;

  struct EdgeState {
    /// By how much the weight of the broken limits falls if the edge is added, or dropped.
    std::int64_t adding = 0;
    std::int64_t dropping = 0;  // kept only while it is chosen
    float thrift = 1;           // one over the size of its weight
    std::uint32_t flipped_at = 0;
    std::uint32_t place = none;  // in `gaining_`
    bool chosen = false;

    float gain() const { return float(chosen ? dropping : adding); }
  };

  struct VertexState {
    Capacity load = 0;
    Capacity minimum = 0;
    Capacity capacity = 0;
    std::uint32_t place = none;  // in `broken_`
    std::int64_t weight = 1;
  };

  static int adding_gain(const VertexState& v) {
    return v.load < v.minimum ? 1 : v.load >= v.capacity ? -1 : 0;
  }
  static int dropping_gain(const VertexState& v) {
    return v.load > v.capacity ? 1 : v.load <= v.minimum ? -1 : 0;
  }

  void list(Edge e) {
    edges_[e].place = std::uint32_t(gaining_.size());
    gaining_.push_back(e);
  }

  void mark_broken(Vertex v) {
    vertices_[v].place = std::uint32_t(broken_.size());
    broken_.push_back(v);
  }

  bool is_better(float value, Edge e, float best_value, Edge best) const {
    return value > best_value ||
           (value == best_value && edges_[e].flipped_at < edges_[best].flipped_at);
  }

  /// Of some edges whose flip would raise the matching's weight.
  Edge least_harmful() {
    Edge best = gaining_[0];
    float most = -std::numeric_limits<float>::infinity();
    // With a fixed number, or with all of a few, the walk would go round in circles.
    const std::size_t least = std::min(gaining_.size(), samples_);
    const std::size_t count = 1 + 3 * least / 4 + random_.below(least + 1);
    for (std::size_t i = 0; i < count; ++i) {
      const Edge e = gaining_[random_.below(gaining_.size())];
      const float value = edges_[e].gain() * edges_[e].thrift;
      if (e == last_repair_ || !is_better(value, e, most, best)) continue;
      most = value;
      best = e;
    }
    meter_.spend(4 * count);
    return best;
  }

  /// An edge that was flipped in the last step or two stays as it is.
  Edge best_repair(Vertex v, bool at_any_cost) {
    const VertexState& vertex = vertices_[v];
    const bool over = vertex.load > vertex.capacity;
    const std::uint32_t ban = 1 + random_.below(2);
    Edge best = none;
    float most = -std::numeric_limits<float>::infinity();
    for (const Edge e : over ? holders(v) : incidence_->at(v)) {
      const EdgeState& edge = edges_[e];
      if (edge.chosen != over || (edge.flipped_at + ban > clock_ && edge.flipped_at > 0)) continue;
      const float gain = edge.gain();
      const float value = at_any_cost ? gain + (over ? -0.4F : 0.4F) * (*appeal_)[e]
                          : gain > 0  ? gain * edge.thrift
                                      : gain / edge.thrift;
      if (best != none && !is_better(value, e, most, best)) continue;
      most = value;
      best = e;
    }
    meter_.spend(20 + 2 * (over ? vertex.load : incidence_->at(v).size()));
    return best;
  }

  Span<const Edge> holders(Vertex v) const {
    const Edge* first = holders_.data() + incidence_->begin[v];
    return {first, first + vertices_[v].load};
  }

  void spread(Vertex v, std::int64_t adding, std::int64_t dropping) {
    if (adding != 0) {
      for (const Edge e : incidence_->at(v)) edges_[e].adding += adding;
      steps_ += incidence_->at(v).size();
    }
    if (dropping != 0) {
      for (const Edge e : holders(v)) edges_[e].dropping += dropping;
    }
    steps_ += 8;
  }

  void weigh_more(Vertex v) {
    ++vertices_[v].weight;
    spread(v, adding_gain(vertices_[v]), dropping_gain(vertices_[v]));
  }

  /// Once a matching has been found, the way back to it is kept.
  void move(Edge e, bool found) {
    flip(e);
    if (found) since_best_.push_back(e);
    meter_.spend(std::exchange(steps_, 0));
  }

  void flip(Edge e) {
    EdgeState& edge = edges_[e];
    const bool in = edge.chosen = !edge.chosen;
    edge.flipped_at = clock_;
    weight_ += in ? graph_->weight(e) : -graph_->weight(e);
    if (edge.place != none) {
      edges_[gaining_.back()].place = edge.place;
      gaining_[edge.place] = gaining_.back();
      gaining_.pop_back();
      edge.place = none;
    } else if (graph_->weight(e) != 0) {
      list(e);
    }
    std::int64_t dropping = 0;
    for (const Vertex v : graph_->edge(e)) {
      VertexState& vertex = vertices_[v];
      const int could_add = adding_gain(vertex);
      const int could_drop = dropping_gain(vertex);
      Edge* first = holders_.data() + incidence_->begin[v];
      if (in) {
        first[vertex.load++] = e;
      } else {
        Edge* own = first;
        while (*own != e) ++own;
        *own = first[--vertex.load];
      }
      spread(v, (adding_gain(vertex) - could_add) * vertex.weight,
             (dropping_gain(vertex) - could_drop) * vertex.weight);
      dropping += dropping_gain(vertex) * vertex.weight;
      const bool broken = vertex.load < vertex.minimum || vertex.load > vertex.capacity;
      if (broken == (vertex.place != none)) continue;
      if (broken) {
        mark_broken(v);
      } else {
        vertices_[broken_.back()].place = vertex.place;
        broken_[vertex.place] = broken_.back();
        broken_.pop_back();
        vertex.place = none;
      }
    }
    edge.dropping = dropping;
  }

  const Hypergraph* graph_;
  const Incidence* incidence_;
  const Array<float>* appeal_;
  double step_;
  Random random_;
  Meter meter_;
  std::vector<EdgeState> edges_;
  std::vector<VertexState> vertices_;
  Array<Edge> holders_;  // beside the incidence: the chosen edges at each vertex
  Edges gaining_;        // the edges whose flip would raise the weight
  std::vector<Vertex> broken_;
  Edges since_best_;
  double weight_ = 0;
  std::uint32_t clock_ = 0;
  std::size_t steps_ = 0;
  std::size_t samples_ = 0;  // the best number differs from problem to problem
  Edge last_repair_ = none;
};

}  // namespace hypermatch::detail
