// Times the sweeps against the machine's limit: a bare gather over the same indices.
#pragma once

#include <algorithm>
#include <iostream>
#include <vector>

#include "hypermatch/hypermatch.hpp"

inline void time_kernels(const hypermatch::Hypergraph& graph, int threads) {
  namespace engine = hypermatch::detail;
  if (graph.num_parts() == 0) throw hypermatch::InputError("--kernels needs a table");
  engine::Control control(threads);
  const auto median_seconds = [&](const auto& work) {
    std::vector<double> times;
    for (int i = 0; i < 7; ++i) {
      const double start = control.elapsed();
      work();
      times.push_back(control.elapsed() - start);
    }
    std::sort(times.begin(), times.end());
    return times[times.size() / 2];
  };
  const hypermatch::Array<float> values(graph.num_vertices(), 1);
  std::vector<float> sums(engine::block_count(graph.num_pins()));
  std::cout << R"({"gather": )" << median_seconds([&] {
    engine::parallel_blocks(control, graph.num_pins(), [&](std::size_t begin, std::size_t end) {
      float sum = 0;
      for (std::size_t i = begin; i < end; ++i) sum += values[graph.pins()[i]];
      sums[begin / engine::block_size] = sum;
    });
  });
  engine::Beliefs beliefs(graph, [](hypermatch::Edge) { return 2e4F; }, control);
  std::cout << R"(, "beliefs": )" << median_seconds([&] { beliefs.sweep(); });
  engine::ScaledTensor tensor(graph, control);
  engine::load_whole(tensor, graph);
  std::cout << R"(, "scaling": )" << median_seconds([&] { tensor.sweep(5); }) / 5 << "}\n";
}
