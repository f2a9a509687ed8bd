// The algorithms for pairs, against brute force and by their duals.
#include "hypermatch/pairs/pairs.hpp"

#include <tuple>

#include "hypermatch/pairs/matrix.hpp"
#include "support.hpp"

namespace hypermatch::detail {

/// Even seeds give bipartite graphs, with capacities. Some edges have one member, or none.
static Hypergraph random_pairs(std::uint64_t seed, std::size_t edges, Vertex vertices) {
  Random random(seed);
  const bool bipartite = seed % 2 == 0;
  const std::uint32_t kind = random.below(5);
  Array<Offset> offsets{0};
  Array<Vertex> pins;
  Array<double> weights;
  for (std::size_t e = 0; e < edges; ++e) {
    const Vertex u = random.below(vertices);
    if (random.below(50) > 0) pins.push_back(u);
    if (random.below(12) > 0)
      pins.push_back(bipartite ? 2 * random.below(vertices / 2) + 1 - u % 2
                               : random.below(vertices));
    offsets.push_back(pins.size());
    const double real = random.uniform() - 0.2;
    weights.push_back(std::array{1.0, random.below(4) - 1.0, 90.0 + random.below(9), real,
                                 random.below(9) > 0 ? real : -1e12}[kind]);
  }
  Hypergraph graph = Hypergraph::from_csr(offsets, pins, vertices);
  graph.set_weights(weights);
  graph.set_capacities(by_vertex(graph, [&](Vertex) { return bipartite ? random.below(4) : 1; }));
  if (random.below(2) == 0)
    graph.set_minimums(
        by_vertex(graph, [&](Vertex v) { return random.below(graph.capacity(v) + 1); }));
  std::vector<bool> fill(vertices, seed % 3 == 0);
  for (Vertex v = 0; v < vertices && seed % 3 == 1; ++v) fill[v] = random.below(2) == 0;
  graph.set_fill(fill);
  return graph;
}

/// The places served, the places filled, and the weight; all -1 beyond a capacity.
static std::tuple<int, int, double> rank_of(const Hypergraph& graph, const Edges& edges) {
  const std::vector<Amount> load = loads(graph, edges);
  int served = 0;
  int filled = 0;
  for (Vertex v = 0; v < load.size(); ++v) {
    if (load[v] > graph.capacity(v)) return {-1, -1, -1};
    served += static_cast<int>(std::min(load[v], graph.least(v)));
    filled += graph.is_filled(v) ? static_cast<int>(load[v]) : 0;
  }
  return {served, filled, total_weight(graph, edges)};
}

TEST(pairs_reach_every_goal_in_order) {
  Control control(1);
  for (std::uint64_t seed = 0; seed < 2000; ++seed) {
    const Hypergraph graph = random_pairs(seed, 9, 4 + 2 * (seed / 6 % 3));
    std::tuple<int, int, double> best{0, 0, 0};
    for (unsigned subset = 0; subset < 512; ++subset) {
      Edges edges;
      for (Edge e = 0; e < 9; ++e) {
        if ((subset >> e & 1U) != 0) edges.push_back(e);
      }
      best = std::max(best, rank_of(graph, edges));
    }
    const PairSolution found = solve_pairs(graph, control).value();
    const auto [served, filled, weight] = rank_of(graph, found.edges);
    CHECK(found.exact && served == std::get<0>(best) && filled == std::get<1>(best));
    CHECK(std::get<2>(best) <= found.bound(graph) &&
          found.bound(graph) <= weight + 1e-9 * total_magnitude(graph, found.edges));
  }
}

static Array<Capacity> all_places(const Hypergraph& graph) {
  return by_vertex(graph, [&](Vertex v) { return graph.capacity(v); });
}

/// Feasible duals, and complementary slackness, prove the optimum.
template <class Number>
static void check_blossom_duals(const Hypergraph& graph) {
  Control control(1);
  const Units<Number> units(graph, 1e12, double(graph.num_vertices()));
  const Network<Number> network(graph, all_places(graph), units, control);
  WeightedBlossom<Number> matcher(network, control);
  matcher.run();
  std::vector<Number> shared(graph.num_edges(), 0);
  std::vector<std::pair<Edges, std::uint32_t>> blossoms;
  const Edges edges = matcher.release([&](Vertex g) {
    const auto& shape = matcher.blossoms.shape[g];
    CHECK(shape.dual >= 0 && shape.size % 2 == 1);
    blossoms.emplace_back(Edges(), shape.size);
    for (Edge e = 0; e < graph.num_edges(); ++e) {
      const auto pins = graph.edge(e);
      if (pins.size() < 2 || matcher.blossoms.group[pins[0]] != g ||
          matcher.blossoms.group[pins[1]] != g)
        continue;
      shared[e] = shared[e] + shape.dual;
      blossoms.back().first.push_back(e);
    }
  });
  CHECK(overused_vertex(graph, edges) == none);
  const auto chosen = [&](Edge e) { return std::count(edges.begin(), edges.end(), e) > 0; };
  for (const auto& [inside, size] : blossoms)
    CHECK(std::count_if(inside.begin(), inside.end(), chosen) == size / 2);
  const std::vector<Amount> load = loads(graph, edges);
  for (Vertex v = 0; v < network.ground; ++v) {
    for (const auto& arc : network.at(v)) {
      const Number paid = matcher.dual(v) +
                          (arc.to == network.ground ? 0 : matcher.dual(arc.to) + shared[arc.edge]);
      CHECK((arc.edge == none ? load[v] == 0 : chosen(arc.edge)) ? paid == arc.weight
                                                                 : paid >= arc.weight);
    }
  }
}

template <class Number>
static void check_flow_duals(const Hypergraph& graph, bool with_auction) {
  Control control(1);
  Meter meter(control);
  const Units<Number> units(graph, 1e12, 3 * double(graph.num_vertices()));
  Network<Number> network(graph, all_places(graph), units, control);
  Flow<Number> flow(network, find_rows(graph, network.places, control).value(), graph.num_edges());
  flow.price_columns();
  flow.choose(meter);
  double increment = first_increment(network);
  if (with_auction) auction(flow, AuctionRule::rounds, increment, meter);
  CHECK(ShortestPaths<Number>(flow, meter).run(infinity));
  for (Vertex v = 0; v < network.ground; ++v) {
    CHECK(flow.nodes[v].split - network.begin[v] == graph.capacity(v));
    for (Offset a = network.begin[v]; a < network.begin[v + 1]; ++a) {
      const auto& arc = network.arcs[a];
      const bool held = a < flow.nodes[v].split;
      CHECK(held ? flow.worth(arc) >= flow.nodes[v].dual : flow.worth(arc) <= flow.nodes[v].dual);
      CHECK(arc.to == network.ground || held == (flow.twin(a) < flow.nodes[arc.to].split));
    }
  }
}

TEST(the_duals_prove_larger_optima) {
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    const Hypergraph graph = random_pairs(seed, 60 + seed, 40 + 2 * (seed % 61));
    if (seed % 2 == 0) {
      check_flow_duals<std::int64_t>(graph, seed % 4 == 0);
      check_flow_duals<Wide>(graph, seed % 4 != 0);
    } else {
      check_blossom_duals<std::int64_t>(graph);
      check_blossom_duals<Wide>(graph);
    }
  }
}

TEST(the_two_blossom_algorithms_agree_on_size) {
  Control control(1);
  for (std::uint64_t seed = 0; seed < 1500; ++seed) {
    Random random(seed);
    const Vertex vertices = 10 + random.below(300);
    Array<Offset> offsets{0};
    Array<Vertex> pins;
    for (std::size_t e = vertices + random.below(vertices); e-- > 0;
         offsets.push_back(pins.size())) {
      const Vertex u = random.below(vertices);
      pins.insert(pins.end(),
                  {u, (u + 1 + random.below(seed % 2 == 0 ? 5 : vertices - 1)) % vertices});
    }
    Hypergraph graph = Hypergraph::from_csr(offsets, pins, vertices);
    const Edges edges = solve_pairs(graph, control).value().edges;
    verify(graph, edges);
    graph.set_weights(Array<double>(graph.num_edges(), 2));
    CHECK(solve_pairs(graph, control).value().edges.size() == edges.size());
  }
}

TEST(odd_cycles_with_capacities_are_left_to_the_general_solver) {
  Control control(1);
  Hypergraph triangle = Hypergraph::from_csr({0, 2, 4, 6}, {0, 1, 1, 2, 2, 0}, 3);
  triangle.set_capacities({2, 1, 1});
  CHECK(!solve_pairs(triangle, control) &&
        !solve_pairs(Hypergraph::from_csr({0, 3, 4}, {0, 1, 2, 0}, 3), control));
}

}  // namespace hypermatch::detail
