// How many threads to use, and starting them safely.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <exception>
#include <fstream>
#include <memory>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

#ifdef _OPENMP
#include <omp.h>
#endif

#include "hypermatch/core/error.hpp"

namespace hypermatch::detail {

/// The CPUs that one control group's quota pays for (version 2, then version 1), or 0 without one.
inline int group_quota(const std::string& folder) {
  double quota = 0;
  double period = 0;
  if (!(std::ifstream(folder + "/cpu.max") >> quota >> period)) {
    std::ifstream(folder + "/cpu.cfs_quota_us") >> quota;
    std::ifstream(folder + "/cpu.cfs_period_us") >> period;
  }
  if (quota <= 0 || period <= 0) return 0;
  return static_cast<int>(std::min<double>(std::ceil(quota / period), max_threads));
}

/// The least quota of the process's control group and of those above it, or 0 without one.
inline int cpu_quota(const std::string& root = "/sys/fs/cgroup",
                     const std::string& memberships = "/proc/self/cgroup") {
  int least = 0;
  const auto climb = [&](const std::string& mount, std::string path) {
    while (true) {
      const int quota = group_quota(mount + path);
      if (quota > 0 && (least == 0 || quota < least)) least = quota;
      if (path.find('/') == std::string::npos) return;
      path.erase(path.rfind('/'));
    }
  };
  std::string unified;
  std::string legacy;
  std::ifstream file(memberships);
  // Each line is `number:controllers:path`.
  for (std::string number, controllers, path; std::getline(file, number, ':') &&
                                              std::getline(file, controllers, ':') &&
                                              std::getline(file, path);) {
    if (controllers.empty()) unified = path;
    if (("," + controllers + ",").find(",cpu,") != std::string::npos) legacy = path;
  }
  climb(root, unified);
  climb(root + "/cpu", legacy);
  return least;
}

/// OMP_NUM_THREADS if it is set, or else the CPUs that the process may use.
inline int default_threads() {
#ifdef _OPENMP
  const int threads = std::min(omp_get_max_threads(), max_threads);
  if (std::getenv("OMP_NUM_THREADS") != nullptr) return threads;
  static const int quota = cpu_quota();  // reading the files would outlast a small call
  return quota > 0 ? std::min(threads, quota) : threads;
#else
  return 1;
#endif
}

/// A thread's first exception allocates its state, which must not wait until memory is out.
inline void prepare_to_throw() {
  [[maybe_unused]] const volatile int pending = std::uncaught_exceptions();
}

/// Starts this thread's OpenMP team, or says that the system has no room for it. OpenMP itself
/// aborts the process in that case, so plain threads try first.
inline bool start_team([[maybe_unused]] int threads) {
#ifdef _OPENMP
  std::vector<std::thread> trial;
  bool possible = true;
  std::mutex gate;
  {
    const std::lock_guard<std::mutex> closed(gate);
    try {
      // The team needs a little memory besides its stacks.
      const std::unique_ptr<char[]> spare(new char[std::size_t{1} << 21U]);
      [[maybe_unused]] const char* const volatile used = spare.get();
      trial.reserve(static_cast<std::size_t>(threads));
      for (int i = 1; i < threads; ++i) {
        trial.emplace_back([&gate] { const std::lock_guard<std::mutex> pass(gate); });
      }
    } catch (const std::exception&) {
      possible = false;
    }
  }
  for (std::thread& thread : trial) thread.join();
  if (!possible) return false;
#pragma omp parallel num_threads(threads)
  prepare_to_throw();
  return true;
#else
  return false;
#endif
}

}  // namespace hypermatch::detail

namespace hypermatch {

/// Ends the calling thread's idle workers. Call it before `fork`: GNU OpenMP otherwise waits in
/// the child for workers that exist only in the parent.
inline void release_threads() {
#if defined(_OPENMP) && defined(__GNUC__) && !defined(KMP_VERSION_MAJOR)
  omp_pause_resource_all(omp_pause_soft);
#endif
}

}  // namespace hypermatch
