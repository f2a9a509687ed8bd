// All ways to plan one line, as a decision diagram with a layer for each step. It is built once,
// and each set of prices then needs only a shortest path through it.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

#include "hypermatch/lines/line_layout.hpp"

namespace hypermatch::detail {

/// A counter, by its number among the layout's items, and what is added to it.
using CounterUsage = std::vector<std::pair<std::uint32_t, float>>;

/// The limits of either kind of counter. A hard one has infinite penalties.
inline SoftCounter limits_of(const LineLayout& layout, std::size_t item) {
  const TrackedModel& model = layout.search->model;
  if (item >= model.hard.size()) return model.soft[item - model.hard.size()];
  return {0, model.hard[item].least, model.hard[item].most, infinity, infinity, false};
}

inline double cost_at(const SoftCounter& limits, double value) {
  if (limits.over < infinity) return limits.cost(value);
  return value < limits.least || value > limits.most ? infinity : 0;
}

struct LineDiagram {
  /// What some arcs of one layer do.
  struct Symbol {
    Edge row;  // or `none`
    double cost;
    /// What it adds to the resource.
    std::uint32_t amount;
    CounterUsage usage;

    bool operator==(const Symbol& other) const {
      return row == other.row && cost == other.cost && usage == other.usage;
    }
  };
  struct Arc {
    std::uint32_t to;
    std::uint32_t symbol;

    bool operator<(const Arc& other) const {
      return std::pair(to, symbol) < std::pair(other.to, other.symbol);
    }
  };
  struct Layer {
    std::vector<Symbol> symbols;
    std::vector<std::uint32_t> starts{0};  // of each node's arcs
    std::vector<Arc> arcs;
    /// The values that the resource can have before this step, on a path that ends well.
    std::int64_t low = 0;
    std::int64_t high = 0;

    std::size_t nodes() const { return starts.size() - 1; }
    Span<const Arc> arcs_of(std::size_t node) const {
      return {arcs.data() + starts[node], arcs.data() + starts[node + 1]};
    }
  };

  /// The last has no arcs.
  std::vector<Layer> layers;
  /// One counter of many values, such as the hours, is no part of the nodes. Each node has a vector
  /// with an entry for each of its values instead. This is its item, or `none`.
  std::uint32_t resource = none;
  /// The line's own counters that did not fit, and so have prices like those across lines.
  std::vector<std::uint32_t> priced;

  double num_arcs() const {
    double count = 0;
    for (const Layer& layer : layers) count += double(layer.arcs.size());
    return count;
  }
  /// The vector operations of one shortest path.
  double work() const {
    double count = 0;
    for (const Layer& layer : layers) {
      const std::int64_t vectors = (layer.high - layer.low) / 8 + 1;
      count += double(layer.arcs.size()) * double(vectors);
    }
    return count;
  }

  /// Before each step, the resource has at most what a path can gather, and under a hard minimum at
  /// least what the rest of a path cannot make up.
  void limit_resource(const SoftCounter& limits) {
    using Amounts = std::vector<std::int64_t>;
    const bool is_hard = limits.over == infinity;
    Amounts most{0};
    for (std::size_t step = 0; step < layers.size(); ++step) {
      const auto greatest = double(*std::max_element(most.begin(), most.end()));
      layers[step].high = std::int64_t(is_hard ? std::clamp(limits.most, 0.0, greatest) : greatest);
      if (step + 1 == layers.size()) break;
      Amounts next(layers[step + 1].nodes(), 0);
      for_each_arc(layers[step], [&](std::size_t from, std::size_t to, std::int64_t amount) {
        next[to] = std::max(next[to], most[from] + amount);
      });
      most = std::move(next);
    }
    most.assign(layers.back().nodes(), 0);
    for (std::size_t step = layers.size(); is_hard && step-- > 1;) {
      const double lacking = limits.least - double(*std::max_element(most.begin(), most.end()));
      layers[step].low = std::int64_t(std::clamp(lacking, 0.0, double(layers[step].high)));
      Amounts next(layers[step - 1].nodes(), 0);
      for_each_arc(layers[step - 1], [&](std::size_t from, std::size_t to, std::int64_t amount) {
        next[from] = std::max(next[from], most[to] + amount);
      });
      most = std::move(next);
    }
  }

 private:
  template <class Visit>
  static void for_each_arc(const Layer& layer, const Visit& visit) {
    for (std::size_t node = 0; node < layer.nodes(); ++node) {
      for (const Arc arc : layer.arcs_of(node))
        visit(node, arc.to, layer.symbols[arc.symbol].amount);
    }
  }
};

class DiagramBuilder {
 public:
  DiagramBuilder(const LineLayout& layout, std::uint32_t line, Meter& meter)
      : layout_(&layout),
        model_(&layout.search->model),
        line_(line),
        meter_(&meter),
        own_(&layout.items_of_line[line]),
        values_(own_->size(), 0),
        signals_(own_->size(), 0),
        tops_(own_->size(), 0) {
    for (std::size_t slot = 0; slot < own_->size(); ++slot) tops_[slot] = top_of(item(slot));
  }

  /// Takes in as many of the counters that span many steps as this much work for a path allows, the
  /// smallest first. There is no diagram if even the rest is too large, or if the line has no plan.
  std::optional<LineDiagram> build(double most_work) {
    constexpr std::uint32_t short_span = 8;
    std::vector<std::size_t> spanning;
    is_inside_.assign(own_->size(), true);
    for (std::size_t slot = 0; slot < own_->size(); ++slot) {
      const LineLayout::Item& own = item(slot);
      if (!own.is_counter() || own.last - own.first < short_span || range_of(slot) <= 1) continue;
      spanning.push_back(slot);
      is_inside_[slot] = false;
    }
    std::optional<LineDiagram> plain = attempt(most_work);
    if (!plain || spanning.empty()) return plain;
    std::sort(spanning.begin(), spanning.end(),
              [&](std::size_t a, std::size_t b) { return range_of(a) < range_of(b); });
    const double plain_arcs = plain->num_arcs();
    double work = plain_arcs;
    for (auto slot = spanning.rbegin(); slot != spanning.rend() && resource_ == none; ++slot) {
      const LineLayout::Item& own = item(*slot);
      // A limit on both sides is the hardest to keep by prices.
      const double chunks = range_of(*slot) / 16 + 1;
      if (!own.is_direct || !own.only_rises || work * chunks > 30 * most_work) continue;
      if (!is_two_sided(*slot) && std::any_of(slot, spanning.rend(), [&](std::size_t other) {
            return is_two_sided(other) && item(other).is_direct && item(other).only_rises;
          }))
        continue;
      resource_ = (*own_)[*slot];
      work *= chunks;
    }
    if (resource_ != none) plain = attempt(most_work);
    work = std::max(work, 4 * plain_arcs);  // as building an arc takes far longer than passing it
    const double before = work;
    for (const std::size_t slot : spanning) {
      const double growth = 0.4 + 0.6 * range_of(slot);
      if ((*own_)[slot] == resource_ || work * growth > most_work) continue;
      is_inside_[slot] = true;
      work *= growth;
    }
    std::optional<LineDiagram> richer = work > before ? attempt(most_work) : std::nullopt;
    return richer ? richer : plain;
  }

 private:
  using State = std::vector<std::int64_t>;
  struct StateHash {
    std::size_t operator()(const State& state) const {
      std::uint64_t hash = 0;
      for (const std::int64_t value : state) hash = 1000003 * hash + std::uint64_t(value);
      return mix(hash);
    }
  };

  const LineLayout::Item& item(std::size_t slot) const { return layout_->items[(*own_)[slot]]; }
  bool is_two_sided(std::size_t slot) const {
    const SoftCounter limits = limits_of(*layout_, (*own_)[slot]);
    return limits.least > -infinity && limits.most < infinity;
  }
  double range_of(std::size_t slot) const {
    const LineLayout::Item& own = item(slot);
    const double reach = own.largest * (own.last - own.first + 1) * (own.only_rises ? 1 : 2);
    return 1 + std::min(tops_[slot], reach);
  }

  /// From this value of a counter, or this length of a stretch, each further unit costs the same.
  double top_of(const LineLayout::Item& own) const {
    if (own.is_counter()) {
      const SoftCounter limits = limits_of(*layout_, layout_->item_of(own.kind, own.index));
      if (!own.only_rises || (limits.squared && limits.most < infinity)) return infinity;
      return std::max(std::ceil(limits.most < infinity ? limits.most : limits.least), 0.0);
    }
    if (own.kind != PinKind::stretches) return 0;
    const Stretches& line = model_->stretches[own.index];
    const StretchCost* inner = &model_->stretch_costs[line.costs];
    const StretchCost* outer = inner + line.steps + 1;
    const double slope = outer[line.steps].cost - outer[line.steps - 1].cost;
    const auto goes_on = [&](const StretchCost* costs, std::uint32_t n) {
      const double rise = costs[n].cost - costs[n - 1].cost;
      return (costs[n].units > 0) == (costs[n - 1].units > 0) &&
             std::abs(rise - slope) <= 1e-12 * costs[n].cost;
    };
    std::uint32_t top = line.steps;
    while (top > 1 && goes_on(inner, top) && goes_on(outer, top)) --top;
    return top;
  }

  void send(Signal signal) {
    symbol_.cost += model_->costs[signal];
    for (const TrackedPin pin : model_->pins(signal)) {
      const std::uint32_t number = layout_->item_of(pin.kind(), pin.index());
      if (number == none || !layout_->items[number].is_followed) continue;
      const std::uint32_t slot = layout_->items[number].slot;
      if (pin.kind() <= PinKind::soft_counter) {
        add(number, pin.value);
      } else if (pin.kind() != PinKind::cell) {
        signals_[slot] = 1 + pin.value % 64;
      } else if (std::exchange(values_[slot], 1) == 0) {
        send(Signal(model_->rows + pin.index()));
      }
    }
  }

  void add(std::uint32_t number, std::int64_t amount) {
    if (number == none || amount == 0 || !layout_->items[number].is_followed) return;
    const std::uint32_t slot = layout_->items[number].slot;
    if (number == resource_) {
      symbol_.amount += std::uint32_t(amount);
    } else if (slot == none || !is_inside_[slot]) {
      symbol_.usage.emplace_back(number, float(amount));
    } else {
      values_[slot] += amount;
    }
  }

  /// The state is twice the length so far, plus 1 if the stretch began at the first step.
  void step_stretches(std::size_t slot, std::uint32_t step) {
    const Stretches& line = model_->stretches[item(slot).index];
    const StretchCost* inner = &model_->stretch_costs[line.costs];
    const StretchCost* outer = inner + line.steps + 1;
    const auto pay = [&](const StretchCost& cost) {
      symbol_.cost += cost.units > 0 ? infinity : cost.cost;
    };
    std::int64_t length = values_[slot] / 2;
    bool at_end = step == 0 || values_[slot] % 2 == 1;
    if ((signals_[slot] != 0) == line.are_gaps) {
      pay((at_end ? outer : inner)[length]);
      values_[slot] = 0;
      return;
    }
    const auto top = std::int64_t(tops_[slot]);
    if (length == top) symbol_.cost += outer[line.steps].cost - outer[line.steps - 1].cost;
    length = std::min(length + 1, top);
    if (step + 1 == line.steps || (length == top && inner[top].units > 0 && outer[top].units > 0))
      pay(outer[length]);
    at_end = at_end && (length < top || inner[top].units != outer[top].units ||
                        inner[top].cost != outer[top].cost);
    values_[slot] = 2 * length + (at_end ? 1 : 0);
  }

  /// The state has a byte for each recent step: 0, or 1 plus the first label that forbids the same.
  void step_successions(std::size_t slot) {
    const Successions& line = model_->successions[item(slot).index];
    const std::uint64_t* after = &model_->masks[line.masks];
    const auto recent = std::uint64_t(values_[slot]);
    std::uint64_t newest = 0;
    if (const std::int64_t label = signals_[slot] - 1; label >= 0) {
      std::int64_t count = 0;
      for (std::uint64_t left = recent; left != 0; left >>= 8U)
        count += left % 256 != 0 ? std::int64_t(after[left % 256 - 1] >> label & 1U) : 0;
      add(layout_->item_of(PinKind::hard_counter, line.counters.hard), count);
      add(layout_->item_of(PinKind::soft_counter, line.counters.soft), count);
      if (after[label] != 0) newest = 1 + (std::find(after, after + 64, after[label]) - after);
    }
    values_[slot] = std::int64_t((recent << 8U | newest) % (std::uint64_t{1} << 8 * line.within));
  }

  void step_counter(std::size_t slot, std::uint32_t step) {
    const SoftCounter limits = limits_of(*layout_, (*own_)[slot]);
    const auto value = double(values_[slot]);
    if (step == item(slot).last) {
      symbol_.cost += cost_at(limits, value);
    } else if (value > tops_[slot]) {
      if (limits.most < infinity) symbol_.cost += limits.over * (value - tops_[slot]);
      values_[slot] = std::int64_t(tops_[slot]);
    }
  }

  /// `active` are the slots that the step can move, with the counters last.
  void take(Edge row, std::uint32_t step, const std::vector<std::uint32_t>& active) {
    symbol_.row = row;
    symbol_.cost = 0;
    symbol_.amount = 0;
    symbol_.usage.clear();
    if (row != none) send(row);
    for (const std::uint32_t slot : active) {
      const PinKind kind = item(slot).kind;
      if (kind == PinKind::stretches) step_stretches(slot, step);
      if (kind == PinKind::successions) step_successions(slot);
      if (kind <= PinKind::soft_counter) step_counter(slot, step);
    }
  }

  std::optional<LineDiagram> attempt(double most_arcs) {
    LineDiagram diagram;
    diagram.resource = resource_;
    std::vector<std::vector<std::uint32_t>> active(layout_->steps);
    for (auto slot = std::uint32_t(own_->size()); slot-- > 0;) {
      if ((*own_)[slot] == resource_) continue;
      if (!is_inside_[slot]) diagram.priced.push_back((*own_)[slot]);
      for (std::uint32_t step = item(slot).first; is_inside_[slot] && step <= item(slot).last;
           ++step)
        active[step].push_back(slot);
    }
    std::vector<State> states(1);
    for (std::uint32_t step = 0; step < layout_->steps; ++step) {
      LineDiagram::Layer& layer = diagram.layers.emplace_back();
      // An arc counts for more if its states are long.
      const double arcs = double(states.size()) * double(1 + layout_->rows(line_, step).size());
      most_arcs -= arcs * (0.3 + 0.04 * double(active[step].size()));
      if (most_arcs < 0) return std::nullopt;
      states = expand(states, step, active[step], layer);
      if (states.empty()) return std::nullopt;
    }
    diagram.layers.emplace_back().starts.push_back(0);
    reduce(diagram);
    if (resource_ != none) diagram.limit_resource(limits_of(*layout_, resource_));
    return diagram;
  }

  std::vector<State> expand(const std::vector<State>& states, std::uint32_t step,
                            const std::vector<std::uint32_t>& active, LineDiagram::Layer& layer) {
    const Span<const Edge> rows = layout_->rows(line_, step);
    const Edge* included = std::find_if(rows.begin(), rows.end(),
                                        [&](Edge row) { return layout_->search->is_fixed[row]; });
    Edges choices = included != rows.end() ? Edges{*included} : Edges(rows.begin(), rows.end());
    if (included == rows.end()) choices.push_back(none);
    std::vector<std::vector<std::uint32_t>> symbols_of(choices.size());
    std::unordered_map<State, std::uint32_t, StateHash> numbers;
    std::vector<State> next;
    State after;
    for (const State& state : states) {
      meter_->spend(10 * choices.size() * (1 + active.size()));
      for (std::size_t c = 0; c < choices.size(); ++c) {
        auto before = state.begin();
        for (const std::uint32_t slot : active) {
          values_[slot] = item(slot).first < step ? *before++ : 0;
          signals_[slot] = 0;
        }
        take(choices[c], step, active);
        if (symbol_.cost == infinity) continue;
        after.clear();
        for (const std::uint32_t slot : active) {
          if (item(slot).last > step) after.push_back(values_[slot]);
        }
        const auto [entry, is_new] = numbers.try_emplace(after, next.size());
        if (is_new) next.push_back(after);
        layer.arcs.push_back({entry->second, number_of_symbol(layer, symbols_of[c])});
      }
      layer.starts.push_back(std::uint32_t(layer.arcs.size()));
    }
    return next;
  }

  std::uint32_t number_of_symbol(LineDiagram::Layer& layer, std::vector<std::uint32_t>& known) {
    for (const std::uint32_t number : known) {
      if (layer.symbols[number] == symbol_) return number;
    }
    known.push_back(std::uint32_t(layer.symbols.size()));
    layer.symbols.push_back(symbol_);
    return known.back();
  }

  /// Drops the nodes from which no path ends, and merges those that have the same arcs.
  static void reduce(LineDiagram& diagram) {
    std::vector<std::uint32_t> renamed{0};
    for (std::size_t step = diagram.layers.size() - 1; step-- > 0;) {
      LineDiagram::Layer& layer = diagram.layers[step];
      LineDiagram::Layer reduced{std::move(layer.symbols), {0}, {}};
      std::map<std::vector<LineDiagram::Arc>, std::uint32_t> numbers;
      std::vector<std::uint32_t> own(layer.nodes(), none);
      std::vector<LineDiagram::Arc> arcs;
      for (std::size_t node = 0; node < own.size(); ++node) {
        arcs.clear();
        for (const LineDiagram::Arc arc : layer.arcs_of(node)) {
          if (renamed[arc.to] != none) arcs.push_back({renamed[arc.to], arc.symbol});
        }
        if (arcs.empty()) continue;
        const auto [entry, is_new] = numbers.try_emplace(arcs, reduced.nodes());
        own[node] = entry->second;
        if (!is_new) continue;
        reduced.arcs.insert(reduced.arcs.end(), arcs.begin(), arcs.end());
        reduced.starts.push_back(std::uint32_t(reduced.arcs.size()));
      }
      layer = std::move(reduced);
      renamed = std::move(own);
    }
  }

  const LineLayout* layout_;
  const TrackedModel* model_;
  std::uint32_t line_;
  Meter* meter_;
  const std::vector<std::uint32_t>* own_;
  State values_;   // these four by slot
  State signals_;  // for a mechanism, 0 or 1 plus the label of this step's row
  std::vector<double> tops_;
  std::vector<bool> is_inside_;
  std::uint32_t resource_ = none;
  LineDiagram::Symbol symbol_{};
};

}  // namespace hypermatch::detail
