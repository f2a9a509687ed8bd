// The sieve over many chunks. The edges kept do not depend on where the input was cut.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

#include "hypermatch/solver/sift/sieve.hpp"

namespace hypermatch::detail {

/// The best of `rows`, which sets `bars` afresh.
inline EdgeSample thinned(const EdgeSample& rows, const Query& query, Array<float>& bars,
                          Control& control) {
  const auto row_of = [&](std::size_t i) { return static_cast<std::uint64_t>(rows.rows[i]); };
  bars.clear();
  return sieve(rows, row_of, query, bars, control).kept;
}

/// The candidates of two chunks that were sieved apart.
inline Candidates merge(Candidates a, const Candidates& b, const Query& query, Control& control) {
  Array<float> bars;
  a.kept = thinned(unite(a.kept, b.kept), query, bars, control);
  a.add_totals(b);
  return a;
}

/// Sieves chunks in the order of their rows. Each must beat those before it, so late ones add
/// little.
class ChunkSieve {
 public:
  explicit ChunkSieve(Query query) : query_(std::move(query)) {}

  std::size_t num_vertices() const { return query_.prices.size(); }

  template <class RowOf>
  void add(const Hypergraph& chunk, const RowOf& row_of, Control& control) {
    const Candidates found = sieve(chunk, row_of, query_, bars_, control);
    const EdgeSample& kept = found.kept;
    if (total_.kept.num_edges() == 0) settled_ = kept.num_edges();
    for (std::size_t i = 0; i < kept.num_edges(); ++i) total_.kept.append(kept.rows[i], kept, i);
    total_.add_totals(found);
    if (2 * total_.kept.num_edges() > 3 * settled_) thin(control);
  }

  Candidates finish(Control& control) {
    if (total_.kept.num_edges() > settled_) thin(control);
    return std::move(total_);
  }

 private:
  void thin(Control& control) {
    total_.kept = thinned(total_.kept, query_, bars_, control);
    settled_ = total_.kept.num_edges();
  }

  Query query_;
  Candidates total_;
  Array<float> bars_;
  std::size_t settled_ = 0;  // how many edges were kept when all were last among the best
};

}  // namespace hypermatch::detail
