// Each subsolver, with no others but those that give it what it needs, and the scheduler.

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "hypermatch/solver/auto.hpp"
#include "support.hpp"

namespace hypermatch::detail {

/// Edges of `size` vertices with whole weights. The first ones are a partition of the vertices.
static Hypergraph planted(std::size_t vertices, std::size_t edges, std::size_t size, double sign,
                          std::size_t blocks = 1) {
  Random random(vertices + edges);
  Array<Offset> offsets{0};
  Array<Vertex> pins;
  Array<double> weights;
  for (std::size_t e = 0; e < edges; ++e) {
    const std::size_t block = vertices / blocks * random.below(blocks);
    for (std::size_t j = 0; j < size; ++j)
      pins.push_back(
          Vertex(e < vertices / size ? e * size + j : block + random.below(vertices / blocks)));
    offsets.push_back(pins.size());
    weights.push_back(sign * (20.0 + random.below(40)));
  }
  Hypergraph graph = Hypergraph::from_csr(offsets, pins, vertices);
  graph.set_weights(weights);
  if (sign < 0) graph.set_minimums(Array<Capacity>(vertices, 1));
  return graph;
}

struct Trial {
  Answer answer;
  Stats stats;
};

static Context context_on(Control& control, Stats* stats = nullptr) {
  Context context{&control, stats, nullptr, Effort::fixed, 1};
  context.solve = solve_problem;
  return context;
}

static void run_task(Subsolver& subsolver, Snapshot& state, Work work, std::size_t chains = 2) {
  const std::optional<Request> request = subsolver.request(state);
  CHECK(request.has_value());
  Findings found(state);
  subsolver.run(state, {work, std::clamp(chains, request->least_chains, request->most_chains), 1},
                found);
  CHECK(found.length > 0 && found.work >= found.length);
  state.merge(found);
}

/// Gives each of the subsolvers one task, in this order.
static Trial tasks_of(const Hypergraph& graph, const std::vector<std::string_view>& names,
                      Work work = 3e6) {
  Control control(1);
  Snapshot state(graph, first_answer(graph, {}, control), !graph.has_minimums(),
                 context_on(control), ignore);
  for (const std::string_view name : names) {
    const auto entry =
        std::find_if(all_subsolvers().begin(), all_subsolvers().end(),
                     [&](const SubsolverEntry& subsolver) { return subsolver.name == name; });
    run_task(*entry->make(), state, work);
  }
  if (state.has_matching()) verify(graph, state.best().edges);
  CHECK(!control.clear_refutation());
  return {state.best(),
          {{"restart", state.restart ? double(state.restart->graph.num_edges()) : 0}}};
}

/// Whether the last subsolver narrows the gap that those before it leave.
static bool gains(const Hypergraph& graph, std::vector<std::string_view> names, Work work = 3e6) {
  const Answer with = tasks_of(graph, names, work).answer;
  names.pop_back();
  const Answer without = tasks_of(graph, names, work).answer;
  return with.weight > without.weight || with.bound < without.bound;
}

TEST(each_subsolver_for_packing_gains) {
  const Hypergraph graph = planted(300, 900, 4, 1);
  for (const char* subsolver : {"beliefs", "quick prices", "cool walk", "warm walk", "hot walk"})
    CHECK(gains(graph, {subsolver}));
  CHECK(gains(planted(240, 600, 3, 1, 8), {"components"}));
}

TEST(kicks_gain_once_a_walk_has_built_the_conflict_graph) {
  const Hypergraph graph = random_sets(0, 1500, 400, 24);
  Control control(1);
  Snapshot state(graph, {}, true, context_on(control), ignore);
  KicksSubsolver kicks;
  CHECK(!kicks.request(state));
  AnnealingSubsolver<100'000> walk;  // so hot that it finds nothing good
  run_task(walk, state, 5e5, 8);
  const double before = state.best().weight;
  run_task(kicks, state, 3e6);
  CHECK(state.best().weight > before);
}

TEST(each_subsolver_for_quantities_gains) {
  Hypergraph graph = planted(40, 400, 3, 1);
  Random random(1);
  Array<Amount> amounts(graph.num_pins());
  for (Amount& amount : amounts) amount = 1 + random.below(30);
  graph.set_quantities(amounts);
  graph.set_most(Array<Amount>(40, 100));
  for (const char* subsolver : {"greedy", "messages", "exchanges", "amount regions", "tree"})
    CHECK(gains(graph, {"simplex", subsolver}, 2e7));
}

TEST(a_crowd_is_found_only_where_there_is_one) {
  constexpr Vertex exams = 6;
  for (const Vertex slots : {exams - 1, exams}) {
    Array<Offset> offsets{0};
    Array<Vertex> pins;
    for (Vertex e = 0; e < exams * slots; ++e) {
      const Vertex exam = e % exams;
      pins.push_back(exam);
      for (Vertex other = 0; other < exams; ++other)  // a student for each pair, in this slot
        pins.push_back(exams + (e / exams * exams + std::min(exam, other)) * exams +
                       std::max(exam, other));
      offsets.push_back(pins.size());
    }
    Hypergraph graph = Hypergraph::from_csr(offsets, pins, exams + slots * exams * exams);
    graph.set_minimums(by_vertex(graph, [](Vertex v) { return v < exams ? 1U : 0U; }));
    CHECK((tasks_of(graph, {"crowds"}).answer.bound == -infinity) == (slots < exams));
  }
}

TEST(each_subsolver_for_minimums_gains) {
  Hypergraph cover = planted(200, 1200, 5, -1);
  cover.set_capacities(Array<Capacity>(200, 1200));
  CHECK(gains(cover, {"greedy"}) && gains(cover, {"sweeps"}) &&
        gains(cover, {"sweeps", "simplex"}, 1e9));
  for (const char* subsolver : {"weighting", "pushing", "regions"})
    CHECK(gains(cover, {"greedy", "sweeps", subsolver}));
}

TEST(the_exact_subsolvers_agree) {
  const Hypergraph graph = planted(24, 300, 3, -1);
  const Answer tree = tasks_of(graph, {"simplex", "tree"}, 1e9).answer;
  const Answer masks = tasks_of(graph, {"simplex", "exhaustive"}, 1e9).answer;
  CHECK(tree.weight == tree.bound && masks.weight == masks.bound && tree.weight == masks.weight);
}

TEST(fixing_drops_edges_and_cuts_lower_the_bound) {
  const Hypergraph graph = planted(40, 2000, 4, 1);
  const double left = tasks_of(graph, {"simplex", "pushing", "narrowing"}, 2e7).stats["restart"];
  CHECK(left > 0 && left < 600);
  CHECK(gains(planted(45, 200, 3, 1), {"simplex", "cuts"}, 1e8));
}

TEST(cliques_take_the_place_of_the_pairs_that_they_hold) {
  // Two groups of five edges. Each pair within a group shares a vertex of its own.
  constexpr Vertex size = 5;
  Array<Offset> offsets{0};
  Array<Vertex> pins;
  for (Vertex e = 0; e < 2 * size; ++e) {
    for (Vertex f = e - e % size; f < e - e % size + size; ++f) {
      if (f != e) pins.push_back(std::min(e, f) * size + std::max(e, f) % size);
    }
    offsets.push_back(pins.size());
  }
  const Hypergraph pairs = Hypergraph::from_csr(offsets, pins, std::size_t{2} * size * size);
  Control control(1);
  const auto merged = [&](const Hypergraph& graph) -> std::optional<Hypergraph> {
    const Incidence incidence(graph, control);
    const Array<float> fractions;
    CliqueMerger merger(graph, incidence, fractions, Random(1), control);
    return merger.run(1e7) ? std::optional(merger.merged(control)) : std::nullopt;
  };
  const std::optional<Hypergraph> cliques = merged(pairs);
  CHECK(cliques && cliques->num_pins() == std::size_t{2} * size && is_feasible(*cliques, {0, 7}) &&
        !is_feasible(*cliques, {0, 4}) && !merged(*cliques));
  CHECK(!merged(planted(3000, 6000, 3, 1)));
  CHECK(tasks_of(pairs, {"quick prices", "cliques"}).stats["restart"] == 2 * size);
}

TEST(repair_completes_a_near_miss) {
  const Hypergraph graph = planted(90, 900, 3, -1);
  Control control(1);
  Snapshot state(graph, {{}, -infinity}, false, context_on(control), ignore);
  RepairSubsolver subsolver;
  CHECK(!subsolver.request(state));
  state.near_misses = {{{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 500}}, 1};
  run_task(subsolver, state, 1e8);
  CHECK(state.has_matching() && !subsolver.request(state));
}

TEST(findings_from_one_snapshot_are_combined) {
  Hypergraph graph = Hypergraph::from_csr({0, 1, 2, 3, 4}, {0, 0, 1, 1}, 2);
  graph.set_weights({1, 5, 1, 7});
  Control control(1);
  Snapshot state(graph, {{0, 2}, 2, 100}, false, context_on(control), ignore);
  Findings first(state);
  Findings second(state);
  first.offer({1, 2});
  second.offer({0, 3});
  second.offer_bound("test", 20);
  CHECK(state.best().weight == 2 && state.best().bound == 100);
  state.merge(first);
  state.merge(second);
  CHECK(state.best().weight == 12 && state.best().bound == 20);
}

/// Lowers the bound by `Gain` percent in each task.
template <int Gain>
class Steady : public Subsolver {
 public:
  std::optional<Request> request(const Snapshot& /*state*/) const override {
    return Request{1e6, 2e7};
  }
  void run(const Snapshot& state, const Task& task, Findings& found) override {
    found.offer_bound("test", state.best().bound * (1 - 0.01 * Gain));
    found.count_chain(task.length);
  }
};

/// Gains nothing, and asks to go first for three tasks.
class Eager : public Subsolver {
 public:
  std::optional<Request> request(const Snapshot& /*state*/) const override {
    Request request{1e6, infinity, 2, 2, 2e8};
    request.goes_first = true;
    return tasks_ < 3 ? std::optional(request) : std::nullopt;
  }
  void run(const Snapshot& /*state*/, const Task& task, Findings& found) override {
    ++tasks_;
    count_chains(task, found);
  }

 private:
  int tasks_ = 0;
};

/// Takes any number of chains, and notes how many it got.
class Wider : public Subsolver {
 public:
  static inline std::vector<std::size_t> chains;

  std::optional<Request> request(const Snapshot& /*state*/) const override {
    return Request{1e7, infinity, Request::any_chains};
  }
  void run(const Snapshot& /*state*/, const Task& task, Findings& found) override {
    chains.push_back(task.chains);
    count_chains(task, found);
  }
};

static Stats work_of(const std::vector<SubsolverEntry>& subsolvers, int threads = 1) {
  const Hypergraph graph = planted(30, 90, 3, 1);
  Control control(threads);
  Stats stats;
  PresolveStack stack(graph, {{}, 0, 1e12}, ignore);
  search_with(subsolvers, stack, false, context_on(control, &stats));
  return stats;
}

TEST(a_subsolver_that_goes_first_gets_its_good_tasks_and_all_its_chains_are_counted) {
  Stats stats = work_of(
      {{"busy", "improve", make_subsolver<Steady<6>>}, {"eager", "bound", make_subsolver<Eager>}});
  CHECK(stats["ways/eager/work"] >= 2 * 3 * 2e8 && stats["ways/busy/work"] < 8e8);
}

TEST(the_scheduler_gives_work_to_what_gains_and_ends_when_nothing_does) {
  const SubsolverEntry idle{"idle", "bound", make_subsolver<Steady<0>>};
  CHECK(work_of({idle})["ways/idle/work"] < 2e7);
  Stats both = work_of({idle, {"busy", "bound", make_subsolver<Steady<6>>}});
  CHECK(both["ways/idle/work"] > 0 && both["ways/busy/work"] > 1e9 &&
        both["ways/busy/work"] < 1.4e9);
}

TEST(batches_grow_with_the_work_and_not_with_the_threads) {
  const auto widths = [](int threads) {
    Wider::chains.clear();
    work_of({{"wide", "improve", make_subsolver<Wider>}}, threads);
    return Wider::chains;
  };
  const std::vector<std::size_t> alone = widths(1);
  CHECK(alone.front() == 2 && *std::max_element(alone.begin(), alone.end()) >= 12 &&
        alone == widths(5));
}

}  // namespace hypermatch::detail
