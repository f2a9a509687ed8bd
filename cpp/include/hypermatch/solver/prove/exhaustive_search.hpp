// An exhaustive search by bit masks, for problems of few vertices with capacities of 1. At the
// prices of a certificate, a matching weighs
//
//   the bound  -  the prices of its free vertices  -  the losses of its edges,
//
// so a better one can afford few of either, and the search is nearly one for an exact cover. Its
// bound is weaker than the relaxation's, but a node costs a thousandth as much.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/core/bits.hpp"
#include "hypermatch/core/random.hpp"
#include "hypermatch/solver/state/certificate.hpp"
#include "hypermatch/solver/state/subproblem.hpp"

namespace hypermatch::detail {

class ExhaustiveSearch {
 public:
  static bool takes(const Hypergraph& graph) {
    return graph.num_vertices() <= most_vertices && graph.num_edges() <= 1'000'000 &&
           !graph.has_capacities();
  }

  /// `step` is that between possible totals, or 0.
  ExhaustiveSearch(const Hypergraph& graph, const Certificate& certificate, double step,
                   Random random, Control& control)
      : graph_(&graph),
        step_(step),
        random_(random),
        meter_(control),
        idle_losses_(certificate.prices()),
        masks_(graph.num_edges()) {
    double magnitude = 0;
    for (Vertex v = 0; v < idle_losses_.size(); ++v) {
      ceiling_ += idle_losses_[v];
      magnitude += std::abs(idle_losses_[v]);
      // Only such a vertex can have a negative price.
      if (graph.minimum(v) > 0) idle_losses_[v] = infinity;
      if (graph.minimum(v) == 0) optional_.add(v);
    }
    for (Edge e = 0; e < graph.num_edges(); ++e) {
      if (graph.weight(e) <= useless_weight(graph)) continue;
      for (const Vertex v : graph.edge(e)) masks_[e].add(v);
      const double left = reduced_cost(graph, certificate.prices().data(), e);
      const double loss = std::max(-left, 0.0);
      ceiling_ += std::max(left, 0.0);
      magnitude += std::max(left, 0.0);
      if (!graph.edge(e).empty()) live_.push_back({loss, loss / double(graph.edge(e).size()), e});
      if (graph.edge(e).empty() && graph.weight(e) > 0) chosen_.push_back(e);
    }
    margin_ = 1e-9 * magnitude;  // far more than all rounding in the search
    std::stable_sort(live_.begin(), live_.end(),
                     [](const Live& a, const Live& b) { return a.share < b.share; });
    meter_.spend(4 * graph.num_pins() + 50 * graph.num_edges());
  }

  /// Only a matching of at least this weight is looked for. Each find raises it.
  double target = -infinity;
  std::optional<Edges> found;
  /// Several searches with the same random numbers can share the first choice among them.
  std::size_t part = 0;
  std::size_t parts = 1;

  /// Returns whether the search has ended within `work` steps, so that no matching reaches
  /// `target`. A matching of weight `enough` ends it too.
  bool run(double work, double enough = infinity) {
    work_ = work;
    enough_ = enough;
    Mask open;
    for (Vertex v = 0; v < graph_->num_vertices(); ++v) open.add(v);
    const std::size_t count = live_.size();
    return until_stopped([&] { descend(0, count, Mask{}, open, ceiling_); }) && spent() <= work_;
  }

  double spent() const { return static_cast<double>(meter_.spent()); }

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
    std::size_t count() const {
      std::size_t total = 0;
      for (const std::uint64_t word : words) total += word == 0 ? 0 : bit_count(word);
      return total;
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

  struct Live {
    double loss;   // what choosing the edge takes from the ceiling
    double share;  // of that, for each of its vertices
    Edge edge;
  };

  double slack(double ceiling) const { return ceiling + margin_ - target; }

  /// Closes the vertices of `gone`, and searches on with what is left of `live_[first, last)`.
  /// No matching below this node weighs more than `ceiling`.
  void descend(std::size_t first, std::size_t last, const Mask& gone, Mask open, double ceiling) {
    meter_.spend(8 + last - first);
    if (live_.size() < 2 * last - first) live_.resize(2 * last - first);
    const double affordable = slack(ceiling);
    std::size_t end = last;
    for (std::size_t i = first; i < last; ++i) {
      live_[end] = live_[i];
      end += (masks_[live_[i].edge].meets(gone) ? 0 : 1) & (live_[i].loss > affordable ? 0 : 1);
    }
    // A vertex that must be served bears at least the share of the first edge that reaches it.
    Mask reached;
    Mask charged = optional_;
    double unavoidable = 0;
    for (std::size_t i = last; i < end; ++i) {
      const Mask& mask = masks_[live_[i].edge];
      unavoidable += live_[i].share * double(mask.without(charged).count());
      reached.add(mask);
      charged.add(mask);
    }
    meter_.spend(2 * (end - last));
    const auto can_idle = [&](Vertex v) {
      return idle_losses_[v] < infinity && slack(ceiling -= idle_losses_[v]) >= 0;
    };
    if (!open.without(gone).without(reached).all(can_idle) || slack(ceiling - unavoidable) < 0)
      return;
    if (end > last) {
      branch(last, end, reached, ceiling);
    } else if (total_weight(*graph_, chosen_) >= target) {
      found = chosen_;
      target = better_than(*graph_, chosen_, step_);
    }
  }

  /// Takes the vertex with the fewest choices for what it costs to leave it free. Its edges are
  /// tried in order of their loss or, without weights, of the rivals that they remove. Last comes
  /// leaving it free.
  void branch(std::size_t first, std::size_t last, const Mask& open, double ceiling) {
    std::array<std::uint32_t, most_vertices> degree{};
    for (std::size_t i = first; i < last; ++i) {
      for (const Vertex v : graph_->edge(live_[i].edge)) ++degree[v];
    }
    Vertex pivot = none;
    double most = -1;
    std::size_t pins = 0;
    const double room = std::min(slack(ceiling), 1e200);
    open.all([&](Vertex v) {
      const double loss = idle_losses_[v];
      const double urgency =
          loss > room ? (room + step_ + margin_) / degree[v] : loss / (degree[v] + 1);
      if (urgency > most) pivot = v;
      most = std::max(most, urgency);
      pins += degree[v] + 4;
      return true;
    });
    meter_.spend(pins + 2 * (last - first));
    const std::size_t base = choices_.size();
    for (std::size_t i = first; i < last; ++i) {
      if (!masks_[live_[i].edge].has(pivot)) continue;
      double rank = graph_->has_weights() ? live_[i].loss + margin_ : 0;
      for (const Vertex v : graph_->edge(live_[i].edge))
        rank += degree[v] * (graph_->has_weights() ? margin_ : 1);
      choices_.emplace_back(rank * (1 + 0.05 * random_.uniform()), i);
    }
    std::sort(choices_.begin() + static_cast<std::ptrdiff_t>(base), choices_.end());
    const auto worth_it = [&](double loss) {
      return slack(ceiling - loss) >= 0 && target <= enough_ && spent() <= work_;
    };
    const std::size_t stride = std::exchange(parts, 1);
    for (std::size_t i = base + (stride > 1 ? part : 0); i < choices_.size(); i += stride) {
      const Live choice = live_[choices_[i].second];
      if (!worth_it(choice.loss)) continue;
      chosen_.push_back(choice.edge);
      descend(first, last, masks_[choice.edge], open, ceiling - choice.loss);
      chosen_.pop_back();
    }
    choices_.resize(base);
    if (idle_losses_[pivot] == infinity || !worth_it(idle_losses_[pivot]) ||
        (stride > 1 && part > 0))
      return;
    Mask alone;
    alone.add(pivot);
    descend(first, last, alone, open, ceiling - idle_losses_[pivot]);
  }

  const Hypergraph* graph_;
  double step_;
  Random random_;
  Meter meter_;
  Array<double> idle_losses_;  // what leaving a vertex free takes from the ceiling
  std::vector<Mask> masks_;
  Mask optional_;  // the vertices without a minimum
  double ceiling_ = 0;
  double margin_ = 0;
  double work_ = 0;
  double enough_ = infinity;
  Edges chosen_;
  std::vector<Live> live_;  // the edges that fit, node after node, by rising share
  std::vector<std::pair<double, std::size_t>> choices_;  // the same for the pivots' edges
};

}  // namespace hypermatch::detail
