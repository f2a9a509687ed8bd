// Belief propagation with capacities. At a vertex with room b, c(e,v) is the weight of all ways to
// choose at most b of the other edges over that of the ways to choose at most b - 1: a ratio of
// sums of elementary symmetric polynomials in their messages.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "hypermatch/core/incidence.hpp"
#include "hypermatch/core/matching.hpp"

namespace hypermatch::detail {

/// Updates vertex after vertex, on one thread. It has the interface of `Beliefs`.
class CapacityBeliefs {
 public:
  template <class Activity>
  CapacityBeliefs(const Hypergraph& graph, const Activity& activity, Control& control)
      : meter_(control),
        matching_(graph),
        incidence_(graph, control),
        length_(graph.num_vertices()),
        rivals_(graph.num_pins(), 1),
        odds_(graph.num_edges(), 0),
        graph_(&graph) {
    for (Edge e = 0; e < graph.num_edges(); ++e, meter_.spend()) {
      if (!matching_.fits(e)) continue;
      odds_[e] = activity(e);
      stored_.push_back(e);
    }
    for (Vertex v = 0; v < length_.size(); ++v) {
      length_[v] = static_cast<std::uint32_t>(incidence_.at(v).size());
      vertices_.push_back(v);
    }
  }

  struct Candidate {
    float odds;
    Edge edge;
  };
  static constexpr float least_odds = 1e-30F;

  static std::size_t lanes() { return 1; }
  std::size_t stored_edges() const { return stored_.size(); }

  void sweep() {
    std::size_t kept = 0;
    for (const Vertex v : vertices_) {
      update(v);
      if (length_[v] > 0) vertices_[kept++] = v;
    }
    vertices_.resize(kept);
  }

  template <class Visit>
  void for_candidates(std::size_t stride, float least, const Visit& visit) const {
    for (std::size_t i = 0; i < stored_.size(); i += stride) {
      const auto odds = static_cast<float>(std::min(odds_[stored_[i]], 1e30));
      if (odds >= least) visit(0, Candidate{odds, stored_[i]});
    }
  }

  Edge take(const Candidate& candidate) {
    if (!matching_.offer(candidate.edge)) return none;
    odds_[candidate.edge] = 0;
    for (const Vertex v : graph_->edge(candidate.edge)) {
      if (!matching_.is_full(v)) continue;
      for (std::uint32_t i = 0; i < length_[v]; ++i) odds_[incidence_.at(v)[i]] = 0;
    }
    return candidate.edge;
  }

  void compact() {
    const auto closed = [&](Edge e) { return odds_[e] == 0; };
    stored_.erase(std::remove_if(stored_.begin(), stored_.end(), closed), stored_.end());
  }

 private:
  void update(Vertex v) {
    Edge* edges = incidence_.edges.data() + incidence_.begin[v];
    double* rivals = rivals_.data() + incidence_.begin[v];
    messages_.resize(std::max<std::size_t>(messages_.size(), length_[v]));
    std::uint32_t count = 0;
    for (std::uint32_t i = 0; i < length_[v]; ++i) {
      const double odds = odds_[edges[i]];
      messages_[count] = std::max(odds * rivals[i], 1e-25);
      edges[count] = edges[i];
      rivals[count] = rivals[i];
      count += odds > 0 ? 1 : 0;
    }
    meter_.spend(1 + length_[v]);
    length_[v] = count;
    const Capacity room = matching_.room(v);
    if (count <= room) {
      std::fill_n(rivals, count, 1.0);
      length_[v] = room > 0 ? count : 0;
    } else if (room > 6) {
      share_one_threshold(room, rivals, count);
    } else {
      using Self = CapacityBeliefs;
      static constexpr std::array exact{&Self::leave_one_out<1>, &Self::leave_one_out<2>,
                                        &Self::leave_one_out<3>, &Self::leave_one_out<4>,
                                        &Self::leave_one_out<5>, &Self::leave_one_out<6>};
      (this->*exact[room - 1])(rivals, count);
    }
    for (std::uint32_t i = 0; i < count; ++i) odds_[edges[i]] = messages_[i] / rivals[i];
  }

  /// Combines the edges before and after each one, since subtracting an edge would cancel badly.
  template <std::size_t Room>
  void leave_one_out(double* rivals, std::size_t count) {
    suffixes_.resize(std::max(suffixes_.size(), count * (Room + 1)));
    std::array<double, Room + 1> at_most{};
    at_most.fill(1);
    for (std::size_t i = count; i-- > 0;) {
      std::copy(at_most.begin(), at_most.end(), suffixes_.data() + i * (Room + 1));
      for (std::size_t k = Room; k > 0; --k) at_most[k] += messages_[i] * at_most[k - 1];
    }
    std::array<double, Room + 1> exactly{1};
    for (std::size_t i = 0; i < count; ++i) {
      const double* after = suffixes_.data() + i * (Room + 1);
      double without = exactly[Room];
      double with = 0;
      for (std::size_t k = 0; k < Room; ++k) {
        without += exactly[k] * after[Room - k];
        with += exactly[k] * after[Room - 1 - k];
      }
      rivals[i] = without / with;
      for (std::size_t k = Room; k > 0; --k) exactly[k] += messages_[i] * exactly[k - 1];
    }
  }

  /// With much room one edge hardly matters: all see the threshold that fills the vertex, which
  /// gets one Newton step a sweep.
  void share_one_threshold(Capacity room, double* rivals, std::size_t count) const {
    double load = 0;
    double variance = 0;
    for (std::size_t i = 0; i < count; ++i) {
      const double share = messages_[i] / (messages_[i] + rivals[0]);
      load += share;
      variance += share * (1 - share);
    }
    const double step = std::clamp((load - room) / (variance + 1), -3.0, 3.0);
    std::fill_n(rivals, count, std::max(1.0, rivals[0] * std::exp(step)));
  }

  Meter meter_;
  Matching matching_;
  Incidence incidence_;
  Array<std::uint32_t> length_;  // of each vertex's list of open edges
  Array<double> rivals_;         // c(e,v), beside the incidence
  Array<double> odds_;           // 0 for a closed edge
  const Hypergraph* graph_;
  Edges stored_;
  std::vector<Vertex> vertices_;
  std::vector<double> messages_;
  std::vector<double> suffixes_;
};

}  // namespace hypermatch::detail
