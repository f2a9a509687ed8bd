// The only OpenMP loops. Work is cut up by the input's size, never by the number of threads,
// wherever the cut could change a result.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <mutex>
#include <numeric>
#include <vector>

#include "hypermatch/core/control.hpp"
#include "hypermatch/core/function_ref.hpp"

namespace hypermatch::detail {

inline constexpr std::size_t block_size = 16384;

inline void time_tasks(Control& control, std::size_t count, FunctionRef<void(std::size_t)> task) {
  const double start = control.elapsed();
  double longest = 0;
  control.span->in_region = true;
  try {
    for (std::size_t i = 0; i < count; ++i) {
      const double before = control.elapsed();
      task(i);
      longest = std::max(longest, control.elapsed() - before);
    }
  } catch (...) {
    control.span->in_region = false;
    throw;
  }
  control.span->in_region = false;
  const double work = control.elapsed() - start;
  control.span->saving += work - std::max(longest, work / control.threads());
}

/// Calls `task(i)` for each i below `count`. The exception of the lowest task is thrown on.
HYPERMATCH_OUTLINED inline void parallel_tasks(Control& control, std::size_t count,
                                               FunctionRef<void(std::size_t)> task) {
  if (control.span && !control.span->in_region && count > 1) {
    time_tasks(control, count, task);
    return;
  }
  const int team = count > 1 ? control.team() : 1;
  if (team == 1) {
    for (std::size_t i = 0; i < count; ++i) task(i);
    return;
  }
  std::atomic<std::size_t> next{0};
  std::atomic<std::size_t> finished{0};
  std::size_t failed = count;
  std::exception_ptr failure;
  std::mutex guard;
  std::atomic<std::uint64_t> work_nanoseconds{0};
  const double start = control.elapsed();
  // Thread t starts with task t, so a lane stays in one core's cache from sweep to sweep.
  const auto serve = [&](std::size_t member, std::size_t members) {
    const double joined = control.elapsed();
    for (std::size_t i = member; i < count; i = members + next++) {
      try {
        task(i);
      } catch (...) {
        const std::lock_guard<std::mutex> lock(guard);
        next = count;
        if (i < failed) {
          failed = i;
          failure = std::current_exception();
        }
      }
    }
    work_nanoseconds += static_cast<std::uint64_t>(1e9 * (control.elapsed() - joined));
    ++finished;
    if (member == 0) control.watch_until([&] { return finished == members; });
  };
#ifdef _OPENMP
#pragma omp parallel num_threads(team)
  serve(omp_get_thread_num(), omp_get_num_threads());
#else
  serve(0, 1);
#endif
  control.note_region(control.elapsed() - start, 1e-9 * static_cast<double>(work_nanoseconds));
  if (failure) std::rethrow_exception(failure);
}

inline std::size_t block_count(std::size_t size) { return (size + block_size - 1) / block_size; }

/// Calls `work(begin, end)` on the blocks of [0, size), or throws `Stopped`.
HYPERMATCH_OUTLINED inline void parallel_blocks(Control& control, std::size_t size,
                                                FunctionRef<void(std::size_t, std::size_t)> work) {
  parallel_tasks(control, block_count(size), [&](std::size_t block) {
    control.check();
    work(block * block_size, std::min(size, (block + 1) * block_size));
  });
}

/// Adds up `part(begin, end)` over the blocks of [0, size), in their order.
inline double parallel_sum(Control& control, std::size_t size,
                           FunctionRef<double(std::size_t, std::size_t)> part) {
  std::vector<double> parts(block_count(size));
  parallel_blocks(control, size, [&](std::size_t begin, std::size_t end) {
    parts[begin / block_size] = part(begin, end);
  });
  return std::accumulate(parts.begin(), parts.end(), 0.0);
}

/// Cuts [0, size) into `shares` runs and calls `work(share, begin, end)` on the blocks of each, in
/// order, so that a share can keep state of its own.
HYPERMATCH_OUTLINED inline void parallel_shares(
    Control& control, std::size_t shares, std::size_t size,
    FunctionRef<void(std::size_t, std::size_t, std::size_t)> work) {
  parallel_tasks(control, shares, [&](std::size_t share) {
    const std::size_t last = size * (share + 1) / shares;
    for (std::size_t begin = size * share / shares; begin < last; begin += block_size) {
      control.check();
      work(share, begin, std::min(last, begin + block_size));
    }
  });
}

/// How many threads can each afford a private vector over the vertices.
inline std::size_t share_count(const Control& control, std::size_t pins, std::size_t vertices) {
  if (pins < 4 * block_size) return 1;
  return std::clamp<std::size_t>(pins / (vertices + 1), 1, control.threads());
}

/// The sweeps deal edges into lanes, each with private sums over the vertices, and add these in
/// lane order. Rounding depends on the count, so it follows from the input alone.
inline std::size_t lane_count(std::size_t pins, std::size_t vertices) {
  if (pins < block_size) return 1;
  std::size_t lanes = 2;
  while (lanes < 32 && pins >= 48 * lanes * vertices && pins >= 16 * lanes * block_size) lanes *= 2;
  return lanes;
}

/// Calls `emit(i, rank)` for each i below `size` with `keep(i)`, after `prepare(count)`.
template <class Keep, class Prepare, class Emit>
void parallel_filter(Control& control, std::size_t size, const Keep& keep, const Prepare& prepare,
                     const Emit& emit) {
  std::vector<std::size_t> start(block_count(size) + 1, 0);
  parallel_blocks(control, size, [&](std::size_t begin, std::size_t end) {
    std::size_t count = 0;
    for (std::size_t i = begin; i < end; ++i) count += keep(i) ? 1 : 0;
    start[begin / block_size + 1] = count;
  });
  std::partial_sum(start.begin(), start.end(), start.begin());
  prepare(start.back());
  parallel_blocks(control, size, [&](std::size_t begin, std::size_t end) {
    std::size_t rank = start[begin / block_size];
    if (rank == start[begin / block_size + 1]) return;
    for (std::size_t i = begin; i < end; ++i) {
      if (keep(i)) emit(i, rank++);
    }
  });
}

}  // namespace hypermatch::detail
