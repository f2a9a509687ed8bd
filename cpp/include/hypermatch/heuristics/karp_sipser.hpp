// Karp-Sipser (section 3.2): apply the two rules while they hold, and otherwise pick an edge.
#pragma once

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/core/order.hpp"
#include "hypermatch/core/result.hpp"
#include "hypermatch/heuristics/rule1.hpp"
#include "hypermatch/heuristics/rule2.hpp"

namespace hypermatch {

struct KarpSipser {
  bool rule2 = true;
  /// The best of this many runs is kept.
  int runs = 1;
};

namespace detail {

/// The loop of all three Karp-Sipser methods. `make_picker(residual)` is called when the rules
/// first fail, and gives an object whose `pick()` returns a live edge.
template <class MakePicker>
Edges karp_sipser_loop(const Hypergraph& graph, bool rule2, const MakePicker& make_picker,
                       Control& control, Stats& stats) {
  std::optional<Residual> residual;
  std::vector<Fold> folds;
  double rule1_uses = 0;
  double rule2_uses = 0;
  double picks = 0;
  const auto apply_rules = [&] {
    while (true) {
      if (apply_rule1(*residual)) {
        ++rule1_uses;
      } else if (rule2 && apply_rule2(*residual, folds)) {
        ++rule2_uses;
      } else {
        return residual->live_edges() > 0;
      }
    }
  };
  const bool whole = until_stopped([&] {
    residual.emplace(graph, control);
    if (!apply_rules()) return;
    auto picker = make_picker(*residual);
    do {
      residual->take(picker.pick());
      ++picks;
    } while (apply_rules());
  });
  stats["rule1"] = rule1_uses;
  stats["rule2"] = rule2_uses;
  stats["picks"] = picks;
  Edges edges = residual ? std::move(residual->taken) : Edges();
  residual.reset();
  unfold(graph, folds, edges);
  // Unfolding can leave room for an edge that a merged vertex had blocked.
  return whole && folds.empty() ? edges : completed(graph, edges, control);
}

class RandomPicker {
 public:
  RandomPicker(const Residual& residual, Random random, Control& control)
      : residual_(&residual), order_(random_order(residual.graph.num_edges(), random, control)) {}

  Edge pick() {
    while (!residual_->alive(order_[next_])) ++next_;
    return order_[next_];
  }

 private:
  const Residual* residual_;
  Array<Edge> order_;
  std::size_t next_ = 0;
};

inline Edges karp_sipser(const Hypergraph& graph, bool rule2, Random random, Control& control,
                         Stats& stats) {
  const auto make = [&](Residual& residual) { return RandomPicker(residual, random, control); };
  return karp_sipser_loop(graph, rule2, make, control, stats);
}

}  // namespace detail
}  // namespace hypermatch
