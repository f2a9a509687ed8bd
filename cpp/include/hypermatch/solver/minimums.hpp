// The default solver under minimums: reduce, and then search each component on its own.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/solver/pipeline.hpp"
#include "hypermatch/solver/reduce/partitioning.hpp"

namespace hypermatch::detail {

struct ComponentRule {
  /// With a time limit, a first round at fixed effort may take this share of it.
  static constexpr double first_round_share = 0.5;
};

inline Answer solve_with_minimums(const Hypergraph& graph, Answer best, const Context& context,
                                  const Report& report);

/// What is known before any search. `edges` counts only if it meets the minimums.
inline Answer first_answer(const Hypergraph& graph, const Edges& edges, Control& control) {
  Answer answer{{}, -infinity, Grain(graph).round_down(cheap_bound(graph))};
  if (!is_feasible(graph, edges)) return answer;
  answer.edges = completed(graph, edges, control);
  answer.weight = total_weight(graph, answer.edges);
  return answer;
}

inline Answer search_component(const Hypergraph& graph, Answer best, const Context& context,
                               const Report& report) {
  if (!graph.has_minimums()) return solve_pipeline(graph, std::move(best), context, report);
  return search(graph, std::move(best), false, context, report, solve_with_minimums);
}

/// The components of a kernel, each with its own answer.
class ComponentAnswers {
 public:
  ComponentAnswers(const Hypergraph& graph, PartitioningKernel kernel, const Edges& start,
                   const Context& context)
      : graph_(&graph), kernel_(std::move(kernel)), exact_(Grain(graph).step() > 0) {
    Control& control = *context.control;
    const std::vector<bool> chosen = membership(start, graph.num_edges());
    const Hypergraph& rest = kernel_.rest.graph;
    for (Edges& edges : Components(rest, true, control).group([](Edge) { return true; })) {
      Subproblem problem = extract(rest, std::move(edges), control);
      problem.origin = kernel_.rest.lift(std::move(problem.origin));
      Answer answer =
          first_answer(problem.graph, problem.project([&](Edge e) { return chosen[e]; }), control);
      pieces_.push_back({std::move(problem), std::move(answer)});
    }
    std::stable_sort(pieces_.begin(), pieces_.end(), [](const Piece& a, const Piece& b) {
      return a.problem.origin.size() < b.problem.origin.size();
    });
  }

  void close_small(const Context& context) {
    const PhaseTimer timer(context, "components");
    Context quiet = context;
    quiet.stats = nullptr;
    parallel_tasks(*context.control, pieces_.size(), [&](std::size_t i) {
      const Hypergraph& graph = pieces_[i].problem.graph;
      Answer& answer = pieces_[i].answer;
      if (is_settled(graph, answer) || settle_as_pairs(graph, answer, quiet)) return;
      if (SmallRule::holds(graph))
        close_exactly(graph, answer, SmallRule::steps(graph), *context.control);
    });
  }

  /// Divides the effort and the time among the open components by their size.
  void search(const Context& context, const Report& report) {
    const std::vector<Piece*> open = open_pieces();
    double left = 0;
    for (const Piece* piece : open) left += double(piece->problem.origin.size());
    const double all = left;
    // Adding up the others costs a pass, which many components cannot each afford.
    const bool reporting = open.size() <= 64;
    for (Piece* piece : open) {
      const auto size = double(piece->problem.origin.size());
      Context inner = context;
      inner.share *= size / all;
      const double now = context.control->elapsed();
      if (size < left) inner.until = now + context.time_left() * size / left;
      left -= size;
      const Report relay = [&](double weight, double bound) {
        if (reporting)
          report(total(&Answer::weight, piece, weight), total(&Answer::bound, piece, bound));
      };
      piece->answer = search_component(piece->problem.graph, piece->answer, inner, relay);
      if (piece->answer.bound == -infinity) return;
      context.control->check();
    }
  }

  std::size_t open_count() { return open_pieces().size(); }

  void improve(Answer& best) const {
    best.bound = std::min(best.bound, total(&Answer::bound));
    if (total(&Answer::weight) == -infinity) return;
    Edges edges = kernel_.fixed;
    for (const Piece& piece : pieces_) {
      for (const Edge e : piece.answer.edges) edges.push_back(piece.problem.origin[e]);
    }
    drop_needless(*graph_, edges);
    const double weight = total_weight(*graph_, edges);
    if (weight >= best.weight) best = {std::move(edges), weight, best.bound};
  }

 private:
  struct Piece {
    Subproblem problem;
    Answer answer;
  };

  std::vector<Piece*> open_pieces() {
    std::vector<Piece*> open;
    for (Piece& piece : pieces_) {
      if (piece.answer.bound == -infinity) return {};
      if (!is_settled(piece.problem.graph, piece.answer)) open.push_back(&piece);
    }
    return open;
  }

  /// The sum of a field over all components, with `value` for that of `current`.
  double total(double Answer::* field, const Piece* current = nullptr, double value = 0) const {
    Sum sum;
    double magnitude = total_magnitude(*graph_, kernel_.fixed);
    sum.add(total_weight(*graph_, kernel_.fixed));
    for (const Piece& piece : pieces_) {
      const double term = &piece == current ? value : piece.answer.*field;
      if (term == -infinity) return term;
      sum.add(term);
      magnitude += std::abs(term);
    }
    return sum.value() + (field == &Answer::bound && !exact_ ? 0x1p-48 * magnitude : 0);
  }

  const Hypergraph* graph_;
  PartitioningKernel kernel_;
  bool exact_;
  std::vector<Piece> pieces_;
};

/// Never worse than `best`, in weight or in bound.
inline Answer solve_with_minimums(const Hypergraph& graph, Answer best, const Context& context,
                                  const Report& report) {
  std::optional<ComponentAnswers> components;
  until_stopped([&] {
    PartitioningKernel kernel = [&] {
      const PhaseTimer timer(context, "reduce");
      return PartitioningReducer(graph, *context.control).run(best.edges);
    }();
    if (kernel.infeasible) {
      best.bound = -infinity;
      return;
    }
    note_kernel(kernel.rest.graph, context);
    components.emplace(graph, std::move(kernel), best.edges, context);
    components->close_small(context);
    if (context.open_ended() && components->open_count() > 1) {
      components->search(context.fixed(ComponentRule::first_round_share), report);
    }
    components->search(context, report);
  });
  if (components) components->improve(best);
  report(best.weight, best.bound);
  return best;
}

}  // namespace hypermatch::detail
