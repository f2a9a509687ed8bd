// Work that threads share in stages.
#include "hypermatch/core/stages.hpp"

#include "hypermatch/hypermatch.hpp"
#include "support.hpp"

namespace hypermatch::detail {

TEST(items_of_a_stage_share_nothing) {
  Random random(5);
  Array<Vertex> pins;
  for (int e = 0; e < 3000; ++e) pins.insert(pins.end(), {random.below(40), random.below(900)});
  const Hypergraph graph = Hypergraph::from_tuples(pins, {40, 900});
  Control control(1);
  const Stages stages(
      graph.num_edges(), graph.num_vertices(), [](Edge e) { return e != 7; },
      [&](std::size_t e) { return graph.edge(e); }, control);
  std::size_t count = stages.items.back().size();
  CHECK(count > 0 && stages.runs(Stages::colours, 1) == 1);
  for (std::size_t s = 0; s < Stages::colours; ++s) {
    CHECK(overused_vertex(graph, Edges(stages.items[s].begin(), stages.items[s].end())) == none);
    count += stages.items[s].size();
  }
  CHECK(count == graph.num_edges() - 1);
}

}  // namespace hypermatch::detail
