// What all methods promise alike.
#include <vector>

#include "hypermatch/hypermatch.hpp"
#include "support.hpp"

namespace hypermatch::detail {

TEST(threads_do_not_change_results) {
  const Hypergraph graph = generators::planted(1500, 3, 4).hypergraph();
  for (const Method& method :
       std::vector<Method>{Auto{}, Greedy{}, KarpSipser{}, KarpSipserScaling{},
                           KarpSipserMindegree{}, BipartiteReduction{}, LocalSearch{}}) {
    Options options;
    options.threads = 1;
    const Result alone = solve(graph, method, options);
    verify(graph, alone.edges);
    CHECK(alone.edges.size() > 1000 && alone.upper_bound == 1500);
    options.threads = 3;
    CHECK(solve(graph, method, options).edges == alone.edges);
  }
}

}  // namespace hypermatch::detail
