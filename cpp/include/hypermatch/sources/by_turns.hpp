// The paper's Bipartite-reduction on near neighbours: each arm in turn is assigned to what the
// other arms have made of the groups.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "hypermatch/sources/arms.hpp"
#include "hypermatch/sources/point_lines.hpp"

namespace hypermatch::detail {

class ByTurns {
 public:
  using Groups = std::vector<std::vector<Vertex>>;

  explicit ByTurns(const Arms& arms) : prices(arms.first.back(), 0), arms_(&arms) {}

  /// By vertex, the guess for each arm's next assignment, which leaves its duals here.
  Array<double> prices;

  /// Adds groups of the points that are free, one arm after the other. This cannot be stopped.
  void extend(Groups& groups, Control& control) {
    std::vector<bool> is_used(prices.size(), false);
    for (const std::vector<Vertex>& group : groups) {
      for (const Vertex v : group) is_used[v] = true;
    }
    Groups added;
    for (Vertex v = 0; v < arms_->first[1]; ++v) {
      if (!is_used[v]) added.push_back({v});
    }
    for (std::size_t arm = 1; arm < arms_->size() && !added.empty(); ++arm) {
      Vertex next = arms_->first[arm];
      for (std::vector<Vertex>& group : added) {
        while (is_used[next]) ++next;
        group.push_back(next++);
      }
      assign(added, arm, is_used, groups.empty(), control);
    }
    groups.insert(groups.end(), added.begin(), added.end());
    std::sort(groups.begin(), groups.end());
  }

  /// Assigns one arm anew. No group is lost, and the cost does not rise by more than rounding.
  void turn(Groups& groups, std::size_t arm, Control& control) {
    if (groups.empty()) return;
    Groups next = groups;
    assign(next, arm, {}, false, control);
    if (!control.stopped()) groups = std::move(next);
  }

 private:
  /// Each group has a point of `arm` to begin with, which may be too far. A group that gets none is
  /// dropped.
  void assign(Groups& groups, std::size_t arm, const std::vector<bool>& is_used, bool afresh,
              Control& control) {
    // A turn needs to be nearly exact. A group that is added gets turns later.
    const MatrixAssignment::Enough enough{is_used.empty() ? 10
                                          : afresh        ? 3
                                                          : 1,
                                          is_used.empty() ? 0.003 : 0};
    const Vertex first = arms_->first[arm];
    std::vector<const double*> members;
    for (const std::vector<Vertex>& group : groups) {
      for (std::size_t j = 0; j < group.size(); ++j) {
        if (j != arm) members.push_back(arms_->point(j, group[j]));
      }
    }
    PointLines lines(std::move(members), groups[0].size() - 1, arms_->trees[arm], arms_->metric);
    Hypergraph limits = lines.limits();
    limits.set_capacities(by_vertex(limits, [&](Vertex v) {
      return v >= lines.count && !is_used.empty() && is_used[first + v - lines.count] ? 0 : 1;
    }));
    MatrixAssignment matrix(lines, limits, control);
    const auto own = prices.begin() + first;
    matrix.prices_by_position =
        afresh ? lines.guess_prices(limits, control) : Array<double>(own, own + lines.length);
    for (Vertex i = 0; i < lines.count; ++i) {
      const Vertex position = std::exchange(groups[i][arm], none) - first;
      if (const double weight = lines.weight(i, position); weight > forbidden)
        matrix.begin_with(i, {position, weight});
    }
    matrix.run(enough);
    for (const Edge e : matrix.solution.edges)
      groups[matrix.core.edge(e)[0]][arm] = first + matrix.core.edge(e)[1] - lines.count;
    groups.erase(
        std::remove_if(groups.begin(), groups.end(),
                       [&](const std::vector<Vertex>& group) { return group[arm] == none; }),
        groups.end());
    // Where a group finds no point, some duals hold the price of the fill.
    const double most = lines.survey(control).largest;
    for (Vertex p = 0; p < matrix.prices_by_position.size(); ++p) {
      if (matrix.prices_by_position[p] < infinity)
        own[p] = std::min(matrix.prices_by_position[p], most);
    }
  }

  const Arms* arms_;
};

}  // namespace hypermatch::detail
