// Bounds that cost one pass, and the rounding that turns a computed bound into a safe one.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

#include "hypermatch/core/control.hpp"
#include "hypermatch/core/hypergraph.hpp"
#include "hypermatch/core/sum.hpp"

namespace hypermatch::detail {

/// Where totals are not exact in a double, optimal means within this share of the bound.
inline constexpr double optimality_tolerance = 1e-9;

/// The step between possible totals. It is the weights' greatest common divisor if all are
/// multiples of `finest` and every sum of them is exact in a double, and 0 otherwise.
class Grain {
 public:
  static constexpr double finest = 0x1p-10;

  Grain() = default;
  explicit Grain(const Hypergraph& graph) : Grain(graph, useless_weight(graph)) {}
  /// Of the edges that weigh more than `useless`.
  Grain(const Hypergraph& graph, double useless) {
    if (!graph.has_weights()) add(1, 1);
    for (std::size_t e = 0; graph.has_weights() && e < graph.num_edges() && exact_; ++e) {
      const double size = graph.weight(e) > useless ? std::abs(graph.weight(e)) : 0;
      add(size, size);
    }
  }
  /// Of these edges alone.
  Grain(const Hypergraph& graph, const std::vector<Edge>& edges) {
    for (const Edge e : edges) add(std::abs(graph.weight(e)), std::abs(graph.weight(e)));
  }
  /// For weights that are not at hand: a divisor of them all, or 0 for none, and their total.
  Grain(double divisor, double total) : exact_(divisor > 0) { add(divisor, total); }

  /// Takes in weights that are multiples of `weight`, and add up to `total`.
  void add(double weight, double total) {
    if (weight <= 0 || !exact_) return;
    total_ += total;
    const double units = weight / finest;
    exact_ = weight < exact_limit && units == static_cast<double>(static_cast<std::int64_t>(units));
    if (!exact_) return;
    const auto whole = static_cast<std::uint64_t>(units);
    const bool power_of_two = (divisor_ & (divisor_ - 1)) == 0;  // which needs no division
    if (divisor_ == 0 || (power_of_two ? whole & (divisor_ - 1) : whole % divisor_) != 0)
      divisor_ = std::gcd(divisor_, whole);
  }

  void add(const Grain& other) {
    exact_ = exact_ && other.exact_;
    divisor_ = std::gcd(divisor_, other.divisor_);
    total_ += other.total_;
  }

  double step() const {
    if (exact_ && divisor_ == 0) return 1;
    const double last_bit = static_cast<double>(divisor_ & (~divisor_ + 1)) * finest;
    const bool fits = total_ < exact_limit * std::min(last_bit, 1.0);
    return exact_ && fits ? static_cast<double>(divisor_) * finest : 0;
  }

  /// A true bound from one that was computed with a few ulps of error.
  double round_down(double bound) const {
    return std::isinf(bound) ? bound : floor(bound + std::abs(bound) * 0x1p-48);
  }
  /// The greatest possible total within a true bound.
  double floor(double bound) const {
    return step() > 0 && std::abs(bound) < exact_limit ? std::floor(bound / step()) * step()
                                                       : bound;
  }
  /// Where weights of both signs may cancel, `magnitude` is the sum of the chosen ones' sizes.
  bool proves(double weight, double bound, double magnitude = 0) const {
    const double tolerance =
        step() > 0 ? 0 : optimality_tolerance * std::max(std::abs(bound), magnitude);
    return weight >= bound - tolerance;
  }

 private:
  static constexpr double exact_limit = 0x1p53;
  bool exact_ = true;
  std::uint64_t divisor_ = 0;  // in units of `finest`
  double total_ = 0;
};

/// Whether counting alone shows that the minimums cannot be met: one part needs more edges than
/// another allows, or no total load within the limits is a multiple of what all edges add to it.
inline bool counts_rule_out(const Hypergraph& graph) {
  if (!graph.has_minimums() || graph.has_quantities()) return false;
  const std::size_t parts = graph.num_parts();
  Amount divisor = parts > 0 ? 1 : 0;
  for (std::size_t e = 0; divisor != 1 && e < graph.num_edges(); ++e)
    divisor = std::gcd(divisor, static_cast<Amount>(graph.edge(e).size()));
  Amount needed = 0;
  Amount allowed = unlimited;
  for (std::size_t j = 0; j < std::max<std::size_t>(parts, 1); ++j) {
    Amount least = 0;
    Amount most = 0;
    const std::size_t end = parts > 0 ? graph.part_begin(j + 1) : graph.num_vertices();
    for (std::size_t v = parts > 0 ? graph.part_begin(j) : 0; v < end; ++v) {
      least += graph.minimum(v);
      most += graph.capacity(v);
    }
    needed = std::max(needed, least);
    allowed = std::min(allowed, most);
  }
  return divisor > 0 && needed > allowed / divisor * divisor;
}

/// The bound from the number of edges: n places hold at most n / k edges that each use k, rounded
/// down, and n minimums need at least n / k edges that each serve k, rounded up.
class EdgeCount {
 public:
  void add_edge(const Hypergraph& graph, std::size_t e) {
    auto size = Amount(graph.edge(e).size());
    if (graph.has_quantities())
      graph.for_each_amount(e, [&](Vertex, Amount amount) { size = capped(size + amount - 1); });
    smallest_ = std::min(smallest_, size);
    largest_ = std::max(largest_, size);
    heaviest_ = std::max(heaviest_, graph.weight(e));
  }
  void add_vertex(const Hypergraph& graph, std::size_t v) {
    places_ = capped(places_ + graph.most(v));
    needed_ = capped(needed_ + graph.least(v));
  }

  /// Not yet rounded.
  double bound() const {
    if (smallest_ == 0 || largest_ == 0 || largest_ == unlimited) return infinity;
    const Amount edges = heaviest_ < 0 ? (needed_ + largest_ - 1) / largest_ : places_ / smallest_;
    return heaviest_ > 0 && places_ == unlimited ? infinity : double(edges) * heaviest_;
  }

 private:
  static Amount capped(Amount amount) { return std::min(amount, unlimited); }

  Amount smallest_ = unlimited;
  Amount largest_ = 0;
  Amount places_ = 0;
  Amount needed_ = 0;
  double heaviest_ = forbidden;
};

/// A bound, not yet rounded. In a table each part pays for all edges, and the cheapest part counts;
/// in sets the vertices of an edge share its weight. A vertex pays its capacity times its largest
/// charge, or all its charges if that is less; if that charge is negative, its minimum times it.
inline double cheap_bound(const Hypergraph& graph) {
  if (counts_rule_out(graph)) return forbidden;
  const std::size_t parts = graph.num_parts();
  if (parts > 0 && !graph.has_weights() && !graph.has_capacities() && !graph.has_quantities()) {
    std::size_t least = graph.num_edges();
    for (std::size_t j = 0; j < parts; ++j)
      least = std::min<std::size_t>(least, graph.part_size(j));
    return static_cast<double>(least);
  }
  struct Charges {
    double largest = forbidden;
    double total = 0;
  };
  std::vector<Charges> charges(graph.num_vertices());
  Sum all;
  Sum empty;
  EdgeCount count;
  for (std::size_t e = 0; e < graph.num_edges(); ++e) {
    const double weight = graph.weight(e);
    if (weight <= useless_weight(graph)) continue;
    const auto pins = graph.edge(e);
    all.add(std::max(weight, 0.0));
    count.add_edge(graph, e);
    if (pins.empty()) empty.add(std::max(weight, 0.0));
    const double charge = parts > 0 || pins.empty() ? weight : weight / double(pins.size());
    graph.for_each_share(e, [&](Vertex v, double share) {
      charges[v].largest = std::max(charges[v].largest, charge / share);
      charges[v].total += share;
    });
  }
  for (std::size_t v = 0; v < charges.size(); ++v) {
    if (charges[v].total > 0) count.add_vertex(graph, v);
  }
  double least = std::min(all.value(), count.bound());
  for (std::size_t j = 0; j < std::max<std::size_t>(parts, 1); ++j) {
    Sum paid = empty;
    const std::size_t end = parts > 0 ? graph.part_begin(j + 1) : graph.num_vertices();
    for (std::size_t v = parts > 0 ? graph.part_begin(j) : 0; v < end; ++v) {
      const double uses = std::min(charges[v].total, graph.upper(v));
      if (uses < graph.lower(v)) return forbidden;
      if (uses > 0)
        paid.add_with_margin(charges[v].largest * (charges[v].largest > 0 ? uses : graph.lower(v)));
    }
    least = std::min(least, paid.value());
  }
  return least;
}

}  // namespace hypermatch::detail
