// Wedelin's in-the-middle method. Each vertex in turn moves its price to midway between the edges
// that it would take and the rest, and pushes the two sides apart, ever harder, until the edges of
// positive surplus are a solution. Eight runs with different settings share each pass, one in each
// lane of a vector.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "hypermatch/core/incidence.hpp"
#include "hypermatch/core/matching.hpp"
#include "hypermatch/core/random.hpp"
#include "hypermatch/core/stages.hpp"

namespace hypermatch::detail {

struct Pushing {
  /// What a vertex keeps of its earlier pushes.
  float memory;
  /// The strength k, of which a push is k / (1 - k) times the gap, starts here and rises each
  /// sweep.
  float first_strength;
  float rise;
  /// In typical losses: what a push adds, the noise on each edge, and the bonus of the guide's
  /// edges.
  float least_push;
  float noise;
  float bonus;
};

class InTheMiddle {
 public:
  static constexpr std::size_t lanes = 8;

  /// Works on the edges `core`. Each place that a vertex may leave free is an item of its own.
  /// If `staged`, threads share each sweep, in stages of vertices that have no edge in common.
  InTheMiddle(const Hypergraph& graph, const Edges& core, const Array<double>& prices, double unit,
              bool staged, Random random, Control& control)
      : graph_(&graph),
        core_(&core),
        random_(random),
        control_(&control),
        meter_(control),
        rows_(graph.num_vertices()) {
    const auto scaled = [&](double surplus) {
      return static_cast<float>(std::clamp(surplus / unit, -1e6, 1e6));
    };
    for (const Edge e : core) {
      double surplus = graph.weight(e);
      for (const Vertex v : graph.edge(e)) {
        surplus -= prices[v];
        ++rows_[v].size;
      }
      start_.push_back(scaled(surplus));
    }
    for (Vertex v = 0; v < rows_.size(); ++v) {
      Row& row = rows_[v];
      const std::uint32_t degree = row.size;
      row = {items_.size(), 0, std::min(graph.capacity(v), degree)};
      for (Capacity free = graph.minimum(v); free < row.places; ++free, ++row.size) {
        items_.push_back(static_cast<std::uint32_t>(start_.size()));
        start_.push_back(scaled(-prices[v]));
      }
      items_.resize(items_.size() + degree);
      if (degree > 0) order_.push_back(v);
    }
    for (std::uint32_t i = 0; i < core.size(); ++i) {
      for (const Vertex v : graph.edge(core[i])) items_[rows_[v].begin + rows_[v].size++] = i;
    }
    if (staged) make_stages();
    surplus_.assign(start_.size(), Vector{});
    pushes_.resize(items_.size());
  }

  /// Runs until `work` is spent; a later call goes on from there.
  /// `draw` gives the settings of a run, and `take` its solution, or nothing if it failed.
  void run(double work, const std::vector<bool>& guide, FunctionRef<Pushing(Random&)> draw,
           FunctionRef<void(const Pushing&, std::optional<Edges>)> take) {
    // Without minimums, the last few clashes of a large problem are cheaper to drop than to wait
    // for.
    const float tolerated =
        graph_->has_minimums() ? 0 : std::floor(tolerated_share * float(order_.size()));
    for (const double end = double(meter_.spent()) + work; double(meter_.spent()) < end;) {
      for (std::size_t l = 0; l < lanes; ++l) {
        if (!running_[l]) begin(l, draw(random_), guide);
        strength_[l] += settings_[l].rise;
        factor_[l] = strength_[l] / (1 - strength_[l]);
      }
      clear_pushes();
      sweep();
      for (std::size_t l = 0; l < lanes; ++l) {
        const bool last = strength_[l] >= greatest_strength;
        std::optional<Edges> edges =
            violations_[l] <= tolerated || last ? solution(l) : std::nullopt;
        if (!edges && !last) continue;
        running_[l] = false;
        take(settings_[l], std::move(edges));
      }
    }
  }

  double sweep_work() const { return 6.0 * double(items_.size()) + 40.0 * double(order_.size()); }

 private:
  /// Beyond this the pushes drown the weights.
  static constexpr float greatest_strength = 0.7F;
  static constexpr float tolerated_share = 5e-4F;
  /// With more places, sorting each lane is faster than a vector of insertions.
  static constexpr std::size_t most_ranked = 24;
  static constexpr float lowest = -1e30F;
  /// The items of a task in a stage.
  static constexpr std::size_t stage_run = 1024;

  using Vector = std::array<float, lanes>;
  struct Row {
    std::size_t begin = 0;
    std::uint32_t size = 0;
    std::uint32_t places = 0;
  };

  /// The rows are then stored stage by stage, so that a sweep still reads them in sequence.
  void make_stages() {
    const auto items = [&](std::size_t v) {
      const std::uint32_t* first = items_.data() + rows_[v].begin;
      return Span<const std::uint32_t>{first, first + rows_[v].size};
    };
    stages_ = Stages(
        rows_.size(), start_.size(), [&](Vertex v) { return rows_[v].size > 0; }, items, *control_);
    Array<std::uint32_t> moved;
    moved.reserve(items_.size());
    for (std::size_t s = 0; s < stages_.items.size(); ++s) {
      if (!stages_.items[s].empty()) stage_order_.push_back(s);
      for (const Vertex v : stages_.items[s]) {
        const auto own = items(v);
        rows_[v].begin = moved.size();
        moved.insert(moved.end(), own.begin(), own.end());
      }
    }
    items_ = std::move(moved);
  }

  void begin(std::size_t l, const Pushing& settings, const std::vector<bool>& guide) {
    running_[l] = true;
    settings_[l] = settings;
    strength_[l] = settings.first_strength;
    memory_[l] = settings.memory;
    least_push_[l] = settings.least_push;
    for (std::size_t i = 0; i < start_.size(); ++i) {
      const bool favoured = i < core_->size() && guide[(*core_)[i]];
      surplus_[i][l] = start_[i] + settings.noise * static_cast<float>(random_.uniform() - 0.5) +
                       (favoured ? settings.bonus : 0);
    }
    fresh_[l] = true;
    meter_.spend(items_.size() + 4 * start_.size());
  }

  std::optional<Edges> solution(std::size_t l) {
    Edges edges;
    for (std::size_t i = 0; i < core_->size(); ++i) {
      if (surplus_[i][l] > 0) edges.push_back((*core_)[i]);
    }
    meter_.spend(core_->size());
    if (!graph_->has_minimums()) return Matching(*graph_, edges).release();
    return is_feasible(*graph_, edges) ? std::optional(std::move(edges)) : std::nullopt;
  }

  void sweep() {
    violations_.fill(0);
    if (stage_order_.empty()) {
      sweep_alone();
    } else {
      sweep_in_stages();
    }
  }

  /// Forgets the pushes of the runs that have just begun.
  void clear_pushes() {
    if (std::find(fresh_.begin(), fresh_.end(), true) == fresh_.end()) return;
    parallel_blocks(*control_, pushes_.size(), [&](std::size_t begin, std::size_t end) {
      for (std::size_t l = 0; l < lanes; ++l) {
        for (std::size_t i = begin; fresh_[l] && i < end; ++i) pushes_[i][l] = 0;
      }
    });
    fresh_.fill(false);
  }

  void sweep_in_stages() {
    random_.shuffle(stage_order_);
    const std::size_t longest = 1 + std::size_t(stage_run) * order_.size() / items_.size();
    std::vector<Vector> counts;
    for (const std::size_t s : stage_order_) {
      counts.resize(stages_.runs(s, longest));
      parallel_tasks(*control_, counts.size(), [&](std::size_t i) {
        Vector count{};
        vectorised(control_->simd(), [&]() HYPERMATCH_KERNEL {
          const auto some = stages_.run(s, i, counts.size());
          for (std::size_t k = 0; k < some.size(); ++k) {
            const Row& soon = rows_[some[std::min(k + 2, some.size() - 1)]];
            for (std::uint32_t j = 0; j < soon.size; ++j)
              prefetch(&surplus_[items_[soon.begin + j]]);
            update(rows_[some[k]], count);
          }
        });
        counts[i] = count;
      });
      for (const Vector& count : counts) {
        for (std::size_t l = 0; l < lanes; ++l) violations_[l] += count[l];
      }
      control_->check();
    }
    meter_.spend(static_cast<std::size_t>(sweep_work()));
  }

  void sweep_alone() {
    // A large problem keeps to runs of neighbours, which share cache lines.
    const std::size_t run = order_.size() > 20'000 ? 4096 : order_.size();
    for (std::size_t first = 0; first < order_.size(); first += run) {
      Span<Vertex> some{order_.data() + first,
                        order_.data() + std::min(order_.size(), first + run)};
      random_.shuffle(some);
      vectorised(control_->simd(), [&]() HYPERMATCH_KERNEL {
        for (const Vertex v : some) update(rows_[v], violations_);
      });
      meter_.spend(
          static_cast<std::size_t>(sweep_work() * double(some.size()) / double(order_.size())));
    }
  }

  HYPERMATCH_KERNEL void update(const Row& row, Vector& violations) {
    const std::uint32_t* items = items_.data() + row.begin;
    Vector* pushes = pushes_.data() + row.begin;
    Vector* surplus = surplus_.data();
    const Vector memory = memory_;
    Vector taken{};
    Vector last;  // the worst item that gets a place
    Vector next;  // and the best that does not
    last.fill(lowest);
    next.fill(lowest);
    for (std::uint32_t i = 0; i < row.size; ++i) {
      Vector& s = surplus[items[i]];
      Vector& push = pushes[i];
      HYPERMATCH_INDEPENDENT
      for (std::size_t l = 0; l < lanes; ++l) {
        taken[l] += s[l] > 0 ? 1.0F : 0.0F;
        const float kept = memory[l] * push[l];
        const float value = s[l] - push[l] + kept;
        push[l] = kept;
        s[l] = value;
        const float loser = value < last[l] ? value : last[l];
        last[l] = value > last[l] ? value : last[l];
        next[l] = loser > next[l] ? loser : next[l];
      }
    }
    if (row.places != 1) rank(row, last, next);
    Vector middle;
    Vector force;
    const auto places = static_cast<float>(row.places);
    HYPERMATCH_INDEPENDENT
    for (std::size_t l = 0; l < lanes; ++l) {
      const float below = next[l] > lowest ? next[l] : last[l] - 2;
      const float gap = last[l] - below;
      violations[l] += taken[l] != places ? 1.0F : 0.0F;
      middle[l] = 0.5F * (last[l] + below);
      force[l] = factor_[l] * (gap < 1e6F ? gap : 1e6F) + least_push_[l];
    }
    for (std::uint32_t i = 0; i < row.size; ++i) {
      Vector& s = surplus[items[i]];
      Vector& push = pushes[i];
      HYPERMATCH_INDEPENDENT
      for (std::size_t l = 0; l < lanes; ++l) {
        const float change = s[l] > middle[l] ? force[l] : -force[l];
        s[l] += change - middle[l];
        push[l] += change;
      }
    }
  }

  HYPERMATCH_KERNEL void rank(const Row& row, Vector& last, Vector& next) {
    const std::uint32_t* items = items_.data() + row.begin;
    if (row.places == 0) {
      next = last;
      for (float& value : last) value += 2;
    } else if (row.places <= most_ranked) {
      std::array<Vector, most_ranked + 1> best;
      for (std::size_t k = 0; k <= row.places; ++k) best[k].fill(lowest);
      for (std::uint32_t i = 0; i < row.size; ++i) {
        Vector value = surplus_[items[i]];
        for (std::size_t k = 0; k <= row.places; ++k) {
          HYPERMATCH_INDEPENDENT
          for (std::size_t l = 0; l < lanes; ++l) {
            const float loser = value[l] < best[k][l] ? value[l] : best[k][l];
            best[k][l] = value[l] > best[k][l] ? value[l] : best[k][l];
            value[l] = loser;
          }
        }
      }
      last = best[row.places - 1];
      next = best[row.places];
    } else {
      for (std::size_t l = 0; l < lanes; ++l) rank_one(row, l, last[l], next[l]);
    }
  }

  HYPERMATCH_OUTLINED void rank_one(const Row& row, std::size_t l, float& last, float& next) {
    std::vector<float> sorted{lowest};
    sorted.reserve(row.size + 1);
    for (std::uint32_t i = 0; i < row.size; ++i)
      sorted.push_back(surplus_[items_[row.begin + i]][l]);
    const auto cut = sorted.begin() + row.places;
    std::nth_element(sorted.begin(), cut, sorted.end(), std::greater<>());
    next = *cut;
    last = *std::min_element(sorted.begin(), cut);
  }

  const Hypergraph* graph_;
  const Edges* core_;
  Random random_;
  Control* control_;
  Meter meter_;
  std::vector<Row> rows_;
  std::vector<Vertex> order_;
  Array<std::uint32_t> items_;  // of each vertex: positions in the core, and free places after it
  Array<float> start_;          // each item's surplus at the given prices
  Array<Vector> surplus_;       // with the pushes
  Array<Vector> pushes_;        // beside `items_`
  Stages stages_;
  std::vector<std::size_t> stage_order_;
  std::array<Pushing, lanes> settings_{};
  std::array<bool, lanes> running_{};
  std::array<bool, lanes> fresh_{};
  Vector strength_{};
  Vector factor_{};
  Vector memory_{};
  Vector least_push_{};
  Vector violations_{};
};

}  // namespace hypermatch::detail
