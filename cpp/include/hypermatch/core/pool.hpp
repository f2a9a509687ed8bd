// What lets the threads of one parallel region help each other with the loops inside its tasks.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <exception>
#include <mutex>
#include <vector>

#include "hypermatch/core/function_ref.hpp"

namespace hypermatch::detail {

/// One parallel loop. Any thread may run its tasks, each of them once.
class Job {
 public:
  Job(std::size_t tasks, FunctionRef<void(std::size_t)> task)
      : count(tasks), task_(task), failed_(tasks) {}

  const std::size_t count;

  /// The numbers go on past `count`.
  std::size_t claim() { return next_++; }
  bool is_done() const { return done_ == count; }

  /// The tasks after one that has failed are skipped.
  void run(std::size_t i) {
    try {
      if (i < failed_) task_(i);
    } catch (...) {
      const std::lock_guard<std::mutex> lock(guard_);
      if (i < failed_) {
        failed_ = i;
        failure_ = std::current_exception();
      }
    }
    ++done_;  // after this, the job may be gone
  }

  /// Throws what the lowest task that failed has thrown.
  void rethrow() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  FunctionRef<void(std::size_t)> task_;
  std::atomic<std::size_t> next_{0};
  std::atomic<std::size_t> done_{0};
  std::atomic<std::size_t> failed_;
  std::exception_ptr failure_;
  std::mutex guard_;
};

/// The inner loops that still have tasks to give away. The thread that posts a job also runs its
/// tasks, so a job ends even if no other thread is free.
class Pool {
 public:
  void post(Job& job) {
    const std::lock_guard<std::mutex> lock(guard_);
    jobs_.push_back(&job);
    is_empty_ = false;
  }

  void withdraw(const Job& job) {
    const std::lock_guard<std::mutex> lock(guard_);
    jobs_.erase(std::remove(jobs_.begin(), jobs_.end(), &job), jobs_.end());
    is_empty_ = jobs_.empty();
  }

  /// Runs one task of the oldest job that has any, and returns whether there was one.
  bool help() {
    if (is_empty_) return false;
    std::unique_lock<std::mutex> lock(guard_);
    for (; !jobs_.empty(); jobs_.erase(jobs_.begin())) {
      Job& job = *jobs_.front();
      const std::size_t i = job.claim();
      if (i >= job.count) continue;
      lock.unlock();
      job.run(i);
      return true;
    }
    is_empty_ = true;
    return false;
  }

 private:
  std::mutex guard_;
  std::vector<Job*> jobs_;
  std::atomic<bool> is_empty_{true};
};

}  // namespace hypermatch::detail
