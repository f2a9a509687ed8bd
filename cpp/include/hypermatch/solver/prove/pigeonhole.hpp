// Proofs by the pigeonhole principle, which the relaxation misses: fifteen exams that share
// students pair by pair do not fit in fourteen slots. If the edges that serve some vertices fall
// into fewer cliques than those vertices need edges, their minimums cannot be met.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "hypermatch/core/bits.hpp"
#include "hypermatch/core/control.hpp"
#include "hypermatch/core/incidence.hpp"
#include "hypermatch/core/matching.hpp"
#include "hypermatch/core/random.hpp"

namespace hypermatch::detail {

class Pigeonhole {
 public:
  /// The conflicts are held as a matrix of bits.
  static constexpr std::size_t most_edges = 16'000;

  Pigeonhole(const Hypergraph& graph, const Incidence& incidence, Random random, Control& control)
      : graph_(&graph),
        incidence_(&incidence),
        random_(random),
        meter_(control),
        words_((graph.num_edges() + 63) / 64),
        conflicts_(graph.num_edges() * words_, 0) {
    // Conflicts at a vertex in need only say that it needs no second edge.
    for (Vertex v = 0; v < graph.num_vertices(); ++v) {
      if (graph.capacity(v) != 1 || graph.minimum(v) > 0) continue;
      const Bits here = bits_of(incidence.at(v));
      for (const Edge e : incidence.at(v)) {
        for (std::size_t w = 0; w < words_; ++w) conflicts_[e * words_ + w] |= here[w];
      }
      meter_.spend(words_ * (incidence.at(v).size() + 1));
    }
    for (Edge e = 0; e < graph.num_edges(); ++e) conflicts_[e * words_ + e / 64] &= ~bit(e);
  }

  double spent() const { return double(meter_.spent()); }

  /// Tries the vertices in need that one clique serves. Returns whether they cannot all be served.
  bool finds_one() {
    std::vector<Vertex> crowd;
    const Edge first = random_.below(graph_->num_edges());
    for (const Edge e : clique(first, Bits(words_, ~std::uint64_t{0}))) {
      for (const Vertex v : graph_->edge(e)) {
        if (graph_->minimum(v) > 0) crowd.push_back(v);
      }
    }
    std::sort(crowd.begin(), crowd.end());
    crowd.erase(std::unique(crowd.begin(), crowd.end()), crowd.end());
    const auto served_by = [&](Edge e) {
      const auto pins = graph_->edge(e);
      return std::count_if(pins.begin(), pins.end(), [&](Vertex v) {
        return std::binary_search(crowd.begin(), crowd.end(), v);
      });
    };
    Amount needed = 0;
    Edges edges;
    for (const Vertex v : crowd) {
      needed += graph_->minimum(v);
      edges.insert(edges.end(), incidence_->at(v).begin(), incidence_->at(v).end());
    }
    Bits left = bits_of(edges);
    meter_.spend(words_ + edges.size());
    // A matching holds at most one edge of each clique.
    for (std::size_t i = 0; i < edges.size() && needed > 0; ++i) {
      if ((left[edges[i] / 64] & bit(edges[i])) == 0) continue;
      Amount most = 0;
      for (const Edge e : clique(edges[i], left)) {
        left[e / 64] &= ~bit(e);
        most = std::max<Amount>(most, served_by(e));
      }
      needed -= most;
    }
    return needed > 0;
  }

 private:
  using Bits = std::vector<std::uint64_t>;

  static std::uint64_t bit(Edge e) { return std::uint64_t{1} << (e % 64); }

  template <class List>
  Bits bits_of(const List& edges) const {
    Bits bits(words_, 0);
    for (const Edge e : edges) bits[e / 64] |= bit(e);
    return bits;
  }

  /// Grows from `e` among `open`, each time by the best connected of a few edges.
  Edges clique(Edge e, Bits open) {
    constexpr std::size_t draws = 8;
    Edges members;
    Edges candidates;
    while (true) {
      members.push_back(e);
      candidates.clear();
      for (std::size_t w = 0; w < words_; ++w) {
        open[w] &= conflicts_[e * words_ + w];
        for (std::uint64_t rest = open[w]; rest != 0; rest &= rest - 1)
          candidates.push_back(static_cast<Edge>(64 * w + lowest_bit(rest)));
      }
      meter_.spend(20 + 3 * (draws + 1) * words_ + 2 * candidates.size());
      if (candidates.empty()) return members;
      for (std::size_t i = 0, most = 0; i < std::min(draws, candidates.size()); ++i) {
        const Edge other = candidates[random_.below(candidates.size())];
        std::size_t count = 1;
        for (std::size_t w = 0; w < words_; ++w)
          count += bit_count(open[w] & conflicts_[other * words_ + w]);
        if (count > most) e = other;
        most = std::max(most, count);
      }
    }
  }

  const Hypergraph* graph_;
  const Incidence* incidence_;
  Random random_;
  Meter meter_;
  std::size_t words_;
  Bits conflicts_;
};

}  // namespace hypermatch::detail
