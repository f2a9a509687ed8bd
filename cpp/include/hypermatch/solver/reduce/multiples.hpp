// Edges that are multiples of one another, as one edge that may be chosen a number of times.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/solver/state/subproblem.hpp"

namespace hypermatch::detail {

/// The edges of a problem in runs. Those of a run follow one another, and have the same vertices.
/// Their amounts and weights are rising multiples of the first's, which can add up to any count.
class Multiples {
 public:
  /// Nothing unless a tenth of the edges are multiples above 1.
  static std::optional<Multiples> of(const Hypergraph& graph) {
    if (!graph.has_quantities()) return std::nullopt;
    Multiples runs;
    std::size_t larger = 0;
    for (Edge e = 0; e < graph.num_edges(); ++e) {
      if (graph.weight(e) != forbidden) larger += runs.add(graph, e) > 1 ? 1 : 0;
    }
    return 10 * larger > runs.members_.size() ? std::optional(std::move(runs)) : std::nullopt;
  }

  /// For each run, its first edge and the total of its multiples.
  Edges units;
  std::vector<Amount> most;
  /// A weight differs from its multiple of the unit's by no more than this share of it.
  static constexpr double rounding = 0x1p-51;

  std::size_t size() const { return units.size(); }

  /// The edges that add up to these counts.
  Edges edges_for(std::vector<Amount> counts) const {
    Edges edges;
    for (std::size_t i = members_.size(); i-- > 0;) {
      const Member& member = members_[i];
      if (counts[member.run] < member.multiple) continue;
      counts[member.run] -= member.multiple;
      edges.push_back(member.edge);
    }
    return edges;
  }

 private:
  struct Member {
    Edge edge;
    std::uint32_t run;
    Amount multiple;
  };

  /// Returns its multiple.
  Amount add(const Hypergraph& graph, Edge e) {
    Amount multiple = units.empty() ? 0 : multiple_of(graph, units.back(), e);
    if (multiple == 0 || multiple < members_.back().multiple || multiple > most.back() + 1) {
      units.push_back(e);
      most.push_back(0);
      multiple = 1;
    }
    most.back() += multiple;
    members_.push_back({e, std::uint32_t(units.size() - 1), multiple});
    return multiple;
  }

  /// 0 if it is none.
  static Amount multiple_of(const Hypergraph& graph, Edge unit, Edge e) {
    const auto pins = graph.edge(unit);
    if (pins.empty() ||
        !std::equal(pins.begin(), pins.end(), graph.edge(e).begin(), graph.edge(e).end()))
      return 0;
    const Amount multiple = graph.amount(graph.offset(e)) / graph.amount(graph.offset(unit));
    for (std::size_t i = 0; i < pins.size(); ++i) {
      const Amount own = graph.amount(graph.offset(e) + i);
      const Amount one = graph.amount(graph.offset(unit) + i);
      if (own % one != 0 || own / one != multiple) return 0;
    }
    const double weight = double(multiple) * graph.weight(unit);
    return std::abs(graph.weight(e) - weight) <= 0.5 * rounding * std::abs(weight) ? multiple : 0;
  }

  std::vector<Member> members_;  // run after run, by rising multiple
};

}  // namespace hypermatch::detail
