// The small exact solver, against enumeration.
#include "hypermatch/solver/prove/small_exact.hpp"
#include "support.hpp"

namespace hypermatch::detail {

TEST(branch_and_bound_finds_the_optimum_or_that_there_is_none) {
  Control control(1);
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    const Hypergraph graph = tiny_cover(seed, seed % 3 == 0 ? 12 : 0);
    const double best = best_by_enumeration(graph);
    Answer answer{{}, -infinity};
    close_exactly(graph, answer, 1e9, control);
    if (best == -infinity) {
      CHECK(answer.bound == -infinity);
      continue;
    }
    verify(graph, answer.edges);
    CHECK(best <= answer.bound &&
          answer.bound <= answer.weight + 1e-9 * total_magnitude(graph, answer.edges) + 1e-300);
  }
}

}  // namespace hypermatch::detail
