// Branch and bound on a whole problem, task by task, on several threads. It first looks only for
// matchings near the relaxation's value, which few edges can be part of, and lowers that cut-off in
// steps.
#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "hypermatch/solver/prove/small_exact.hpp"
#include "hypermatch/solver/state/incumbent.hpp"

namespace hypermatch::detail {

class TreeSearch {
 public:
  /// `unit` is the typical reduced cost of an edge.
  TreeSearch(const LinearProgram& root, double unit, const Grain& grain, std::size_t workers,
             Control& control)
      : root_(&root), control_(&control), reach_(std::max(unit, grain.step())) {
    for (std::size_t w = 0; w < workers; ++w)
      workers_.push_back(
          std::make_unique<BranchAndBound>(grain.step(), BranchingEffort{}, learnt_, control));
  }

  /// Searches on for about `work` in all. Returns the share of the gap that the nodes which
  /// it has closed stand for.
  double run(Incumbent& incumbent, double work) {
    const auto workers = double(workers_.size());
    double closed = 0;
    for (const double end = spent() + work; spent() < end && incumbent.open();) {
      if (is_idle()) begin_level(incumbent);
      if (incumbent.has_matching()) target_ = std::max(target_, better(incumbent));
      share_nodes();
      // Short at first, so that idle workers soon get nodes.
      const double quantum = std::clamp((spent() - level_start_) / (4 * workers), least_quantum,
                                        std::max(work / (4 * workers), least_quantum));
      parallel_tasks(*control_, workers_.size(), [&](std::size_t w) {
        workers_[w]->target = target_;
        if (!until_stopped([&] { workers_[w]->run(quantum); })) lost_a_node_ = true;
      });
      for (const auto& worker : workers_) {
        learnt_.absorb(worker->records);
        closed += std::exchange(worker->closed, 0) *
                  std::clamp((incumbent.best().bound - target_) / incumbent.gap(), 0.0, 1.0);
        target_ = std::max(target_, worker->target);
        if (worker->found) incumbent.offer(*std::exchange(worker->found, std::nullopt));
      }
      if (is_idle() && !lost_a_node_)
        incumbent.offer_bound("tree", bound_below(target_, incumbent.grain));
    }
    return incumbent.has_matching() && incumbent.open() ? closed : 0;
  }

  /// The share of the gap between the relaxation and the best matching that has been searched.
  static double progress(const Incumbent& incumbent) {
    const double gap = incumbent.certificate().total() - incumbent.best().weight;
    return (incumbent.certificate().total() - incumbent.best().bound) / gap;
  }

  double spent() const {
    double total = extra_work_;
    for (const auto& worker : workers_)
      total += static_cast<double>(worker->simplex.meter().spent());
    return total;
  }

 private:
  static constexpr double least_quantum = 1e5;
  /// Each level should take this many times the work of the one before, to make those negligible.
  static constexpr double wanted_growth = 4;
  /// A level that would search this share of the gap searches all of it.
  static constexpr double nearly_all = 0.7;

  bool is_idle() const {
    return std::all_of(workers_.begin(), workers_.end(),
                       [](const auto& worker) { return worker->open.empty(); });
  }
  double better(const Incumbent& incumbent) const {
    return better_than(*root_->graph, incumbent.best().edges, incumbent.grain.step());
  }

  void begin_level(const Incumbent& incumbent) {
    const double work = spent() - level_start_;
    if (work > 0)
      reach_ *=
          work < 2 * level_work_
              ? 2
              : std::clamp(std::pow(wanted_growth * level_work_ / work, 0.3) * 1.3, 1.15, 2.0);
    level_work_ = work;
    level_start_ = spent();
    const double top = incumbent.certificate().total();
    reach_ = std::max(reach_, 1.1 * (top - incumbent.best().bound));
    const double last = incumbent.has_matching() ? better(incumbent) : least_total();
    target_ = incumbent.grain.floor(top - reach_);
    if (reach_ >= nearly_all * (top - last)) target_ = incumbent.has_matching() ? last : -infinity;
    workers_[0]->open.push_back(root_node(*root_, incumbent.certificate(), target_));
    extra_work_ += 2 * double(root_->graph->num_pins());
  }

  /// About the least that any matching could weigh.
  double least_total() const {
    const Hypergraph& graph = *root_->graph;
    double least = 0;
    double places = 0;
    for (Edge e = 0; e < graph.num_edges(); ++e) {
      if (graph.weight(e) != forbidden) least = std::min(least, graph.weight(e));
    }
    for (Vertex v = 0; v < graph.num_vertices(); ++v) places += double(graph.least(v));
    return least * (graph.has_quantities() ? std::min(places, double(graph.num_edges())) : places);
  }

  /// An idle worker takes the oldest node of the worker that has most.
  void share_nodes() {
    for (const auto& worker : workers_) {
      if (!worker->open.empty()) continue;
      auto& most =
          (*std::max_element(workers_.begin(), workers_.end(), [](const auto& a, const auto& b) {
            return a->open.size() < b->open.size();
          }))->open;
      if (most.size() < 2) return;
      worker->open.push_back(std::move(most.front()));
      most.erase(most.begin());
    }
  }

  const LinearProgram* root_;
  Control* control_;
  PseudoCosts learnt_;
  std::vector<std::unique_ptr<BranchAndBound>> workers_;
  double reach_;  // of the cut-off below the relaxation's value
  double target_ = -infinity;
  double level_start_ = 0;
  double level_work_ = 0;
  double extra_work_ = 0;
  std::atomic<bool> lost_a_node_{false};
};

}  // namespace hypermatch::detail
