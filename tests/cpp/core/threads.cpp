// Parallel regions, and how many threads they get.
#include <filesystem>
#include <fstream>
#include <new>
#include <random>
#include <vector>

#include "hypermatch/core/parallel.hpp"
#include "support.hpp"

namespace hypermatch::detail {

TEST(an_exception_leaves_a_parallel_region) {
  Control control(4);
  CHECK(throws<std::bad_alloc>([&] {
    parallel_tasks(control, 100, [](std::size_t i) {
      if (i % 7 == 3) throw std::bad_alloc();
    });
  }));
}

TEST(loops_inside_tasks_run_whole_and_pass_on_their_exceptions) {
  Control control(4);
  std::vector<int> runs(std::size_t{3} * 50 * 20, 0);
  parallel_tasks(control, 3, [&](std::size_t i) {
    parallel_tasks(control, 50, [&](std::size_t j) {
      parallel_tasks(control, 20, [&](std::size_t k) { ++runs[(i * 50 + j) * 20 + k]; });
    });
  });
  CHECK(runs == std::vector<int>(runs.size(), 1));
  CHECK(throws<std::bad_alloc>([&] {
    parallel_tasks(control, 2, [&](std::size_t) {
      parallel_tasks(control, 100, [](std::size_t j) {
        if (j == 60) throw std::bad_alloc();
      });
    });
  }));
}

TEST(parameters_are_set_by_name) {
  Parameters parameters;
  parameters.set("batch_width=8,lns_stall=2e8,lns_stall_per_pin=7");
  CHECK(parameters.batch_width == 8 && parameters.lns_stall.of(10) == 2e8 + 70);
  for (const char* list : {"batch_wide=8", "batch_width", "batch_width=8x"})
    CHECK(throws<InputError>([&] { parameters.set(list); }));
}

TEST(a_cpu_quota_is_read) {
  const auto root =
      std::filesystem::temp_directory_path() / ("quota" + std::to_string(std::random_device()()));
  std::filesystem::create_directories(root / "cpu");
  CHECK(cpu_quota(root.string()) == 0);
  std::ofstream(root / "cpu.max") << "max 100000\n";
  CHECK(cpu_quota(root.string()) == 0);
  std::ofstream(root / "cpu.max") << "150000 100000\n";
  CHECK(cpu_quota(root.string()) == 2);
  std::filesystem::remove(root / "cpu.max");
  std::ofstream(root / "cpu" / "cpu.cfs_quota_us") << "300000\n";
  std::ofstream(root / "cpu" / "cpu.cfs_period_us") << "100000\n";
  CHECK(cpu_quota(root.string()) == 3);
  std::filesystem::create_directories(root / "jobs" / "7");
  std::ofstream(root / "jobs" / "cpu.max") << "100000 100000\n";
  std::ofstream(root / "jobs" / "7" / "cpu.max") << "max 100000\n";
  std::ofstream(root / "memberships") << "3:memory:/other\n0::/jobs/7\n";
  CHECK(cpu_quota(root.string(), (root / "memberships").string()) == 1);
  std::filesystem::remove_all(root);
}

}  // namespace hypermatch::detail
