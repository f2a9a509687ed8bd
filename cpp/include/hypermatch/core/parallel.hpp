// The only OpenMP loops. Work is cut up by the input's size, never by the number of threads,
// wherever the cut could change a result.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <thread>
#include <vector>

#include "hypermatch/core/control.hpp"
#include "hypermatch/core/function_ref.hpp"
#include "hypermatch/core/pool.hpp"

namespace hypermatch::detail {

inline constexpr std::size_t block_size = 16384;

/// Runs the tasks in turn, and books what the threads would have saved. A loop takes as long as its
/// longest task or as an even share of its work, and the same holds for the loops inside a task.
inline void time_tasks(Control& control, std::size_t count, FunctionRef<void(std::size_t)> task) {
  const double start = control.elapsed();
  const double saving = *control.span_saving;
  double longest = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const double before = control.clock();
    task(i);
    longest = std::max(longest, control.clock() - before);
  }
  const double work = control.elapsed() - start;
  control.span_saving = saving + work - std::max(longest, work / control.threads());
}

/// Waits for the job, and meanwhile helps with those of `pool`. Returns the seconds that it helped.
/// Only the calling thread of a run hears interrupts, so no thread may sleep in a barrier instead.
inline double wait_for(const Job& job, Pool* pool, Control& control) {
  double helped = 0;
  for (double idle_since = control.elapsed(); !job.is_done();) {
    const double now = control.elapsed();
    if (pool != nullptr && pool->help()) {
      idle_since = control.elapsed();
      helped += idle_since - now;
    } else if (now - idle_since > 5e-3) {
      control.stopped();
      std::this_thread::sleep_for(std::chrono::microseconds(200));
    } else if (now - idle_since > 1e-4) {
      std::this_thread::yield();
    }
  }
  return helped;
}

inline void run_on_team(Job& job, [[maybe_unused]] int team, Control& control) {
  Pool pool;
  std::atomic<std::uint64_t> work_nanoseconds{0};
  const double start = control.elapsed();
  // Thread t starts with task t, so a lane stays in one core's cache from sweep to sweep.
  const auto serve = [&](std::size_t member, std::size_t members) {
    const double joined = control.elapsed();
    for (std::size_t i = member; i < job.count; i = members + job.claim()) job.run(i);
    const double own = control.elapsed() - joined;
    work_nanoseconds += static_cast<std::uint64_t>(1e9 * (own + wait_for(job, &pool, control)));
  };
  control.pool = &pool;
#ifdef _OPENMP
#pragma omp parallel num_threads(team)
  serve(omp_get_thread_num(), omp_get_num_threads());
#else
  serve(0, 1);
#endif
  control.pool = nullptr;
  control.note_region(control.elapsed() - start, 1e-9 * static_cast<double>(work_nanoseconds));
}

/// Calls `task(i)` for each i below `count`. The exception of the lowest task is thrown on. A loop
/// inside a task shares the threads that the outer loop has no more work for.
HYPERMATCH_OUTLINED inline void parallel_tasks(Control& control, std::size_t count,
                                               FunctionRef<void(std::size_t)> task) {
  if (control.span_saving && count > 1) {
    time_tasks(control, count, task);
    return;
  }
  const int team = count > 1 && control.pool == nullptr ? control.team() : 1;
  if (count <= 1 || (team == 1 && control.pool == nullptr)) {
    for (std::size_t i = 0; i < count; ++i) task(i);
    return;
  }
  Job job(count, task);
  if (team > 1) {
    run_on_team(job, team, control);
  } else {
    control.pool->post(job);
    for (std::size_t i = job.claim(); i < count; i = job.claim()) job.run(i);
    control.pool->withdraw(job);
    wait_for(job, nullptr, control);
  }
  job.rethrow();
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
