// From any prices y to a true bound. Give each edge the surplus s_e = w_e - sum of its prices. A
// matching weighs the surplus of its edges plus the prices that they pay, and so at most
//
//   sum of (y_v > 0 ? capacity_v : minimum_v) * y_v  +  sum of max(0, s_e).
//
// The bound is computed here, in double precision, whatever produced the prices.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "hypermatch/core/parallel.hpp"
#include "hypermatch/core/sum.hpp"
#include "hypermatch/solver/state/components.hpp"

namespace hypermatch::detail {

/// Never below the exact surplus, in spite of rounding.
inline double surplus(double weight, Span<const Vertex> pins, const double* prices) {
  double paid = 0;
  double magnitude = 0;
  for (const Vertex v : pins) {
    paid += prices[v];
    magnitude += std::abs(prices[v]);
  }
  // An infinite price must not give NaN.
  return weight -
         (paid - std::min(magnitude, 1e300) * static_cast<double>(pins.size() + 1) * 0x1p-52);
}
inline double surplus(const Hypergraph& graph, const double* prices, std::size_t e) {
  return surplus(graph.weight(e), graph.edge(e), prices);
}

/// At least `price + amount`, for a positive amount that may itself be an ulp short.
inline double raised(double price, double amount) {
  return price + amount + (std::abs(price) + amount) * 0x1p-51;
}

/// What an edge's surplus must reach for a matching that holds it to weigh `target`.
inline double least_surplus(double target, double bound) {
  return target - bound - 1e-12 * std::abs(bound);
}

/// Whether the bound of `prices` on weights of 0 is negative, so that the minimums cannot be met.
inline bool is_ray(const Hypergraph& graph, const double* prices) {
  Sum bound;
  for (Edge e = 0; e < graph.num_edges(); ++e) {
    if (graph.weight(e) != forbidden) bound.add(std::max(surplus(0, graph.edge(e), prices), 0.0));
  }
  for (Vertex v = 0; v < graph.num_vertices(); ++v)
    bound.add_with_margin(prices[v] * (prices[v] > 0 ? graph.capacity(v) : graph.minimum(v)));
  Witness(graph).check_bound("ray", bound.value() < 0 ? -infinity : infinity);
  return bound.value() < 0;
}

/// Prices, and the bound that follows from them. Only `certify` makes one, so its readers may rely
/// on this: every price is finite, and negative only at a vertex that has a minimum.
class Certificate {
 public:
  /// Has no prices, and bounds nothing.
  Certificate() = default;

  const Array<double>& prices() const { return prices_; }
  /// Of each component, not yet rounded.
  const std::vector<double>& bounds() const { return bounds_; }
  double total() const { return total_; }

 private:
  friend Certificate certify(const Hypergraph& graph, Array<double> prices,
                             const Components& components, Control& control);

  Array<double> prices_;
  std::vector<double> bounds_;
  double total_ = infinity;
};

/// Takes any numbers as prices. An edge's surplus is moved into the price of a vertex of capacity 0
/// or 1 where it has one: that costs no more, and lowers the surplus of the other edges there.
inline Certificate certify(const Hypergraph& graph, Array<double> prices,
                           const Components& components, Control& control) {
  for (Vertex v = 0; v < prices.size(); ++v) {
    if (!std::isfinite(prices[v]) || (prices[v] < 0 && graph.minimum(v) == 0)) prices[v] = 0;
  }
  const auto appeal = [&](Vertex v) { return graph.capacity(v) == 0 ? infinity : prices[v]; };
  std::vector<Edges> uncovered(block_count(graph.num_edges()));
  parallel_blocks(control, graph.num_edges(), [&](std::size_t begin, std::size_t end) {
    for (auto e = static_cast<Edge>(begin); e < end; ++e) {
      if (surplus(graph, prices.data(), e) > 0) uncovered[begin / block_size].push_back(e);
    }
  });
  std::vector<Sum> sums(components.count);
  for (const Edges& edges : uncovered) {
    control.check();
    for (std::size_t i = 0; i < edges.size(); ++i) {
      if (i + 16 < edges.size()) prefetch(graph.edge(edges[i + 16]).begin());
      if (i + 8 < edges.size()) {
        for (const Vertex v : graph.edge(edges[i + 8])) prefetch(&prices[v]);
      }
      const double left = surplus(graph, prices.data(), edges[i]);
      if (left <= 0) continue;
      Vertex dearest = none;
      for (const Vertex v : graph.edge(edges[i])) {
        if (graph.capacity(v) <= 1 && (dearest == none || appeal(v) > appeal(dearest))) dearest = v;
      }
      if (dearest == none) {
        sums[components.of_edge[edges[i]]].add(left);
      } else {
        prices[dearest] = raised(prices[dearest], left);
      }
    }
  }
  for (std::size_t v = 0; v < prices.size(); ++v) {
    const std::uint32_t c = components.of_vertex[v];
    if (c != none)
      sums[c].add_with_margin(prices[v] * (prices[v] > 0 ? graph.capacity(v) : graph.minimum(v)));
  }
  Certificate certificate;
  certificate.prices_ = std::move(prices);
  certificate.total_ = 0;
  for (const Sum& sum : sums) {
    certificate.bounds_.push_back(sum.value());
    certificate.total_ += sum.value();
  }
  const std::vector<Witness> witnesses = components.witnesses(graph);
  for (std::size_t c = 0; c < witnesses.size(); ++c)
    witnesses[c].check_bound("prices", sums[c].value() + 0x1p-48 * std::abs(sums[c].value()));
  return certificate;
}

}  // namespace hypermatch::detail
