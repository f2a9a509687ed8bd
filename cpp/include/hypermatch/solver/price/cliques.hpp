// A vertex of capacity 1 says that its edges clash with each other. If further edges clash with all
// of them, a vertex on that larger clique can take its place. The matchings stay the same, but the
// relaxation is tighter: three exams that clash pair by pair no longer get half a slot each.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "hypermatch/core/incidence.hpp"
#include "hypermatch/core/random.hpp"
#include "hypermatch/solver/price/with_cliques.hpp"

namespace hypermatch::detail {

class CliqueMerger {
 public:
  /// Edges of greater `fractions` join a clique first. That array may be empty.
  CliqueMerger(const Hypergraph& graph, const Incidence& incidence, const Array<float>& fractions,
               Random random, Control& control)
      : graph_(&graph),
        incidence_(&incidence),
        fractions_(&fractions),
        random_(random),
        meter_(control) {}

  /// Returns whether the cliques that it finds within `work` are worth having: they replace much of
  /// the problem, or cut off the fractions. As most inputs have no such cliques, it gives up as
  /// soon as the first vertices suggest that.
  bool run(double work) {
    std::vector<Vertex> open;
    double open_pins = 0;
    for (Vertex v = 0; v < graph_->num_vertices(); ++v) {
      if (!is_plain(v) || incidence_->at(v).size() < 2) continue;
      open.push_back(v);
      open_pins += double(incidence_->at(v).size());
    }
    if (open.empty()) return false;
    edge_stamps_.assign(graph_->num_edges(), 0);
    vertex_stamps_.assign(graph_->num_vertices(), 0);
    inside_.assign(graph_->num_vertices(), 0);
    replaced_.assign(graph_->num_vertices(), false);
    std::size_t done = 0;
    for (; done < open.size() && spent() < work; ++done) {
      std::swap(open[done], open[done + random_.below(open.size() - done)]);
      if (!replaced_[open[done]]) grow(open[done], spent() + work / 8);
      // Either few vertices have a larger clique, or the work will not reach many of them.
      const double earned = double(replaced_pins_) / least_share;
      if (done >= sample && earned < double(seen_pins_)) return false;
      if (spent() > work / 8 && earned * work < spent() * open_pins) return false;
    }
    const double chosen = std::accumulate(fractions_->begin(), fractions_->end(), 0.0);
    return double(clique_pins_) < most_growth * double(replaced_pins_) &&
           (double(replaced_pins_) > large_share * double(graph_->num_pins()) ||
            excess_ > least_excess * chosen + noise);
  }

  Hypergraph merged(Control& control) const {
    const auto stays = [&](Vertex v) { return !replaced_[v]; };
    return with_cliques(*graph_, cliques_, stays, "cliques", control);
  }

  double spent() const { return double(meter_.spent()); }

 private:
  static constexpr std::size_t sample = 60;
  /// Of the pins at vertices that could be replaced, and of all pins.
  static constexpr double least_share = 0.08;
  static constexpr double large_share = 0.2;
  /// As a share of all fractions, beyond what their noise accounts for.
  static constexpr double least_excess = 0.002;
  static constexpr double noise = 0.4;
  /// More pins than this, for each that they replace, slow the search too much.
  static constexpr double most_growth = 3;

  /// Whether a clique that holds the vertex's edges says all that the vertex does.
  bool is_plain(Vertex v) const { return graph_->capacity(v) == 1 && graph_->minimum(v) == 0; }

  template <class Visit>
  void for_each_clash(Edge e, const Visit& visit) {
    for (const Vertex v : graph_->edge(e)) {
      if (graph_->capacity(v) != 1) continue;
      for (const Edge f : incidence_->at(v)) visit(f);
      meter_.spend(8 + incidence_->at(v).size());
    }
  }

  /// Keeps the candidates that clash with `e`. It reads those or the edges around `e`, whichever is
  /// less.
  void restrict_to(Edge e, Edges& candidates) {
    ++stamp_;
    std::size_t around = 0;
    for (const Vertex v : graph_->edge(e)) {
      if (graph_->capacity(v) != 1) continue;
      vertex_stamps_[v] = stamp_;
      around += incidence_->at(v).size();
    }
    const std::size_t pins = candidates.size() * (graph_->num_pins() / graph_->num_edges() + 4);
    if (around < pins) for_each_clash(e, [&](Edge f) { edge_stamps_[f] = stamp_; });
    const auto apart = [&](Edge f) {
      const auto marked = [&](Vertex v) { return vertex_stamps_[v] == stamp_; };
      return f == e ||
             (around < pins ? edge_stamps_[f] != stamp_
                            : std::none_of(graph_->edge(f).begin(), graph_->edge(f).end(), marked));
    };
    meter_.spend(2 * graph_->edge(e).size() + (around < pins ? candidates.size() : pins));
    candidates.erase(std::remove_if(candidates.begin(), candidates.end(), apart), candidates.end());
  }

  /// Gives up once `until` has been spent in all.
  void grow(Vertex v, double until) {
    Edges clique(incidence_->at(v).begin(), incidence_->at(v).end());
    seen_pins_ += clique.size();
    ++stamp_;
    for (const Edge e : clique) edge_stamps_[e] = stamp_;
    Edges candidates;
    for_each_clash(clique[0], [&](Edge f) {
      if (std::exchange(edge_stamps_[f], stamp_) != stamp_) candidates.push_back(f);
    });
    for (std::size_t i = 1; i < clique.size() && !candidates.empty(); ++i) {
      if (spent() > until) return;
      restrict_to(clique[i], candidates);
    }
    if (candidates.empty()) return;
    random_.shuffle(candidates);
    if (!fractions_->empty())
      std::stable_sort(candidates.begin(), candidates.end(),
                       [&](Edge e, Edge f) { return (*fractions_)[e] > (*fractions_)[f]; });
    while (!candidates.empty() && spent() <= until) {
      clique.push_back(candidates[0]);
      restrict_to(clique.back(), candidates);
    }
    adopt(std::move(clique));
  }

  void adopt(Edges clique) {
    for (const Edge e : clique) {
      for (const Vertex v : graph_->edge(e)) {
        if (++inside_[v] < incidence_->at(v).size() || !is_plain(v) || replaced_[v]) continue;
        replaced_[v] = true;
        replaced_pins_ += inside_[v];
      }
      meter_.spend(4 * graph_->edge(e).size());
    }
    for (const Edge e : clique) {
      for (const Vertex v : graph_->edge(e)) inside_[v] = 0;
    }
    double fraction = 0;
    for (const Edge e : clique) fraction += fractions_->empty() ? 0 : (*fractions_)[e];
    excess_ += std::max(fraction - 1, 0.0);
    clique_pins_ += clique.size();
    cliques_.push_back(std::move(clique));
  }

  const Hypergraph* graph_;
  const Incidence* incidence_;
  const Array<float>* fractions_;
  Random random_;
  Meter meter_;
  /// Marks, which hold while they equal `stamp_`.
  std::vector<std::uint64_t> edge_stamps_;
  std::vector<std::uint64_t> vertex_stamps_;
  std::uint64_t stamp_ = 0;
  std::vector<std::uint32_t> inside_;  // how many of a vertex's edges are in the latest clique
  std::vector<bool> replaced_;
  std::vector<Edges> cliques_;
  std::size_t seen_pins_ = 0;
  std::size_t replaced_pins_ = 0;
  std::size_t clique_pins_ = 0;
  double excess_ = 0;  // of the fractions over 1, in all cliques
};

}  // namespace hypermatch::detail
