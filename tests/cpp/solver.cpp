// The phases of the default solver, each against brute force.
#include <algorithm>
#include <array>
#include <cmath>

#include "check.hpp"
#include "hypermatch/solver/sift/chunk_sieve.hpp"

namespace {

using namespace hypermatch;
using namespace hypermatch::detail;

/// The seed picks unit, whole or real weights, and capacities or none.
Hypergraph random_sets(std::uint64_t seed, std::size_t edges, std::size_t vertices,
                       std::size_t widest) {
  Random random(seed);
  Array<Offset> offsets{0};
  Array<Vertex> pins;
  Array<double> weights;
  for (std::size_t e = 0; e < edges; ++e) {
    const std::size_t size = random.below(3) > 0 ? 2 + widest / 4 : random.below(widest + 1);
    for (std::size_t j = 0; j < size; ++j) pins.push_back(random.below(vertices));
    offsets.push_back(pins.size());
    weights.push_back(std::array{1.0, 1.0 * random.below(4), random.uniform() - 0.1}[seed % 3]);
  }
  Hypergraph graph = Hypergraph::from_csr(offsets, pins, vertices);
  graph.set_weights(weights);
  Array<Capacity> capacities(vertices);
  for (Capacity& c : capacities)
    c = seed % 2 == 0 ? 1 : std::array{0U, 1U, 1U, 1U, 2U, 2U, 3U}[random.below(7)];
  graph.set_capacities(capacities);
  return graph;
}

Hypergraph tiny(std::uint64_t seed) {
  return random_sets(seed, 4 + seed % 7, 3 + seed % 5 + seed % 4, 3);
}

Edges brute_force(const Hypergraph& graph, const Matching& chosen, Edge e) {
  if (e == graph.num_edges()) return chosen.edges();
  Edges best = brute_force(graph, chosen, e + 1);
  if (!chosen.fits(e)) return best;
  Matching more = chosen;
  more.offer(e);
  const Edges with = brute_force(graph, more, e + 1);
  return total_weight(graph, with) > total_weight(graph, best) ? with : best;
}
Edges brute_force(const Hypergraph& graph) { return brute_force(graph, Matching(graph), 0); }

void each_reduction_keeps_the_optimum() {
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
      const Edges lifted = kernel.lift(inner, graph.num_edges());
      verify(graph, lifted);
      CHECK(std::abs(kernel.offset + total_weight(kernel.rest.graph, inner) - optimum) < 1e-12);
      CHECK(std::abs(total_weight(graph, lifted) - optimum) < 1e-12);
      applied[r] += kernel.rest.graph.num_pins() < useful_pins ? 1 : 0;
    }
  }
  CHECK(*std::min_element(applied.begin(), applied.end()) > 50);
}

/// Small problems never reach the search through `solve`, so it is called directly.
void the_search_alone_is_truthful() {
  Control control(1);
  for (std::uint64_t seed = 0; seed < 240; ++seed) {
    const Hypergraph graph = tiny(seed);
    const double optimum = total_weight(graph, brute_force(graph));
    const Report report = [&](double weight, double bound) {
      CHECK(weight <= optimum + 1e-12 && optimum <= bound + 1e-12);
    };
    const Context context{&control, nullptr, nullptr, Effort::light, seed};
    const Answer answer = search(graph, {}, true, context, report);
    verify(graph, answer.edges);
    report(total_weight(graph, answer.edges), answer.bound);
  }
}

void any_prices_give_a_true_bound() {
  Control control(1);
  for (std::uint64_t seed = 0; seed < 1000; ++seed) {
    const Hypergraph graph = tiny(seed);
    Random random(seed, 1);
    Array<double> prices(graph.num_vertices());
    for (double& price : prices) price = random.below(2) * random.uniform();
    const double optimum = total_weight(graph, brute_force(graph));
    const Certificate certificate =
        certify(graph, prices, Components(graph, true, control), control);
    CHECK(Grain(graph).round_down(certificate.total) >= optimum);
    CHECK(Grain(graph).round_down(cheap_bound(graph)) >= optimum);
  }
}

void covering_is_exact_at_any_prices() {
  Control control(1);
  int cut_short = 0;
  for (std::uint64_t seed = 0; seed < 3000; seed += 2) {
    const Hypergraph graph = random_sets(seed, 6 + seed % 7, 5 + seed % 11, 4);
    const double step = Grain(graph).step();
    if (step == 0) continue;
    Random random(seed, 1);
    Array<double> prices(graph.num_vertices());
    for (double& price : prices) price = random.below(3) * (seed % 5 == 0 ? 0.5 : random.uniform());
    const double optimum = total_weight(graph, brute_force(graph));
    for (const double work : {100.0, infinity}) {
      const Answer answer = ExhaustiveSearch(graph, prices, step, random, control).run({}, work);
      verify(graph, answer.edges);
      CHECK(total_weight(graph, answer.edges) == answer.weight && answer.bound >= optimum);
      CHECK(work < infinity || answer.bound == answer.weight);
      cut_short += answer.weight < optimum ? 1 : 0;
    }
  }
  CHECK(cut_short > 50);
}

void the_quick_start_is_maximal_and_avoids_hubs() {
  Control control(1);
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    const Hypergraph graph = tiny(seed);
    const Edges edges = degree_greedy(graph, control);
    verify(graph, edges);
    CHECK(completed(graph, edges, control) == edges);
  }
  const Hypergraph dense = generators::t_ks(20, 0).hypergraph();
  CHECK(degree_greedy(dense, control).size() > solve(dense, Greedy{}).edges.size());
}

void a_timed_search_stays_valid() {
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    const Hypergraph graph = random_sets(seed, 400, 300, seed < 3 ? 8 : 40);
    Options options;
    options.time_limit = 0.8;
    const Result timed = solve(graph, Auto{}, options);
    verify(graph, timed.edges);
    CHECK(solve(graph, Greedy{}).weight <= timed.upper_bound);
  }
}

void candidates_merge_to_those_of_the_whole() {
  Control control(2);
  const Hypergraph graph = random_sets(2, 70'000, 100, 6);
  const Query query{Array<double>(100, 0.2),
                    Array<std::uint32_t>(100, 3),
                    Array<Capacity>(100, 1),
                    0,
                    0.01,
                    1,
                    5};
  std::array<EdgeSample, 2> halves;
  for (Edge e = 0; e < graph.num_edges(); ++e) halves[e % 2].append(e, graph, e);
  const auto found = [&](const auto& source, std::size_t first, std::size_t step) {
    Array<float> bars;
    const auto row_of = [&](std::size_t i) { return std::uint64_t{first + step * i}; };
    return sieve(source, row_of, query, bars, control);
  };
  const Candidates whole = found(graph, 0, 1);
  const Candidates merged = merge(found(halves[1], 1, 2), found(halves[0], 0, 2), query, control);
  CHECK(merged.kept.rows == whole.kept.rows && merged.raises == whole.raises);
  CHECK(std::abs(merged.surplus / whole.surplus - 1) < 1e-9);
}

void sifting_proves_a_dense_tensor() {
  const Result result = solve(generators::t_ks(110, 4).hypergraph());
  CHECK(result.is_optimal && result.edges.size() == 110 && result.stats.count("core_edges") == 1);
}

}  // namespace

Tests solver_tests() {
  return {{"reductions", each_reduction_keeps_the_optimum},
          {"search", the_search_alone_is_truthful},
          {"prices", any_prices_give_a_true_bound},
          {"covering", covering_is_exact_at_any_prices},
          {"quick start", the_quick_start_is_maximal_and_avoids_hubs},
          {"timed", a_timed_search_stays_valid},
          {"candidates", candidates_merge_to_those_of_the_whole},
          {"sifting", sifting_proves_a_dense_tensor}};
}
