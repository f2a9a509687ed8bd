// What a run may use (threads, vector instructions, time) and when it must stop.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <limits>
#include <optional>
#include <thread>
#include <utility>

#include "hypermatch/core/attributes.hpp"
#include "hypermatch/core/parameters.hpp"
#include "hypermatch/core/simd.hpp"
#include "hypermatch/core/threads.hpp"

namespace hypermatch {

enum class StopReason : std::uint8_t { finished, optimal, time_limit, callback, interrupted };

namespace detail {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// Unwinds a phase that has no partial result to give.
struct Stopped : std::exception {};

class Pool;

class Control {
 public:
  /// `threads` of 0 means the default. `interrupt` is asked every 20 ms, on this thread only,
  /// and must not throw. `parameters` must outlive this.
  explicit Control(int threads = 0, double time_limit = infinity,
                   std::function<bool()> interrupt = {},
                   const Parameters& parameters = Parameters::defaults())
      : parameters_(&parameters), time_limit_(time_limit), interrupt_(std::move(interrupt)) {
    if (parameters.estimate_span != 0) span_saving = 0;
    if (threads < 0 || threads > max_threads) {
      refuse("threads must be between 1 and ", max_threads, ", not ", threads);
    }
    prepare_to_throw();
    threads_ = threads > 0 ? threads : default_threads();
  }

  const Parameters& parameters() const { return *parameters_; }
  int threads() const { return std::max(threads_ - lent_, 1); }
  /// Leaves this many of the threads to another process.
  void lend(int threads) { lent_ = threads; }
  Simd simd() const { return simd_; }
  double elapsed() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
  double remaining() const { return time_limit_ - elapsed(); }
  bool has_time_limit() const { return time_limit_ < infinity; }
  /// Stops this much earlier, to leave time for putting the result together.
  void reserve(double seconds) { time_limit_ -= seconds; }

  /// `finished` while nothing has stopped the run.
  StopReason reason() const { return reason_; }
  void stop(StopReason reason) {
    StopReason running = StopReason::finished;
    reason_.compare_exchange_strong(running, reason);
  }

  /// A matching has beaten a bound. That stops every step, each handing up its best matching.
  void refute() { refuted_ = true; }
  /// Says whether a bound was refuted, and lets the run go on.
  bool clear_refutation() { return refuted_.exchange(false); }

  /// Any thread may ask. It reads the clock, so ask once in some thousand steps.
  HYPERMATCH_OUTLINED bool stopped() {
    if (reason_ != StopReason::finished || refuted_) return true;
    const double now = elapsed();
    if (now >= time_limit_) stop(StopReason::time_limit);
    if (interrupt_ && is_owner() && now >= next_poll_) {
      next_poll_ = now + 0.02;
      if (interrupt_()) stop(StopReason::interrupted);
    }
    return reason_ != StopReason::finished;
  }
  HYPERMATCH_OUTLINED void check() {
    if (stopped()) throw Stopped();
  }

  /// With the parameter `estimate_span`, work is cut up for `threads()` but done on this thread,
  /// and this holds the seconds that the threads would have saved. That estimates a machine with
  /// more cores than are at hand.
  std::optional<double> span_saving;
  /// The seconds that have elapsed, or that would have on such a machine.
  double clock() const { return elapsed() - span_saving.value_or(0); }

  /// Set while a parallel region runs.
  Pool* pool = nullptr;
  /// The size of the team for a parallel region. Inside a region of the caller's, it is 1.
  int team() {
    if (threads() == 1 || !is_owner() || elapsed() < alone_until_) return 1;
#ifdef _OPENMP
    if (omp_in_parallel() != 0) return 1;
#endif
    if (team_ == 0) team_ = start_team(threads_) ? threads_ : 1;
    return std::min(team_, threads());
  }

  /// When other programs hold the CPUs, each barrier can wait for a whole time slice. Once regions
  /// have cost more than they saved, this thread works alone for a while; results do not change.
  void note_region(double seconds, double work_seconds) {
    saved_ = std::min(saved_ + work_seconds - seconds, 0.02);
    if (saved_ > -0.01) return;
    alone_until_ = elapsed() + std::min(-10 * saved_, 0.3);
    saved_ = 0;
  }
  /// For a region so long that waiting for a time slice does not matter.
  void recall_team() {
    if (is_owner() && pool == nullptr) alone_until_ = 0;
  }

 private:
  using Clock = std::chrono::steady_clock;
  bool is_owner() const { return std::this_thread::get_id() == owner_; }

  const Parameters* parameters_;
  Clock::time_point start_ = Clock::now();
  std::thread::id owner_ = std::this_thread::get_id();
  Simd simd_ = detect_simd();
  int threads_ = 1;
  int lent_ = 0;
  int team_ = 0;
  double time_limit_;
  double saved_ = 0;
  double alone_until_ = 0;
  double next_poll_ = 0.02;
  std::function<bool()> interrupt_;
  std::atomic<StopReason> reason_{StopReason::finished};
  std::atomic<bool> refuted_{false};
};

/// Counts the steps of a serial loop, and throws `Stopped` from it when the run must stop.
class Meter {
 public:
  explicit Meter(Control& control) : control_(&control) {}

  void spend(std::size_t steps = 1) {
    spent_ += steps;
    if (spent_ < next_check_) return;
    next_check_ = spent_ + 16384;
    control_->check();
  }
  std::uint64_t spent() const { return spent_; }

 private:
  Control* control_;
  std::uint64_t spent_ = 0;
  std::uint64_t next_check_ = 0;
};

/// Runs `work`, and says whether it came to its end without being stopped.
template <class Work>
bool until_stopped(const Work& work) {
  try {
    work();
    return true;
  } catch (const Stopped&) {
    return false;
  }
}

}  // namespace detail
}  // namespace hypermatch
