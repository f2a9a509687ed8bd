// The sieve over chunks.
#include <array>
#include <cmath>

#include "hypermatch/solver/sift/chunk_sieve.hpp"
#include "support.hpp"

namespace hypermatch::detail {

TEST(candidates_merge_to_those_of_the_whole) {
  Control control(2);
  const Hypergraph graph = random_sets(2, 70'000, 100, 6);
  const Query query{Array<double>(100, 0.2),
                    Array<std::uint32_t>(100, 3),
                    Array<Capacity>(100, 1),
                    0,
                    0.01,
                    1,
                    5};
  std::array<EdgeSample, 2> halves;
  for (Edge e = 0; e < graph.num_edges(); ++e) halves[e % 2].append(e, graph, e);
  const auto found = [&](const auto& source, std::size_t first, std::size_t step) {
    Array<float> bars;
    const auto row_of = [&](std::size_t i) { return std::uint64_t{first + step * i}; };
    return sieve(source, row_of, query, bars, control);
  };
  const Candidates whole = found(graph, 0, 1);
  const Candidates merged = merge(found(halves[1], 1, 2), found(halves[0], 0, 2), query, control);
  CHECK(merged.kept.rows == whole.kept.rows && merged.raises == whole.raises);
  CHECK(std::abs(merged.reduced_cost / whole.reduced_cost - 1) < 1e-9);
}

}  // namespace hypermatch::detail
