// A k-d tree that finds the points of least cost plus price.
//
// A box has two lower bounds. One is the cost of its nearest corner plus its least price. But where
// one arm is shifted against another, prices fall about as fast as costs rise, and that rules out
// few boxes. So the other adds a plane below the prices to the tangent plane of the cost, which is
// convex.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <tuple>
#include <utility>
#include <vector>

#include "hypermatch/core/random.hpp"
#include "hypermatch/sources/metric.hpp"

namespace hypermatch::detail {

/// Its points are numbered in the order of its leaves. A node has a box in each of its lanes.
class PointTree {
  static constexpr std::size_t lanes = Metric::lanes;
  using Lanes = std::array<double, lanes>;

 public:
  static constexpr std::size_t leaf_size = 32;
  using Points = Span<const double* const>;

  struct Prices {
    Array<double> by_point;
    /// By node: the least price in each box, and the plane's height at its centre.
    std::vector<Lanes> least;
    std::vector<Lanes> heights;
    /// By node, and then by dimension.
    std::vector<Lanes> slopes;
  };

  /// Of the `chosen` rows of a row-major array.
  PointTree(const double* rows, std::size_t columns, Array<Vertex> chosen)
      : dimensions(columns), origin(std::move(chosen)), stride_(origin.size() + lanes) {
    add_node(rows, 0, size());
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
    double most = 0;
    for (std::size_t i = 0; i < lanes && boxes_[i].first < boxes_[i].last; ++i) {
      double squares = 0;
      for (std::size_t d = 0; d < dimensions; ++d) {
        const double reach = std::max(from[d] - low_[d][i], high_[d][i] - from[d]);
        squares += reach * reach;
      }
      most = std::max(most, squares);
    }
    return most;
  }

  Prices priced(const double* by_point) const {
    const std::vector<Lanes> by_node(boxes_.size() / lanes);
    Prices prices{{by_point, by_point + size()}, by_node, by_node, std::vector<Lanes>(low_.size())};
    prices.by_point.resize(size() + leaf_size, infinity);
    std::vector<std::pair<Vertex, double>> residuals;
    for (std::size_t b = 0; b < boxes_.size(); ++b) fit_plane(b, prices, residuals);
    return prices;
  }

  /// Calls `visit(first, costs)` with what the points of a leaf cost beside all of `members`. It
  /// leaves out a box unless `is_wanted` holds for a lower bound on its costs plus prices. The more
  /// promising boxes of a node come first, and `salt` breaks ties.
  template <class Wanted, class Visit>
  void search(Points members, const Metric& metric, const Prices& prices, std::uint64_t salt,
              const Wanted& is_wanted, const Visit& visit) const {
    std::array<std::pair<double, std::size_t>, 12 * lanes> waiting;
    std::size_t count = 0;
    std::vector<Lanes> rates(members.size());
    const auto open = [&](std::size_t node) {
      Lanes bounds;
      vectorised(simd_, [&]() HYPERMATCH_KERNEL {
        bounds = bounds_in(node, members, metric, prices, rates.data());
      });
      const std::size_t below = count;
      const std::size_t start = mix(salt + node) % lanes;
      for (std::size_t k = start; k < start + lanes; ++k) {
        const double bound = bounds[k % lanes];
        if (bound == infinity || !is_wanted(bound)) continue;
        std::size_t place = count++;
        for (; place > below && waiting[place - 1].first < bound; --place)
          waiting[place] = waiting[place - 1];
        waiting[place] = {bound, node * lanes + k % lanes};
      }
    };
    for (open(0); count > 0;) {
      const auto [bound, b] = waiting[--count];
      if (!is_wanted(bound)) continue;
      const Box& box = boxes_[b];
      if (box.node != 0) {
        open(box.node);
        continue;
      }
      std::array<double, leaf_size> costs{};
      Lanes least;
      vectorised(simd_, [&]() HYPERMATCH_KERNEL {
        for (const double* member : members)
          metric.add_costs(member, dimensions, by_column_.data() + box.first, stride_,
                           box.last - box.first, costs.data());
        least.fill(infinity);
        for (std::size_t first = 0; first < leaf_size; first += lanes) {
          const double* own = prices.by_point.data() + box.first + first;
          HYPERMATCH_INDEPENDENT
          for (std::size_t i = 0; i < lanes; ++i)
            least[i] = lesser(least[i], costs[first + i] + own[i]);
        }
      });
      double low = infinity;
      for (const double x : least) low = lesser(low, x);
      if (low < infinity && is_wanted(low))
        visit(box.first, Span<const double>{costs.data(), costs.data() + (box.last - box.first)});
    }
  }

  /// The least cost plus price of any point.
  double least_beside(const double* from, const Metric& metric, const Prices& prices) const {
    double best = infinity;
    search(
        {&from, &from + 1}, metric, prices, 0, [&](double bound) { return bound < best; },
        [&](Vertex first, Span<const double> costs) {
          for (std::size_t i = 0; i < costs.size(); ++i)
            best = std::min(best, costs[i] + prices.by_point[first + i]);
        });
    return best;
  }

 private:
  struct Box {
    Vertex first = 0;
    Vertex last = 0;
    std::uint32_t node = 0;  // the one that divides it, or 0 in a leaf
  };

  /// The bound from the planes gives up this share of each term, for rounding.
  static constexpr double margin = 0x1p-40;

  HYPERMATCH_KERNEL static double lesser(double a, double b) { return b < a ? b : a; }
  HYPERMATCH_KERNEL static double greater(double a, double b) { return b > a ? b : a; }

  /// `rates` is room for each member's gradient, as a multiple of its way to the centre.
  HYPERMATCH_KERNEL Lanes bounds_in(std::size_t node, Points members, Metric metric,
                                    const Prices& prices, Lanes* rates) const {
    const Lanes* low = low_.data() + node * dimensions;
    const Lanes* high = high_.data() + node * dimensions;
    Lanes by_corner{};
    Lanes by_planes = prices.heights[node];
    for (std::size_t m = 0; m < members.size(); ++m) {
      Lanes to_corner{};
      Lanes to_centre{};
      for (std::size_t d = 0; d < dimensions; ++d) {
        const double x = members[m][d];
        HYPERMATCH_INDEPENDENT
        for (std::size_t i = 0; i < lanes; ++i) {
          const double gap = x - lesser(greater(x, low[d][i]), high[d][i]);
          const double way = 0.5 * (low[d][i] + high[d][i]) - x;
          to_corner[i] += gap * gap;
          to_centre[i] += way * way;
        }
      }
      Lanes rate;
      HYPERMATCH_INDEPENDENT
      for (std::size_t i = 0; i < lanes; ++i) {
        const double root = std::sqrt(to_centre[i]);
        by_corner[i] += metric.cost_of(to_corner[i]);
        by_planes[i] += (1 - margin) * metric.scale * (metric.is_squared ? to_centre[i] : root);
        rate[i] = metric.scale * (metric.is_squared ? 2 : 1 / greater(root, 1e-150));
      }
      rates[m] = rate;
    }
    for (std::size_t d = 0; d < dimensions; ++d) {
      Lanes slope = prices.slopes[node * dimensions + d];
      Lanes centre;
      HYPERMATCH_INDEPENDENT
      for (std::size_t i = 0; i < lanes; ++i) centre[i] = 0.5 * (low[d][i] + high[d][i]);
      for (std::size_t m = 0; m < members.size(); ++m) {
        HYPERMATCH_INDEPENDENT
        for (std::size_t i = 0; i < lanes; ++i)
          slope[i] += rates[m][i] * (centre[i] - members[m][d]);
      }
      HYPERMATCH_INDEPENDENT
      for (std::size_t i = 0; i < lanes; ++i)
        by_planes[i] -= (1 + margin) * std::abs(slope[i]) *
                        greater(centre[i] - low[d][i], high[d][i] - centre[i]);
    }
    HYPERMATCH_INDEPENDENT
    for (std::size_t i = 0; i < lanes; ++i)
      by_corner[i] = greater(by_corner[i] + prices.least[node][i], by_planes[i]);
    return by_corner;
  }

  /// A regression on one dimension after the other, which is then lowered below every price.
  void fit_plane(std::size_t b, Prices& prices,
                 std::vector<std::pair<Vertex, double>>& residuals) const {
    const std::size_t node = b / lanes;
    const std::size_t i = b % lanes;
    double least = infinity;
    double magnitude = 0;
    residuals.clear();
    for (Vertex p = boxes_[b].first; p < boxes_[b].last; ++p) {
      const double price = prices.by_point[p];
      if (price == infinity) continue;
      residuals.emplace_back(p, price);
      least = std::min(least, price);
      magnitude = std::max(magnitude, std::abs(price));
    }
    for (std::size_t k = 0; k < 2 * dimensions && residuals.size() > 1; ++k) {
      const std::size_t d = k % dimensions;
      const std::size_t side = node * dimensions + d;
      const double centre = 0.5 * (low_[side][i] + high_[side][i]);
      const auto offset = [&](Vertex p) { return by_column_[d * stride_ + p] - centre; };
      double mean = 0;
      for (const auto& [p, residual] : residuals) mean += offset(p);
      mean /= double(residuals.size());
      double products = 0;
      double squares = 0;
      for (const auto& [p, residual] : residuals) {
        products += (offset(p) - mean) * (residual - residuals[0].second);
        squares += (offset(p) - mean) * (offset(p) - mean);
      }
      const double slope = products / squares;
      if (!std::isfinite(slope)) continue;
      for (auto& [p, residual] : residuals) residual -= slope * offset(p);
      prices.slopes[side][i] += slope;
      magnitude += std::abs(slope) * (high_[side][i] - low_[side][i]);
    }
    double height = infinity;
    for (const auto& [p, residual] : residuals) height = std::min(height, residual);
    prices.least[node][i] = least;
    prices.heights[node][i] = height - margin * magnitude;
  }

  std::pair<double, double> extent(const double* rows, Box box, std::size_t d) const {
    std::pair<double, double> ends{infinity, -infinity};
    for (Vertex p = box.first; p < box.last; ++p) {
      const double x = rows[origin[p] * dimensions + d];
      ends = {std::min(ends.first, x), std::max(ends.second, x)};
    }
    return ends;
  }

  /// Halves the points across their widest extent, until no part has more than `most`.
  void split(const double* rows, Box box, std::size_t most, std::vector<Box>& parts) {
    std::pair<double, std::size_t> widest{0, 0};
    for (std::size_t d = 0; d < dimensions; ++d) {
      const auto [low, high] = extent(rows, box, d);
      if (high - low > widest.first) widest = {high - low, d};
    }
    const auto before = [&, d = widest.second](Vertex a, Vertex b) {
      return std::pair(rows[a * dimensions + d], a) < std::pair(rows[b * dimensions + d], b);
    };
    const auto begin = origin.begin();
    const std::size_t count = box.last - box.first;
    if (count <= most) {
      if (count <= leaf_size) std::sort(begin + box.first, begin + box.last, before);
      parts.push_back(box);
      return;
    }
    const auto middle = Vertex(box.first + (count + most) / (2 * most) * most);
    std::nth_element(begin + box.first, begin + middle, begin + box.last, before);
    split(rows, {box.first, middle}, most, parts);
    split(rows, {middle, box.last}, most, parts);
  }

  std::uint32_t add_node(const double* rows, Vertex first, Vertex last) {
    const std::size_t node = boxes_.size() / lanes;
    boxes_.resize(boxes_.size() + lanes);
    low_.resize(low_.size() + dimensions);
    high_.resize(low_.size());
    std::size_t most = leaf_size;
    while (most * lanes < last - first) most *= lanes;
    std::vector<Box> parts;
    if (first < last) split(rows, {first, last}, most, parts);
    for (std::size_t i = 0; i < parts.size(); ++i) {
      Box& box = parts[i];
      for (std::size_t d = 0, side = node * dimensions; d < dimensions; ++d, ++side)
        std::tie(low_[side][i], high_[side][i]) = extent(rows, box, d);
      if (box.last - box.first > leaf_size) box.node = add_node(rows, box.first, box.last);
      boxes_[node * lanes + i] = box;
    }
    return std::uint32_t(node);
  }

  std::size_t stride_;
  Simd simd_ = detect_simd();
  std::vector<Box> boxes_;  // by node, and then by lane
  std::vector<Lanes> low_;  // by node, and then by dimension
  std::vector<Lanes> high_;
  Array<double> by_row_;
  Array<double> by_column_;
};

}  // namespace hypermatch::detail
