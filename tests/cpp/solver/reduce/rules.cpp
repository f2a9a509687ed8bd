// Each reduction alone, against brute force.
#include <algorithm>
#include <array>
#include <cmath>

#include "hypermatch/solver/reduce/reducer.hpp"
#include "support.hpp"

namespace hypermatch::detail {

TEST(each_reduction_keeps_the_optimum) {
  Control control(1);
  const std::array switches{&Rules::slack_vertex,   &Rules::nested_vertex,
                            &Rules::dominated_edge, &Rules::dominated_neighbourhood,
                            &Rules::rule1,          &Rules::rule2};
  const Rules no_rules{false, false, false, false, false, false};
  std::array<int, switches.size() + 1> applied{};
  for (std::uint64_t seed = 0; seed < 2000; ++seed) {
    const Hypergraph graph = tiny(seed);
    const double optimum = total_weight(graph, brute_force(graph));
    const std::size_t useful_pins = Reducer(graph, control, no_rules).run().rest.graph.num_pins();
    for (std::size_t r = 0; r < applied.size(); ++r) {
      Rules rules = r < switches.size() ? no_rules : Rules{};
      if (r < switches.size()) rules.*switches[r] = true;
      const Kernel kernel = Reducer(graph, control, rules).run();
      const Edges inner = brute_force(kernel.rest.graph);
      const Edges postsolved = kernel.postsolve(inner, graph.num_edges());
      verify(graph, postsolved);
      CHECK(std::abs(kernel.offset + total_weight(kernel.rest.graph, inner) - optimum) < 1e-12);
      CHECK(std::abs(total_weight(graph, postsolved) - optimum) < 1e-12);
      applied[r] += kernel.rest.graph.num_pins() < useful_pins ? 1 : 0;
    }
  }
  CHECK(*std::min_element(applied.begin(), applied.end()) > 50);
}

}  // namespace hypermatch::detail
