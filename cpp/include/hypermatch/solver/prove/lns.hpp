// Large-neighbourhood search: neighbourhoods of the best matching, each solved by the small exact
// solver.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <unordered_set>
#include <vector>

#include "hypermatch/solver/improve/neighbourhoods.hpp"
#include "hypermatch/solver/prove/small_exact.hpp"
#include "hypermatch/solver/state/incumbent.hpp"

namespace hypermatch::detail {

class Lns {
 public:
  Lns(Priced& priced, std::uint64_t seed) : priced_(&priced), random_(seed, 3) {}

  /// Works for about `work` in all, on at least `chains` neighbourhoods at a time. Each of `starts`
  /// may lead to another local optimum. Returns the work done.
  double run(Incumbent& incumbent, double work, std::vector<Edges>& starts, std::size_t chains,
             Control& control) {
    priced_->rank(control);
    const double before = incumbent.best().weight;
    if (before > best_seen_) matching_.emplace(*priced_, incumbent.best().edges);
    double spent = 0;
    until_stopped([&] {
      while (spent < work && incumbent.open()) {
        spent += solve_some(std::clamp(work / double(2 * chains), least_region_work, region_work_),
                            chains, incumbent.grain, control);
        if (fruitless_ < stall_limit) continue;
        fruitless_ = 0;
        stuck_ = true;
        region_work_ *= effort_growth;
        kick(incumbent, starts, control);
      }
    });
    incumbent.offer(matching_->edges());
    best_seen_ = incumbent.best().weight;
    return spent;
  }

 private:
  static constexpr double least_size = 12;
  static constexpr double most_size = 1500;
  static constexpr double most_at_once = 64;
  /// Neighbourhoods grow while about four in five of them close.
  static constexpr double growth = 1.015;
  static constexpr double shrinking = 0.94;
  static constexpr double least_region_work = 1e6;
  /// How often each vertex is in a fruitless neighbourhood before the matching counts as a local
  /// optimum.
  static constexpr double stall_limit = 8;
  /// By how much each local optimum raises the effort.
  static constexpr double effort_growth = 1.04;

  /// As a share of the gap.
  static constexpr double most_stray = 0.5;
  static constexpr double share_of_restarts = 0.7;
  /// A kick is this many neighbourhoods, which may lose this many times what they did.
  static constexpr int kick_regions = 2;
  static constexpr double kick_leeway = 3;
  static constexpr int most_kick_tries = 30;

  struct Attempt {
    Edges removed;
    std::uint64_t key = 0;
    std::optional<Edges> added;
    bool closed = false;
    bool gained = false;
    double work = 0;
    std::size_t forced = 0;
  };

  double vertices() const { return static_cast<double>(priced_->graph->num_vertices()); }

  /// Leaves a local optimum for a fresh start, or by neighbourhoods with forced edges, whatever
  /// they lose. A walk that has strayed far goes back to the best matching first.
  void kick(Incumbent& incumbent, std::vector<Edges>& starts, Control& control) {
    const Hypergraph& graph = *priced_->graph;
    const double weight = total_weight(graph, matching_->edges());
    incumbent.offer(matching_->edges());
    if (!starts.empty() && random_.uniform() < share_of_restarts) {
      matching_.emplace(*priced_, starts.back());
      starts.pop_back();
      return;
    }
    const double stray = most_stray * (incumbent.certificate().total() - incumbent.best().weight);
    if (weight < incumbent.best().weight - stray * random_.uniform())
      matching_.emplace(*priced_, incumbent.best().edges);
    for (int kicks = 0, tries = 0; kicks < kick_regions && tries < most_kick_tries; ++tries) {
      Neighbourhood neighbourhood =
          matching_->draw(static_cast<std::size_t>(sizes_[2]), 2, random_, control, kick_leeway);
      if (neighbourhood.hopeless) continue;
      const ExactResult result =
          solve_exactly(neighbourhood.problem.graph, -infinity, {region_work_, true}, control);
      if (!result.edges) continue;
      matching_->replace(neighbourhood.removed, neighbourhood.problem.original(*result.edges));
      ++kicks;
    }
  }

  /// Neighbourhoods that overlap cannot all be used, but most find nothing. Returns the work done.
  double solve_some(double limit, std::size_t chains, const Grain& grain, Control& control) {
    const auto apart = static_cast<std::size_t>(std::min(vertices() / sizes_[0], most_at_once));
    std::vector<Attempt> attempts(std::max(3 * chains, apart));
    const std::uint64_t seed = random_.next();
    parallel_tasks(control, attempts.size(), [&](std::size_t i) {
      const std::size_t forced = stuck_ ? i % sizes_.size() : 0;
      attempts[i] = attempt(Random(seed, i), forced, limit, grain, control);
      attempts[i].forced = forced;
    });
    double work = 0;
    for (const Attempt& one : attempts) {
      if (one.added) matching_->replace(one.removed, *one.added);
      work += one.work;
      double& size = sizes_[one.forced];
      fruitless_ += size / vertices();
      if (one.closed && !one.gained) exhausted_.insert(one.key);
      size = std::clamp(size * (one.closed ? growth : shrinking), least_size,
                        std::clamp(vertices(), least_size, most_size));
    }
    if (std::any_of(attempts.begin(), attempts.end(),
                    [](const Attempt& one) { return one.gained; }))
      fruitless_ = 0;
    return work;
  }

  Attempt attempt(Random random, std::size_t forced, double limit, const Grain& grain,
                  Control& control) const {
    const auto size =
        static_cast<std::size_t>(sizes_[forced] * std::exp2(0.4 * random.uniform() - 0.2));
    Neighbourhood neighbourhood = matching_->draw(size, forced, random, control);
    if (neighbourhood.hopeless || exhausted_.count(neighbourhood.key) > 0)
      return {{}, neighbourhood.key, std::nullopt, true, false, double(neighbourhood.work)};
    const double better = better_than(*priced_->graph, neighbourhood.removed, grain.step());
    // Ties move the matching on to where a later neighbourhood can gain.
    const double target = random.below(2) == 0 ? better - grain.step() : better;
    ExactResult result =
        solve_exactly(neighbourhood.problem.graph, target, {limit, false}, control);
    const bool gained =
        result.edges && total_weight(neighbourhood.problem.graph, *result.edges) >= better;
    if (result.edges) result.edges = neighbourhood.problem.original(std::move(*result.edges));
    return {std::move(neighbourhood.removed),
            neighbourhood.key,
            std::move(result.edges),
            result.bound < infinity,
            gained,
            result.work + double(neighbourhood.work)};
  }

  Priced* priced_;
  Random random_;
  std::optional<NeighbourhoodMatching> matching_;
  double best_seen_ = -infinity;
  std::unordered_set<std::uint64_t>
      exhausted_;                            // the keys of neighbourhoods that hold nothing better
  std::array<double, 3> sizes_{40, 40, 40};  // by the number of edges forced in
  bool stuck_ = false;
  double region_work_ = 2 * least_region_work;
  double fruitless_ = 0;
};

}  // namespace hypermatch::detail
