// Under minimums or with quantities, each component is searched on its own: a subsolver that had to
// meet the minimums of all at once would seldom succeed.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "hypermatch/solver/loop/search.hpp"

namespace hypermatch::detail {

class ByComponent {
 public:
  ByComponent(const Hypergraph& graph, const Components& components, const Edges& start,
              Control& control)
      : graph_(&graph), exact_(Grain(graph).step() > 0) {
    const std::vector<bool> chosen = membership(start, graph.num_edges());
    for (Edges& edges : components.group([](Edge) { return true; })) {
      Subproblem problem = extract(graph, std::move(edges), control);
      Answer answer =
          first_answer(problem.graph, problem.project([&](Edge e) { return chosen[e]; }), control);
      components_.push_back({std::move(problem), std::move(answer)});
    }
    std::stable_sort(components_.begin(), components_.end(),
                     [](const Component& a, const Component& b) {
                       return a.problem.origin.size() < b.problem.origin.size();
                     });
  }

  /// With a time limit, a first round at fixed effort finds out which components need the time.
  void solve(const Context& context, const Report& report) {
    constexpr double first_round_share = 0.5;
    Context quiet = context;
    quiet.stats = nullptr;
    parallel_tasks(*context.control, components_.size(), [&](std::size_t i) {
      close_at_once(components_[i].problem.graph, components_[i].answer, quiet);
    });
    if (context.open_ended() && open_components().size() > 1)
      search_each(context.fixed(first_round_share), report);
    search_each(context, report);
  }

  void improve(Answer& best) const {
    best.bound = std::min(best.bound, total(&Answer::bound));
    if (total(&Answer::weight) == -infinity) return;
    Edges edges;
    for (const Component& part : components_) {
      for (const Edge e : part.answer.edges) edges.push_back(part.problem.origin[e]);
    }
    const double weight = total_weight(*graph_, edges);
    if (weight >= best.weight) best = {std::move(edges), weight, best.bound};
  }

 private:
  struct Component {
    Subproblem problem;
    Answer answer;
  };

  /// Divides the effort and the time among the open components by their size.
  void search_each(const Context& context, const Report& report) {
    const std::vector<Component*> open = open_components();
    double left = 0;
    for (const Component* part : open) left += double(part->problem.origin.size());
    const double all = left;
    // Adding up the others costs a pass, which many components cannot each afford.
    const bool reporting = open.size() <= 64;
    for (Component* part : open) {
      const auto size = double(part->problem.origin.size());
      Context inner = context;
      inner.share *= size / all;
      if (size < left) inner.until = context.control->elapsed() + context.time_left() * size / left;
      left -= size;
      PresolveStack stack(part->problem.graph, part->answer, [&](double weight, double bound) {
        if (reporting)
          report(total(&Answer::weight, part, weight), total(&Answer::bound, part, bound));
      });
      until_stopped([&] {
        const bool packing = !stack.graph().has_minimums();
        search(stack, packing && presolve(stack, inner), inner);
      });
      part->answer = stack.postsolved();
      if (part->answer.bound == -infinity) return;
      context.control->check();
    }
  }

  std::vector<Component*> open_components() {
    std::vector<Component*> open;
    for (Component& part : components_) {
      if (part.answer.bound == -infinity) return {};
      if (!is_settled(part.problem.graph, part.answer)) open.push_back(&part);
    }
    return open;
  }

  /// The sum of a field over all components, with `value` for that of `current`.
  double total(double Answer::* field, const Component* current = nullptr, double value = 0) const {
    Sum sum;
    double magnitude = 0;
    for (const Component& part : components_) {
      const double term = &part == current ? value : part.answer.*field;
      if (term == -infinity) return term;
      sum.add(term);
      magnitude += std::abs(term);
    }
    return sum.value() + (field == &Answer::bound && !exact_ ? 0x1p-48 * magnitude : 0);
  }

  const Hypergraph* graph_;
  bool exact_;
  std::vector<Component> components_;
};

}  // namespace hypermatch::detail
