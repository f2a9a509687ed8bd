// The steps together.

#include "hypermatch/hypermatch.hpp"
#include "support.hpp"

namespace hypermatch::detail {

/// Small problems never reach the search through `solve`, so it is called directly.
TEST(the_search_alone_is_truthful) {
  Control control(1);
  for (std::uint64_t seed = 0; seed < 90; ++seed) {
    const Hypergraph graph = tiny(seed);
    const double optimum = total_weight(graph, brute_force(graph));
    const Report report = [&](double weight, double bound) {
      CHECK(weight <= optimum + 1e-12 && optimum <= bound + 1e-12);
    };
    Context context{&control, nullptr, nullptr, Effort::fixed, seed};
    context.solve = solve_problem;
    PresolveStack stack(graph, {}, report);
    search(stack, true, context);
    const Answer answer = stack.postsolved();
    verify(graph, answer.edges);
    report(total_weight(graph, answer.edges), answer.bound);
  }
}

TEST(a_timed_search_stays_valid) {
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    const Hypergraph graph = random_sets(seed, 400, 300, seed < 3 ? 8 : 40);
    Options options;
    options.time_limit = 0.8;
    const Result timed = solve(graph, Auto{}, options);
    verify(graph, timed.edges);
    CHECK(solve(graph, Greedy{}).weight <= timed.upper_bound);
  }
}

TEST(sifting_proves_a_dense_tensor) {
  const Result result = solve(generators::t_ks(110, 4).hypergraph());
  CHECK(result.is_optimal && result.edges.size() == 110 && result.stats.count("core_edges") == 1);
}

}  // namespace hypermatch::detail
