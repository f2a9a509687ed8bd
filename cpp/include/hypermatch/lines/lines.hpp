// The diagrams of all lines, or of a window in some of them, and the counters that have prices.
#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/core/parallel.hpp"
#include "hypermatch/lines/line_diagram.hpp"

namespace hypermatch::detail {

struct Lines {
  /// Some lines, and the steps from `first` to before `end`.
  struct Window {
    std::vector<bool> is_open;
    std::size_t first;
    std::size_t end;
    /// Whether the steps after it are yet to be planned.
    bool is_rolling = false;
  };

  /// Nothing if a line has no diagram.
  static std::optional<Lines> of(const LineLayout& layout, double most_work, Control& control) {
    Lines lines{&layout};
    std::vector<std::optional<LineDiagram>> built(layout.lines);
    std::atomic<bool> has_failed{false};
    parallel_tasks(control, layout.lines, [&](std::size_t line) {
      Meter meter(control);
      if (has_failed) return;
      DiagramBuilder builder(layout, std::uint32_t(line), meter);
      built[line] = builder.build(most_work / layout.lines);
      if (!built[line]) has_failed = true;
    });
    for (std::uint32_t item = 0; item < layout.num_counters(); ++item) {
      const LineLayout::Item& counter = layout.items[item];
      if (counter.is_followed && counter.line == LineLayout::Item::several)
        lines.items.push_back(item);
      lines.limits.push_back(limits_of(layout, item));
    }
    for (std::optional<LineDiagram>& diagram : built) {
      if (!diagram) return std::nullopt;
      lines.items.insert(lines.items.end(), diagram->priced.begin(), diagram->priced.end());
      lines.diagrams.push_back(std::move(*diagram));
    }
    return lines;
  }

  const LineLayout* layout;
  std::vector<LineDiagram> diagrams{};
  /// Those that have prices.
  std::vector<std::uint32_t> items{};
  /// By item, less what the `settled` rows use.
  std::vector<SoftCounter> limits{};
  Edges settled{};

  /// The inverse square of a typical amount.
  double scale(std::uint32_t item) const {
    const double typical =
        layout->items[item].largest * (layout->items[item].is_in_a_line() ? 2 : 1);
    return 1 / (typical * typical);
  }

  /// What is left to plan if these rows stay as they are outside the window. There is nothing if
  /// they break a line's own rules.
  std::optional<Lines> around(const Edges& rows, const Window& window) const {
    std::vector<Edges> by_line(diagrams.size(), Edges(layout->steps, none));
    for (const Edge row : rows) by_line[layout->line_of(row)][layout->step_of(row)] = row;
    Lines rest{layout, {}, {}, limits};
    if (window.is_rolling) rest.share_limits(window.end, diagrams);
    for (std::size_t line = 0; line < diagrams.size(); ++line) {
      const LineDiagram& whole = diagrams[line];
      std::size_t open_until = 0;
      std::uint32_t node = 0;
      for (std::size_t step = 0; step < layout->steps; ++step) {
        const LineDiagram::Layer& layer = whole.layers[step];
        const auto arcs = layer.arcs_of(node);
        const auto* arc = std::find_if(arcs.begin(), arcs.end(), [&](LineDiagram::Arc own) {
          return layer.symbols[own.symbol].row == by_line[line][step];
        });
        if (step == window.first && window.is_open[line]) {
          rest.diagrams.push_back(cut(whole, node, window, by_line[line]));
          open_until = step + rest.diagrams.back().layers.size() - 1;
        }
        if (step == window.first && window.is_rolling) break;
        if (arc == arcs.end()) return std::nullopt;
        if (step >= open_until) rest.settle(layer.symbols[arc->symbol], whole.resource);
        node = arc->to;
      }
    }
    rest.finish_cuts();
    return rest;
  }

 private:
  /// The paths from a node through the window, and on along `rows` until they have all met again.
  static LineDiagram cut(const LineDiagram& whole, std::uint32_t node, const Window& window,
                         const Edges& rows) {
    LineDiagram part{{}, whole.resource, whole.priced};
    std::vector<std::uint32_t> nodes{node};
    for (std::size_t step = window.first;
         step < window.end || (nodes.size() > 1 && !window.is_rolling); ++step) {
      const LineDiagram::Layer& layer = whole.layers[step];
      LineDiagram::Layer& own = part.layers.emplace_back();
      std::vector<std::uint32_t> next;
      std::vector<std::uint32_t> node_numbers(whole.layers[step + 1].nodes(), none);
      std::vector<std::uint32_t> symbol_numbers(layer.symbols.size(), none);
      for (const std::uint32_t from : nodes) {
        for (const auto [to, symbol] : layer.arcs_of(from)) {
          if (step >= window.end && layer.symbols[symbol].row != rows[step]) continue;
          if (node_numbers[to] == none) {
            node_numbers[to] = std::uint32_t(next.size());
            next.push_back(to);
          }
          if (symbol_numbers[symbol] == none) {
            symbol_numbers[symbol] = std::uint32_t(own.symbols.size());
            own.symbols.push_back(layer.symbols[symbol]);
          }
          own.arcs.push_back({node_numbers[to], symbol_numbers[symbol]});
        }
        own.starts.push_back(std::uint32_t(own.arcs.size()));
      }
      nodes = std::move(next);
    }
    part.layers.emplace_back().starts.resize(1 + nodes.size(), 0);
    return part;
  }

  /// A counter that goes on after `end` gets about its share of its limits for the steps before.
  /// A line might not be able to meet that share of its resource, so that is only very dear.
  void share_limits(std::size_t end, const std::vector<LineDiagram>& wholes) {
    for (std::size_t item = 0; item < limits.size(); ++item) {
      const LineLayout::Item& own = layout->items[item];
      if (own.first >= end || own.last < end) continue;
      const double share = double(end - own.first) / (own.last - own.first + 1);
      SoftCounter& shared = limits[item];
      const double slack = shared.least > -infinity ? own.largest : 0;
      shared.least = std::floor(share * shared.least - slack);
      // Lines that were all rounded alike would all run short in the same window.
      const double rounding = double(mix(item) % 64) / 64;
      shared.most = std::min(std::floor(share * shared.most + slack + rounding), shared.most);
    }
    for (const LineDiagram& whole : wholes) {
      const std::uint32_t item = whole.resource;
      if (item == none || layout->items[item].last < end || limits[item].over < infinity) continue;
      const double dear = 10 * layout->search->greatest_cost / layout->items[item].largest;
      limits[item].under = limits[item].over = dear;
    }
  }

  void settle(const LineDiagram::Symbol& symbol, std::uint32_t resource) {
    const auto use = [&](std::uint32_t item, double amount) {
      limits[item].least -= amount;
      limits[item].most -= amount;
    };
    if (symbol.row != none) settled.push_back(symbol.row);
    if (resource != none) use(resource, symbol.amount);
    for (const auto& [item, amount] : symbol.usage) use(item, amount);
  }

  void finish_cuts() {
    std::vector<bool> is_listed(limits.size(), false);
    for (LineDiagram& diagram : diagrams) {
      if (diagram.resource != none) diagram.limit_resource(limits[diagram.resource]);
      for (const LineDiagram::Layer& layer : diagram.layers) {
        for (const LineDiagram::Symbol& symbol : layer.symbols) {
          for (const auto& use : symbol.usage) {
            if (!is_listed[use.first]) items.push_back(use.first);
            is_listed[use.first] = true;
          }
        }
      }
    }
  }
};

}  // namespace hypermatch::detail
