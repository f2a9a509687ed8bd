// Costs, minimums, fill, assignment and the relaxation through the public interface.
#include "hypermatch/hypermatch.hpp"
#include "support.hpp"

namespace hypermatch::detail {

TEST(goals_through_the_public_interface) {
  Hypergraph graph = Hypergraph::from_csr({0, 3, 4, 6, 8}, {0, 1, 2, 3, 0, 1, 2, 3}, 4);
  graph.set_costs({5, 1, 2, 3});
  const Result fullest = solve(graph);
  CHECK(fullest.value == 5 && fullest.filled == 4 && fullest.is_optimal &&
        fullest.lower_bound == 5);
  graph.set_minimums({1, 1, 1, 1});
  Options options;
  options.include = {0};
  CHECK(solve(graph, Auto{}, options).value == 6 &&
        std::abs(hypermatch::relax(graph).bound - 5) < 1e-6);
  CHECK(throws<InputError>([&] { solve(graph, Greedy{}); }));
  options.exclude = {1};
  bool proven = false;
  try {
    solve(graph, Auto{}, options);
  } catch (const Uncovered& error) {
    proven = error.proven && error.shortfalls == std::vector<Capacity>{0, 0, 0, 1};
  }
  CHECK(proven);
}

TEST(dense_arrays_are_assigned) {
  std::vector<double> products;
  for (int i = 0; i < 60; ++i) {
    for (int j = 0; j < 60; ++j) products.push_back(i * j);
  }
  const Result ascending = hypermatch::assign(products.data(), {60, 60}, true);
  CHECK(ascending.is_optimal && ascending.value == 59 * 60 * 119 / 6.0 && ascending.edges[1] == 61);
  const Result cube = hypermatch::assign(products.data(), {2, 30, 60});
  CHECK(cube.is_optimal && cube.value == 0 && cube.edges.size() == 2);
}

}  // namespace hypermatch::detail
