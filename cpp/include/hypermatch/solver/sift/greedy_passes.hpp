// Greedy additions to a matching of an input that is seen only in passes. They cannot be stopped.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <utility>

#include "hypermatch/core/order.hpp"
#include "hypermatch/solver/sift/source.hpp"

namespace hypermatch::detail {

/// Each function adds edges until a pass finds none that fits and that it wants.
class GreedyPasses {
 public:
  explicit GreedyPasses(const EdgeSource& source)
      : survey_(source.survey), pass_(&source.pass), quotas_(source.quotas()) {}

  /// Edges of positive weight.
  EdgeSample add_paying(EdgeSample chosen) const {
    return add(std::move(chosen), nullptr, survey_->weights.mean, infinity);
  }

  /// Edges that hold `counted` vertices, until the matching holds `enough` of those.
  EdgeSample add_counted(EdgeSample chosen, const Array<std::uint8_t>& counted,
                         double enough) const {
    return add(std::move(chosen), [&](Vertex v, Capacity) { return counted[v] != 0; }, 1, enough);
  }

  /// Edges that serve vertices below their minimums; first those that serve most.
  EdgeSample add_serving(EdgeSample chosen) const {
    const auto needy = [&](Vertex v, Capacity load) { return load < survey_->minimums[v]; };
    return add(std::move(chosen), needy, 1, infinity);
  }

  /// The same for the edges of one pass.
  static EdgeSample add_fitting(const EdgeSample& chosen, const EdgeSample& offered,
                                const Query& query, Array<Capacity>& load,
                                FunctionRef<bool(Edge)> still_wanted) {
    Array<Edge> order = input_order(offered.num_edges());
    const auto rank = [&](Edge i) { return std::pair(query.worth(offered, i), offered.weight(i)); };
    std::stable_sort(order.begin(), order.end(), [&](Edge a, Edge b) { return rank(a) > rank(b); });
    const auto full = [&](Vertex v) { return load[v] >= query.capacities[v]; };
    Edges taken;
    for (const Edge i : order) {
      const auto pins = offered.edge(i);
      if (std::any_of(pins.begin(), pins.end(), full) || !still_wanted(i) ||
          std::binary_search(chosen.rows.begin(), chosen.rows.end(), offered.rows[i]))
        continue;
      for (const Vertex v : pins) ++load[v];
      taken.push_back(i);
    }
    return unite(chosen, select(offered, std::move(taken)));
  }

 private:
  /// Whether a vertex counts at this load. Without one, the weights do.
  using Counts = std::function<bool(Vertex, Capacity)>;

  EdgeSample add(EdgeSample chosen, const Counts& counts, double unit, double enough) const {
    const std::size_t vertices = quotas_.size();
    Array<Capacity> load(vertices, 0);
    for (const Vertex v : chosen.pins) ++load[v];
    Query query{Array<double>(vertices), quotas_, survey_->capacities, 0, 0.01 * unit, unit};
    query.counted.resize(counts ? vertices : 0);
    for (std::size_t before = none; std::exchange(before, chosen.num_edges()) != chosen.num_edges();
         ++query.salt) {
      double count = 0;
      bool wanted = false;
      for (Vertex v = 0; v < vertices; ++v) {
        const bool room = load[v] < survey_->uses(v);
        query.prices[v] = room ? 0 : infinity;
        // The chosen edges may fill part of a list, but never all of it.
        query.quotas[v] = room ? quotas_[v] + load[v] : 0;
        if (counts) query.counted[v] = counts(v, load[v]) ? 1 : 0;
        count += counts ? query.counted[v] * load[v] : 0;
        wanted = wanted || (room && (!counts || query.counted[v] != 0));
      }
      if (!wanted || count >= enough) break;
      const EdgeSample offered = (*pass_)(query).kept;
      // An edge that has lost some of its worth since the pass must stand the next one.
      chosen = add_fitting(chosen, offered, query, load, [&](Edge i) {
        const auto pins = offered.edge(i);
        return !counts || std::all_of(pins.begin(), pins.end(), [&](Vertex v) {
          return query.counted[v] == 0 || counts(v, load[v]);
        });
      });
    }
    return chosen;
  }

  const Survey* survey_;
  const Pass* pass_;
  Array<std::uint32_t> quotas_;
};

}  // namespace hypermatch::detail
