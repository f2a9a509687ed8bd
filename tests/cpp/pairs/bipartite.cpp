// Exact bipartite matching, against brute force.
#include <cmath>

#include "hypermatch/pairs/bipartite.hpp"
#include "support.hpp"

namespace hypermatch::detail {

TEST(bipartite_graphs_are_solved_exactly) {
  Control control(1);
  for (std::uint64_t seed = 0; seed < 500; ++seed) {
    Random random(seed);
    Array<Vertex> pins(20);
    for (Vertex& pin : pins) pin = random.below(5);
    Hypergraph graph = Hypergraph::from_tuples(pins, {5, 5});
    Array<double> weights(10);
    for (double& weight : weights) weight = seed % 2 == 0 ? 1 : random.uniform() - 0.1;
    graph.set_weights(weights);
    const Edges edges = solve_bipartite(graph, 1'000'000, control).value();
    verify(graph, edges);
    CHECK(std::abs(total_weight(graph, edges) - total_weight(graph, brute_force(graph))) < 1e-12);
  }
  CHECK(!solve_bipartite(Hypergraph::from_csr({0, 2, 4, 6}, {0, 1, 1, 2, 2, 0}, 3), 1000, control));
}

}  // namespace hypermatch::detail
