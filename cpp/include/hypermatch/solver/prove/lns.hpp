// Large-neighbourhood search: neighbourhoods of the best matching, each solved by the small exact
// solver.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <unordered_set>
#include <vector>

#include "hypermatch/solver/improve/neighbourhoods.hpp"
#include "hypermatch/solver/prove/small_exact.hpp"
#include "hypermatch/solver/state/incumbent.hpp"

namespace hypermatch::detail {

class Lns {
 public:
  Lns(std::unique_ptr<Neighbourhoods> kind, std::uint64_t seed)
      : matching_(std::move(kind)), shape_(matching_->sizes()), random_(seed, 3) {}

  /// Other matchings, each of which may lead to another local optimum.
  std::vector<Edges> starts;

  /// Works for about `work` in all, on at least `chains` neighbourhoods at a time. Returns the work
  /// done.
  double run(Incumbent& incumbent, double work, std::size_t chains) {
    matching_->rank(incumbent.control());
    if (incumbent.best().weight > best_seen_) matching_->move_to(incumbent.best().edges);
    double spent = 0;
    until_stopped([&] {
      while (spent < work && incumbent.open()) {
        spent += solve_some(std::clamp(work / double(2 * chains), shape_.work / 2, effort_), chains,
                            incumbent);
        if (fruitless_ < stall_limit) continue;
        fruitless_ = 0;
        stuck_ = true;
        effort_ *= effort_growth;
        kick(incumbent);
      }
    });
    incumbent.offer(matching_->edges());
    best_seen_ = incumbent.best().weight;
    return spent;
  }

 private:
  static constexpr double most_at_once = 64;
  /// How often each vertex is in a fruitless neighbourhood before the matching counts as a local
  /// optimum.
  static constexpr double stall_limit = 8;
  /// By how much each local optimum raises the effort.
  static constexpr double effort_growth = 1.04;

  /// As a share of the gap.
  static constexpr double most_stray = 0.5;
  static constexpr double share_of_restarts = 0.7;
  /// A kick is this many neighbourhoods, which may lose this many times what they did.
  static constexpr int kick_size = 2;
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

  /// Leaves a local optimum for a fresh start, or by neighbourhoods with forced edges, whatever
  /// they lose. A walk that has strayed far goes back to the best matching first.
  void kick(Incumbent& incumbent) {
    const Hypergraph& graph = incumbent.graph();
    Control& control = incumbent.control();
    const double weight = total_weight(graph, matching_->edges());
    incumbent.offer(matching_->edges());
    if (!starts.empty() && random_.uniform() < share_of_restarts) {
      matching_->move_to(starts.back());
      starts.pop_back();
      return;
    }
    const double stray = most_stray * (incumbent.certificate().total() - incumbent.best().weight);
    if (weight < incumbent.best().weight - stray * random_.uniform())
      matching_->move_to(incumbent.best().edges);
    for (int kicks = 0, tries = 0; kicks < kick_size && tries < most_kick_tries; ++tries) {
      Neighbourhood neighbourhood =
          matching_->draw(static_cast<std::size_t>(sizes_[2]), 2, kick_leeway, random_, control);
      if (neighbourhood.hopeless) continue;
      const ExactResult result =
          solve_exactly(neighbourhood.problem.graph, -infinity, {effort_, true}, control);
      if (!result.edges) continue;
      matching_->replace(neighbourhood.removed, neighbourhood.problem.original(*result.edges));
      ++kicks;
    }
  }

  /// Neighbourhoods that overlap cannot all be used, but most find nothing. Returns the work done.
  double solve_some(double limit, std::size_t chains, const Incumbent& incumbent) {
    const auto apart = static_cast<std::size_t>(
        std::min(double(incumbent.graph().num_vertices()) / sizes_[0], most_at_once));
    std::vector<Attempt> attempts(std::max(3 * chains, apart));
    const std::uint64_t seed = random_.next();
    parallel_tasks(incumbent.control(), attempts.size(), [&](std::size_t i) {
      const std::size_t forced = stuck_ ? i % sizes_.size() : 0;
      attempts[i] = attempt(Random(seed, i), forced, limit, incumbent);
      attempts[i].forced = forced;
    });
    double work = 0;
    for (const Attempt& one : attempts) {
      if (one.added) matching_->replace(one.removed, *one.added);
      work += one.work;
      double& size = sizes_[one.forced];
      fruitless_ += size / shape_.whole;
      if (one.closed && !one.gained) exhausted_.insert(one.key);
      size = std::clamp(size * (one.closed ? shape_.growth : shape_.shrinking), shape_.least,
                        shape_.most);
    }
    if (std::any_of(attempts.begin(), attempts.end(),
                    [](const Attempt& one) { return one.gained; }))
      fruitless_ = 0;
    return work;
  }

  Attempt attempt(Random random, std::size_t forced, double limit,
                  const Incumbent& incumbent) const {
    const Grain& grain = incumbent.grain;
    Control& control = incumbent.control();
    const auto size =
        static_cast<std::size_t>(sizes_[forced] * std::exp2(0.4 * random.uniform() - 0.2));
    Neighbourhood neighbourhood = matching_->draw(size, forced, 1, random, control);
    if (neighbourhood.hopeless || exhausted_.count(neighbourhood.key) > 0)
      return {{}, neighbourhood.key, std::nullopt, true, false, double(neighbourhood.work)};
    const double better = better_than(incumbent.graph(), neighbourhood.removed, grain.step());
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

  std::unique_ptr<Neighbourhoods> matching_;
  NeighbourhoodSizes shape_;
  Random random_;
  double best_seen_ = -infinity;
  /// The keys of neighbourhoods that hold nothing better.
  std::unordered_set<std::uint64_t> exhausted_;
  std::array<double, 3> sizes_{40, 40, 40};  // by the number of edges forced in
  bool stuck_ = false;
  double effort_ = shape_.work;
  double fruitless_ = 0;
};

}  // namespace hypermatch::detail
