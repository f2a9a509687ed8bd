// The assignment of points to groups that each lack one, as a matrix that a k-d tree searches.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>
#include <vector>

#include "hypermatch/pairs/matrix.hpp"
#include "hypermatch/sources/point_tree.hpp"

namespace hypermatch::detail {

/// A line is a group of `width` points, and its cells are the points of the tree.
class PointLines : public MatrixLines {
 public:
  PointLines(std::vector<const double*> members, std::size_t width, const PointTree& tree,
             const Metric& metric)
      : MatrixLines(1, Vertex(members.size() / width), tree.size()),
        members_(std::move(members)),
        width_(width),
        tree_(&tree),
        metric_(metric) {
    is_computed = true;
    is_monge = tree.dimensions == 1;
  }

  Extremes survey(Control& /*control*/) const override {
    double squares = 0;
    for (const double* member : members_) squares = std::max(squares, tree_->farthest(member));
    const double farthest = std::min(Metric{metric_.is_squared}.cost_of(squares), metric_.caliper);
    return {Array<double>(count, 0), Array<double>(length, 0), 1.001 * double(width_) * farthest};
  }

  double weight(Vertex line, Vertex position) const override {
    double cost = 0;
    for (const double* member : group(line))
      cost += metric_.between(member, tree_->point(position), tree_->dimensions);
    return 0 - cost;
  }

  void set_prices(const Array<double>& prices) override { prices_ = tree_->priced(prices.data()); }

  void scan(Vertex line, const double& bar, Buffer& /*buffer*/, Visit visit) const override {
    tree_->search(
        group(line), metric_, prices_, mix(line), [&](double bound) { return -bound > bar; },
        [&](Vertex first, Span<const double> costs) {
          std::array<double, PointTree::leaf_size> weights;
          for (std::size_t i = 0; i < costs.size(); ++i) weights[i] = 0 - costs[i];
          const auto start = Vertex(line % costs.size());
          visit(first + start, {&weights[start], weights.data() + costs.size()});
          visit(first, {weights.data(), &weights[start]});
        });
  }

  /// Limits under which as many groups get a point as can.
  Hypergraph limits() const {
    Hypergraph graph(Trusted{}, {}, {count, length});
    graph.set_fill(std::vector<bool>(graph.num_vertices(), true));
    return graph;
  }

  /// Prices for the points, from the same assignment on a sample. Without them, a shift between the
  /// groups and the points takes many passes to cross. The groups should be in the order of a tree.
  Array<double> guess_prices(const Hypergraph& whole, Control& control) const {
    constexpr Vertex step = 4;
    constexpr MatrixAssignment::Enough enough{40, 0.01};
    if (count < 25 * step || length < 25 * step) return {};
    std::vector<const double*> members;
    Array<Vertex> points;
    Array<Capacity> capacities;
    for (Vertex i = 0; i < count; i += step) {
      members.insert(members.end(), group(i).begin(), group(i).end());
      capacities.push_back(whole.capacity(i));
    }
    for (Vertex p = 0; p < length; p += step) points.push_back(p);
    const PointTree tree(tree_->point(0), tree_->dimensions, std::move(points));
    for (const Vertex p : tree.origin) capacities.push_back(whole.capacity(count + p));
    PointLines sample(std::move(members), width_, tree, Metric{metric_.is_squared});
    Hypergraph sample_limits = sample.limits();
    sample_limits.set_capacities(std::move(capacities));
    MatrixAssignment matrix(sample, sample_limits, control);
    matrix.prices_by_position = sample.guess_prices(sample_limits, control);
    matrix.run(matrix.prices_by_position.empty() ? MatrixAssignment::exact : enough);
    if (control.stopped()) return {};
    return interpolated(tree, matrix.prices_by_position, control);
  }

 private:
  PointTree::Points group(Vertex line) const {
    return {members_.data() + line * width_, members_.data() + (line + 1) * width_};
  }

  /// Each point gets the mean price of the sample's nearest few.
  Array<double> interpolated(const PointTree& sample, const Array<double>& known,
                             Control& control) const {
    constexpr std::size_t nearest = 4;
    const PointTree::Prices free = sample.priced(Array<double>(sample.size(), 0).data());
    Array<double> prices(length, 0);
    parallel_tasks(control, shares(), [&](std::size_t share) {
      for (auto p = Vertex(length * share / shares()); p < length * (share + 1) / shares(); ++p) {
        std::array<std::pair<double, Vertex>, nearest> best;
        best.fill({infinity, 0});
        const double* from = tree_->point(p);
        sample.search(
            {&from, &from + 1}, Metric{true}, free, p,
            [&](double bound) { return bound < best.back().first; },
            [&](Vertex first, Span<const double> costs) {
              for (Vertex i = 0; i < costs.size(); ++i) {
                if (costs[i] >= best.back().first) continue;
                best.back() = {costs[i], first + i};
                std::sort(best.begin(), best.end());
              }
            });
        for (const auto& near : best) prices[p] += known[near.second] / nearest;
      }
    });
    return prices;
  }

  std::vector<const double*> members_;
  std::size_t width_;
  const PointTree* tree_;
  Metric metric_;
  PointTree::Prices prices_;
};

}  // namespace hypermatch::detail
