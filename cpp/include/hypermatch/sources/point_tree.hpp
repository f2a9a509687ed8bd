// A k-d tree whose nodes know the least price of their points.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "hypermatch/core/control.hpp"
#include "hypermatch/core/hypergraph.hpp"
#include "hypermatch/core/random.hpp"

namespace hypermatch::detail {

/// What two points cost together: `scale` times their distance, or infinity beyond the caliper.
struct Metric {
  bool is_squared = false;
  double caliper = infinity;
  double scale = 1;

  /// `add_costs` works on so many points at once, and its arrays must have that much to spare.
  static constexpr std::size_t lanes = 8;

  HYPERMATCH_KERNEL double cost_of(double squares) const {
    const double distance = is_squared ? squares : std::sqrt(squares);
    return distance <= caliper ? scale * distance : infinity;
  }
  double between(const double* a, const double* b, std::size_t dimensions) const {
    double squares = 0;
    for (std::size_t d = 0; d < dimensions; ++d) squares += (a[d] - b[d]) * (a[d] - b[d]);
    return cost_of(squares);
  }

  /// Adds the costs between `from` and `count` points, whose coordinates lie `stride` apart.
  HYPERMATCH_KERNEL void add_costs(const double* from, std::size_t dimensions, const double* points,
                                   std::size_t stride, std::size_t count, double* costs) const {
    const Metric own = *this;
    for (std::size_t first = 0; first < count; first += lanes) {
      std::array<double, lanes> squares{};
      for (std::size_t d = 0; d < dimensions; ++d) {
        const double* column = points + d * stride + first;
        HYPERMATCH_INDEPENDENT
        for (std::size_t i = 0; i < lanes; ++i)
          squares[i] += (from[d] - column[i]) * (from[d] - column[i]);
      }
      HYPERMATCH_INDEPENDENT
      for (std::size_t i = 0; i < lanes; ++i) costs[first + i] += own.cost_of(squares[i]);
    }
  }
};

/// Its points are numbered in the order of its leaves.
class PointTree {
 public:
  static constexpr std::size_t leaf_size = 32;
  using Points = Span<const double* const>;

  /// Of the `chosen` rows of a row-major array.
  PointTree(const double* rows, std::size_t columns, Array<Vertex> chosen)
      : dimensions(columns), origin(std::move(chosen)), stride_(origin.size() + Metric::lanes) {
    split(rows, 0, size());
    by_column_.assign(dimensions * stride_, 0);
    for (Vertex p = 0; p < size(); ++p) {
      for (std::size_t d = 0; d < dimensions; ++d)
        by_row_.push_back(by_column_[d * stride_ + p] = rows[origin[p] * dimensions + d]);
    }
  }

  std::size_t dimensions;
  /// For each point, its row.
  Array<Vertex> origin;

  Vertex size() const { return Vertex(origin.size()); }
  const double* point(Vertex p) const { return by_row_.data() + p * dimensions; }
  /// The square of a distance from `from` that no point exceeds.
  double farthest(const double* from) const {
    double squares = 0;
    for (std::size_t d = 0; d < dimensions; ++d) {
      const double reach = std::max(from[d] - boxes_[d], boxes_[dimensions + d] - from[d]);
      squares += reach * reach;
    }
    return squares;
  }

  /// For each node, the least of its points' prices.
  Array<double> least_prices(const double* prices) const {
    Array<double> least(nodes_.size());
    for (std::size_t n = nodes_.size(); n-- > 0;) {
      const Node& node = nodes_[n];
      least[n] = node.right == 0 ? *std::min_element(prices + node.first, prices + node.last)
                                 : std::min(least[n + 1], least[node.right]);
    }
    return least;
  }

  /// Calls `visit(first, costs)` with what the points of a leaf cost beside all of `members`. It
  /// leaves out a node unless `is_wanted` holds for a lower bound on its costs plus prices. The
  /// more promising of two nodes comes first, and `salt` breaks ties.
  template <class Wanted, class Visit>
  void search(Points members, const Metric& metric, const Array<double>& least, std::uint64_t salt,
              const Wanted& is_wanted, const Visit& visit) const {
    std::array<std::pair<double, std::uint32_t>, 64> waiting;
    std::size_t count = 0;
    const auto bounded = [&](std::uint32_t n) {
      return std::pair(least_cost(n, members, metric) + least[n], n);
    };
    for (waiting[count++] = bounded(0); count > 0;) {
      const auto [bound, n] = waiting[--count];
      if (bound == infinity || !is_wanted(bound)) continue;
      const Node& node = nodes_[n];
      if (node.right != 0) {
        auto later = bounded(node.right);
        auto sooner = bounded(n + 1);
        if (later.first < sooner.first || (later.first == sooner.first && mix(salt + n) % 2 == 0))
          std::swap(later, sooner);
        waiting[count++] = later;
        waiting[count++] = sooner;
        continue;
      }
      std::array<double, leaf_size> costs{};
      vectorised(simd_, [&]() HYPERMATCH_KERNEL {
        for (const double* member : members)
          metric.add_costs(member, dimensions, by_column_.data() + node.first, stride_,
                           node.last - node.first, costs.data());
      });
      visit(node.first, Span<const double>{costs.data(), costs.data() + (node.last - node.first)});
    }
  }

  /// The least cost plus price of any point.
  double least_beside(const double* from, const Metric& metric, const double* prices,
                      const Array<double>& least) const {
    double best = infinity;
    search(
        {&from, &from + 1}, metric, least, 0, [&](double bound) { return bound < best; },
        [&](Vertex first, Span<const double> costs) {
          for (std::size_t i = 0; i < costs.size(); ++i)
            best = std::min(best, costs[i] + prices[first + i]);
        });
    return best;
  }

 private:
  struct Node {
    Vertex first;
    Vertex last;
    std::uint32_t right;  // 0 in a leaf; the left child is the next node
  };

  double least_cost(std::size_t n, Points members, const Metric& metric) const {
    const double* low = boxes_.data() + 2 * n * dimensions;
    const double* high = low + dimensions;
    double total = 0;
    for (const double* member : members) {
      double squares = 0;
      for (std::size_t d = 0; d < dimensions; ++d) {
        const double gap = member[d] - std::min(std::max(member[d], low[d]), high[d]);
        squares += gap * gap;
      }
      total += metric.cost_of(squares);
    }
    return total;
  }

  /// Halves the points across their widest extent.
  void split(const double* rows, Vertex first, Vertex last) {
    const std::size_t n = nodes_.size();
    nodes_.push_back({first, last, 0});
    boxes_.insert(boxes_.end(), dimensions, infinity);
    boxes_.insert(boxes_.end(), dimensions, -infinity);
    double* low = boxes_.data() + 2 * n * dimensions;
    double* high = low + dimensions;
    std::size_t widest = 0;
    for (std::size_t d = 0; d < dimensions; ++d) {
      for (Vertex p = first; p < last; ++p) {
        low[d] = std::min(low[d], rows[origin[p] * dimensions + d]);
        high[d] = std::max(high[d], rows[origin[p] * dimensions + d]);
      }
      if (high[d] - low[d] > high[widest] - low[widest]) widest = d;
    }
    const auto before = [&](Vertex a, Vertex b) {
      return std::pair(rows[a * dimensions + widest], a) <
             std::pair(rows[b * dimensions + widest], b);
    };
    if (last - first <= leaf_size) {
      std::sort(origin.begin() + first, origin.begin() + last, before);
      return;
    }
    const auto middle = Vertex(first + (last - first + leaf_size) / (2 * leaf_size) * leaf_size);
    std::nth_element(origin.begin() + first, origin.begin() + middle, origin.begin() + last,
                     before);
    split(rows, first, middle);
    nodes_[n].right = std::uint32_t(nodes_.size());
    split(rows, middle, last);
  }

  std::size_t stride_;
  Simd simd_ = detect_simd();
  std::vector<Node> nodes_;
  Array<double> boxes_;  // for each node, its least coordinates and then its greatest
  Array<double> by_row_;
  Array<double> by_column_;
};

}  // namespace hypermatch::detail
