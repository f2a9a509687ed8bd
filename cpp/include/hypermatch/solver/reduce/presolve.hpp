// All that is done before a search: the reductions, and then the easy components.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "hypermatch/solver/reduce/easy_components.hpp"
#include "hypermatch/solver/reduce/reducer.hpp"
#include "hypermatch/solver/reduce/sampling.hpp"

namespace hypermatch::detail {

/// The part of a problem that is left to search, and the way back from there.
class Presolved {
 public:
  Presolved(const Hypergraph& graph, const Context& context)
      : graph_(&graph),
        control_(context.control),
        margin_(Grain(graph).step() > 0 ? 1 : 1 + 1e-12) {
    {
      const PhaseTimer timer(context, "reduce");
      kernel_ = Reducer(graph, *control_).run();
    }
    const Hypergraph& reduced = kernel_.rest.graph;
    note_kernel(reduced, context);
    Closed closed = close_easy_components(reduced, context);
    settled_ = std::move(closed.chosen);
    offset_ = kernel_.offset + total_weight(reduced, settled_);
    rest_ = extract(reduced, std::move(closed.open), *control_);
  }

  const Hypergraph& rest() const { return rest_.graph; }
  /// Edges that could never be chosen do not count, as dropping them shows no structure.
  bool halved() const {
    std::size_t candidates = 0;
    for (Edge e = 0; e < graph_->num_edges(); ++e) candidates += is_candidate(*graph_, e) ? 1 : 0;
    return 2 * kernel_.rest.graph.num_edges() < candidates;
  }

  /// What `best` says about the rest.
  Answer project(const Answer& best) const {
    const std::vector<bool> chosen = membership(best.edges, graph_->num_edges());
    const auto is_chosen = [&](Edge e) { return chosen[kernel_.rest.origin[e]]; };
    Answer answer;
    answer.edges = completed(rest(), rest_.project(is_chosen), *control_);
    answer.weight = total_weight(rest(), answer.edges);
    const Grain grain(rest());
    answer.bound = std::min(grain.round_down(cheap_bound(rest())),
                            grain.floor(best.bound * margin_ * margin_ - offset_));
    return answer;
  }

  /// Reports on the rest in terms of the whole.
  Report relay(const Report& report) const {
    return [this, &report](double weight, double bound) {
      report(offset_ + weight, lift_bound(bound));
    };
  }

  /// Improves `best` by an answer for the rest.
  void lift(const Answer& answer, Answer& best) const {
    Edges chosen = settled_;
    for (const Edge e : answer.edges) chosen.push_back(rest_.origin[e]);
    Edges edges = kernel_.lift(chosen, graph_->num_edges());
    const double weight = total_weight(*graph_, edges);
    best.bound = std::min(best.bound, lift_bound(answer.bound));
    if (weight < best.weight) return;
    best.edges = std::move(edges);
    best.weight = weight;
  }

 private:
  double lift_bound(double bound) const { return (offset_ + bound) * margin_; }

  const Hypergraph* graph_;
  Control* control_;
  double
      margin_;  // moving real weights between edges rounds them; this covers that many times over
  Kernel kernel_;
  Edges settled_;  // in the easy components of the kernel
  double offset_ = 0;
  Subproblem rest_;
};

}  // namespace hypermatch::detail
