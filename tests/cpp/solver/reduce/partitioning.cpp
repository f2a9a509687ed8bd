// The reductions under minimums, against enumeration.
#include "hypermatch/solver/reduce/partitioning.hpp"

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

}  // namespace hypermatch::detail
