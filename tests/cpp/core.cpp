// Threads, parsers and the paper's methods.
#include <filesystem>
#include <fstream>
#include <new>
#include <random>

#include "check.hpp"

namespace {

namespace hm = hypermatch;

void an_exception_leaves_a_parallel_region() {
  hm::detail::Control control(4);
  CHECK(throws<std::bad_alloc>([&] {
    hm::detail::parallel_tasks(control, 100, [](std::size_t i) {
      if (i % 7 == 3) throw std::bad_alloc();
    });
  }));
}

void a_cpu_quota_is_read() {
  const auto root =
      std::filesystem::temp_directory_path() / ("quota" + std::to_string(std::random_device()()));
  std::filesystem::create_directories(root / "cpu");
  CHECK(hm::detail::cpu_quota(root) == 0);
  std::ofstream(root / "cpu.max") << "max 100000\n";
  CHECK(hm::detail::cpu_quota(root) == 0);
  std::ofstream(root / "cpu.max") << "150000 100000\n";
  CHECK(hm::detail::cpu_quota(root) == 2);
  std::filesystem::remove(root / "cpu.max");
  std::ofstream(root / "cpu" / "cpu.cfs_quota_us") << "300000\n";
  std::ofstream(root / "cpu" / "cpu.cfs_period_us") << "100000\n";
  CHECK(hm::detail::cpu_quota(root) == 3);
  std::filesystem::remove_all(root);
}

void long_texts_are_parsed_in_pieces() {
  constexpr std::size_t rows = 70'000;
  std::string tns;
  std::string hgr = std::to_string(rows) + " 1000000 1\n";
  for (std::size_t i = 0; i < rows; ++i) {
    const std::string a = std::to_string(i + 1);
    const std::string b = std::to_string(i % 7 + 900'000);
    const char* end = i % 1000 == 0 ? "\r\n\n% remark\n" : "\n";
    tns.append(a).append(" ").append(b).append(" ").append(a).append(".5").append(end);
    hgr.append(a).append(".5 ").append(a).append(" ").append(b).append(end);
  }
  for (const hm::Hypergraph& graph : {hm::parse_tns(tns, true, 3), hm::parse_hgr(hgr, 3)}) {
    CHECK(graph.num_edges() == rows && graph.num_vertices() == rows + 7);
    for (std::size_t e = 0; e < rows; ++e) {
      CHECK(graph.weight(e) == static_cast<double>(e) + 1.5 &&
            graph.edge(e)[1] == graph.edge(e % 7)[1]);
    }
  }
  CHECK(throws<hm::InputError>([&] { hm::parse_tns(tns + "1 2"); }));
  CHECK(throws<hm::InputError>([&] { hm::parse_hgr(hgr.substr(0, hgr.size() / 2)); }));
}

void bad_storage_is_refused() {
  CHECK(throws<hm::InputError>([] { hm::Hypergraph::from_tuples({0, 2}, {1, 2}); }));
  CHECK(throws<hm::InputError>([] { hm::Hypergraph::from_csr({0, 1}, {5}, 5); }));
  CHECK(throws<hm::InputError>(
      [] { hm::verify(hm::Hypergraph::from_csr({0, 1, 2}, {0, 0}, 1), {0, 1}); }));
}

void threads_do_not_change_results() {
  const hm::Hypergraph graph = hm::generators::planted(1500, 3, 4).hypergraph();
  for (const hm::Method& method : std::vector<hm::Method>{
           hm::Auto{}, hm::Greedy{}, hm::KarpSipser{}, hm::KarpSipserScaling{},
           hm::KarpSipserMindegree{}, hm::BipartiteReduction{}, hm::LocalSearch{}}) {
    hm::Options options;
    options.threads = 1;
    const hm::Result alone = hm::solve(graph, method, options);
    hm::verify(graph, alone.edges);
    CHECK(alone.edges.size() > 1000 && alone.upper_bound == 1500);
    options.threads = 3;
    CHECK(hm::solve(graph, method, options).edges == alone.edges);
  }
}

}  // namespace

Tests core_tests() {
  return {{"exceptions", an_exception_leaves_a_parallel_region},
          {"quota", a_cpu_quota_is_read},
          {"parsers", long_texts_are_parsed_in_pieces},
          {"storage", bad_storage_is_refused},
          {"threads", threads_do_not_change_results}};
}
