// The one hypergraph type that all methods share.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "hypermatch/core/array.hpp"
#include "hypermatch/core/error.hpp"

namespace hypermatch {

using Vertex = std::uint32_t;
using Edge = std::uint32_t;
using Offset = std::uint64_t;
using Capacity = std::uint32_t;
/// How much of a vertex an edge uses, and a limit on the total of that.
using Amount = std::int64_t;

/// A capacity that no total reaches. The amounts at each vertex must add up to less, so that their
/// sums are exact in a double too.
inline constexpr Amount unlimited = Amount{1} << 53U;

namespace detail {
inline constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();
/// The weight of an edge that must not be chosen.
inline constexpr double forbidden = -std::numeric_limits<double>::infinity();
/// Marks storage that the engine made itself, which needs no checking.
struct Trusted {};

class Witness;

/// A copy in the engine's own type. A whole number that does not fit is refused.
template <class To, class From, class Allocator>
Array<To> converted(const std::vector<From, Allocator>& values, const char* name) {
  static_assert(std::is_floating_point_v<To> || std::is_integral_v<From>, "give whole numbers");
  Array<To> copy(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    copy[i] = static_cast<To>(values[i]);
    if (std::is_integral_v<To> && (double(values[i]) < 0 || double(copy[i]) != double(values[i])))
      refuse(name, "[", i, "] is negative or too large: ", +values[i]);
  }
  return copy;
}
}  // namespace detail

/// Edges over the vertices 0..n-1. A table has parts, and each edge holds one vertex of each part,
/// in order. Sets come from one pool and have any sizes. Edges of one size store no offsets.
class Hypergraph {
 public:
  Hypergraph() = default;

  /// A table from row-major coordinates, those of part j being below `part_sizes[j]`.
  static Hypergraph from_tuples(Array<Vertex> coordinates, const std::vector<Vertex>& part_sizes) {
    const std::size_t width = part_sizes.size();
    if (width == 0 || coordinates.size() % width != 0) {
      detail::refuse(coordinates.size(), " coordinates do not fill rows of ", width);
    }
    Hypergraph graph(detail::Trusted{}, std::move(coordinates), part_sizes);
    for (std::size_t row = 0; row < graph.num_edges_; ++row) {
      for (std::size_t j = 0; j < width; ++j) {
        Vertex& pin = graph.pins_[row * width + j];
        if (pin >= part_sizes[j]) {
          detail::refuse("row ", row, ": coordinate ", pin, " is outside part ", j);
        }
        pin += graph.part_begin_[j];
      }
    }
    return graph;
  }

  /// Sets: edge e holds `pins[offsets[e]]` up to `pins[offsets[e + 1]]`. Repeats count once.
  static Hypergraph from_csr(Array<Offset> offsets, Array<Vertex> pins, std::size_t num_vertices) {
    check_sizes(offsets.size(), num_vertices);
    check_offsets(offsets, pins.size());
    std::vector<Edge> seen_in(num_vertices, detail::none);
    Offset kept = 0;
    for (std::size_t e = 0; e + 1 < offsets.size(); ++e) {
      const Offset begin = std::exchange(offsets[e], kept);
      for (Offset i = begin; i < offsets[e + 1]; ++i) {
        const Vertex v = pins[i];
        if (v >= num_vertices) detail::refuse("edge ", e, ": vertex ", v, " does not exist");
        if (std::exchange(seen_in[v], static_cast<Edge>(e)) != e) pins[kept++] = v;
      }
    }
    offsets.back() = kept;
    pins.resize(kept);
    return {detail::Trusted{}, std::move(offsets), std::move(pins), num_vertices};
  }

  Hypergraph(detail::Trusted /*tag*/, Array<Vertex> pins, const std::vector<Vertex>& part_sizes)
      : pins_(std::move(pins)), part_begin_{0}, width_(part_sizes.size()) {
    if (width_ > detail::max_parts)
      detail::refuse(width_, " columns; the limit is ", detail::max_parts);
    num_edges_ = pins_.size() / width_;
    for (const Vertex size : part_sizes) {
      num_vertices_ += size;
      part_begin_.push_back(static_cast<Vertex>(num_vertices_));
    }
    check_sizes(num_edges_, num_vertices_);
  }

  Hypergraph(detail::Trusted /*tag*/, Array<Offset> offsets, Array<Vertex> pins,
             std::size_t num_vertices)
      : pins_(std::move(pins)),
        offsets_(std::move(offsets)),
        num_edges_(offsets_.size() - 1),
        num_vertices_(num_vertices) {
    const Offset width = num_edges_ > 0 ? offsets_[1] : 0;
    for (std::size_t e = 0; e <= num_edges_; ++e) {
      if (offsets_[e] != e * width) return;
    }
    width_ = width;
    offsets_ = Array<Offset>();
  }

  /// One weight an edge, of which the total is maximised. Minus infinity forbids an edge. One whose
  /// weight is not positive is chosen only where minimums or the fill need it.
  void set_weights(Array<double> weights) { set_values(std::move(weights), 1, "weight"); }

  /// Instead of weights: the total is minimised, and infinity forbids an edge. Unless there are
  /// minimums or `set_fill` says otherwise, as many places as possible are filled first.
  void set_costs(Array<double> costs) { set_values(std::move(costs), -1, "cost"); }

  /// For each vertex, how many chosen edges may hold it.
  void set_capacities(Array<Capacity> capacities) {
    check_length(capacities.size(), "capacities");
    const bool unit =
        std::all_of(capacities.begin(), capacities.end(), [](Capacity c) { return c == 1; });
    capacities_ = unit ? Array<Capacity>() : std::move(capacities);
    most_ = {};
  }

  /// For each vertex, how many chosen edges must hold it. At its capacity, the vertex is covered.
  void set_minimums(Array<Capacity> minimums) {
    check_length(minimums.size(), "minimums");
    const bool any =
        std::any_of(minimums.begin(), minimums.end(), [](Capacity c) { return c > 0; });
    minimums_ = any ? std::move(minimums) : Array<Capacity>();
    least_ = {};
    if (!fill_) fill_.emplace();
  }

  /// For each of `pins()`, how much of its vertex the edge uses; capacities and minimums then limit
  /// the total of these amounts. A pin with an amount of 0 is removed, and a table becomes sets.
  void set_quantities(Array<Amount> amounts) {
    if (amounts.size() != num_pins())
      detail::refuse("quantities has ", amounts.size(), " entries for ", num_pins(), " pins");
    std::vector<Amount> totals(num_vertices_, 0);
    for (std::size_t i = 0; i < amounts.size(); ++i) {
      const Vertex v = pins_[i];
      if (amounts[i] < 0) detail::refuse("quantities[", i, "] is negative: ", amounts[i]);
      if (amounts[i] >= unlimited - totals[v])
        detail::refuse("the quantities at vertex ", v, " add up to 2^53 or more");
      totals[v] += amounts[i];
    }
    set_quantities(detail::Trusted{}, std::move(amounts));
  }

  /// The engine's own spare edges may take a total past 2^53. Every load that keeps a limit is
  /// still below that, and so exact.
  void set_quantities(detail::Trusted /*tag*/, Array<Amount> amounts) {
    units_.assign(num_vertices_, 1);
    for (std::size_t i = 0; i < amounts.size(); ++i) {
      while (units_[pins_[i]] < double(amounts[i])) units_[pins_[i]] *= 2;
    }
    if (std::count(amounts.begin(), amounts.end(), 0) > 0) remove_unused_pins(amounts);
    amounts_ = std::move(amounts);
    if (std::all_of(amounts_.begin(), amounts_.end(), [](Amount a) { return a == 1; })) {
      amounts_ = {};
      units_ = {};
    }
    set_shares();
  }

  /// As `set_capacities` and `set_minimums`, for limits that may need more than 32 bits.
  void set_most(Array<Amount> capacities) {
    set_capacities(narrowed(capacities, "capacities"));
    if (is_wide(capacities)) most_ = std::move(capacities);
  }
  void set_least(Array<Amount> minimums) {
    set_minimums(narrowed(minimums, "minimums"));
    if (is_wide(minimums)) least_ = std::move(minimums);
  }

  /// The same functions copy a `std::vector` of any other numbers.
  template <class T, class A, class Size = Vertex>
  static Hypergraph from_tuples(const std::vector<T, A>& coordinates,
                                const std::vector<Size>& part_sizes) {
    const Array<Vertex> sizes = detail::converted<Vertex>(part_sizes, "part_sizes");
    return from_tuples(detail::converted<Vertex>(coordinates, "coordinates"),
                       std::vector<Vertex>(sizes.begin(), sizes.end()));
  }
  template <class T, class A, class U, class B>
  static Hypergraph from_csr(const std::vector<T, A>& offsets, const std::vector<U, B>& pins,
                             std::size_t num_vertices) {
    return from_csr(detail::converted<Offset>(offsets, "offsets"),
                    detail::converted<Vertex>(pins, "pins"), num_vertices);
  }
  template <class T>
  void set_weights(const std::vector<T>& weights) {
    set_weights(detail::converted<double>(weights, "weights"));
  }
  template <class T>
  void set_costs(const std::vector<T>& costs) {
    set_costs(detail::converted<double>(costs, "costs"));
  }
  template <class T>
  void set_capacities(const std::vector<T>& capacities) {
    set_capacities(detail::converted<Capacity>(capacities, "capacities"));
  }
  template <class T>
  void set_minimums(const std::vector<T>& minimums) {
    set_minimums(detail::converted<Capacity>(minimums, "minimums"));
  }
  template <class T>
  void set_quantities(const std::vector<T>& amounts) {
    set_quantities(detail::converted<Amount>(amounts, "quantities"));
  }

  /// As many places of these vertices as possible are used, and only then does the value count.
  void set_fill(std::vector<bool> fill) {
    check_length(fill.size(), "fill");
    if (std::find(fill.begin(), fill.end(), true) == fill.end()) fill.clear();
    fill_ = std::move(fill);
  }

  std::size_t num_edges() const { return num_edges_; }
  std::size_t num_vertices() const { return num_vertices_; }
  std::size_t num_pins() const { return pins_.size(); }
  /// 0 for sets.
  std::size_t num_parts() const { return part_begin_.empty() ? 0 : width_; }
  /// Part j holds the vertices from `part_begin(j)` up to `part_begin(j + 1)`.
  Vertex part_begin(std::size_t part) const { return part_begin_[part]; }
  Vertex part_size(std::size_t part) const { return part_begin_[part + 1] - part_begin_[part]; }

  /// The position of the edge's first pin among all pins.
  Offset offset(std::size_t e) const { return offsets_.empty() ? e * width_ : offsets_[e]; }
  Span<const Vertex> edge(std::size_t e) const {
    return {pins_.data() + offset(e), pins_.data() + offset(e + 1)};
  }
  void prefetch_edge(std::size_t e) const {
    detail::prefetch(pins_.data() + offset(e));
    if (has_quantities()) detail::prefetch(amounts_.data() + offset(e));
    if (has_weights()) detail::prefetch(weights_.data() + e);
  }
  const Array<Vertex>& pins() const { return pins_; }

  bool has_weights() const { return !weights_.empty(); }
  bool has_capacities() const { return !capacities_.empty(); }
  bool has_costs() const { return has_costs_; }
  bool has_minimums() const { return !minimums_.empty(); }
  bool has_fill() const { return fill_ ? !fill_->empty() : has_costs_; }
  bool has_quantities() const { return !amounts_.empty(); }
  /// Whether every edge at the vertex uses 1 of it.
  bool is_plain(std::size_t v) const { return unit(v) == 1; }
  bool is_filled(std::size_t v) const { return has_fill() && (fill_ ? (*fill_)[v] : is_plain(v)); }
  Capacity minimum(std::size_t v) const { return minimums_.empty() ? 0 : minimums_[v]; }
  double cost(std::size_t e) const { return 0 - weight(e); }
  /// With costs, minus the cost.
  double weight(std::size_t e) const { return weights_.empty() ? 1 : weights_[e]; }
  Capacity capacity(std::size_t v) const { return capacities_.empty() ? 1 : capacities_[v]; }
  /// The limits in full. `capacity` and `minimum` end at 2^31 - 1 where these are larger.
  Amount most(std::size_t v) const { return most_.empty() ? capacity(v) : most_[v]; }
  Amount least(std::size_t v) const { return least_.empty() ? minimum(v) : least_[v]; }
  Amount amount(std::size_t pin) const { return amounts_.empty() ? 1 : amounts_[pin]; }

  /// Calls `visit(vertex, amount)` for each pin of the edge.
  template <class Visit>
  void for_each_amount(std::size_t e, const Visit& visit) const {
    for_each_pin(e, amounts_, visit);
  }

  /// Prices measure a vertex in its unit: the least power of two that no amount there exceeds. That
  /// rounds nothing, and makes all vertices alike in size. A share is an amount in that unit.
  double unit(std::size_t v) const { return units_.empty() ? 1 : units_[v]; }
  double share(std::size_t pin) const { return shares_.empty() ? 1 : shares_[pin]; }
  double upper(std::size_t v) const { return in_units(most(v), v); }
  double lower(std::size_t v) const { return in_units(least(v), v); }
  /// Calls `visit(vertex, share)` for each pin of the edge.
  template <class Visit>
  void for_each_share(std::size_t e, const Visit& visit) const {
    for_each_pin(e, shares_, visit);
  }
  /// For some of the edges of `whole`, on the same vertices, so that prices carry over.
  void keep_units_of(const Hypergraph& whole) {
    if (!whole.has_quantities()) return;
    amounts_.resize(num_pins(), 1);
    units_ = whole.units_;
    set_shares();
  }

 private:
  friend class detail::Witness;

  static constexpr Amount widest_count = std::numeric_limits<std::int32_t>::max();

  template <class Value, class Visit>
  void for_each_pin(std::size_t e, const Array<Value>& values, const Visit& visit) const {
    if (values.empty()) {
      for (const Vertex v : edge(e)) visit(v, Value{1});
    } else {
      for (Offset i = offset(e), end = offset(e + 1); i < end; ++i) visit(pins_[i], values[i]);
    }
  }

  double in_units(Amount amount, std::size_t v) const {
    return units_.empty() ? double(amount) : double(amount) / units_[v];
  }

  void set_shares() {
    shares_.resize(amounts_.size());
    for (std::size_t i = 0; i < shares_.size(); ++i) shares_[i] = in_units(amounts_[i], pins_[i]);
  }

  void remove_unused_pins(Array<Amount>& amounts) {
    Array<Offset> offsets(num_edges_ + 1, 0);
    Offset kept = 0;
    for (std::size_t e = 0; e < num_edges_; offsets[++e] = kept) {
      for (Offset i = offset(e); i < offset(e + 1); ++i) {
        pins_[kept] = pins_[i];
        amounts[kept] = amounts[i];
        kept += amounts[i] > 0 ? 1 : 0;
      }
    }
    pins_.resize(kept);
    amounts.resize(kept);
    offsets_ = std::move(offsets);
    part_begin_.clear();
  }

  static bool is_wide(const Array<Amount>& limits) {
    return std::any_of(limits.begin(), limits.end(), [](Amount x) { return x > widest_count; });
  }

  /// Also brings `limits` down to `unlimited`.
  static Array<Capacity> narrowed(Array<Amount>& limits, const char* name) {
    Array<Capacity> result(limits.size());
    for (std::size_t v = 0; v < limits.size(); ++v) {
      if (limits[v] < 0) detail::refuse(name, "[", v, "] is negative: ", limits[v]);
      limits[v] = std::min(limits[v], unlimited);
      result[v] = static_cast<Capacity>(std::min(limits[v], widest_count));
    }
    return result;
  }

  void check_length(std::size_t length, const char* name) const {
    if (length != num_vertices_)
      detail::refuse(name, " has ", length, " entries for ", num_vertices_, " vertices");
  }

  void set_values(Array<double> values, double sign, const char* name) {
    if (values.size() != num_edges_)
      detail::refuse(name, "s has ", values.size(), " entries for ", num_edges_, " edges");
    bool unit = true;
    for (std::size_t e = 0; e < num_edges_; ++e) {
      const double weight = 0 + sign * values[e];
      if (!(std::abs(weight) <= detail::max_weight) && weight != detail::forbidden) {
        detail::refuse(name, "s[", e, "] is ", values[e], "; a ", name,
                       " must be finite, and at most ", detail::max_weight, " in magnitude, or ",
                       sign * detail::forbidden, " to forbid an edge");
      }
      values[e] = weight;
      unit = unit && weight == 1;
    }
    weights_ = unit ? Array<double>() : std::move(values);
    has_costs_ = sign < 0;
  }

  static void check_sizes(std::size_t edges, std::size_t vertices) {
    if (edges > detail::max_edges)
      detail::refuse(edges, " edges; the limit in memory is ", detail::max_edges);
    if (vertices > detail::max_vertices)
      detail::refuse(vertices, " vertices; the limit is ", detail::max_vertices);
  }

  static void check_offsets(const Array<Offset>& offsets, std::size_t pins) {
    if (offsets.empty() || offsets[0] != 0) detail::refuse("offsets[0] must be 0");
    for (std::size_t e = 1; e < offsets.size(); ++e) {
      if (offsets[e] < offsets[e - 1]) detail::refuse("offsets[", e, "] is below the one before");
    }
    if (offsets.back() != pins) {
      detail::refuse("offsets[", offsets.size() - 1, "] is ", offsets.back(),
                     ", but the last offset must be the number of pins, ", pins);
    }
  }

  Array<Vertex> pins_;
  Array<Offset> offsets_;
  std::vector<Vertex> part_begin_;
  Array<double> weights_;
  Array<Capacity> capacities_;
  Array<Capacity> minimums_;
  Array<Amount> most_;  // these two only where a limit needs more than 31 bits
  Array<Amount> least_;
  Array<Amount> amounts_;  // these three only with quantities
  Array<double> shares_;
  Array<double> units_;
  std::optional<std::vector<bool>>
      fill_;  // empty for no vertex; without a value, as the costs imply
  std::shared_ptr<const std::vector<Edge>> witness_;  // only ever set in an audit build
  bool has_costs_ = false;
  std::size_t width_ = 0;
  std::size_t num_edges_ = 0;
  std::size_t num_vertices_ = 0;
};

namespace detail {

template <class Value>
Array<Capacity> by_vertex(const Hypergraph& graph, const Value& value) {
  Array<Capacity> values(graph.num_vertices());
  for (Vertex v = 0; v < values.size(); ++v) values[v] = value(v);
  return values;
}

template <class Value>
Array<Amount> amounts_by_vertex(const Hypergraph& graph, const Value& value) {
  Array<Amount> values(graph.num_vertices());
  for (Vertex v = 0; v < values.size(); ++v) values[v] = value(v);
  return values;
}

/// An edge is of use if it weighs more than this.
inline double useless_weight(const Hypergraph& graph) {
  return graph.has_minimums() || graph.has_fill() ? forbidden : 0;
}

}  // namespace detail
}  // namespace hypermatch
