// The dual simplex method, judged by its own primal and dual solutions, and the cuts.
#include "hypermatch/solver/price/relaxation.hpp"
#include "hypermatch/solver/price/subset_rows.hpp"
#include "support.hpp"

namespace hypermatch::detail {

/// Returns whether the relaxation is feasible. Either answer must come with its proof.
static bool check_relaxation(const Hypergraph& graph) {
  Control control(1);
  const Incidence incidence(graph, control);
  Relaxation relaxation(graph, incidence, 0, control);
  relaxation.run_simplex({0, 1e10});
  if (relaxation.infeasible) return false;
  const double bound =
      certify(graph, relaxation.exact_prices(), Components(graph, false, control), control).total();
  std::vector<double> load(graph.num_vertices(), 0);
  double value = 0;
  relaxation.for_each_fraction([&](Edge e, double fraction) {
    value += fraction * graph.weight(e);
    for (const Vertex v : graph.edge(e)) load[v] += fraction;
  });
  for (Vertex v = 0; v < load.size(); ++v)
    CHECK(load[v] > graph.minimum(v) - 1e-6 && load[v] < graph.capacity(v) + 1e-6);
  CHECK(relaxation.converged &&
        std::abs(bound - value) <= 1e-7 * total_magnitude(graph, useful_edges(graph)) + 1e-9);
  return true;
}

TEST(small_infeasible_and_badly_scaled_programs) {
  int infeasible = 0;
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    const Hypergraph graph = tiny_cover(seed, seed % 3 == 0 ? 0 : 16);
    if (check_relaxation(graph)) continue;
    CHECK(best_by_enumeration(graph) == -infinity);
    ++infeasible;
  }
  CHECK(infeasible > 50 && infeasible < 550);
}

TEST(a_cube_of_equal_costs_is_as_degenerate_as_can_be) {
  Array<Vertex> cells;
  for (Vertex i = 0; i < 12 * 12 * 12; ++i)
    cells.insert(cells.end(), {i / 144, i / 12 % 12, i % 12});
  Hypergraph graph = Hypergraph::from_tuples(cells, {12, 12, 12});
  graph.set_minimums(Array<Capacity>(36, 1));
  for (const double cost : {0.0, 3.0}) {
    graph.set_costs(Array<double>(graph.num_edges(), cost));
    CHECK(check_relaxation(graph));
  }
}

TEST(cuts_keep_every_matching_and_cut_off_a_triangle) {
  Control control(1);
  std::size_t found = 0;
  for (std::uint64_t seed = 0; seed < 200; seed += 2) {
    const Hypergraph graph = tiny_cover(seed);
    Support halves;
    for (Edge e = 0; e < graph.num_edges(); ++e) halves.emplace_back(e, 0.5);
    const std::vector<Triple> cuts = SubsetRowSearch(graph, halves, control).run(5);
    found += cuts.size();
    CHECK(best_by_enumeration(with_cuts(
              graph, cuts, [](Vertex) { return true; }, control)) == best_by_enumeration(graph));
  }
  const Hypergraph triangle = Hypergraph::from_csr({0, 2, 4, 6}, {0, 1, 1, 2, 2, 0}, 3);
  const Support halves{{0, 0.5}, {1, 0.5}, {2, 0.5}};
  CHECK(found > 50 && SubsetRowSearch(triangle, halves, control).run(5).size() == 1);
}

}  // namespace hypermatch::detail
