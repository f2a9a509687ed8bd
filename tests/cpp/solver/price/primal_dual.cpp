// The prices of the primal-dual method.

#include "hypermatch/solver/price/primal_dual.hpp"
#include "hypermatch/solver/state/certificate.hpp"
#include "support.hpp"

namespace hypermatch::detail {

TEST(prices_reach_the_value_of_an_odd_cycle) {
  Control control(1);
  Hypergraph graph = Hypergraph::from_csr({0, 2, 4, 6}, {0, 1, 1, 2, 2, 0}, 3);
  graph.set_weights({3, 4, 5});
  PrimalDual relaxation(graph, control);
  for (const int sweeps : {20, 40, 80}) relaxation.run(sweeps);
  const double bound =
      certify(graph, relaxation.prices(), Components(graph, false, control), control).total();
  CHECK(bound >= 6 && bound < 6.01);
  for (const float fraction : relaxation.fractions()) CHECK(fraction > 0.49 && fraction < 0.51);
}

}  // namespace hypermatch::detail
