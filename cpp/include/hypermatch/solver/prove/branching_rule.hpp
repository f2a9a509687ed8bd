// How a node of the search is split. Ryan and Foster's rule asks whether a vertex of capacity 1
// shares an edge with another vertex, which moves the bound on both sides; where there is none, one
// edge is asked for.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <vector>

#include "hypermatch/solver/price/linear_program.hpp"

namespace hypermatch::detail {

struct Branch {
  /// With `first` of `none`, `second` is a column.
  Vertex first;
  std::uint32_t second;
  /// How far the relaxation says yes.
  double share;
  double score = 0;

  std::uint64_t key(const LinearProgram& lp) const {
    return std::uint64_t{first} << 32U | (first == none ? lp.columns->edge(second) : second);
  }

  void apply(LinearProgram& lp, bool yes) const {
    if (first == none) {
      lp.fix(second, yes ? 1 : 0);
      return;
    }
    const auto others = lp.columns->row(second);
    const bool mutual = yes && lp.is_single(second);
    const std::uint32_t* other = others.begin();
    for (const std::uint32_t j : lp.columns->row(first)) {
      for (; other != others.end() && *other < j; ++other) {
        if (mutual) lp.fix(*other, 0);
      }
      const bool both = other != others.end() && *other == j;
      other += both ? 1 : 0;
      if (both != yes) lp.fix(j, 0);
    }
    for (; mutual && other != others.end(); ++other) lp.fix(*other, 0);
    if (yes) lp.fix(first, 0);
  }
};

/// The questions to which a feasible relaxation gives a fractional answer. Of those that concern
/// the same fractional edges, one is listed.
inline std::vector<Branch> fractional_branches(const LinearProgram& lp) {
  constexpr double whole = 1e-6;
  std::vector<std::pair<Vertex, std::uint32_t>>
      pins;  // of fractional edges, with their rows in the basis
  std::vector<Branch> branches;
  for (std::uint32_t i = 0; i < lp.rows(); ++i) {
    if (lp.basis[i] < lp.rows() || lp.values[i] < whole || lp.values[i] > 1 - whole) continue;
    const std::size_t before = pins.size();
    for (const Vertex v : lp.columns->pins(lp.basis[i])) {
      if (lp.is_single(v)) pins.emplace_back(v, i);
    }
    if (pins.size() == before) branches.push_back({none, lp.basis[i], lp.values[i]});
  }
  std::sort(pins.begin(), pins.end());
  std::vector<double> shares(lp.rows(), 0);
  std::vector<std::uint64_t> supports(lp.rows(), 0);
  std::unordered_set<std::uint64_t> seen;
  for (std::size_t first = 0, last = 0; first < pins.size(); first = last) {
    const Vertex u = pins[first].first;
    for (; last < pins.size() && pins[last].first == u; ++last) {
      for (const Vertex v : lp.columns->pins(lp.basis[pins[last].second])) {
        shares[v] += lp.values[pins[last].second];
        supports[v] += mix(pins[last].second + 1);
      }
    }
    for (std::size_t i = first; i < last; ++i) {
      for (const Vertex v : lp.columns->pins(lp.basis[pins[i].second])) {
        const double share = std::exchange(shares[v], 0);
        const std::uint64_t support = std::exchange(supports[v], 0);
        if (share < whole || share > 1 - whole || (v < u && lp.is_single(v))) continue;
        if (seen.insert(support).second) branches.push_back({u, v, share});
      }
    }
  }
  // Edges that differ in nothing but their weights.
  if (branches.empty() && !pins.empty())
    branches.push_back({none, lp.basis[pins[0].second], lp.values[pins[0].second]});
  return branches;
}

/// What each answer to a question has cost the bound, for each unit that the relaxation had to
/// move.
class PseudoCosts {
 public:
  struct Record {
    double no = 0;
    double yes = 0;
    double count = 0;

    void add(const Record& other) {
      no += other.no;
      yes += other.yes;
      count += other.count;
    }
  };

  void add(std::uint64_t key, const Record& record) {
    records_[key].add(record);
    all_.add(record);
  }
  Record of(std::uint64_t key) const {
    const auto found = records_.find(key);
    return found == records_.end() ? Record{} : found->second;
  }
  const Record& all() const { return all_; }

  void absorb(PseudoCosts& other) {
    for (const auto& [key, record] : other.records_) records_[key].add(record);
    all_.add(other.all_);
    other = {};
  }

 private:
  std::unordered_map<std::uint64_t, Record> records_;
  Record all_;
};

}  // namespace hypermatch::detail
