// From any prices y to a true bound. Give each edge the reduced cost s_e = w_e - sum of its prices.
// A matching weighs the reduced cost of its edges plus the prices that they pay, and so at most
//
//   sum of (y_v > 0 ? capacity_v : minimum_v) * y_v  +  sum of max(0, s_e).
//
// With quantities, an edge pays each price times its share of that vertex. The bound is computed
// here, in double precision, whatever produced the prices.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "hypermatch/core/parallel.hpp"
#include "hypermatch/core/sum.hpp"
#include "hypermatch/solver/state/components.hpp"

namespace hypermatch::detail {

/// What an edge pays at its vertices.
struct Payment {
  double paid = 0;
  double magnitude = 0;
  void add(double term) {
    paid += term;
    magnitude += std::abs(term);
  }
  /// Never below the exact reduced cost, in spite of rounding. An infinite price must not give NaN.
  double left_of(double weight, std::size_t terms) const {
    return weight - (paid - std::min(magnitude, 1e300) * static_cast<double>(terms + 1) * 0x1p-52);
  }
};

inline double reduced_cost(double weight, Span<const Vertex> pins, const double* prices) {
  Payment payment;
  for (const Vertex v : pins) payment.add(prices[v]);
  return payment.left_of(weight, pins.size());
}

inline double reduced_cost(const Hypergraph& graph, const double* prices, std::size_t e,
                           double weight) {
  Payment payment;
  graph.for_each_share(e, [&](Vertex v, double share) { payment.add(share * prices[v]); });
  return payment.left_of(weight, graph.edge(e).size());
}

inline double reduced_cost(const Hypergraph& graph, const double* prices, std::size_t e) {
  return reduced_cost(graph, prices, e, graph.weight(e));
}

/// The most that the edges of a matching can pay at a vertex.
inline double income(const Hypergraph& graph, std::size_t v, double price) {
  return price * (price > 0 ? graph.upper(v) : graph.lower(v));
}

/// At least `price + amount`, for a positive amount that may itself be an ulp short.
inline double raised(double price, double amount) {
  return price + amount + (std::abs(price) + amount) * 0x1p-51;
}

/// What an edge's reduced cost must reach for a matching that holds it to weigh `target`.
inline double least_reduced_cost(double target, double bound) {
  return target - bound - 1e-12 * std::abs(bound);
}

/// Whether the bound of `prices` on weights of 0 is negative, so that the minimums cannot be met.
inline bool is_ray(const Hypergraph& graph, const double* prices) {
  Sum bound;
  for (Edge e = 0; e < graph.num_edges(); ++e) {
    if (graph.weight(e) != forbidden) bound.add(std::max(reduced_cost(graph, prices, e, 0), 0.0));
  }
  for (Vertex v = 0; v < graph.num_vertices(); ++v)
    bound.add_with_margin(income(graph, v, prices[v]));
  Witness(graph).check_bound("ray", bound.value() < 0 ? -infinity : infinity);
  return bound.value() < 0;
}

/// Where the minimums cannot be met, some prices grow for ever. Whether those that have grown most
/// since `before` are a ray by themselves.
inline bool grow_along_ray(const Hypergraph& graph, const Array<double>& before,
                           const Array<double>& prices) {
  Array<double> growth(prices.size());
  double most = 0;
  for (std::size_t v = 0; v < growth.size(); ++v) {
    growth[v] = prices[v] - before[v];
    if (graph.minimum(v) == 0) growth[v] = std::max(growth[v], 0.0);
    most = std::max(most, -growth[v]);
  }
  for (const double share : {0.01, 0.3}) {
    for (double& price : growth) price = std::abs(price) > share * most ? price : 0;
    if (is_ray(graph, growth.data())) return true;
  }
  return is_ray(graph, prices.data());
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

/// Takes any numbers as prices. An edge's reduced cost is moved into the price of a vertex of
/// capacity 0 or 1 where it has one: that costs no more, and lowers the reduced cost of the other
/// edges there.
inline Certificate certify(const Hypergraph& graph, Array<double> prices,
                           const Components& components, Control& control) {
  for (Vertex v = 0; v < prices.size(); ++v) {
    if (!std::isfinite(prices[v]) || (prices[v] < 0 && graph.minimum(v) == 0)) prices[v] = 0;
  }
  const auto appeal = [&](Vertex v) { return graph.capacity(v) == 0 ? infinity : prices[v]; };
  std::vector<Edges> uncovered(block_count(graph.num_edges()));
  parallel_blocks(control, graph.num_edges(), [&](std::size_t begin, std::size_t end) {
    for (auto e = static_cast<Edge>(begin); e < end; ++e) {
      if (reduced_cost(graph, prices.data(), e) > 0) uncovered[begin / block_size].push_back(e);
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
      const double left = reduced_cost(graph, prices.data(), edges[i]);
      if (left <= 0) continue;
      Vertex dearest = none;
      for (const Vertex v : graph.edge(edges[i])) {
        if (graph.capacity(v) <= 1 && graph.is_plain(v) &&
            (dearest == none || appeal(v) > appeal(dearest)))
          dearest = v;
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
    if (c != none) sums[c].add_with_margin(income(graph, v, prices[v]));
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
