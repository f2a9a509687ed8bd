// The exhaustive search, against enumeration.

#include "hypermatch/solver/prove/exhaustive_search.hpp"
#include "support.hpp"

namespace hypermatch::detail {

TEST(the_exhaustive_search_is_exact_at_any_prices_and_in_parts) {
  Control control(1);
  int cut_short = 0;
  for (std::uint64_t seed = 0; seed < 1200; seed += 2) {
    const Hypergraph graph =
        seed % 4 == 0 ? tiny_cover(seed) : random_sets(seed, 6 + seed % 5, 5 + seed % 11, 4);
    Random random(seed, 1);
    Array<double> prices(graph.num_vertices());
    for (double& price : prices)
      price = (random.below(4) - 1.0) * (seed % 5 == 0 ? 0.5 : random.uniform());
    const Certificate certificate =
        certify(graph, prices, Components(graph, false, control), control);
    const std::size_t parts = 1 + seed % 3;
    double best = -infinity;
    for (std::size_t part = 0; part < parts; ++part) {
      ExhaustiveSearch search(graph, certificate, Grain(graph).step(), random, control);
      cut_short += ExhaustiveSearch(search).run(0) ? 0 : 1;
      search.part = part;
      search.parts = parts;
      CHECK(search.run(infinity));
      if (!search.found) continue;
      verify(graph, *search.found);
      best = std::max(best, total_weight(graph, *search.found));
    }
    const double optimum = best_by_enumeration(graph);
    CHECK(best == optimum || std::abs(best - optimum) < 1e-9);
  }
  CHECK(cut_short > 600);
}

}  // namespace hypermatch::detail
