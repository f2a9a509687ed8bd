// The exhaustive search, against brute force.

#include "hypermatch/solver/prove/exhaustive_search.hpp"
#include "support.hpp"

namespace hypermatch::detail {

TEST(the_exhaustive_search_is_exact_at_any_prices) {
  Control control(1);
  int cut_short = 0;
  for (std::uint64_t seed = 0; seed < 3000; seed += 2) {
    const Hypergraph graph = random_sets(seed, 6 + seed % 7, 5 + seed % 11, 4);
    const double step = Grain(graph).step();
    if (step == 0) continue;
    Random random(seed, 1);
    Array<double> prices(graph.num_vertices());
    for (double& price : prices)
      price = (random.below(4) - 1.0) * (seed % 5 == 0 ? 0.5 : random.uniform());
    const Certificate certificate =
        certify(graph, prices, Components(graph, true, control), control);
    const double optimum = total_weight(graph, brute_force(graph));
    for (const double work : {100.0, infinity}) {
      const Answer answer =
          ExhaustiveSearch(graph, certificate, step, random, control).run({}, work);
      verify(graph, answer.edges);
      CHECK(total_weight(graph, answer.edges) == answer.weight && answer.bound >= optimum);
      CHECK(work < infinity || answer.bound == answer.weight);
      cut_short += answer.weight < optimum ? 1 : 0;
    }
  }
  CHECK(cut_short > 50);
}

}  // namespace hypermatch::detail
