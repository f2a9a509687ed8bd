// All cycles and chains of an exchange, as a source for the sifter.
#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "hypermatch/sources/chain_search.hpp"
#include "hypermatch/sources/cycle_search.hpp"

namespace hypermatch::detail {

class ExchangeSource : public SearchedSource {
 public:
  explicit ExchangeSource(const ExchangePool& pool) : pool_(&pool), best_arcs_(pool.size(), 0) {
    survey.part_sizes = {pool.size()};
    survey.degrees.assign(pool.size(), std::numeric_limits<std::uint32_t>::max());
    survey.capacities.assign(pool.size(), 1);
    for (const Arc& arc : pool.arcs.from(0, pool.size())) {
      best_arcs_[arc.to] = std::max(best_arcs_[arc.to], arc.value);
      largest_ = std::max(largest_, std::abs(arc.value));
      survey.grain.add(std::abs(arc.value), std::abs(arc.value));
    }
    Sum total;
    for (const double weight : best_arcs_) total.add(weight);
    survey.bound = survey.grain.round_down(total.value());
    if (survey.bound > 0) survey.weights.mean = survey.bound / pool.size();
  }

  /// Each receiver gets at most its best arc. A little less makes the best edges stand out.
  Array<double> first_prices(const EdgeSample& /*chosen*/, Control& /*control*/) override {
    Array<double> prices = best_arcs_;
    for (double& price : prices) price *= 0.9;
    return prices;
  }

  Candidates pass(const Query& query, Control& control) override {
    Pass pass{&query, {}, Array<double>(pool_->size(), 0)};
    double magnitude = largest_;
    for (const double price : query.prices)
      magnitude = std::max(magnitude, price < infinity ? price : 0);
    // Potentials are sums of some tens of weights and prices.
    const auto longest = double(std::max(pool_->longest_cycle, pool_->longest_chain) + 1);
    pass.margin = 0x1p-45 * longest * longest * magnitude;
    if (pool_->longest_cycle > 0) find_cycles(pass, control);
    if (pool_->longest_chain > 0) find_chains(pass, control);
    // An edge that is worth nothing has no reduced cost, and no use.
    for (EdgeSample& edges : pass.found) {
      Edges useful;
      for (Edge i = 0; i < edges.num_edges(); ++i) {
        if (edges.weight(i) > 0) useful.push_back(i);
      }
      edges = select(edges, std::move(useful));
    }
    return candidates(pass.found, std::move(pass.raises), pass.is_complete);
  }

 private:
  struct Pass {
    const Query* query;
    std::vector<EdgeSample> found;
    Array<double> raises;
    double margin = 0;  // for rounding
    std::atomic<bool> is_complete{true};

    double least() const { return query->least_reduced_cost - margin; }
  };

  void keep(const BestEdges& best, EdgeSample& edges) const {
    best.append_to(edges, [&](Span<const Vertex> nodes) { return pool_->weight_of(nodes); });
  }

  /// Searches from each of `roots`, with a search that `make` gives to each task.
  template <class Make>
  void search_from(const std::vector<Vertex>& roots, double work, const Make& make, Pass& pass,
                   Control& control) const {
    const std::size_t shares = std::min<std::size_t>(1 + roots.size() / 16, 32);
    const std::size_t first = pass.found.size();
    pass.found.resize(first + shares);
    parallel_tasks(control, shares, [&](std::size_t share) {
      auto search = make();
      for (std::size_t i = share; i < roots.size(); i += shares) {
        const Vertex v = roots[i];
        const double allowed = control.stopped() ? 1e-3 * work : work;
        search.run(v, std::max(pass.query->quotas[v], 1U), pass.least(), allowed);
        pass.raises[v] =
            std::max(std::max(search.best.greatest(), pass.least()) + pass.margin, 0.0);
        if (search.best.unseen > pass.least()) pass.is_complete = false;
        keep(search.best, pass.found[first + share]);
      }
    });
  }

  std::vector<Vertex> open_nodes(const Query& query, bool donors) const {
    std::vector<Vertex> nodes;
    for (Vertex v = 0; v < pool_->size(); ++v) {
      if (pool_->is_donor[v] == donors && query.prices[v] < infinity) nodes.push_back(v);
    }
    return nodes;
  }

  void find_cycles(Pass& pass, Control& control) const {
    const CycleArcs arcs(*pool_, *pass.query, pass.least(), control);
    search_from(
        open_nodes(*pass.query, false), control.parameters().path_search_work,
        [&] { return CycleSearch(arcs, pool_->longest_cycle); }, pass, control);
  }

  void find_chains(Pass& pass, Control& control) const {
    const Query& query = *pass.query;
    std::vector<Vertex> donors = open_nodes(query, true);
    if (donors.empty()) return;
    const std::vector<Array<double>> ahead = best_walks(*pool_, query.prices, control);
    const auto make = [&] { return ChainSearch(*pool_, query, ahead); };
    search_from(donors, 0.1 * control.parameters().path_search_work, make, pass, control);
    // A donor's best chains are much alike, so some more are drawn that avoid one another.
    constexpr std::size_t layers = 4;
    const std::size_t first = pass.found.size();
    pass.found.resize(first + layers);
    parallel_tasks(control, pass.found.size() - first, [&](std::size_t share) {
      ChainSearch search = make();
      Random random(query.salt, share);
      std::vector<Vertex> order = donors;
      for (std::size_t round = 0; round < pool_->longest_chain && !control.stopped(); ++round) {
        random.shuffle(order);
        for (const Vertex donor : order) {
          search.draw(donor, pass.least(), query.noise, random);
          keep(search.best, pass.found[first + share]);
        }
      }
    });
  }

  const ExchangePool* pool_;
  Array<double> best_arcs_;  // by receiver
  double largest_ = 0;
};

}  // namespace hypermatch::detail
