// An exhaustive search for problems of few vertices whose matching is close to the bound, as when
// only a perfect matching would be better. At any prices, a matching weighs
//
//   the sum of all prices  -  the prices of its free vertices  +  the surplus of its edges,
//
// so a better one can afford few free vertices, and the search is nearly one for an exact cover.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "hypermatch/core/bits.hpp"
#include "hypermatch/core/random.hpp"
#include "hypermatch/solver/improve/improver.hpp"

namespace hypermatch::detail {

class ExhaustiveSearch {
 public:
  static bool takes(const Hypergraph& graph) {
    return graph.num_vertices() <= most_vertices && graph.num_edges() <= 1'000'000 &&
           !graph.has_capacities() && !graph.has_minimums();
  }

  /// All totals must be multiples of `step`, which is positive. No price may be negative, and
  /// without minimums none in a certificate is.
  ExhaustiveSearch(const Hypergraph& graph, const Certificate& certificate, double step,
                   Random random, Control& control)
      : graph_(&graph),
        prices_(&certificate.prices()),
        step_(step),
        random_(random),
        meter_(control),
        masks_(graph.num_edges()),
        losses_(graph.num_edges()) {
    for (const double price : *prices_) ceiling_ += price;
    for (Edge e = 0; e < graph.num_edges(); ++e) {
      if (graph.weight(e) <= 0) continue;
      for (const Vertex v : graph.edge(e)) masks_[e].add(v);
      const double left = surplus(graph, prices_->data(), e);
      ceiling_ += std::max(left, 0.0);
      losses_[e] = std::max(-left, 0.0);
      (graph.edge(e).empty() ? chosen_ : live_).push_back(e);
    }
    ceiling_ *= 1 + 1e-9;  // far more than all rounding in the search
  }

  /// Improves `best`. If the search ends within `work` steps, the bound falls to the weight.
  Answer run(Answer best, double work) {
    best_ = std::move(best);
    work_ = work;
    Mask open;
    for (Vertex v = 0; v < graph_->num_vertices(); ++v) open.add(v);
    const std::size_t count = live_.size();
    if (until_stopped([&] { descend(0, count, Mask{}, open, ceiling_); }) && !tired()) {
      best_.bound = best_.weight;
    }
    return std::move(best_);
  }

 private:
  static constexpr std::size_t most_vertices = 256;

  struct Mask {
    std::array<std::uint64_t, most_vertices / 64> words{};

    void add(Vertex v) { words[v / 64] |= std::uint64_t{1} << (v % 64); }
    bool has(Vertex v) const { return ((words[v / 64] >> (v % 64)) & 1U) != 0; }
    void add(const Mask& other) {
      for (std::size_t i = 0; i < words.size(); ++i) words[i] |= other.words[i];
    }
    bool meets(const Mask& other) const {
      std::uint64_t common = 0;
      for (std::size_t i = 0; i < words.size(); ++i) common |= words[i] & other.words[i];
      return common != 0;
    }
    Mask without(const Mask& other) const {
      Mask rest;
      for (std::size_t i = 0; i < words.size(); ++i) rest.words[i] = words[i] & ~other.words[i];
      return rest;
    }
    /// Calls `visit` on the members until it returns false, and says whether it never did.
    template <class Visit>
    bool all(const Visit& visit) const {
      for (std::size_t i = 0; i < words.size(); ++i) {
        for (std::uint64_t rest = words[i]; rest != 0; rest &= rest - 1) {
          if (!visit(static_cast<Vertex>(64 * i + lowest_bit(rest)))) return false;
        }
      }
      return true;
    }
  };

  bool tired() const { return static_cast<double>(meter_.spent()) > work_; }
  double slack(double ceiling) const { return ceiling - best_.weight - step_; }

  /// Closes the vertices of `gone`, and searches on with what is left of `live_[first, last)`.
  /// No matching below this node weighs more than `ceiling`.
  void descend(std::size_t first, std::size_t last, const Mask& gone, Mask open, double ceiling) {
    meter_.spend(8 + last - first);
    if (live_.size() < 2 * last - first) live_.resize(2 * last - first);
    std::size_t end = last;
    for (std::size_t i = first; i < last; ++i) {
      live_[end] = live_[i];
      end += masks_[live_[i]].meets(gone) ? 0 : 1;
    }
    Mask reached;
    for (std::size_t i = last; i < end; ++i) reached.add(masks_[live_[i]]);
    const auto affordable = [&](Vertex v) { return slack(ceiling -= (*prices_)[v]) >= 0; };
    if (!open.without(gone).without(reached).all(affordable)) return;
    if (end > last) {
      branch(last, end, reached, ceiling);
    } else if (const double weight = total_weight(*graph_, chosen_); weight > best_.weight) {
      best_.edges = chosen_;
      best_.weight = weight;
    }
  }

  /// Takes the vertex with the fewest choices for what it costs to leave it free. Its edges are
  /// tried in order of the rivals that they remove, and last comes leaving it free.
  void branch(std::size_t first, std::size_t last, const Mask& open, double ceiling) {
    meter_.spend(2 * (last - first) + graph_->num_vertices() / 2);
    std::array<std::uint32_t, most_vertices> degree{};
    for (std::size_t i = first; i < last; ++i) {
      for (const Vertex v : graph_->edge(live_[i])) ++degree[v];
    }
    Vertex pivot = none;
    double most = -1;
    open.all([&](Vertex v) {
      const double price = (*prices_)[v];
      const double urgency =
          price > slack(ceiling) ? (slack(ceiling) + step_) / degree[v] : price / (degree[v] + 1);
      if (urgency > most || pivot == none) {
        most = urgency;
        pivot = v;
      }
      return true;
    });
    const std::size_t base = choices_.size();
    for (std::size_t i = first; i < last; ++i) {
      if (!masks_[live_[i]].has(pivot)) continue;
      std::size_t rivals = 0;
      for (const Vertex v : graph_->edge(live_[i])) rivals += degree[v];
      choices_.emplace_back(static_cast<double>(rivals) * (1 + 0.05 * random_.uniform()), live_[i]);
    }
    std::sort(choices_.begin() + static_cast<std::ptrdiff_t>(base), choices_.end());
    const auto worth_it = [&](double loss) {
      return slack(ceiling - loss) >= 0 && best_.weight < best_.bound && !tired();
    };
    for (std::size_t i = base; i < choices_.size(); ++i) {
      const Edge e = choices_[i].second;
      if (!worth_it(losses_[e])) continue;
      chosen_.push_back(e);
      descend(first, last, masks_[e], open, ceiling - losses_[e]);
      chosen_.pop_back();
    }
    choices_.resize(base);
    if (!worth_it((*prices_)[pivot])) return;
    Mask alone;
    alone.add(pivot);
    descend(first, last, alone, open, ceiling - (*prices_)[pivot]);
  }

  const Hypergraph* graph_;
  const Array<double>* prices_;
  double step_;
  Random random_;
  Meter meter_;
  std::vector<Mask> masks_;
  std::vector<double> losses_;  // what choosing an edge takes from the ceiling
  double ceiling_ = 0;
  double work_ = 0;
  Answer best_;
  Edges chosen_;
  Edges live_;                                    // the edges that fit, node after node
  std::vector<std::pair<double, Edge>> choices_;  // the same for the pivots' edges
};

inline bool can_search_exhaustively(const Hypergraph& graph, const Ledger& ledger) {
  constexpr double widest_gap = 3.5;  // in typical edges; the search is exponential in it
  return ExhaustiveSearch::takes(graph) && ledger.grain.step() > 0 &&
         ledger.certificate().total() - ledger.best().weight < widest_gap * ledger.unit();
}

/// Each chain searches in another order. Returns the gain.
inline double search_exhaustively(Improver& improver, double work, std::size_t chains) {
  const PhaseTimer timer(improver.context(), "improve");
  Ledger& ledger = improver.ledger();
  std::atomic<bool> exhausted{false};
  const double gain = improver.run_chains(chains, [&](Random random) {
    Answer answer = ExhaustiveSearch(improver.graph(), ledger.certificate(), ledger.grain.step(),
                                     random, improver.control())
                        .run(ledger.best(), work);
    if (answer.bound <= answer.weight) exhausted = true;
    return std::move(answer.edges);
  });
  if (exhausted) ledger.offer_bound("exhaustive search", ledger.best().weight);
  return gain;
}

}  // namespace hypermatch::detail
