// The best plan for one line at some prices, by a shortest path through its diagram.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "hypermatch/lines/lines.hpp"

namespace hypermatch::detail {

struct LinePlan {
  /// For each step a row, or `none`.
  Edges rows;
  double cost = 0;
  /// With one entry for each counter.
  CounterUsage usage;
  /// Whether it keeps those of the line's own hard limits that have prices.
  bool is_valid = true;
};

class LinePlanner {
 public:
  explicit LinePlanner(Simd simd) : simd_(simd) {}

  double work = 0;

  /// Returns a lower bound on the cost and the prices of any plan of the line.
  double solve(const Lines& lines, std::size_t line, const std::vector<double>& prices) {
    const LineDiagram& diagram = lines.diagrams[line];
    lines_ = &lines;
    diagram_ = &diagram;
    const std::vector<LineDiagram::Layer>& layers = diagram.layers;
    if (layers[0].nodes() == 0) return infinity;
    lay_out();
    double magnitude = 0;
    const Frame& end = frames_.back();
    std::fill_n(&values_[end.first], end.stride, unreachable);
    for (std::int64_t r = layers.back().low; r <= layers.back().high; ++r) {
      const double cost = final_cost(r);
      values_[end.first + std::size_t(r - end.base)] = float(cost);
      if (cost < infinity) magnitude = std::max(magnitude, cost);
    }
    for (std::size_t node = 1; node < layers.back().nodes(); ++node)
      std::copy_n(&values_[end.first], end.stride, &values_[end.first + node * end.stride]);
    for (std::size_t step = layers.size() - 1; step-- > 0;) {
      magnitude += price_symbols(step, prices);
      vectorised(simd_, [&]() HYPERMATCH_KERNEL { relax_layer(step); });
    }
    work += 3 * diagram.work();
    // Each step rounds once in its symbol, and once in the sum.
    return values_[0] - 0x1p-23 * double(layers.size() + 1) * magnitude;
  }

  /// The best path, which `solve` must have found.
  LinePlan best() { return *search({}, 1); }

  /// A good path that keeps the upper limits of the line's own priced counters, by beam search.
  std::optional<LinePlan> best_valid(std::size_t width) {
    std::vector<std::uint32_t> hard;
    for (const std::uint32_t item : diagram_->priced) {
      if (lines_->limits[item].over == infinity && lines_->layout->items[item].only_rises)
        hard.push_back(item);
    }
    return search(hard, width);
  }

 private:
  static constexpr std::size_t lanes = 8;
  static constexpr float unreachable = std::numeric_limits<float>::infinity();

  /// Where a layer's values are: for each node `stride` of them, from the resource's value `base`.
  /// Those beyond the `width` that is worked out are unreachable, so that no shift needs a test.
  struct Frame {
    std::size_t first;
    std::size_t stride;
    std::size_t width;
    std::int64_t base;
    std::size_t first_symbol;
  };
  struct Priced {
    float cost;
    std::uint32_t shift;
  };

  double final_cost(std::int64_t resource) const {
    if (diagram_->resource == none) return 0;
    return cost_at(lines_->limits[diagram_->resource], double(resource));
  }

  void lay_out() {
    frames_.clear();
    std::size_t size = 0;
    std::size_t symbols = 0;
    std::int64_t low = 0;
    std::int64_t end = 0;
    for (const LineDiagram::Layer& layer : diagram_->layers) {
      const auto width = (std::size_t(layer.high - layer.low) / lanes + 1) * lanes;
      const std::int64_t base = std::min(low, layer.low);
      const auto stride = std::size_t(std::max(end, layer.low + std::int64_t(width)) - base);
      frames_.push_back({size, stride, width, base, symbols});
      size += stride * layer.nodes();
      symbols += layer.symbols.size();
      low = layer.low;
      end = 0;
      for (const auto& symbol : layer.symbols) end = std::max<std::int64_t>(end, symbol.amount);
      end += low + std::int64_t(width);
    }
    if (values_.size() < size) values_.resize(size);
    symbols_.resize(symbols);
    work += double(size) / 8 + 10 * double(symbols);
  }

  /// Returns the greatest size of a symbol's cost.
  double price_symbols(std::size_t step, const std::vector<double>& prices) {
    const LineDiagram::Layer& layer = diagram_->layers[step];
    Priced* priced = &symbols_[frames_[step].first_symbol];
    double magnitude = 0;
    for (const LineDiagram::Symbol& symbol : layer.symbols) {
      double cost = symbol.cost;
      for (const auto& [item, amount] : symbol.usage) cost += prices[item] * amount;
      magnitude = std::max(magnitude, std::abs(cost));
      *priced++ = {float(cost), std::uint32_t(layer.low + symbol.amount - frames_[step + 1].base)};
    }
    return magnitude;
  }

  HYPERMATCH_KERNEL void relax_layer(std::size_t step) {
    const LineDiagram::Layer& layer = diagram_->layers[step];
    const Frame frame = frames_[step];
    const std::size_t next_stride = frames_[step + 1].stride;
    const float* next = &values_[frames_[step + 1].first];
    const Priced* symbols = &symbols_[frame.first_symbol];
    float* own = &values_[frame.first];
    std::fill_n(own, frame.stride * layer.nodes(), unreachable);
    own += layer.low - frame.base;
    for (std::size_t node = 0; node < layer.nodes(); ++node, own += frame.stride) {
      for (const LineDiagram::Arc arc : layer.arcs_of(node)) {
        const Priced symbol = symbols[arc.symbol];
        const float* from = next + arc.to * next_stride + symbol.shift;
        for (std::size_t first = 0; first < frame.width; first += lanes) {
          HYPERMATCH_INDEPENDENT
          for (std::size_t i = first; i < first + lanes; ++i) {
            const float through = from[i] + symbol.cost;
            own[i] = through < own[i] ? through : own[i];
          }
        }
      }
    }
  }

  struct Path {
    float estimate;
    float cost;
    std::uint32_t node;
    std::uint32_t symbol;
    std::uint32_t parent;
    std::int64_t resource;
  };

  std::optional<LinePlan> search(const std::vector<std::uint32_t>& limited, std::size_t width) {
    const std::size_t steps = diagram_->layers.size() - 1;
    const std::size_t count = limited.size();
    std::vector<Path> paths{{0, 0, 0, none, none, 0}};
    std::vector<float> room(count);  // by path and counter
    for (std::size_t k = 0; k < count; ++k) room[k] = float(lines_->limits[limited[k]].most);
    const auto use = [&](const CounterUsage& usage, std::size_t k) {
      float sum = 0;
      for (const auto& [item, amount] : usage) sum += item == limited[k] ? amount : 0;
      return sum;
    };
    std::vector<Path> next;
    for (std::size_t step = 0, first = 0; step < steps; ++step) {
      const LineDiagram::Layer& layer = diagram_->layers[step];
      extend(step, paths, first, next);
      first = paths.size();
      for (std::size_t i = 0; i < next.size() && paths.size() < first + width; ++i) {
        bool fits = true;
        for (std::size_t k = 0; k < count; ++k) {
          room.push_back(room[next[i].parent * count + k] -
                         use(layer.symbols[next[i].symbol].usage, k));
          fits = fits && room.back() >= 0;
        }
        const auto is_same = [&](const Path& other) {
          const auto own = room.begin() + (&other - paths.data()) * std::ptrdiff_t(count);
          return other.node == next[i].node && other.resource == next[i].resource &&
                 std::equal(room.end() - std::ptrdiff_t(count), room.end(), own);
        };
        if (fits && std::none_of(paths.begin() + std::ptrdiff_t(first), paths.end(), is_same))
          paths.push_back(next[i]);
        room.resize(paths.size() * count);
      }
      work += 30 * double(next.size()) + double(width * width);
      if (paths.size() == first) return std::nullopt;
      if (step + 1 == steps) return plan_of(paths, first);
    }
    return std::nullopt;
  }

  /// All arcs from the paths of this step, the most promising first.
  void extend(std::size_t step, const std::vector<Path>& paths, std::size_t first,
              std::vector<Path>& next) const {
    const LineDiagram::Layer& layer = diagram_->layers[step];
    const Frame& frame = frames_[step + 1];
    next.clear();
    for (std::size_t p = first; p < paths.size(); ++p) {
      for (const LineDiagram::Arc arc : layer.arcs_of(paths[p].node)) {
        const float cost = paths[p].cost + symbols_[frames_[step].first_symbol + arc.symbol].cost;
        const std::int64_t resource = paths[p].resource + layer.symbols[arc.symbol].amount;
        const float rest =
            values_[frame.first + arc.to * frame.stride + std::size_t(resource - frame.base)];
        if (cost + rest < unreachable)
          next.push_back({cost + rest, cost, arc.to, arc.symbol, std::uint32_t(p), resource});
      }
    }
    std::sort(next.begin(), next.end(), [](const Path& a, const Path& b) {
      return std::tie(a.estimate, a.parent, a.symbol) < std::tie(b.estimate, b.parent, b.symbol);
    });
  }

  LinePlan plan_of(const std::vector<Path>& paths, std::size_t last) const {
    LinePlan plan{Edges(diagram_->layers.size() - 1), final_cost(paths[last].resource), {}};
    CounterUsage all;
    for (std::size_t step = plan.rows.size(); step-- > 0; last = paths[last].parent) {
      const LineDiagram::Symbol& symbol = diagram_->layers[step].symbols[paths[last].symbol];
      plan.rows[step] = symbol.row;
      plan.cost += symbol.cost;
      all.insert(all.end(), symbol.usage.begin(), symbol.usage.end());
    }
    std::sort(all.begin(), all.end());
    for (const auto& [item, amount] : all) {
      if (plan.usage.empty() || plan.usage.back().first != item) plan.usage.emplace_back(item, 0);
      plan.usage.back().second += amount;
    }
    for (const std::uint32_t item : diagram_->priced) {
      const auto at =
          std::lower_bound(plan.usage.begin(), plan.usage.end(), std::pair(item, -unreachable));
      const double value = at != plan.usage.end() && at->first == item ? at->second : 0;
      plan.is_valid = plan.is_valid && cost_at(lines_->limits[item], value) < infinity;
    }
    return plan;
  }

  const Lines* lines_ = nullptr;
  Simd simd_;
  const LineDiagram* diagram_ = nullptr;
  std::vector<Frame> frames_;
  std::vector<Priced> symbols_;
  std::vector<float> values_;  // the least cost from each node and value of the resource on
};

}  // namespace hypermatch::detail
