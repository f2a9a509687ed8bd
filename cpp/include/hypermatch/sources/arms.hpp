// Points in several arms, of which a group has one each and costs the sum of their distances.
#pragma once

#include <cstddef>
#include <vector>

#include "hypermatch/sources/point_tree.hpp"

namespace hypermatch::detail {

/// The vertices are the points of the trees, arm after arm. No arm is smaller than the first.
struct Arms {
  std::vector<PointTree> trees;
  Metric metric;
  /// Each arm's first vertex, and then the number of all.
  std::vector<Vertex> first{0};

  void add(PointTree tree) {
    first.push_back(first.back() + tree.size());
    trees.push_back(std::move(tree));
  }
  std::size_t size() const { return trees.size(); }
  std::size_t dimensions() const { return trees[0].dimensions; }
  const double* point(std::size_t arm, Vertex v) const { return trees[arm].point(v - first[arm]); }

  double weight_of(Span<const Vertex> group) const {
    double cost = 0;
    for (std::size_t j = 1; j < group.size(); ++j) {
      for (std::size_t k = 0; k < j; ++k)
        cost += metric.between(point(j, group[j]), point(k, group[k]), dimensions());
    }
    return 0 - cost;
  }
};

}  // namespace hypermatch::detail
