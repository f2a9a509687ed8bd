// The groups of greatest reduced cost around one point of the first arm, by branch and bound.
//
// A group's loss is its cost plus its prices. Each two of the other arms have potentials, which add
// up to no more than the distance between their points. With those in place of the distances, the
// loss is a sum of one term for each arm, and a tree lists the points whose term is small. Choosing
// one of them adds to the others' terms what its true distances exceed the potentials by.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <tuple>
#include <utility>
#include <vector>

#include "hypermatch/solver/sift/searched.hpp"
#include "hypermatch/sources/arms.hpp"

namespace hypermatch::detail {

/// What all searches of one pass share.
struct GroupPrices {
  Metric metric;
  /// By other arm, and then by vertex.
  const std::vector<Array<double>>* potentials;
  /// By vertex, its price and all its potentials.
  Array<double> terms;
  /// By arm, the terms as its tree needs them.
  std::vector<PointTree::Prices> in_trees;
};

class GroupSearch {
 public:
  GroupSearch(const Arms& arms, const GroupPrices& prices, Simd simd)
      : arms_(&arms),
        prices_(&prices),
        simd_(simd),
        lists_(arms.size(), std::vector<List>(arms.size())),
        group_(arms.size()) {}

  BestEdges best;

  /// Looks at the groups whose loss is within `slack` of a lower bound, and at no more than `work`
  /// points. Returns that bound.
  double run(Vertex anchor, std::uint64_t salt, double slack, std::size_t quota, double least,
             double& work) {
    const std::size_t count = arms_->size();
    const double* from = arms_->point(0, anchor);
    salt_ = salt;
    work_ = &work;
    group_[0] = anchor;
    double bound = prices_->terms[anchor];
    double beyond = infinity;  // by how much a point that is not listed exceeds its arm's least
    for (std::size_t j = 1; j < count; ++j) {
      const double* terms = prices_->terms.data() + arms_->first[j];
      double low = infinity;
      double left_out = infinity;
      const auto is_wanted = [&](double term) {
        if (term >= low + slack) left_out = std::min(left_out, term);
        return term < low + slack;
      };
      found_.clear();
      arms_->trees[j].search({&from, &from + 1}, prices_->metric, prices_->in_trees[j], salt,
                             is_wanted, [&](Vertex first, Span<const double> costs) {
                               for (Vertex i = 0; i < costs.size(); ++i) {
                                 const double term = costs[i] + terms[first + i];
                                 if (!is_wanted(term)) continue;
                                 low = std::min(low, term);
                                 note(term, arms_->first[j] + first + i);
                               }
                             });
      found_.erase(std::remove_if(found_.begin(), found_.end(),
                                  [&](const Found& point) { return !is_wanted(point.term); }),
                   found_.end());
      make_list(1, j);
      bound += low;
      beyond = std::min(beyond, left_out - low);
    }
    best.reset(quota, std::max(least, 0 - (bound + slack)));
    if (bound == infinity) return bound;
    best.unseen = 0 - (bound + beyond);
    choose(1, prices_->terms[anchor]);
    return bound;
  }

 private:
  struct Found {
    double term;
    std::uint32_t draw;  // breaks ties
    Vertex vertex;
  };
  /// Points of one arm, by rising term.
  struct List {
    Array<double> terms;
    Array<Vertex> vertices;
    Array<double> columns;    // the coordinates, unless this is the next arm to choose from
    Array<double> remainder;  // each term less its potential towards that arm
    Array<double> raised;     // each term, once a point of that arm is chosen
    std::size_t reached = 0;  // how many of those are worked out
    double low = 0;           // the least of them

    std::size_t stride() const { return terms.size() + Metric::lanes; }
  };

  void note(double term, Vertex v) { found_.push_back({term, std::uint32_t(mix(salt_ + v)), v}); }
  double potential(Vertex v, std::size_t towards) const {
    return prices_->metric.scale * (*prices_->potentials)[towards][v];
  }

  /// From `found_`, for when the arms before `level` are chosen.
  void make_list(std::size_t level, std::size_t arm) {
    List& list = lists_[level][arm];
    std::sort(found_.begin(), found_.end(), [](const Found& a, const Found& b) {
      return std::tie(a.term, a.draw, a.vertex) < std::tie(b.term, b.draw, b.vertex);
    });
    *work_ -= 20 * double(found_.size());
    list.terms.resize(found_.size());
    list.vertices.resize(found_.size());
    for (std::size_t i = 0; i < found_.size(); ++i) {
      list.terms[i] = found_[i].term;
      list.vertices[i] = found_[i].vertex;
    }
    if (arm == level) return;
    list.columns.assign(list.stride() * arms_->dimensions(), 0);
    list.remainder.assign(list.stride(), 0);
    list.raised.assign(list.stride(), 0);
    for (std::size_t i = 0; i < found_.size(); ++i) {
      const double* point = arms_->point(arm, list.vertices[i]);
      for (std::size_t d = 0; d < arms_->dimensions(); ++d)
        list.columns[d * list.stride() + i] = point[d];
      list.remainder[i] = list.terms[i] - potential(list.vertices[i], level);
    }
  }

  /// Works out the terms of the list's points beside `v`, as far as those could be within `slack`
  /// of its least. Returns by how much the least has risen.
  double raise(List& list, std::size_t level, std::size_t arm, Vertex v, double slack) {
    const double own = potential(v, arm);
    const std::size_t count = list.reached =
        std::size_t(std::upper_bound(list.terms.begin(), list.terms.end(), list.terms[0] + slack) -
                    list.terms.begin());
    double* raised = list.raised.data();
    std::array<double, Metric::lanes> low;
    low.fill(infinity);
    vectorised(simd_, [&]() HYPERMATCH_KERNEL {
      const double* remainder = list.remainder.data();
      for (std::size_t i = 0; i < count; ++i) raised[i] = remainder[i] - own;
      std::fill_n(raised + count, Metric::lanes, infinity);
      prices_->metric.add_costs(arms_->point(level, v), arms_->dimensions(), list.columns.data(),
                                list.stride(), count, raised);
      for (std::size_t first = 0; first < count; first += Metric::lanes) {
        HYPERMATCH_INDEPENDENT
        for (std::size_t i = 0; i < Metric::lanes; ++i)
          low[i] = raised[first + i] < low[i] ? raised[first + i] : low[i];
      }
    });
    *work_ -= double(count + 20);
    list.low = *std::min_element(low.begin(), low.end());
    if (count < list.terms.size()) list.low = std::min(list.low, list.terms[count]);
    return list.low - list.terms[0];
  }

  /// Tries each point of the arm `level`, after those before it have `paid` so much.
  void choose(std::size_t level, double paid) {
    const std::size_t count = arms_->size();
    std::vector<List>& lists = lists_[level];
    double others = paid;
    for (std::size_t j = level + 1; j < count; ++j) others += lists[j].terms[0];
    const List& own = lists[level];
    for (std::size_t i = 0; i < own.terms.size(); ++i) {
      double loss = others + own.terms[i];
      if (!best.wants(-loss)) return;
      if (*work_ < 0 && best.size() > 0) {
        best.unseen = std::max(best.unseen, -loss);
        return;
      }
      const Vertex v = group_[level] = own.vertices[i];
      if (level + 1 == count) {
        best.offer(-loss, group_);
        continue;
      }
      bool is_open = true;
      for (std::size_t j = level + 1; j < count && is_open; ++j) {
        loss += raise(lists[j], level, j, v, -best.bar - loss);
        is_open = best.wants(-loss);
      }
      for (std::size_t j = level + 1; j < count && is_open; ++j) {
        const List& list = lists[j];
        found_.clear();
        for (std::size_t k = 0; k < list.reached; ++k) {
          if (best.wants(-(loss + (list.raised[k] - list.low))))
            note(list.raised[k], list.vertices[k]);
        }
        if (list.reached < list.terms.size()) best.unseen = std::max(best.unseen, best.bar);
        make_list(level + 1, j);
        is_open = !found_.empty();
      }
      if (is_open) choose(level + 1, paid + own.terms[i]);
    }
  }

  const Arms* arms_;
  const GroupPrices* prices_;
  Simd simd_;
  std::vector<std::vector<List>> lists_;  // by level, and then by arm
  std::vector<Found> found_;
  std::vector<Vertex> group_;
  std::uint64_t salt_ = 0;
  double* work_ = nullptr;
};

}  // namespace hypermatch::detail
