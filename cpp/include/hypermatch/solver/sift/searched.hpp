// A source whose edges are too many to list, and are found by a search. Each vertex has room for
// one.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "hypermatch/core/order.hpp"
#include "hypermatch/solver/sift/sieve.hpp"
#include "hypermatch/solver/sift/survey.hpp"

namespace hypermatch::detail {

class SearchedSource {
 public:
  SearchedSource() = default;
  SearchedSource(const SearchedSource&) = delete;
  SearchedSource(SearchedSource&&) = delete;
  SearchedSource& operator=(const SearchedSource&) = delete;
  SearchedSource& operator=(SearchedSource&&) = delete;
  virtual ~SearchedSource() = default;

  Survey survey;

  /// It may cut its search short, above all once the run is stopped. Its raises still cover every
  /// edge, but it is then not complete.
  virtual Candidates pass(const Query& query, Control& control) = 0;
  /// A matching that is at least as full and as good as `chosen`, by the source's own heuristic.
  virtual EdgeSample improve(EdgeSample chosen, Control& /*control*/) { return chosen; }
  /// Prices to begin from, for the weights.
  virtual Array<double> first_prices(const EdgeSample& chosen, Control& control) = 0;

  /// For an audit build: a matching that no step may rule out.
  void set_witness(const EdgeSample& edges) {
    Sum weight;
    for (std::size_t i = 0; i < edges.num_edges(); ++i) {
      witness_rows_[hash_of(edges.edge(i))] = std::int64_t(i);
      weight.add(edges.weight(i));
    }
    survey.witness = Witness(all_edges(edges.num_edges()), weight.value());
    survey.witness_filled = double(edges.pins.size());
  }

  /// Gives each edge its row, and drops repeats. A row is a hash of the edge's vertices in their
  /// order; a million edges have a chance of 1 in 4 million that any two share one.
  EdgeSample numbered(const std::vector<EdgeSample>& lists) const {
    struct Place {
      std::int64_t row;
      std::uint32_t list;
      Edge index;
    };
    std::vector<Place> places;
    for (std::uint32_t l = 0; l < lists.size(); ++l) {
      for (Edge i = 0; i < lists[l].num_edges(); ++i) {
        const std::int64_t hash = hash_of(lists[l].edge(i));
        const auto known = witness_rows_.find(hash);
        places.push_back({known == witness_rows_.end() ? hash : known->second, l, i});
      }
    }
    std::sort(places.begin(), places.end(),
              [](const Place& a, const Place& b) { return a.row < b.row; });
    EdgeSample all;
    for (const Place& place : places) {
      if (all.rows.empty() || all.rows.back() != place.row)
        all.append(place.row, lists[place.list], place.index);
    }
    return all;
  }

 protected:
  /// With the raises as the sum of all reduced costs: each edge has a vertex whose raise covers it.
  Candidates candidates(const std::vector<EdgeSample>& lists, Array<double> raises,
                        bool is_complete) const {
    Sum total;
    for (const double raise : raises) total.add(raise);
    return {numbered(lists), std::move(raises), total.value() * (1 + 0x1p-48), 0, is_complete};
  }

 private:
  /// Two bits are set, so that neither the hash nor its low half is the row of a witness.
  static std::int64_t hash_of(Span<const Vertex> pins) {
    std::uint64_t hash = 0;
    for (const Vertex v : pins) hash = mix(hash + 0x9e3779b97f4a7c15ULL + v);
    return static_cast<std::int64_t>((hash >> 1U) | 0x4000'0000'8000'0000ULL);
  }

  std::map<std::int64_t, std::int64_t> witness_rows_;
};

/// The best few edges that a search has met so far.
class BestEdges {
 public:
  /// An edge needs a reduced cost above `least`.
  void reset(std::size_t quota, double least) {
    quota_ = quota;
    bar = least;
    unseen = forbidden;
    kept_.clear();
    pins_.clear();
  }

  /// What an edge must beat.
  double bar = 0;
  /// By how much it must beat the worst of a full quota, as rounding makes ties differ.
  double tie = 0;
  /// No edge that was left out, or was never reached, has a greater reduced cost.
  double unseen = forbidden;

  std::size_t size() const { return kept_.size(); }
  /// Whether edges with at most this reduced cost are worth a look. If not, it notes them as
  /// unseen.
  bool wants(double bound) {
    if (bound <= bar) unseen = std::max(unseen, bound);
    return bound > bar;
  }
  /// No edge at all has a greater reduced cost.
  double greatest() const {
    double most = unseen;
    for (const Entry& entry : kept_) most = std::max(most, entry.reduced_cost);
    return most;
  }

  void offer(double reduced_cost, const std::vector<Vertex>& pins) {
    if (!wants(reduced_cost)) return;
    const auto better = [](const Entry& a, const Entry& b) {
      return std::pair(a.reduced_cost, b.first) > std::pair(b.reduced_cost, a.first);
    };
    kept_.push_back({reduced_cost, pins_.size(), pins_.size() + pins.size()});
    pins_.insert(pins_.end(), pins.begin(), pins.end());
    std::push_heap(kept_.begin(), kept_.end(), better);
    if (kept_.size() > quota_) {
      std::pop_heap(kept_.begin(), kept_.end(), better);
      unseen = std::max(unseen, kept_.back().reduced_cost);
      kept_.pop_back();
    }
    if (kept_.size() == quota_) bar = kept_.front().reduced_cost + tie;
  }

  template <class Weight>
  void append_to(EdgeSample& edges, const Weight& weight_of) const {
    for (const Entry& entry : kept_) {
      const Span<const Vertex> pins{pins_.data() + entry.first, pins_.data() + entry.last};
      edges.append(0, pins, weight_of(pins));
    }
  }

 private:
  struct Entry {
    double reduced_cost;
    std::size_t first;
    std::size_t last;
  };

  std::size_t quota_ = 1;
  std::vector<Entry> kept_;  // a heap with the worst on top
  std::vector<Vertex> pins_;
};

}  // namespace hypermatch::detail
