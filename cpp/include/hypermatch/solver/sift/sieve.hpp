// One pass over a chunk of a large input: keep each vertex's best edges at given prices, and note
// what the prices fail to cover.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/core/matching.hpp"
#include "hypermatch/core/random.hpp"
#include "hypermatch/solver/sift/edge_sample.hpp"
#include "hypermatch/solver/state/certificate.hpp"

namespace hypermatch::detail {

/// Which edges count, by their worth. A forbidden one never does.
enum class Weighing : std::uint8_t { positive, all };

struct Query {
  Array<double> prices;         // infinite at a vertex that is full
  Array<std::uint32_t> quotas;  // how many edges each vertex keeps
  Array<Capacity> capacities;
  double least_reduced_cost = 0;  // an edge needs more than this
  double noise = 0;               // the range of the random term that breaks ties
  double unit = 1;                // a typical weight
  std::uint64_t salt = 0;
  Weighing weighing = Weighing::positive;
  /// Unless it is empty, an edge is worth its number of vertices that are marked here.
  Array<std::uint8_t> counted{};

  HYPERMATCH_KERNEL double worth(Span<const Vertex> pins, double weight) const {
    if (counted.empty() || weight == forbidden) return weight;
    std::uint32_t count = 0;
    for (const Vertex v : pins) count += counted[v];
    return count;
  }
  double worth(const EdgeSample& edges, std::size_t i) const {
    return worth(edges.edge(i), edges.weight(i));
  }
};

struct Candidates {
  EdgeSample kept;
  /// Raising the prices by these amounts would cover every edge that has a vertex.
  Array<double> raises;
  /// The sums of positive reduced cost: of edges with vertices, and of empty ones.
  double reduced_cost = 0;
  double empty_weight = 0;
  /// Whether every edge with enough reduced cost was kept. Of a listed input, the counts tell.
  std::optional<bool> is_complete{};

  /// Takes in all that `other` knows, but for its edges.
  void add_totals(const Candidates& other) {
    raises.resize(other.raises.size(), 0);
    for (std::size_t v = 0; v < raises.size(); ++v)
      raises[v] = std::max(raises[v], other.raises[v]);
    reduced_cost = (reduced_cost + other.reduced_cost) * (1 + 0x1p-51);
    empty_weight += other.empty_weight;
  }
};

using Pass = std::function<Candidates(const Query&)>;

/// A source that does not list its edges has its own form of this.
template <class Source, class Visit>
void for_each_edge(const Source& source, std::size_t begin, std::size_t end, const Visit& visit) {
  for (auto e = static_cast<Edge>(begin); e < end; ++e) visit(e, source.edge(e), source.weight(e));
}

/// The best edges of each vertex so far, in small heaps with the worst on top.
class Shortlists {
 public:
  /// `earlier`, unless empty, holds the `bars` of lists that have seen edges before these.
  Shortlists(const Query& query, const Array<float>& earlier)
      : bars(earlier), query_(&query), begin_(query.quotas.size() + 1, 0) {
    counts_.assign(query.quotas.size(), 0);
    for (std::size_t v = 0; v < counts_.size(); ++v) {
      begin_[v + 1] = begin_[v] + query.quotas[v];
      if (earlier.empty()) bars.push_back(query.quotas[v] > 0 ? -endless : endless);
    }
    entries_.resize(begin_.back());
    raises.assign(counts_.size(), 0);
  }

  /// Edges must come in increasing order of `index`, which must follow the order of rows. Returns
  /// the sum of their positive reduced cost, rounded up.
  template <class Source, class RowOf>
  double scan(const Source& source, const RowOf& row_of, std::size_t begin, std::size_t end) {
    const double scale = 1 / query_->unit;
    const double noise = query_->noise * scale * 0x1p-24;
    const double least = query_->least_reduced_cost;
    const double* prices = query_->prices.data();
    double total = 0;
    const double useless = query_->weighing == Weighing::positive ? 0 : forbidden;
    const bool counting = !query_->counted.empty();
    for_each_edge(source, begin, end,
                  [&](Edge index, Span<const Vertex> pins, double weight) HYPERMATCH_KERNEL {
                    if (counting) weight = query_->worth(pins, weight);
                    const double left = reduced_cost(weight, pins, prices);
                    if (left <= least || weight <= useless) return;
                    if (pins.empty()) {
                      empties.push_back(index);
                      return;
                    }
                    if (left > 0) {
                      total += left;
                      raise(pins, left);
                    }
                    const auto draw =
                        static_cast<std::int32_t>(mix(query_->salt + row_of(index)) >> 40U);
                    const auto score = static_cast<float>(left * scale + noise * draw);
                    float bar = endless;
                    for (const Vertex v : pins) bar = std::min(bar, bars[v]);
                    if (score <= bar) return;
                    for (const Vertex v : pins) offer(v, {score, index});
                  });
    return total * (1 + 1e-11);
  }

  /// `later` must have seen only edges after these.
  void absorb(Shortlists& later) {
    for (Vertex v = 0; v < counts_.size(); ++v) {
      Entry* first = later.entries_.data() + begin_[v];
      std::sort(first, first + later.counts_[v], better);
      for (std::uint32_t i = 0; i < later.counts_[v]; ++i) offer(v, first[i]);
      raises[v] = std::max(raises[v], later.raises[v]);
    }
    empties.insert(empties.end(), later.empties.begin(), later.empties.end());
  }

  Edges kept() const {
    Edges edges = empties;
    for (std::size_t v = 0; v < counts_.size(); ++v) {
      for (std::uint32_t i = 0; i < counts_[v]; ++i) edges.push_back(entries_[begin_[v] + i].index);
    }
    std::sort(edges.begin(), edges.end());
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
    return edges;
  }

  Array<float> bars;  // the score to beat at each vertex
  Array<double> raises;
  Edges empties;

 private:
  static constexpr float endless = std::numeric_limits<float>::infinity();
  struct Entry {
    float score;
    Edge index;
  };
  static bool better(const Entry& a, const Entry& b) {
    return a.score != b.score ? a.score > b.score : a.index < b.index;
  }

  /// Charges the vertex of least capacity, and among those the dearest, where charges coincide
  /// most.
  void raise(Span<const Vertex> pins, double amount) {
    const auto rank = [&](Vertex v) {
      return std::pair(query_->capacities[v], -query_->prices[v]);
    };
    Vertex payer = pins[0];
    for (const Vertex v : pins) payer = rank(v) < rank(payer) ? v : payer;
    raises[payer] = std::max(raises[payer], amount);
  }

  void offer(Vertex v, const Entry& entry) {
    std::uint32_t& count = counts_[v];
    if (entry.score <= bars[v]) return;
    Entry* heap = entries_.data() + begin_[v];
    if (count == query_->quotas[v]) std::pop_heap(heap, heap + count--, better);
    heap[count++] = entry;
    std::push_heap(heap, heap + count, better);
    if (count == query_->quotas[v]) bars[v] = heap->score;
  }

  const Query* query_;
  Array<Offset> begin_;
  Array<std::uint32_t> counts_;
  Array<Entry> entries_;
};

/// `bars` carries the scores to beat from one chunk to a later one; it starts empty.
template <class Source, class RowOf>
Candidates sieve(const Source& source, const RowOf& row_of, const Query& query, Array<float>& bars,
                 Control& control) {
  const std::size_t blocks = block_count(source.num_edges());
  const std::size_t slots =
      std::accumulate(query.quotas.begin(), query.quotas.end(), query.quotas.size());
  const std::size_t shares = share_count(control, source.num_edges(), slots);
  std::vector<std::optional<Shortlists>> lists(shares);
  std::vector<double> totals(blocks, 0);
  parallel_tasks(control, shares, [&](std::size_t share) {
    Shortlists& own = lists[share].emplace(query, bars);
    for (std::size_t b = blocks * share / shares; b < blocks * (share + 1) / shares; ++b) {
      control.check();
      const std::size_t end = std::min(source.num_edges(), (b + 1) * block_size);
      totals[b] = own.scan(source, row_of, b * block_size, end);
    }
  });
  Shortlists& all = lists[0].value();
  for (std::size_t share = 1; share < shares; ++share) all.absorb(lists[share].value());
  Candidates found;
  for (const Edge i : all.kept()) {
    for_each_edge(source, i, i + 1, [&](Edge /*index*/, Span<const Vertex> pins, double weight) {
      found.kept.append(static_cast<std::int64_t>(row_of(i)), pins, weight);
    });
  }
  found.raises = std::move(all.raises);
  bars = std::move(all.bars);
  Sum reduced_cost;
  for (const double total : totals) reduced_cost.add(total);
  Sum empty;
  for (const Edge i : all.empties) empty.add(source.weight(i));
  found.reduced_cost = reduced_cost.value();
  found.empty_weight = empty.value();
  return found;
}

}  // namespace hypermatch::detail
