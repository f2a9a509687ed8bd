// All groups of one point from each of three or more arms, as a source for the sifter.
#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "hypermatch/sources/by_turns.hpp"
#include "hypermatch/sources/group_search.hpp"

namespace hypermatch::detail {

class GroupSource : public SearchedSource {
 public:
  explicit GroupSource(const Arms& arms)
      : arms_(&arms),
        turns_(arms),
        potentials_(arms.size(), Array<double>(arms.first.back(), 0)),
        slacks_(arms.first[1], 0) {
    survey.is_table = survey.has_costs = true;
    for (const PointTree& tree : arms.trees) survey.part_sizes.push_back(tree.size());
    survey.degrees.assign(arms.first.back(), std::numeric_limits<std::uint32_t>::max());
    survey.capacities.assign(arms.first.back(), 1);
    survey.fill.assign(arms.first.back(), true);
    survey.grain = Grain(0, 0);
    survey.bound = 0;
  }

  EdgeSample improve(EdgeSample chosen, Control& control) override {
    ByTurns::Groups groups;
    for (std::size_t i = 0; i < chosen.num_edges(); ++i)
      groups.emplace_back(chosen.edge(i).begin(), chosen.edge(i).end());
    turns_.extend(groups, control);
    const bool is_first = chosen.num_edges() == 0;
    const auto total = [&] {
      double weight = 0;
      for (const std::vector<Vertex>& group : groups) weight += arms_->weight_of(span_of(group));
      return weight;
    };
    constexpr double least_gain = 1e-3;
    // The first groups get their turns once there are prices.
    for (double before = -infinity; !is_first && !control.stopped();) {
      const double weight = total();
      if (weight - std::exchange(before, weight) <= -least_gain * weight) break;
      for (std::size_t arm = 0; arm < arms_->size(); ++arm) turns_.turn(groups, arm, control);
    }
    std::vector<EdgeSample> found(1);
    for (const std::vector<Vertex>& group : groups)
      found[0].append(0, span_of(group), arms_->weight_of(span_of(group)));
    return numbered(found);
  }

  /// Under these prices, the bound is about the sum of the assignments between each two arms.
  Array<double> first_prices(const EdgeSample& chosen, Control& control) override {
    std::vector<std::pair<std::size_t, std::size_t>> pairs;
    for (std::size_t k = 1; k < arms_->size() && chosen.num_edges() > 0; ++k) {
      for (std::size_t j = 0; j < k; ++j) pairs.emplace_back(j, k);
    }
    std::vector<Array<double>> potentials = potentials_;
    parallel_tasks(control, pairs.size(), [&](std::size_t i) {
      find_potentials(chosen, pairs[i].first, pairs[i].second, potentials, control);
    });
    double mean = 0;
    for (const double weight : chosen.weights) mean -= weight / double(chosen.num_edges());
    Array<double> prices(arms_->first.back(), 0);
    for (std::size_t j = 0; j < arms_->size(); ++j) {
      for (Vertex v = 0; v < prices.size(); ++v) prices[v] -= potentials[j][v];
      // The search has the true distances from its anchor.
      for (Vertex v = arms_->first[1]; j > 0 && v < prices.size(); ++v)
        potentials_[j][v] = potentials[j][v];
    }
    for (std::size_t j = 0; j < arms_->size(); ++j) {
      Array<double> own(prices.begin() + arms_->first[j], prices.begin() + arms_->first[j + 1]);
      std::sort(own.begin(), own.end(), std::greater<>());
      const bool is_used_up = own.size() == chosen.num_edges();
      const double level = own[chosen.num_edges() - std::size_t{is_used_up}];
      for (Vertex v = arms_->first[j]; v < arms_->first[j + 1]; ++v) {
        turns_.prices[v] = std::max(prices[v] - level, 0.0);
        // In an arm that is used up, only the differences count, and no price should rest at 0.
        prices[v] = j == 0 ? 0 : turns_.prices[v] + (is_used_up ? 2 * mean : 0);
      }
    }
    Query query{prices, Array<std::uint32_t>(prices.size(), 1), survey.capacities, -infinity};
    query.weighing = Weighing::all;
    query.unit = survey.weights.mean = mean > 0 ? 0.1 * mean : 1;
    const EdgeSample best = pass(query, control).kept;
    std::fill(slacks_.begin(), slacks_.end(), 0);  // later passes keep more than one group
    for (std::size_t i = 0; i < best.num_edges(); ++i)
      prices[best.edge(i)[0]] = reduced_cost(best.weight(i), best.edge(i), query.prices.data());
    return prices;
  }

  Candidates pass(const Query& query, Control& control) override {
    const Vertex anchors = arms_->first[1];
    Array<double> raises(query.prices.size(), 0);
    if (query.counted.empty() && query.weighing == Weighing::positive)
      return candidates({}, std::move(raises), true);
    double magnitude = 0;
    const GroupPrices prices = prices_for(query, magnitude);
    const double margin = 0x1p-44 * magnitude;
    std::vector<EdgeSample> found(std::min<std::size_t>(1 + anchors / 32, 256));
    std::atomic<bool> is_complete{true};
    const double allowed = work_for_an_anchor(control);
    parallel_tasks(control, found.size(), [&](std::size_t share) {
      GroupSearch search(*arms_, prices, control.simd());
      search.best.tie = margin;
      double slack = 0.1 * query.unit;
      for (auto a = Vertex(anchors * share / found.size());
           a < anchors * (share + 1) / found.size(); ++a) {
        if (query.prices[a] == infinity) continue;
        if (query.counted.empty() && slacks_[a] > 0) slack = slacks_[a];
        double work = control.stopped() ? 0 : allowed;
        const double before = work;
        slack = std::max(widen(search, a, slack, query, margin, work), 0.01 * query.unit);
        spent_ += std::uint64_t(before - work);
        if (query.counted.empty()) slacks_[a] = slack;
        raises[a] = std::max(search.best.greatest() + margin, 0.0);
        if (search.best.unseen > query.least_reduced_cost - margin) is_complete = false;
        search.best.append_to(found[share],
                              [&](Span<const Vertex> group) { return arms_->weight_of(group); });
      }
    });
    return candidates(found, std::move(raises), is_complete);
  }

 private:
  static Span<const Vertex> span_of(const std::vector<Vertex>& group) {
    return {group.data(), group.data() + group.size()};
  }

  /// Without a time limit, the passes share a budget, and each may use a part of what is left.
  double work_for_an_anchor(const Control& control) const {
    const double most = control.parameters().group_search_work;
    if (control.remaining() < infinity) return most;
    const double anchors = arms_->first[1];
    const double left = 3 * most * std::max(anchors, 1000.0) - double(spent_);
    return std::clamp(left / anchors / 6, 0.01 * most, most);
  }

  /// `magnitude` gets a number that no sum of prices and potentials in a group exceeds.
  GroupPrices prices_for(const Query& query, double& magnitude) const {
    GroupPrices prices{arms_->metric, &potentials_, query.prices, {}};
    prices.metric.scale = query.counted.empty() ? 1 : 0;
    for (std::size_t j = 0; j < arms_->size(); ++j) {
      double largest = 0;
      for (Vertex v = arms_->first[j]; v < arms_->first[j + 1]; ++v) {
        double& term = prices.terms[v];
        if (term == infinity) continue;
        if (!query.counted.empty()) term -= query.counted[v];
        double size = std::abs(term);
        for (const Array<double>& towards : potentials_) {
          term += prices.metric.scale * towards[v];
          size += std::abs(towards[v]);
        }
        largest = std::max(largest, size);
      }
      magnitude += double(arms_->size()) * largest;
      prices.in_trees.push_back(arms_->trees[j].priced(prices.terms.data() + arms_->first[j]));
    }
    return prices;
  }

  /// Searches with more and more slack, until the anchor has enough groups. Returns the slack that
  /// should do next time.
  static double widen(GroupSearch& search, Vertex anchor, double slack, const Query& query,
                      double margin, double& work) {
    const std::size_t quota = std::max(query.quotas[anchor], 1U);
    const double least = query.least_reduced_cost - margin;
    const std::size_t enough = least > -infinity ? quota : (quota + 1) / 2;
    while (true) {
      const double bound = search.run(anchor, mix(query.salt + anchor), slack, quota, least, work);
      const BestEdges& best = search.best;
      if (best.size() == quota) return 1.05 * (-best.bar - bound);
      if (best.size() >= enough || best.unseen <= least || (work < 0 && best.size() > 0))
        return 1.05 * slack;
      slack = std::max(1.6 * slack, 1.05 * (-best.unseen - bound));
    }
  }

  /// The duals of the assignment between two arms' chosen points, made to hold for all points.
  /// The anchors choose among all of the other arm.
  void find_potentials(const EdgeSample& chosen, std::size_t j, std::size_t k,
                       std::vector<Array<double>>& potentials, Control& control) const {
    constexpr MatrixAssignment::Enough enough{40, 0.005};
    const Metric metric{arms_->metric.is_squared};
    std::vector<const double*> members;
    Array<Vertex> points;
    for (std::size_t i = 0; i < chosen.num_edges(); ++i) {
      members.push_back(arms_->point(j, chosen.edge(i)[j]));
      points.push_back(chosen.edge(i)[k] - arms_->first[k]);
    }
    if (j == 0) points = input_order(arms_->trees[k].size());
    std::sort(members.begin(), members.end());
    const PointTree used(arms_->trees[k].point(0), arms_->dimensions(), std::move(points));
    PointLines lines(std::move(members), 1, used, metric);
    const Hypergraph limits = lines.limits();
    MatrixAssignment matrix(lines, limits, control);
    matrix.prices_by_position = lines.guess_prices(limits, control);
    matrix.run(enough);
    control.check();
    const auto transform = [&](std::size_t arm, const PointTree& other, const Array<double>& prices,
                               Array<double>& result) {
      const PointTree::Prices in_tree = other.priced(prices.data());
      const std::size_t size = arms_->trees[arm].size();
      Array<double> own(size);
      parallel_shares(control, lines.shares(), size,
                      [&](std::size_t, std::size_t begin, std::size_t end) {
                        for (auto p = Vertex(begin); p < end; ++p) {
                          result[arms_->first[arm] + p] =
                              other.least_beside(arms_->trees[arm].point(p), metric, in_tree);
                          own[p] = -result[arms_->first[arm] + p];
                        }
                      });
      return own;
    };
    transform(k, arms_->trees[j], transform(j, used, matrix.prices_by_position, potentials[k]),
              potentials[j]);
  }

  const Arms* arms_;
  ByTurns turns_;
  std::vector<Array<double>> potentials_;
  Array<double> slacks_;  // what each anchor needed in the last pass
  std::atomic<std::uint64_t> spent_{0};
};

}  // namespace hypermatch::detail
