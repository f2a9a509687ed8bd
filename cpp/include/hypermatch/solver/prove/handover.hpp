// Hands the open components of a search to the prover, and books what it finds.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "hypermatch/solver/prove/prover.hpp"
#include "hypermatch/solver/state/context.hpp"
#include "hypermatch/solver/state/incumbent.hpp"

namespace hypermatch::detail {

/// Branch and cut closes small problems and narrow gaps. Gaps are in units of a typical edge.
struct HandoverRule {
  struct Reach {
    std::size_t edges_at_any_gap;
    std::size_t edges_at_narrow_gap;
    double narrow_gap;
    /// Cuts work far better on input with local structure than on random input.
    std::size_t edges_at_narrow_structured_gap;
    double narrow_structured_gap;
  };
  /// What closes in about a second, and what may close in a time limit.
  static constexpr Reach brief{200, 1000, 1, 3000, 2};
  static constexpr Reach patient{400, 100'000, 2, 100'000, 200};
  /// Starting the prover takes about this long.
  static constexpr double least_seconds = 0.3;
  /// A large random kernel goes to it only once the search has had its time.
  static constexpr double long_run_seconds = 15;
  static constexpr double edges_per_second = 1000;

  static bool worth_trying(const Context& context, std::size_t edges, double gap) {
    if (context.effort == Effort::exact) return true;
    if (context.open_ended() && context.time_left() < least_seconds) return false;
    const Reach& reach = context.open_ended() ? patient : brief;
    const bool narrow =
        gap <= (context.structured ? reach.narrow_structured_gap : reach.narrow_gap);
    const std::size_t most =
        context.structured ? reach.edges_at_narrow_structured_gap : reach.edges_at_narrow_gap;
    if (edges <= (narrow ? most : reach.edges_at_any_gap)) return true;
    const double elapsed = context.control->elapsed();
    return context.open_ended() && elapsed > long_run_seconds &&
           static_cast<double>(edges) < edges_per_second * elapsed;
  }
};

class Handover {
 public:
  Handover(const Hypergraph& graph, Incumbent& incumbent, const Context& context)
      : graph_(&graph), incumbent_(&incumbent), context_(&context) {}

  bool running() const { return running_; }

  /// Starts on the open components that are worth it, smallest first, if there are any.
  void begin() {
    if (context_->prover == nullptr || running_) return;
    if (const auto edges = std::size_t(incumbent_->fewest_promising());
        edges > 0 && !HandoverRule::worth_trying(*context_, edges, 0))
      return;
    const std::vector<double> weights = incumbent_->weights_by_component();
    const std::vector<bool> kept = membership(incumbent_->promising_edges(), graph_->num_edges());
    std::vector<Edges> groups = incumbent_->components.group([&](Edge e) { return kept[e]; });
    tried_.resize(groups.size(), false);
    components_.clear();
    for (std::size_t c = 0; c < groups.size(); ++c) {
      const double bound = std::min(incumbent_->bound_of(c), weights[c] + incumbent_->gap());
      if (tried_[c] || (incumbent_->has_matching() && incumbent_->grain.proves(weights[c], bound)))
        continue;
      if (!HandoverRule::worth_trying(
              *context_, groups[c].size(),
              incumbent_->has_matching() ? (bound - weights[c]) / incumbent_->unit() : 0))
        continue;
      tried_[c] = true;
      Subproblem problem = extract(*graph_, std::move(groups[c]), *context_->control);
      const Grain grain(problem.graph);
      components_.push_back({c, std::move(problem), grain});
    }
    if (components_.empty()) return;
    std::stable_sort(components_.begin(), components_.end(),
                     [](const Component& a, const Component& b) {
                       return a.problem.origin.size() < b.problem.origin.size();
                     });
    const std::vector<bool> chosen = membership(incumbent_->best().edges, graph_->num_edges());
    std::vector<Prover::Task> tasks;
    tasks.reserve(components_.size());
    for (const Component& part : components_) {
      tasks.push_back({&part.problem.graph, part.problem.project([&](Edge e) { return chosen[e]; }),
                       part.grain.step()});
    }
    context_->prover->begin(tasks, !context_->open_ended());
    running_ = true;
    context_->control->lend(1);
  }

  /// Books the news, waiting up to `seconds` for some.
  void collect(double seconds) {
    if (!running_) return;
    std::vector<Prover::Finding> findings;
    const bool more = context_->prover->collect(seconds, findings);
    Edges edges;
    // Later findings are better, so they get the first claim on a component.
    std::vector<bool> claimed(incumbent_->components.count, false);
    for (auto finding = findings.rbegin(); finding != findings.rend(); ++finding) {
      const Component& part = components_[finding->task];
      incumbent_->offer_bound("HiGHS", part.component, part.grain.floor(finding->bound));
      if (finding->edges.empty() || claimed[part.component]) continue;
      claimed[part.component] = true;
      for (const Edge e : finding->edges) edges.push_back(part.problem.origin.at(e));
    }
    if (!edges.empty()) incumbent_->offer_parts(std::move(edges), claimed);
    if (!findings.empty()) incumbent_->add_up_bounds();
    if (!more) end();
  }

  void end() {
    if (!std::exchange(running_, false)) return;
    context_->control->lend(0);
    context_->prover->cancel();
  }

 private:
  struct Component {
    std::size_t component;
    Subproblem problem;
    Grain grain;  // which may be coarser than that of the whole
  };

  const Hypergraph* graph_;
  Incumbent* incumbent_;
  const Context* context_;
  std::vector<Component> components_;
  std::vector<bool> tried_;
  bool running_ = false;
};

}  // namespace hypermatch::detail
