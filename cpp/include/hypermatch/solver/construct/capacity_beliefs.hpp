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
#include "hypermatch/core/random.hpp"
#include "hypermatch/core/stages.hpp"

namespace hypermatch::detail {

/// Updates vertex after vertex, in stages of vertices that share no edge. It has the interface of
/// `Beliefs`.
class CapacityBeliefs {
 public:
  template <class Activity>
  CapacityBeliefs(const Hypergraph& graph, const Activity& activity, Control& control)
      : control_(&control),
        matching_(graph),
        incidence_(graph, control),
        length_(graph.num_vertices()),
        rivals_(graph.num_pins(), 1),
        odds_(graph.num_edges(), 0),
        graph_(&graph),
        stored_(block_count(graph.num_edges())) {
    parallel_blocks(control, graph.num_edges(), [&](std::size_t begin, std::size_t end) {
      for (auto e = static_cast<Edge>(begin); e < end; ++e) {
        if (!matching_.fits(e)) continue;
        odds_[e] = activity(e);
        stored_[begin / block_size].push_back(e);
      }
    });
    for (Vertex v = 0; v < length_.size(); ++v)
      length_[v] = static_cast<std::uint32_t>(incidence_.at(v).size());
    const Stages stages(
        length_.size(), graph.num_edges(), [&](Vertex v) { return length_[v] > 0; },
        [&](std::size_t v) { return incidence_.at(v); }, control);
    // Threads that write odds which still fit in one cache mostly get in each other's way.
    const std::size_t longest = odds_.size() < least_shared_edges
                                    ? length_.size()
                                    : 1 + 2 * block_size * length_.size() / graph.num_pins();
    for (std::size_t s = 0; s < stages.items.size(); ++s) {
      const std::size_t count = stages.runs(s, longest);
      if (count > 0) stages_.emplace_back();
      for (std::size_t i = 0; i < count; ++i)
        stages_.back().emplace_back(stages.run(s, i, count).begin(), stages.run(s, i, count).end());
    }
  }

  struct Candidate {
    float odds;
    Edge edge;
  };
  static constexpr float least_odds = 1e-30F;

  std::size_t lanes() const { return stored_.size(); }
  std::size_t stored_edges() const {
    std::size_t count = 0;
    for (const Edges& some : stored_) count += some.size();
    return count;
  }

  void sweep() {
    for (auto& runs : stages_)
      parallel_tasks(*control_, runs.size(), [&](std::size_t i) { sweep(runs[i]); });
  }

  template <class Visit>
  void for_candidates(std::size_t stride, float least, const Visit& visit) const {
    parallel_tasks(*control_, stored_.size(), [&](std::size_t l) {
      for (std::size_t i = mix(l) % stride; i < stored_[l].size(); i += stride) {
        const auto odds = static_cast<float>(std::min(odds_[stored_[l][i]], 1e30));
        if (odds >= least) visit(l, Candidate{odds, stored_[l][i]});
      }
    });
  }

  void fetch(const Candidate& candidate, bool marks) const {
    if (!marks) prefetch(graph_->edge(candidate.edge).begin());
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
    parallel_tasks(*control_, stored_.size(), [&](std::size_t l) {
      Edges& some = stored_[l];
      some.erase(std::remove_if(some.begin(), some.end(), closed), some.end());
    });
  }

 private:
  static constexpr std::size_t least_shared_edges = 600'000;

  struct Worker {
    Meter meter;
    std::vector<double> messages;
    std::vector<double> suffixes;
  };

  /// Drops the vertices that have no open edge left.
  void sweep(std::vector<Vertex>& vertices) {
    constexpr std::size_t ahead = 4;
    const bool fetch = odds_.size() * sizeof(double) > cache_bytes;
    Worker worker{Meter(*control_), {}, {}};
    std::size_t kept = 0;
    for (std::size_t i = 0; i < vertices.size(); ++i) {
      if (fetch && i + ahead < vertices.size()) {
        const Edge* soon = incidence_.at(vertices[i + ahead]).begin();
        for (std::uint32_t j = 0; j < length_[vertices[i + ahead]]; ++j) prefetch(&odds_[soon[j]]);
      }
      update(vertices[i], worker);
      vertices[kept] = vertices[i];
      kept += length_[vertices[i]] > 0 ? 1 : 0;
    }
    vertices.resize(kept);
  }

  void update(Vertex v, Worker& worker) {
    std::vector<double>& messages = worker.messages;
    Edge* edges = incidence_.edges.data() + incidence_.begin[v];
    double* rivals = rivals_.data() + incidence_.begin[v];
    messages.resize(std::max<std::size_t>(messages.size(), length_[v]));
    std::uint32_t count = 0;
    for (std::uint32_t i = 0; i < length_[v]; ++i) {
      const double odds = odds_[edges[i]];
      messages[count] = std::max(odds * rivals[i], 1e-25);
      edges[count] = edges[i];
      rivals[count] = rivals[i];
      count += odds > 0 ? 1 : 0;
    }
    worker.meter.spend(1 + length_[v]);
    length_[v] = count;
    const auto room = static_cast<Capacity>(matching_.room(v));
    if (count <= room) {
      std::fill_n(rivals, count, 1.0);
      length_[v] = room > 0 ? count : 0;
    } else if (room > 6) {
      share_one_threshold(room, messages.data(), rivals, count);
    } else {
      using Self = CapacityBeliefs;
      static constexpr std::array exact{&Self::leave_one_out<1>, &Self::leave_one_out<2>,
                                        &Self::leave_one_out<3>, &Self::leave_one_out<4>,
                                        &Self::leave_one_out<5>, &Self::leave_one_out<6>};
      exact[room - 1](worker, rivals, count);
    }
    for (std::uint32_t i = 0; i < count; ++i) odds_[edges[i]] = messages[i] / rivals[i];
  }

  /// Combines the edges before and after each one, since subtracting an edge would cancel badly.
  template <std::size_t Room>
  static void leave_one_out(Worker& worker, double* rivals, std::size_t count) {
    const double* messages = worker.messages.data();
    std::vector<double>& suffixes = worker.suffixes;
    suffixes.resize(std::max(suffixes.size(), count * (Room + 1)));
    std::array<double, Room + 1> at_most{};
    at_most.fill(1);
    for (std::size_t i = count; i-- > 0;) {
      std::copy(at_most.begin(), at_most.end(), suffixes.data() + i * (Room + 1));
      for (std::size_t k = Room; k > 0; --k) at_most[k] += messages[i] * at_most[k - 1];
    }
    std::array<double, Room + 1> exactly{1};
    for (std::size_t i = 0; i < count; ++i) {
      const double* after = suffixes.data() + i * (Room + 1);
      double without = exactly[Room];
      double with = 0;
      for (std::size_t k = 0; k < Room; ++k) {
        without += exactly[k] * after[Room - k];
        with += exactly[k] * after[Room - 1 - k];
      }
      rivals[i] = without / with;
      for (std::size_t k = Room; k > 0; --k) exactly[k] += messages[i] * exactly[k - 1];
    }
  }

  /// With much room one edge hardly matters: all see the threshold that fills the vertex, which
  /// gets one Newton step a sweep.
  static void share_one_threshold(Capacity room, const double* messages, double* rivals,
                                  std::size_t count) {
    double load = 0;
    double variance = 0;
    for (std::size_t i = 0; i < count; ++i) {
      const double share = messages[i] / (messages[i] + rivals[0]);
      load += share;
      variance += share * (1 - share);
    }
    const double step = std::clamp((load - room) / (variance + 1), -3.0, 3.0);
    std::fill_n(rivals, count, std::max(1.0, rivals[0] * std::exp(step)));
  }

  Control* control_;
  Matching matching_;
  Incidence incidence_;
  Array<std::uint32_t> length_;  // of each vertex's list of open edges
  Array<double> rivals_;         // c(e,v), beside the incidence
  Array<double> odds_;           // 0 for a closed edge
  const Hypergraph* graph_;
  std::vector<Edges> stored_;                             // by block
  std::vector<std::vector<std::vector<Vertex>>> stages_;  // each in runs
};

}  // namespace hypermatch::detail
