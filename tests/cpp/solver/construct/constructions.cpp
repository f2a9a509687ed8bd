// The constructions.

#include "hypermatch/generators/families.hpp"
#include "hypermatch/heuristics/greedy.hpp"
#include "hypermatch/solver/construct/decimation.hpp"
#include "hypermatch/solver/construct/degree_greedy.hpp"
#include "support.hpp"

namespace hypermatch::detail {

TEST(degree_greedy_is_maximal_and_avoids_hubs) {
  Control control(1);
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    const Hypergraph graph = tiny(seed);
    const Edges edges = degree_greedy(graph, control);
    verify(graph, edges);
    CHECK(completed(graph, edges, control) == edges);
  }
  const Hypergraph dense = generators::t_ks(20, 0).hypergraph();
  Random random(0);
  CHECK(degree_greedy(dense, control).size() > greedy(dense, random, control).size());
}

TEST(decimation_gives_a_matching_near_the_optimum) {
  Control control(1);
  double found = 0;
  double possible = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    const Hypergraph graph = tiny(seed);
    const Edges edges = construct(graph, Decimation(graph, seed), control).edges;
    verify(graph, edges);
    found += total_weight(graph, completed(graph, edges, control));
    possible += total_weight(graph, brute_force(graph));
  }
  CHECK(found > 0.95 * possible);
}

}  // namespace hypermatch::detail
