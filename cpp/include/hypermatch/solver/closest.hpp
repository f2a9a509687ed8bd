// The matching that comes closest to minimums that are not met. It lacks the least in all, then
// leaves the fewest vertices short, then the fewest that no cause names, and then weighs the most.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "hypermatch/solver/loose_limits.hpp"

namespace hypermatch::detail {

class ClosestSearch {
 public:
  ClosestSearch(const Hypergraph& graph, Goals& goals, const Context& context)
      : graph_(&graph),
        goals_(&goals),
        context_(context),
        blamed_(marks_of(graph, context.blamed)),
        places_(places_of(graph)),
        standing_(standing_of(graph, goals.closest, context.blamed)) {
    context_.closest = Closest::never;
  }

  void run() {
    Wide needed = 0;
    for (Vertex v = 0; v < places_.size(); ++v)
      needed = needed + std::min(minimum(v), avoidable_lack());
    if (needed >= unlimited) return;  // a vertex could not add up such amounts
    // Tight minimums guide a search better than a count of places does.
    if (standing_.innocent > 0 && !context_.blamed.empty()) reduce_lack(true);
    if (!goals_->lack_is_least && avoidable_lack() > 0) reduce_lack(false);
    serve_in_full();
  }

 private:
  /// As much of its minimum as the vertex's edges could give.
  Amount minimum(Vertex v) const { return std::min(graph_->least(v), places_[v]); }

  Amount avoidable_lack() const {
    Wide lack = standing_.lack - unavoidable_lack_;
    return lack < unlimited ? Amount(lack.low) : unlimited;
  }

  Extension with_reachable_minimums(const Hypergraph& graph) const {
    Extension extension(graph);
    extension.capacities = places_;
    for (Vertex v = 0; v < places_.size(); ++v) extension.minimums[v] = minimum(v);
    return extension;
  }

  /// Solves `stated` from the closest matching with `helpers`, and keeps the result if it is
  /// closer.
  void search(const Hypergraph& stated, Edges start) {
    Context inner = context_.fixed(context_.parameters().fill_time);
    inner.share *= context_.parameters().fill_time;
    const Answer answer =
        meet_minimums(stated, with_needed_spares(std::move(start), *graph_, stated), inner, ignore)
            .answer;
    Edges edges = real_edges(answer.edges, *graph_);
    const Standing standing = standing_of(*graph_, edges, context_.blamed);
    if (answer.weight == -infinity || !standing_.is_worse_than(standing)) return;
    goals_->closest = std::move(edges);
    goals_->closest_is_heaviest = false;
    standing_ = standing;
  }

  /// Each unit that is lacking costs 1.
  void reduce_lack(bool only_blamed) {
    const Hypergraph weightless = weighed_by(*graph_, [](Vertex) { return false; });
    Extension elastic = with_reachable_minimums(weightless);
    for (Vertex v = 0; v < places_.size(); ++v) {
      if (blamed_[v] || !only_blamed)
        elastic.add_spare_edges(v, std::min(minimum(v), avoidable_lack()), -1);
    }
    search(elastic.build(), goals_->closest);
  }

  /// The goals after the total lack, each solved in turn and then held.
  void serve_in_full() {
    const Hypergraph weightless = weighed_by(*graph_, [](Vertex) { return false; });
    const Amount lack = avoidable_lack();
    bool differ = !context_.blamed.empty();
    for (Vertex v = 0; v < places_.size(); ++v) differ = differ || std::min(minimum(v), lack) > 1;
    if (differ && lack > 0) {
      if (standing_.short_vertices > 1) solve_for(weightless, Goal::served);
      if (standing_.innocent > 0 &&
          standing_.short_vertices - standing_.innocent < context_.blamed.size())
        solve_for(weightless, Goal::innocent_served);
    }
    if (!goals_->closest_is_heaviest)
      solve_for(*graph_, differ && lack > 0 ? Goal::value : Goal::value_alone);
  }

  enum class Goal : std::uint8_t { served, innocent_served, value, value_alone };

  /// A vertex is served in full if it has a marker edge, which leaves no room for its spare edges.
  void solve_for(const Hypergraph& weighed, Goal goal) {
    const Amount lack = avoidable_lack();
    const std::vector<Amount> load = loads(*graph_, goals_->closest);
    Extension stated = with_reachable_minimums(weighed);
    const Vertex hub = stated.add_vertex(0, lack);
    const Vertex served = stated.add_vertex(0, Amount(places_.size()));
    const Vertex innocent = stated.add_vertex(0, Amount(places_.size()));
    Edges start = goals_->closest;
    for (Vertex v = 0; v < places_.size(); ++v) {
      const Amount spare = std::min(minimum(v), lack);
      const bool marked = goal != Goal::value_alone && spare > 0 && minimum(v) == graph_->least(v);
      const Vertex guard = marked ? stated.add_vertex(0, spare) : none;
      stated.add_spare_edges(v, spare, 0, {hub, guard});
      if (!marked) continue;
      const Edge marker = stated.add_edge(
          goal == Goal::served || (goal == Goal::innocent_served && !blamed_[v]) ? 1 : 0);
      stated.add_pin(marker, guard, spare);
      stated.add_pin(marker, served, 1);
      stated.add_pin(marker, innocent, blamed_[v] ? 0 : 1);
      if (load[v] < minimum(v)) continue;
      start.push_back(marker);
      stated.minimums[served] += goal > Goal::served ? 1 : 0;
      stated.minimums[innocent] += goal > Goal::innocent_served && !blamed_[v] ? 1 : 0;
    }
    search(stated.build(), std::move(start));
  }

  Wide lack_beyond_reach() const {
    Wide lack = 0;
    for (Vertex v = 0; v < places_.size(); ++v) lack = lack + (graph_->least(v) - minimum(v));
    return lack;
  }

  const Hypergraph* graph_;
  Goals* goals_;
  Context context_;
  std::vector<bool> blamed_;
  Array<Amount> places_;
  Wide unavoidable_lack_ = lack_beyond_reach();
  Standing standing_;
};

/// If the minimums are not met, `closest` is the matching of the best standing.
/// Without a proof, the search starts afresh for as long as a time limit allows.
inline Goals solve_goals(const Hypergraph& graph, const Edges& given, const Context& context,
                         const Report& report) {
  Goals goals = solve_loosely_first(graph, given, context, report);
  if (goals.answer.weight > -infinity) return goals;
  const bool wanted = context.closest == Closest::always ||
                      (context.closest == Closest::unless_proven && goals.answer.bound > -infinity);
  if (wanted && !Enumeration::takes(graph)) ClosestSearch(graph, goals, context).run();
  Context again = context;
  again.closest = Closest::never;
  // What came closest may turn out to meet the minimums.
  if (is_feasible(graph, goals.closest)) return solve_in_order(graph, goals.closest, again, report);
  while (goals.answer.bound > -infinity && context.open_ended() && context.time_left() < infinity &&
         !context.control->stopped()) {
    again.seed = mix(again.seed + 1);
    Goals next = solve_in_order(graph, goals.closest, again, report);
    if (next.answer.weight > -infinity) return next;
    goals.answer.bound = next.answer.bound;
  }
  return goals;
}

}  // namespace hypermatch::detail
