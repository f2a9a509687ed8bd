// Under minimums or with quantities, each component is searched on its own: a way that had to meet
// the minimums of all at once would seldom succeed.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "hypermatch/solver/search.hpp"

namespace hypermatch::detail {

class Pieces {
 public:
  Pieces(const Hypergraph& graph, const Components& components, const Edges& start,
         Control& control)
      : graph_(&graph), exact_(Grain(graph).step() > 0) {
    const std::vector<bool> chosen = membership(start, graph.num_edges());
    for (Edges& edges : components.group([](Edge) { return true; })) {
      Subproblem problem = extract(graph, std::move(edges), control);
      Answer answer =
          first_answer(problem.graph, problem.project([&](Edge e) { return chosen[e]; }), control);
      pieces_.push_back({std::move(problem), std::move(answer)});
    }
    std::stable_sort(pieces_.begin(), pieces_.end(), [](const Piece& a, const Piece& b) {
      return a.problem.origin.size() < b.problem.origin.size();
    });
  }

  /// With a time limit, a first round at fixed effort finds out which pieces need the time.
  void solve(const Context& context, const Report& report) {
    constexpr double first_round_share = 0.5;
    Context quiet = context;
    quiet.stats = nullptr;
    parallel_tasks(*context.control, pieces_.size(), [&](std::size_t i) {
      close_at_once(pieces_[i].problem.graph, pieces_[i].answer, quiet);
    });
    if (context.open_ended() && open_pieces().size() > 1)
      search_each(context.fixed(first_round_share), report);
    search_each(context, report);
  }

  void improve(Answer& best) const {
    best.bound = std::min(best.bound, total(&Answer::bound));
    if (total(&Answer::weight) == -infinity) return;
    Edges edges;
    for (const Piece& piece : pieces_) {
      for (const Edge e : piece.answer.edges) edges.push_back(piece.problem.origin[e]);
    }
    const double weight = total_weight(*graph_, edges);
    if (weight >= best.weight) best = {std::move(edges), weight, best.bound};
  }

 private:
  struct Piece {
    Subproblem problem;
    Answer answer;
  };

  /// Divides the effort and the time among the open pieces by their size.
  void search_each(const Context& context, const Report& report) {
    const std::vector<Piece*> open = open_pieces();
    double left = 0;
    for (const Piece* piece : open) left += double(piece->problem.origin.size());
    const double all = left;
    // Adding up the others costs a pass, which many pieces cannot each afford.
    const bool reporting = open.size() <= 64;
    for (Piece* piece : open) {
      const auto size = double(piece->problem.origin.size());
      Context inner = context;
      inner.share *= size / all;
      if (size < left) inner.until = context.control->elapsed() + context.time_left() * size / left;
      left -= size;
      Descent descent(piece->problem.graph, piece->answer, [&](double weight, double bound) {
        if (reporting)
          report(total(&Answer::weight, piece, weight), total(&Answer::bound, piece, bound));
      });
      until_stopped([&] {
        const bool packing = !descent.graph().has_minimums();
        search(descent, packing && presolve(descent, inner), inner);
      });
      piece->answer = descent.lifted();
      if (piece->answer.bound == -infinity) return;
      context.control->check();
    }
  }

  std::vector<Piece*> open_pieces() {
    std::vector<Piece*> open;
    for (Piece& piece : pieces_) {
      if (piece.answer.bound == -infinity) return {};
      if (!is_settled(piece.problem.graph, piece.answer)) open.push_back(&piece);
    }
    return open;
  }

  /// The sum of a field over all pieces, with `value` for that of `current`.
  double total(double Answer::* field, const Piece* current = nullptr, double value = 0) const {
    Sum sum;
    double magnitude = 0;
    for (const Piece& piece : pieces_) {
      const double term = &piece == current ? value : piece.answer.*field;
      if (term == -infinity) return term;
      sum.add(term);
      magnitude += std::abs(term);
    }
    return sum.value() + (field == &Answer::bound && !exact_ ? 0x1p-48 * magnitude : 0);
  }

  const Hypergraph* graph_;
  bool exact_;
  std::vector<Piece> pieces_;
};

}  // namespace hypermatch::detail
