// Bounds that cost one pass, and the rounding that turns a computed bound into a safe one.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

#include "hypermatch/core/hypergraph.hpp"
#include "hypermatch/core/sum.hpp"

namespace hypermatch::detail {

/// With weights that are not whole numbers, optimal means within this share of the bound.
inline constexpr double optimality_tolerance = 1e-9;

/// The step between possible totals: the weights' greatest common divisor if they are whole and
/// their total is below 2^47, where the margin for rounding would reach 1, and 0 otherwise.
class Grain {
 public:
  Grain() = default;
  explicit Grain(const Hypergraph& graph) {
    if (!graph.has_weights()) add(1);
    for (std::size_t e = 0; graph.has_weights() && e < graph.num_edges() && whole_; ++e) {
      add(graph.weight(e));
    }
  }
  /// For weights that are not at hand, of which only this is known.
  Grain(bool whole, double total) : whole_(whole && total < largest_total), divisor_(1) {}

  double step() const { return whole_ ? static_cast<double>(divisor_) : 0; }

  /// A true bound from one that was computed with a few ulps of error.
  double round_down(double bound) const {
    const double safe = bound * (1 + 0x1p-48);
    return step() > 0 ? std::floor(safe / step()) * step() : safe;
  }
  bool proves(double weight, double bound) const {
    return weight >= (step() > 0 ? bound : bound * (1 - optimality_tolerance));
  }

 private:
  void add(double weight) {
    if (weight <= 0) return;
    total_ += weight;
    whole_ = total_ < largest_total && weight == std::floor(weight);
    if (whole_ && divisor_ != 1) divisor_ = std::gcd(divisor_, static_cast<std::uint64_t>(weight));
  }

  static constexpr double largest_total = 0x1p47;
  bool whole_ = true;
  std::uint64_t divisor_ = 0;
  double total_ = 0;
};

/// A bound, not yet rounded. In a table each part pays for all edges, and the cheapest part counts;
/// in sets the vertices of an edge share its weight. A vertex pays its capacity times its largest
/// charge, or all its charges if that is less.
inline double cheap_bound(const Hypergraph& graph) {
  const std::size_t parts = graph.num_parts();
  if (parts > 0 && !graph.has_weights() && !graph.has_capacities()) {
    std::size_t least = graph.num_edges();
    for (std::size_t j = 0; j < parts; ++j)
      least = std::min<std::size_t>(least, graph.part_size(j));
    return static_cast<double>(least);
  }
  struct Charges {
    double largest = 0;
    std::size_t count = 0;
  };
  std::vector<Charges> charges(graph.num_vertices());
  Sum all;
  Sum empty;
  for (std::size_t e = 0; e < graph.num_edges(); ++e) {
    const double weight = graph.weight(e);
    if (weight <= 0) continue;
    const auto pins = graph.edge(e);
    all.add(weight);
    if (pins.empty()) empty.add(weight);
    const double charge = parts > 0 || pins.empty() ? weight : weight / double(pins.size());
    for (const Vertex v : pins) {
      charges[v].largest = std::max(charges[v].largest, charge);
      ++charges[v].count;
    }
  }
  double least = all.value();
  for (std::size_t j = 0; j < std::max<std::size_t>(parts, 1); ++j) {
    Sum paid = empty;
    const std::size_t end = parts > 0 ? graph.part_begin(j + 1) : graph.num_vertices();
    for (std::size_t v = parts > 0 ? graph.part_begin(j) : 0; v < end; ++v) {
      const std::size_t uses = std::min<std::size_t>(charges[v].count, graph.capacity(v));
      paid.add(charges[v].largest * static_cast<double>(uses));
    }
    least = std::min(least, paid.value());
  }
  return least;
}

}  // namespace hypermatch::detail
