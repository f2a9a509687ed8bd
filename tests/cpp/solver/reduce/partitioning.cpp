// The reductions under minimums, against enumeration.
#include "hypermatch/solver/reduce/partitioning.hpp"
#include "hypermatch/solver/construct/serving_greedy.hpp"

#include "support.hpp"

namespace hypermatch::detail {

TEST(the_partitioning_kernel_keeps_the_optimum) {
  Control control(1);
  int shrunk = 0;
  for (std::uint64_t seed = 0; seed < 1000; ++seed) {
    const Hypergraph graph = tiny_cover(seed);
    if (!graph.has_minimums()) continue;
    const PartitioningKernel kernel = PartitioningReducer(graph, control).run({});
    const double best = kernel.infeasible ? -infinity
                                          : total_weight(graph, kernel.fixed) +
                                                best_by_enumeration(kernel.rest.graph);
    CHECK(best == best_by_enumeration(graph));
    shrunk += !kernel.infeasible && kernel.rest.graph.num_edges() < graph.num_edges() ? 1 : 0;
  }
  CHECK(shrunk > 100);
}

TEST(the_reductions_of_a_cover_keep_the_optimum_and_the_start) {
  Control control(1);
  int shrunk = 0;
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    Hypergraph graph = tiny_cover(seed);
    Random random(seed, 2);
    graph.set_capacities(by_vertex(graph, [&](Vertex) { return random.below(6) > 0 ? 99U : 2U; }));
    graph.set_minimums(
        by_vertex(graph, [&](Vertex) { return std::array{0U, 1U, 1U, 1U, 2U}[random.below(5)]; }));
    const Edges start = serve_greedily(graph, {});
    if (!graph.has_minimums() || !is_feasible(graph, start)) continue;
    const PartitioningKernel kernel = PartitioningReducer(graph, control).run(start);
    const double fixed = total_weight(graph, kernel.fixed);
    CHECK(fixed + best_by_enumeration(kernel.rest.graph) == best_by_enumeration(graph));
    CHECK(is_feasible(kernel.rest.graph, kernel.start));
    CHECK(fixed + total_weight(kernel.rest.graph, kernel.start) >= total_weight(graph, start));
    shrunk += 2 * kernel.rest.graph.num_edges() < graph.num_edges() ? 1 : 0;
  }
  CHECK(shrunk > 100);
}

}  // namespace hypermatch::detail
