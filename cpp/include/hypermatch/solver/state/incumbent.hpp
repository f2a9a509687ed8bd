// The best matching and the best bounds of a search, component by component.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "hypermatch/core/bounds.hpp"
#include "hypermatch/solver/state/certificate.hpp"
#include "hypermatch/solver/state/crossover.hpp"
#include "hypermatch/solver/state/presolve_stack.hpp"

namespace hypermatch::detail {

/// Everything that a search finds passes through here, and can only improve what is held. A problem
/// with minimums may be `split` only if `start` meets them.
class Incumbent {
 public:
  Incumbent(const Hypergraph& graph, Answer start, bool split, Control& control, Report report)
      : shared_components(std::make_shared<const Components>(graph, split, control)),
        grain(graph),
        graph_(&graph),
        control_(&control),
        report_(std::move(report)),
        best_(std::move(start)),
        magnitude_(total_magnitude(graph, best_.edges)),
        bounds_(components.count, infinity),
        witness_(graph),
        witnesses_(components.witnesses(graph)) {
    witness_.check_bound("first bound", best_.bound);
    if (components.count > 1) count_edges();
  }

  const std::shared_ptr<const Components> shared_components;
  const Components& components = *shared_components;
  const Grain grain;

  const Hypergraph& graph() const { return *graph_; }
  Control& control() const { return *control_; }
  const Answer& best() const { return best_; }
  bool proven() const { return grain.proves(best_.weight, best_.bound, magnitude_); }
  bool has_matching() const { return best_.weight > -infinity; }
  /// Whether there is a gap, and time to work on it.
  bool open() const { return !proven() && !control_->stopped(); }
  /// The weight of a typical chosen edge: the unit of temperatures and gaps.
  double unit() const { return magnitude_ == 0 ? 1 : magnitude_ / double(best_.edges.size()); }
  double gap() const { return best_.bound - best_.weight; }
  double bound_of(std::size_t component) const { return bounds_[component]; }

  /// Stricter than a proof, so that many closed components add up to one.
  bool is_closed(std::size_t component, double weight) const {
    const double tolerance = grain.step() > 0 ? 0 : 0.1 * optimality_tolerance * std::abs(weight);
    return has_matching() && weight >= bounds_[component] - tolerance;
  }

  const Certificate& certificate() const { return certificate_; }

  /// A copy for one task to work on. It reports to nobody.
  Incumbent fork() const {
    Incumbent copy = *this;
    copy.report_ = ignore;
    copy.forked_at_ = changes_;
    return copy;
  }

  /// Takes in what a fork has found, and leaves it empty.
  void merge(Incumbent& fork) {
    if (fork.changes_ > fork.forked_at_ && changes_ > fork.forked_at_) {
      offer(fork.best_.edges);
    } else if (fork.changes_ > fork.forked_at_) {
      adopt(std::move(fork.best_.edges), fork.best_.weight);
    }
    for (std::size_t c = 0; c < bounds_.size(); ++c)
      bounds_[c] = std::min(bounds_[c], fork.bounds_[c]);
    vouched_ = vouched_ || fork.vouched_;
    if (fork.certificate_.total() < certificate_.total())
      certificate_ = std::move(fork.certificate_);
    best_.bound = std::min(best_.bound, fork.best_.bound);
    add_up_bounds();
    report_(best_.weight, best_.bound);
  }

  /// Takes what is better in a valid matching, and returns the gain.
  double offer(const Edges& edges) {
    if ((graph_->has_minimums() || graph_->has_quantities()) && !is_feasible(*graph_, edges))
      return 0;
    // In a large problem that is one component, a far worse matching has nothing to add.
    const bool outclassed = components.count == 1 && best_.edges.size() > 16 * block_size &&
                            best_.weight < 0.8 * total_weight(*graph_, edges) && best_.weight > 0;
    Edges merged = completed(
        *graph_, has_matching() && !outclassed ? crossover(*graph_, best_.edges, edges) : edges,
        *control_);
    const double weight = total_weight(*graph_, merged);
    const double gain = weight - best_.weight;
    if (gain < 0) return 0;
    adopt(std::move(merged), weight);
    if (gain > 0) announce();
    return gain;
  }

  /// `step` says where a bound comes from, for the witness check.
  void offer_bound(std::string_view step, double bound) {
    witness_.check_bound(step, bound);
    if (bound >= best_.bound) return;
    best_.bound = bound;
    announce();
  }
  void offer_bound(std::string_view step, std::size_t component, double bound) {
    if (witness_ && bound < infinity) witnesses_[component].check_bound(step, grain.floor(bound));
    bounds_[component] = std::min(bounds_[component], grain.floor(bound));
    vouched_ = true;
  }
  /// Call after offering bounds of components.
  void add_up_bounds() {
    check_bounds();
    if (std::count(bounds_.begin(), bounds_.end(), infinity) > 0) return;
    if (bounds_.size() == 1) {
      offer_bound("sum of components", bounds_[0]);
      return;
    }
    Sum sum;
    for (const double bound : bounds_) sum.add(bound);
    offer_bound("sum of components", grain.step() > 0 && sum.value() < 0x1p53
                                         ? sum.value()
                                         : grain.round_down(sum.value()));
  }
  void offer(Certificate certificate) {
    for (std::size_t c = 0; c < bounds_.size(); ++c) {
      bounds_[c] = std::min(bounds_[c], grain.round_down(certificate.bounds()[c]));
    }
    add_up_bounds();
    if (certificate.total() < certificate_.total()) certificate_ = std::move(certificate);
  }

  std::vector<double> weights_by_component() const {
    std::vector<Sum> sums(components.count);
    for (const Edge e : best_.edges) sums[components.of_edge[e]].add(graph_->weight(e));
    std::vector<double> weights(sums.size());
    std::transform(sums.begin(), sums.end(), weights.begin(),
                   [](auto& sum) { return sum.value(); });
    return weights;
  }

  /// The best matching's edges, and all that a heavier matching could hold; so these edges have the
  /// same optimum as the whole. A matching with an edge of negative reduced cost falls short of the
  /// certificate's bound by that much.
  /// With `only_open`, that holds only to within the bounds of the closed components.
  Edges promising_edges(bool only_open = false) const {
    const std::vector<double> weights = weights_by_component();
    const std::vector<bool> chosen = membership(best_.edges, graph_->num_edges());
    std::vector<double> least(weights.size(), -infinity);
    for (std::size_t c = 0; c < certificate_.bounds().size() && has_matching(); ++c) {
      least[c] = least_reduced_cost(weights[c] + grain.step(), certificate_.bounds()[c]);
    }
    for (std::size_t c = 0; c < least.size() && (only_open || grain.step() > 0); ++c) {
      if (is_closed(c, weights[c])) least[c] = infinity;
    }
    const auto promising = [&](std::size_t e) {
      return chosen[e] || is_promising(e, least[components.of_edge[e]]);
    };
    Edges edges;
    parallel_filter(
        *control_, graph_->num_edges(), promising, [&](std::size_t count) { edges.resize(count); },
        [&](std::size_t e, std::size_t rank) { edges[rank] = static_cast<Edge>(e); });
    for (std::size_t c = 0; c < witnesses_.size() && edges.size() < graph_->num_edges(); ++c) {
      const double lead =
          grain.step() > 0 ? grain.step() / 2 : optimality_tolerance * magnitude_ + 1e-300;
      witnesses_[c].check_kept("reduced-cost fixing",
                               has_matching() ? weights[c] + lead : -infinity, edges);
    }
    return edges;
  }

  /// By a sample, at least about this many edges are promising. It saves passes that would drop
  /// too few. A problem that was split is small enough for those passes.
  double fewest_promising() const {
    if (components.count > 1 || !has_matching() || certificate_.prices().empty()) return 0;
    constexpr std::size_t samples = 400;
    constexpr double error = 0.1;
    const double needed = least_reduced_cost(best_.weight + grain.step(), certificate_.total());
    double share = -error;
    for (std::size_t i = 0; i < samples && graph_->num_edges() > 0; ++i) {
      if (is_promising(i * graph_->num_edges() / samples, needed)) share += 1.0 / samples;
    }
    return std::max(share, 0.0) * double(graph_->num_edges());
  }

  /// The problem on its promising edges, if those are at most this share of all.
  std::optional<Reduced> after_fixing(double most) const {
    if (!has_matching() || fewest_promising() > most * double(graph_->num_edges()))
      return std::nullopt;
    Edges edges = promising_edges(true);
    if (double(edges.size()) > most * double(graph_->num_edges())) return std::nullopt;
    Reduced rest = restrict_to(*graph_, std::move(edges), best_, *control_);
    const std::vector<double> weights = weights_by_component();
    for (std::size_t c = 0; c < weights.size() && grain.step() == 0; ++c) {
      if (is_closed(c, weights[c]))
        rest.slack += bounds_[c] - weights[c] + 0x1p-50 * std::abs(weights[c]);
    }
    return rest;
  }

  /// Takes matchings of the components that are marked as `replaced`.
  void offer_parts(Edges edges, const std::vector<bool>& replaced) {
    for (const Edge e : best_.edges) {
      if (!replaced[components.of_edge[e]]) edges.push_back(e);
    }
    offer(graph_->has_minimums() ? edges : Matching(*graph_, edges).release());
  }

 private:
  void adopt(Edges edges, double weight) {
    best_.edges = std::move(edges);
    best_.weight = weight;
    magnitude_ = graph_->has_minimums() ? total_magnitude(*graph_, best_.edges) : weight;
    ++changes_;
  }

  /// Whether a matching that holds the edge could lose as little as `needed` of the certificate's
  /// bound.
  bool is_promising(std::size_t e, double needed) const {
    if (graph_->weight(e) <= useless_weight(*graph_)) return false;
    return std::isinf(needed) ? needed < 0
                              : reduced_cost(*graph_, certificate_.prices().data(), e) >= needed;
  }

  void count_edges() {
    std::vector<EdgeCount> counts(components.count);
    for (Edge e = 0; e < graph_->num_edges(); ++e) {
      if (graph_->weight(e) > useless_weight(*graph_))
        counts[components.of_edge[e]].add_edge(*graph_, e);
    }
    for (Vertex v = 0; v < graph_->num_vertices(); ++v) {
      if (components.of_vertex[v] != none) counts[components.of_vertex[v]].add_vertex(*graph_, v);
    }
    for (std::size_t c = 0; c < counts.size(); ++c) {
      bounds_[c] = grain.round_down(counts[c].bound());
      if (witness_) witnesses_[c].check_bound("count of edges", bounds_[c]);
    }
  }

  void announce() {
    check_bounds();
    report_(best_.weight, best_.bound);
  }
  void check_bounds() {
    if (best_.weight > best_.bound) control_->refute();
    if (!vouched_ || !has_matching()) return;
    const std::vector<double> weights = weights_by_component();
    if (!std::equal(weights.begin(), weights.end(), bounds_.begin(), std::less_equal<>()))
      control_->refute();
  }

  const Hypergraph* graph_;
  Control* control_;
  Report report_;
  Answer best_;
  double magnitude_;
  std::size_t changes_ = 0;  // of the best matching
  std::size_t forked_at_ = 0;
  std::vector<double> bounds_;
  bool vouched_ = false;  // whether some bounds are only an exact solver's word
  Certificate certificate_;
  Witness witness_;
  std::vector<Witness> witnesses_;  // by component
};

}  // namespace hypermatch::detail
