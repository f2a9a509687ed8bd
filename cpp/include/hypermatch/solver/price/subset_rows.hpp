// Subset-row cuts (Jepsen, Petersen, Spoorendonk and Pisinger): of the edges that hold two of three
// vertices of capacity 1, at most one is chosen. A cut is just one more vertex of capacity 1, so
// every step works on the tightened problem as it is.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "hypermatch/core/incidence.hpp"
#include "hypermatch/core/order.hpp"
#include "hypermatch/solver/price/with_cliques.hpp"

namespace hypermatch::detail {

using Triple = std::array<Vertex, 3>;
/// The edges that a relaxation takes in part, each with its fraction.
using Support = std::vector<std::pair<Edge, double>>;

class SubsetRowSearch {
 public:
  SubsetRowSearch(const Hypergraph& graph, const Support& support, Control& control)
      : graph_(&graph),
        support_(&support),
        meter_(control),
        at_(graph.num_vertices()),
        hits_(support.size(), 0),
        shared_(at_.size(), 0) {
    std::vector<std::uint64_t> hashes(at_.size(), 0);
    for (std::uint32_t i = 0; i < support.size(); ++i) {
      for (const Vertex v : graph.edge(support[i].first)) {
        if (graph.capacity(v) == 1) at_[v].push_back(i);
        hashes[v] += graph.capacity(v) == 1 ? mix(i + 1) : 0;
      }
    }
    // Vertices in the same edges would give the same cuts.
    LabelTable seen;
    for (Vertex v = 0; v < at_.size(); ++v) {
      const std::size_t known = seen.labels.size();
      if (seen.add(static_cast<std::int64_t>(hashes[v])) < known) at_[v].clear();
    }
  }

  /// The most violated cuts, spread over the vertices.
  std::vector<Triple> run(std::size_t most) {
    for (Vertex a = 0; a < at_.size(); ++a) search_from(a);
    std::sort(found_.begin(), found_.end());
    std::vector<std::uint8_t> uses(at_.size(), 0);
    std::vector<Triple> cuts;
    for (std::size_t i = 0; i < found_.size() && cuts.size() < most; ++i) {
      const Triple& triple = found_[i].second;
      if (std::any_of(triple.begin(), triple.end(),
                      [&](Vertex v) { return uses[v] >= cuts_at_a_vertex; }))
        continue;
      for (const Vertex v : triple) ++uses[v];
      cuts.push_back(triple);
    }
    return cuts;
  }

  double work() const { return static_cast<double>(meter_.spent()); }

 private:
  static constexpr double least_violation = 0.04;
  static constexpr std::uint8_t cuts_at_a_vertex = 2;
  /// A vertex is tried with those that it shares most with, which keeps the search near linear.
  static constexpr std::size_t most_partners = 24;

  std::vector<Vertex> partners(Vertex a) {
    std::vector<Vertex> near;
    for (const std::uint32_t i : at_[a]) {
      meter_.spend(graph_->edge((*support_)[i].first).size());
      for (const Vertex v : graph_->edge((*support_)[i].first)) {
        if (v <= a || at_[v].empty()) continue;
        if (shared_[v] == 0) near.push_back(v);
        shared_[v] += (*support_)[i].second;
      }
    }
    std::sort(near.begin(), near.end(), [&](Vertex u, Vertex v) {
      return std::pair(shared_[u], u) > std::pair(shared_[v], v);
    });
    for (const Vertex v : near) shared_[v] = 0;
    near.resize(std::min(near.size(), most_partners));
    return near;
  }

  /// The fractions of v's edges that hold exactly one of the vertices counted in `hits_`.
  double second_hits(Vertex v) {
    double total = 0;
    for (const std::uint32_t i : at_[v]) total += hits_[i] == 1 ? (*support_)[i].second : 0;
    meter_.spend(at_[v].size());
    return total;
  }

  void count(Vertex v, int change) {
    for (const std::uint32_t i : at_[v]) hits_[i] += change;
  }

  void search_from(Vertex a) {
    const std::vector<Vertex> near = partners(a);
    count(a, 1);
    for (std::size_t i = 0; i < near.size(); ++i) {
      const double both = second_hits(near[i]);
      count(near[i], 1);
      for (std::size_t j = 0; j < i; ++j) {
        const double violation = both + second_hits(near[j]) - 1;
        if (violation > least_violation) found_.push_back({-violation, {a, near[i], near[j]}});
      }
      count(near[i], -1);
    }
    count(a, -1);
  }

  const Hypergraph* graph_;
  const Support* support_;
  Meter meter_;
  std::vector<std::vector<std::uint32_t>> at_;  // positions in the support
  std::vector<int> hits_;
  std::vector<double> shared_;
  std::vector<std::pair<double, Triple>> found_;
};

/// Keeps the vertices for which `keep` holds, and adds one for each cut.
inline Hypergraph with_cuts(const Hypergraph& graph, const std::vector<Triple>& cuts,
                            FunctionRef<bool(Vertex)> keep, Control& control) {
  std::vector<std::vector<std::size_t>> cuts_at(graph.num_vertices());
  for (std::size_t i = 0; i < cuts.size(); ++i) {
    for (const Vertex v : cuts[i]) cuts_at[v].push_back(i);
  }
  Meter meter(control);
  std::vector<Edge> met_once_by(cuts.size(), none);
  std::vector<Edges> cliques(cuts.size());
  for (Edge e = 0; e < graph.num_edges(); ++e, meter.spend(8)) {
    for (const Vertex v : graph.edge(e)) {
      for (const std::size_t i : cuts_at[v]) {
        const bool joined = !cliques[i].empty() && cliques[i].back() == e;
        if (std::exchange(met_once_by[i], e) == e && !joined) cliques[i].push_back(e);
      }
    }
  }
  return with_cliques(graph, cliques, keep, "subset-row cut", control);
}

}  // namespace hypermatch::detail
