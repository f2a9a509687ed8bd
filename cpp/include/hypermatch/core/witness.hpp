// The witness check. In a build with HYPERMATCH_AUDIT, a hypergraph can carry a matching that is
// known to be valid, and hands it on to the problems that are made from it. Whatever prunes or
// bounds then checks that it does not rule that matching out. In any other build no check is run.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <memory>
#include <mutex>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

#include "hypermatch/core/bounds.hpp"
#include "hypermatch/core/matching.hpp"

namespace hypermatch::detail {

#ifdef HYPERMATCH_AUDIT
inline constexpr bool audited = true;
#else
inline constexpr bool audited = false;
#endif

/// A step has ruled out the witness. The message names the step.
class FalseProof : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

/// How often each step has pruned or bounded while it was watched, in the whole process.
class AuditLog {
 public:
  static void record(std::string_view step, bool holds) {
    if (!holds) throw FalseProof("the step '" + std::string(step) + "' ruled out the witness");
    const std::lock_guard<std::mutex> lock(shared().guard_);
    ++shared().counts_[std::string(step)];
  }

  static std::map<std::string, std::size_t> counts() {
    const std::lock_guard<std::mutex> lock(shared().guard_);
    return shared().counts_;
  }

 private:
  static AuditLog& shared() {
    static AuditLog log;
    return log;
  }

  std::mutex guard_;
  std::map<std::string, std::size_t> counts_;
};

/// A known matching. Without one, its weight is minus infinity and every check passes.
class Witness {
 public:
  Witness() = default;
  /// For an input that is not held as a hypergraph.
  Witness(Edges rows, double total)
      : edges(std::move(rows)), weight(total), margin(1e-12 * std::abs(total)) {}

  /// The one that `graph` carries, if that keeps the limits which the graph has now.
  explicit Witness(const Hypergraph& graph) {
    if (!audited || !graph.witness_) return;
    for (const Edge e : *graph.witness_) {
      if (graph.weight(e) > useless_weight(graph)) edges.push_back(e);
    }
    if (!is_feasible(graph, edges)) return;
    weight = total_weight(graph, edges);
    const Grain grain(graph, edges);
    margin = grain.step() > 0 ? 0 : 1e-14 * total_magnitude(graph, edges);
  }

  static void attach(Hypergraph& graph, Edges edges) {
    std::sort(edges.begin(), edges.end());
    graph.witness_ = std::make_shared<const Edges>(std::move(edges));
  }

  /// Hands this on to a problem whose edges are `origin` here, as far as it lies in them.
  template <class Origin>
  void hand_on(Hypergraph& part, const Origin& origin) const {
    if (!*this) return;
    Edges inside;
    for (Edge e = 0; e < origin.size(); ++e) {
      if (has(static_cast<Edge>(origin[e]))) inside.push_back(e);
    }
    attach(part, std::move(inside));
  }

  explicit operator bool() const { return audited && weight > -infinity; }
  bool has(Edge e) const { return std::binary_search(edges.begin(), edges.end(), e); }
  bool reaches(double target) const { return *this && weight - margin >= target; }

  void check_bound(std::string_view step, double bound) const {
    if (*this) AuditLog::record(step, weight - margin <= bound);
  }

  /// `kept` must be the sorted list of all edges that a matching of weight `target` could hold.
  template <class Sorted>
  void check_kept(std::string_view step, double target, const Sorted& kept) const {
    if (!*this) return;
    AuditLog::record(step, !reaches(target) ||
                               std::includes(kept.begin(), kept.end(), edges.begin(), edges.end()));
  }

  Edges edges;  // sorted
  double weight = -infinity;
  double margin = 0;  // for rounding
};

}  // namespace hypermatch::detail
