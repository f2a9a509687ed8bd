// Tries every choice of a few edges, for all goals at once. It compares amounts as whole numbers,
// so it is exact where they differ too much in size for the simplex method.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "hypermatch/core/bounds.hpp"
#include "hypermatch/core/witness.hpp"
#include "hypermatch/solver/state/standing.hpp"
#include "hypermatch/solver/state/subproblem.hpp"

namespace hypermatch::detail {

class Enumeration {
 public:
  /// Without quantities, the other exact methods are reliable and faster.
  static bool takes(const Hypergraph& graph) {
    if (!graph.has_quantities()) return false;
    std::size_t count = 0;
    for (Edge e = 0; e < graph.num_edges() && count <= most_edges; ++e)
      count += graph.weight(e) > useless_weight(graph) ? 1 : 0;
    return count <= most_edges;
  }

  Enumeration(const Hypergraph& graph, Span<const Vertex> blamed, Control& control)
      : graph_(&graph),
        meter_(control),
        blamed_list_(blamed),
        blamed_(marks_of(graph, blamed)),
        load_(graph.num_vertices(), 0),
        is_exact_(Grain(graph).step() > 0) {
    for (Edge e = 0; e < graph.num_edges(); ++e) {
      if (graph.weight(e) > useless_weight(graph)) order_.push_back(e);
    }
    std::stable_sort(order_.begin(), order_.end(),
                     [&](Edge a, Edge b) { return graph.weight(a) > graph.weight(b); });
    reachable_ = loads(graph, order_);
    gains_.assign(order_.size() + 1, 0);
    for (std::size_t i = order_.size(); i-- > 0;)
      gains_[i] = gains_[i + 1] + std::max(graph.weight(order_[i]), 0.0);
  }

  /// The matching of the best standing, which may fall short of the minimums, and is `start` if
  /// none is better. There is none if the search was stopped, or its edges are too large.
  std::optional<Edges> run(Edges start) {
    best_standing_ = standing_of(*graph_, start, blamed_list_);
    best_ = std::move(start);
    Standing hope;
    hope.filled = Amount(count_filled(*graph_, order_));
    for (Vertex v = 0; v < reachable_.size(); ++v)
      hope.add_lack(graph_->least(v) - reachable_[v], blamed_[v]);
    const bool ended = until_stopped([&] { branch(0, hope, {}); });
    if (!ended || meter_.spent() > most_work) return std::nullopt;
    drop_needless(*graph_, best_);
    return std::move(best_);
  }

  /// What the result of `run` proves.
  static Answer answer_of(const Hypergraph& graph, Edges edges) {
    Answer answer{{}, -infinity, -infinity};
    if (is_feasible(graph, edges)) {
      const double weight = total_weight(graph, edges);
      const double margin = Grain(graph).step() > 0 ? 0 : 1e-14 * total_magnitude(graph, edges);
      answer = {std::move(edges), weight, weight + margin};
    }
    if (const Witness witness(graph);
        witness && count_filled(graph, witness.edges) >= count_filled(graph, answer.edges))
      witness.check_bound("enumeration of amounts", answer.bound);
    return answer;
  }

 private:
  static constexpr std::size_t most_edges = 20;
  static constexpr std::uint64_t most_work = 200'000'000;

  /// `hope` is the standing if all edges from the i-th on could be taken, but for its weight.
  void branch(std::size_t i, Standing hope, Sum weight) {
    const double margin =
        is_exact_ || gains_[i] == 0 ? 0 : 1e-14 * (gains_[i] + std::abs(weight.value()));
    hope.weight = weight.value() + gains_[i] + margin;
    if (!best_standing_.is_worse_than(hope) || meter_.spent() > most_work) return;
    if (i == order_.size()) {
      best_standing_ = hope;
      best_ = chosen_;
      return;
    }
    const Edge e = order_[i];
    meter_.spend(1 + graph_->edge(e).size());
    bool fits = true;
    graph_->for_each_amount(e, [&](Vertex v, Amount amount) {
      fits = (load_[v] += amount) <= graph_->most(v) && fits;
    });
    if (fits) {
      Sum with = weight;
      with.add(graph_->weight(e));
      chosen_.push_back(e);
      branch(i + 1, hope, with);
      chosen_.pop_back();
    }
    hope.filled -= filled_by(*graph_, e);
    graph_->for_each_amount(e, [&](Vertex v, Amount amount) {
      load_[v] -= amount;
      hope.add_lack(graph_->least(v) - reachable_[v], blamed_[v], -1);
      hope.add_lack(graph_->least(v) - (reachable_[v] -= amount), blamed_[v]);
    });
    branch(i + 1, hope, weight);
    graph_->for_each_amount(e, [&](Vertex v, Amount amount) { reachable_[v] += amount; });
  }

  const Hypergraph* graph_;
  Meter meter_;
  Span<const Vertex> blamed_list_;
  std::vector<bool> blamed_;
  std::vector<Amount> load_;
  std::vector<Amount> reachable_;  // the loads, if all edges were taken that are still undecided
  bool is_exact_;
  Edges order_;
  std::vector<double> gains_;  // of the edges from each place in the order on
  Edges chosen_;
  Edges best_;
  Standing best_standing_;
};

}  // namespace hypermatch::detail
