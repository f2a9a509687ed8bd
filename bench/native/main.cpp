// The benchmark binary: size, quality, time and peak memory of each method on one input.
#include <algorithm>
#include <exception>
#include <iomanip>
#include <iostream>
#include <string>
#include <utility>
#include <vector>

#include "arguments.hpp"
#include "kernels.hpp"
#include "memory.hpp"

namespace {

namespace hm = hypermatch;

constexpr const char* usage = R"(usage: hypermatch-bench INPUT [options]
  INPUT      a .tns or .hgr file, or a family: k-out, random, planted, t-ks, t-rf, skewed
  family     --n 1000 --d 3 --k 8 --i 3 --t 2; skewed: --shape A,B,C --entries M --exponent 1 --head 0
  --method   one of the names in the table, or several with commas (default: all that apply)
  --seed 0  --threads N  --time-limit S
  --parameters  entries of core/parameters.hpp, as in batch_width=8,lns_stall=2e8
  --json     print JSON instead of a table
  --kernels  time one sweep of each kind, and a bare gather over the same indices
Quality is the size over the smallest part. Peak memory is beyond the hypergraph's own.
)";

std::vector<std::pair<std::string, hm::Method>> methods(const hm::Hypergraph& graph,
                                                        const Arguments& arguments) {
  const std::vector<std::pair<std::string, hm::Method>> all{
      {"auto", hm::Auto{}},
      {"greedy", hm::Greedy{}},
      {"karp-sipser", hm::KarpSipser{}},
      {"karp-sipser-scaling", hm::KarpSipserScaling{}},
      {"karp-sipser-mindegree", hm::KarpSipserMindegree{}},
      {"bipartite-reduction", hm::BipartiteReduction{}},
      {"local-search", hm::LocalSearch{}}};
  if (!arguments.has("method"))
    return {all.begin(), graph.num_parts() > 1 ? all.end() : all.begin() + 2};
  std::vector<std::pair<std::string, hm::Method>> chosen;
  for (const std::string& name : arguments.list("method")) {
    const auto found =
        std::find_if(all.begin(), all.end(), [&](const auto& m) { return m.first == name; });
    if (found == all.end()) throw hm::InputError("unknown method " + name);
    chosen.push_back(*found);
  }
  return chosen;
}

void run_methods(const hm::Hypergraph& graph, const Arguments& arguments,
                 const hm::Options& options) {
  std::size_t smallest = graph.num_vertices();
  for (std::size_t j = 0; j < graph.num_parts(); ++j)
    smallest = std::min<std::size_t>(smallest, graph.part_size(j));
  const bool json = arguments.has("json");
  const auto chosen = methods(graph, arguments);
  if (!json)
    std::cout << "method                      size       bound  quality   seconds  peak MiB\n";
  const char* opening = "[";
  for (const auto& [name, method] : chosen) {
    const double before = reset_peak_mib();
    const hm::detail::Control clock(1);
    const hm::Result result = hm::solve(graph, method, options);
    const double seconds = clock.elapsed();
    const double peak = peak_mib() - before;
    hm::verify(graph, result.edges);
    const double quality = double(result.edges.size()) / double(std::max<std::size_t>(smallest, 1));
    if (json) {
      std::cout << std::setprecision(15) << std::exchange(opening, ",\n ") << R"({"method": ")"
                << name << R"(", "size": )" << result.edges.size() << R"(, "weight": )"
                << result.weight << R"(, "upper_bound": )" << result.upper_bound
                << R"(, "quality": )" << quality << R"(, "seconds": )" << seconds
                << R"(, "peak_mib": )" << peak << '}';
    } else {
      std::cout << std::fixed << std::left << std::setw(22) << name << std::right << std::setw(10)
                << result.edges.size() << std::setprecision(0) << std::setw(12)
                << result.upper_bound << std::setprecision(4) << std::setw(9) << quality
                << std::setw(10) << seconds << std::setprecision(1) << std::setw(10) << peak << '\n'
                << std::flush;
    }
  }
  if (json) std::cout << "]\n";
}

}  // namespace

int main(int count, char** words) {
  try {
    const Arguments arguments(std::vector<std::string>(words + 1, words + count));
    if (arguments.has("help")) {
      std::cout << usage;
      return 0;
    }
    hm::Options options;
    options.seed = arguments.number<std::uint64_t>("seed", 0);
    options.threads = arguments.number("threads", 0);
    if (arguments.has("time-limit")) options.time_limit = arguments.number("time-limit", 0.0);
    if (arguments.has("parameters")) options.parameters.set(arguments.text("parameters"));
    const hm::Hypergraph graph = load(arguments, options);
    if (arguments.has("kernels")) {
      time_kernels(graph, options.threads);
    } else {
      run_methods(graph, arguments, options);
    }
  } catch (const std::exception& error) {
    std::cerr << "hypermatch-bench: " << error.what() << " (see --help)\n";
    return 2;
  }
  return 0;
}
