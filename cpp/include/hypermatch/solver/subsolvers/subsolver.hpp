// One method that looks for a better matching or a better bound.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "hypermatch/core/random.hpp"
#include "hypermatch/solver/subsolvers/snapshot.hpp"

namespace hypermatch::detail {

/// The task that a subsolver asks for. A task has one or more chains, which run side by side and
/// are equally long. All work here is that of one chain.
struct Request {
  static constexpr std::size_t any_chains = max_threads;

  /// A shorter task would be of no use.
  Work least_work;
  /// What the default call may spend on the subsolver without a gain. Below `least_work`, it gets
  /// no task there.
  Work stall_limit;
  std::size_t most_chains = 1;
  std::size_t least_chains = 1;
  /// What it would like, if the budget has that much.
  Work good_work = 0;
  /// What the default call may still spend on it, with or without a gain.
  Work allowance = infinity;
  /// How many threads one chain can keep busy.
  std::size_t threads = 1;
  /// Whether its first task should wait until all other subsolvers have stalled.
  bool last_resort = false;
  /// Whether other searches for a matching should wait, as it would outdate what they find.
  bool goes_first = false;
  /// Whether no other task may run beside it, as it may end the search on this snapshot.
  bool alone = false;

  /// For a step that takes as long as it takes.
  static Request once() { return {0, infinity}; }
};

struct Task {
  Work length;
  std::size_t chains;
  std::uint64_t seed;
};

/// A subsolver lives as long as one snapshot, as a rule. It has at most one task in a batch, which
/// reads only the snapshot and the subsolver's own members, and so can run beside any other.
class Subsolver {
 public:
  Subsolver() = default;
  Subsolver(const Subsolver&) = delete;
  Subsolver(Subsolver&&) = delete;
  Subsolver& operator=(const Subsolver&) = delete;
  Subsolver& operator=(Subsolver&&) = delete;
  virtual ~Subsolver() = default;

  /// Nothing, unless it supports the model and the snapshot has what it needs.
  virtual std::optional<Request> request(const Snapshot& state) const = 0;
  /// Goes on from where it stopped, and counts its work in `found`.
  virtual void run(const Snapshot& state, const Task& task, Findings& found) = 0;
  /// Is called at each merge, on the caller's thread, for a subsolver that works in the background.
  virtual void listen(Snapshot& /*state*/) {}
  /// Is called when the search leaves the snapshot. Returns whether it can go on after a restart.
  virtual bool leave(const Snapshot& /*state*/) { return false; }
};

/// Runs the chains of a task, each with random numbers of its own, and offers what they return.
inline void offer_chains(const Task& task, Findings& found,
                         FunctionRef<std::optional<Edges>(std::size_t, Random)> chain) {
  std::vector<std::optional<Edges>> results(task.chains);
  parallel_tasks(found.control(), task.chains,
                 [&](std::size_t i) { results[i] = chain(i, Random(task.seed, i)); });
  for (const std::optional<Edges>& edges : results) {
    if (edges) found.offer(*edges);
  }
}

/// For a task whose chains all use their whole length.
inline void count_chains(const Task& task, Findings& found, Work overhead = 0) {
  found.count_shared((task.length + overhead) * double(task.chains), double(task.chains));
}

/// A build can declare this `extern` for a subsolver, and compile that one in a file of its own.
template <class Kind>
std::unique_ptr<Subsolver> make_subsolver() {
  return std::make_unique<Kind>();
}

}  // namespace hypermatch::detail
