// Bounds from prices.

#include <array>

#include "hypermatch/core/bounds.hpp"
#include "hypermatch/solver/state/certificate.hpp"
#include "support.hpp"

namespace hypermatch::detail {

TEST(any_prices_give_a_true_bound) {
  Control control(1);
  for (std::uint64_t seed = 0; seed < 1000; ++seed) {
    const Hypergraph graph = tiny(seed);
    Random random(seed, 1);
    Array<double> prices(graph.num_vertices());
    for (double& price : prices)
      price = std::array{0.0, 1.0, 1.0, -1.0, infinity}[random.below(5)] * random.uniform();
    const double optimum = total_weight(graph, brute_force(graph));
    const Certificate certificate =
        certify(graph, prices, Components(graph, true, control), control);
    CHECK(Grain(graph).round_down(certificate.total()) >= optimum);
    for (const double price : certificate.prices()) CHECK(price >= 0 && price < infinity);
    CHECK(Grain(graph).round_down(cheap_bound(graph)) >= optimum);
  }
}

}  // namespace hypermatch::detail
