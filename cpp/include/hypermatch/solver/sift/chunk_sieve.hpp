// One harvest from many chunks. The edges kept do not depend on where the input was cut.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

#include "hypermatch/solver/sift/sieve.hpp"

namespace hypermatch::detail {

/// The best of `rows`, which sets `bars` afresh.
inline Rows thinned(const Rows& rows, const Query& query, Array<float>& bars, Control& control) {
  const auto row_of = [&](std::size_t i) { return static_cast<std::uint64_t>(rows.rows[i]); };
  bars.clear();
  return sieve(rows, row_of, query, bars, control).kept;
}

/// The harvest of two chunks that were sieved apart.
inline Harvest merge(Harvest a, const Harvest& b, const Query& query, Control& control) {
  Array<float> bars;
  a.kept = thinned(unite(a.kept, b.kept), query, bars, control);
  a.add_totals(b);
  return a;
}

/// Sieves chunks in the order of their rows. Each must beat those before it, so late ones add
/// little.
class Harvester {
 public:
  explicit Harvester(Query query) : query_(std::move(query)) {}

  std::size_t num_vertices() const { return query_.prices.size(); }

  template <class RowOf>
  void add(const Hypergraph& chunk, const RowOf& row_of, Control& control) {
    const Harvest harvest = sieve(chunk, row_of, query_, bars_, control);
    const Rows& found = harvest.kept;
    if (total_.kept.num_edges() == 0) settled_ = found.num_edges();
    for (std::size_t i = 0; i < found.num_edges(); ++i) total_.kept.append(found.rows[i], found, i);
    total_.add_totals(harvest);
    if (2 * total_.kept.num_edges() > 3 * settled_) thin(control);
  }

  Harvest finish(Control& control) {
    if (total_.kept.num_edges() > settled_) thin(control);
    return std::move(total_);
  }

 private:
  void thin(Control& control) {
    total_.kept = thinned(total_.kept, query_, bars_, control);
    settled_ = total_.kept.num_edges();
  }

  Query query_;
  Harvest total_;
  Array<float> bars_;
  std::size_t settled_ = 0;  // how many edges were kept when all were last among the best
};

}  // namespace hypermatch::detail
