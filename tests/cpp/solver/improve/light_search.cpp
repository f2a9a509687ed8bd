// A light search and the walks, against brute force.

#include "hypermatch/solver/auto.hpp"
#include "support.hpp"

namespace hypermatch::detail {

TEST(a_light_search_is_truthful) {
  Control control(1);
  for (std::uint64_t seed = 0; seed < 240; ++seed) {
    const Hypergraph graph = tiny(seed);
    Context context{&control, nullptr, nullptr, Effort::light, seed};
    context.solve = solve_problem;
    const Answer answer = solve_problem(graph, {}, context, ignore);
    verify(graph, answer.edges);
    CHECK(total_weight(graph, brute_force(graph)) <= answer.bound + 1e-12);
  }
}

TEST(annealing_finds_the_optimum_of_tiny_problems) {
  Control control(1);
  int optimal = 0;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    const Hypergraph graph = tiny(seed);
    const Incidence incidence(graph, control);
    const Edges edges =
        Annealing(graph, incidence, {}, Random(seed)).run({0.5, 0.01, 5e4}, control);
    verify(graph, edges);
    optimal += total_weight(graph, completed(graph, edges, control)) + 0.02 >=
                       total_weight(graph, brute_force(graph))
                   ? 1
                   : 0;
  }
  CHECK(optimal > 190);
}

}  // namespace hypermatch::detail
