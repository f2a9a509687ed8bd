// Parallel regions, and how many threads they get.
#include <filesystem>
#include <fstream>
#include <new>
#include <random>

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
