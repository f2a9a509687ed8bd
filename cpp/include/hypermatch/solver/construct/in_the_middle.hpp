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
#include <vector>

#include "hypermatch/core/incidence.hpp"
#include "hypermatch/core/matching.hpp"
#include "hypermatch/core/random.hpp"
#include "hypermatch/core/stages.hpp"
#include "hypermatch/solver/construct/middle_step.hpp"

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
  static constexpr std::size_t lanes = Floats::size;

  /// Works on the edges `core`.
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
      const std::uint32_t places = std::min(graph.capacity(v), degree);
      row = {step_.items.size(), 0, places, std::min(graph.minimum(v), places),
             std::uint32_t(room_start_.size())};
      if (places != 1) {
        room_start_.push_back(scaled(-prices[v]));
      } else if (row.minimum == 0) {
        step_.items.push_back(static_cast<std::uint32_t>(start_.size()));
        start_.push_back(scaled(-prices[v]));
        ++row.size;
      }
      step_.items.resize(step_.items.size() + degree);
      if (degree > 0) order_.push_back(v);
    }
    for (std::uint32_t i = 0; i < core.size(); ++i) {
      for (const Vertex v : graph.edge(core[i])) step_.items[rows_[v].begin + rows_[v].size++] = i;
    }
    if (staged) make_stages();
    step_.surplus.assign(start_.size(), 0);
    step_.pushes.resize(step_.items.size());
    step_.rooms.resize(room_start_.size());
  }

  /// Runs until `work` is spent; a later call goes on from there.
  /// `draw` gives the settings of a run, and `take` its edges and the number of limits that they
  /// break. Returns the work done.
  double run(double work, const std::vector<bool>& guide, FunctionRef<Pushing(Random&)> draw,
             FunctionRef<void(const Pushing&, Edges, std::size_t)> take) {
    const float tolerated = this->tolerated();
    const auto start = double(meter_.spent());
    while (double(meter_.spent()) < start + work) {
      for (std::size_t l = 0; l < lanes; ++l) {
        if (!running_[l]) begin(l, draw(random_), guide);
        strength_[l] += settings_[l].rise;
        step_.factor.set(l, strength_[l] / (1 - strength_[l]));
      }
      clear_pushes();
      sweep();
      for (std::size_t l = 0; l < lanes; ++l) {
        const bool last = strength_[l] >= greatest_strength;
        if (violations_[l] > tolerated && !last) continue;
        Edges edges = solution(l);
        const std::size_t broken = count_broken(*graph_, edges);
        if (double(broken) > tolerated && !last) continue;
        running_[l] = false;
        take(settings_[l], std::move(edges), broken);
      }
    }
    return double(meter_.spent()) - start;
  }

  /// A run ends with this many broken limits: the last few clashes of a large problem are cheaper
  /// to mend than to wait for.
  float tolerated() const {
    return std::floor((graph_->has_minimums() ? mended_share : tolerated_share) *
                      float(order_.size()));
  }

  double sweep_work() const {
    return 4.5 * double(step_.items.size()) + 35 * double(order_.size() + room_start_.size());
  }

 private:
  using Row = MiddleStep::Row;

  /// Beyond this the pushes drown the weights.
  static constexpr float greatest_strength = 0.7F;
  static constexpr float tolerated_share = 5e-4F;
  static constexpr float mended_share = 1e-4F;
  /// The items of a task in a stage.
  static constexpr std::size_t stage_run = 1024;

  /// The rows are then stored stage by stage, so that a sweep still reads them in sequence.
  void make_stages() {
    const auto items = [&](std::size_t v) {
      const std::uint32_t* first = step_.items.data() + rows_[v].begin;
      return Span<const std::uint32_t>{first, first + rows_[v].size};
    };
    stages_ = Stages(
        rows_.size(), start_.size(), [&](Vertex v) { return rows_[v].size > 0; }, items, *control_);
    Array<std::uint32_t> moved;
    moved.reserve(step_.items.size());
    for (std::size_t s = 0; s < stages_.items.size(); ++s) {
      if (!stages_.items[s].empty()) stage_order_.push_back(s);
      for (const Vertex v : stages_.items[s]) {
        const auto own = items(v);
        rows_[v].begin = moved.size();
        moved.insert(moved.end(), own.begin(), own.end());
      }
    }
    step_.items = std::move(moved);
  }

  void begin(std::size_t l, const Pushing& settings, const std::vector<bool>& guide) {
    running_[l] = true;
    settings_[l] = settings;
    strength_[l] = settings.first_strength;
    step_.memory.set(l, settings.memory);
    step_.least_push.set(l, settings.least_push);
    for (std::size_t i = 0; i < start_.size(); ++i) {
      const bool favoured = i < core_->size() && guide[(*core_)[i]];
      step_.surplus[i].set(l, start_[i] +
                                  settings.noise * static_cast<float>(random_.uniform() - 0.5) +
                                  (favoured ? settings.bonus : 0));
    }
    for (const Row& row : rows_) {
      if (row.places == 1) continue;
      MiddleStep::Room& room = step_.rooms[row.room];
      room.surplus.set(l, room_start_[row.room]);
      room.push.set(l, 0);
      room.load.set(l, float(room_start_[row.room] < 0 ? row.places : row.minimum));
    }
    fresh_[l] = true;
    meter_.spend(step_.items.size() + 4 * start_.size());
  }

  Edges solution(std::size_t l) {
    Edges edges;
    for (std::size_t i = 0; i < core_->size(); ++i) {
      if (step_.surplus[i][l] > 0) edges.push_back((*core_)[i]);
    }
    meter_.spend(core_->size());
    return graph_->has_minimums() ? edges : Matching(*graph_, edges).release();
  }

  void sweep() {
    violations_ = 0;
    if (stage_order_.empty()) {
      sweep_alone();
    } else {
      sweep_in_stages();
    }
    meter_.spend(static_cast<std::size_t>(sweep_work()));
  }

  /// Forgets the pushes of the runs that have just begun.
  void clear_pushes() {
    if (std::find(fresh_.begin(), fresh_.end(), true) == fresh_.end()) return;
    parallel_blocks(*control_, step_.pushes.size(), [&](std::size_t begin, std::size_t end) {
      for (std::size_t l = 0; l < lanes; ++l) {
        for (std::size_t i = begin; fresh_[l] && i < end; ++i) step_.pushes[i].set(l, 0);
      }
    });
    fresh_.fill(false);
  }

  void sweep_in_stages() {
    random_.shuffle(stage_order_);
    const std::size_t longest = 1 + stage_run * order_.size() / step_.items.size();
    std::vector<Floats> counts;
    for (const std::size_t s : stage_order_) {
      counts.resize(stages_.runs(s, longest));
      parallel_tasks(*control_, counts.size(), [&](std::size_t i) {
        Floats count = 0;
        vectorised(control_->simd(), [&]() HYPERMATCH_KERNEL {
          const auto some = stages_.run(s, i, counts.size());
          for (std::size_t k = 0; k < some.size(); ++k) {
            const Row& soon = rows_[some[std::min(k + 2, some.size() - 1)]];
            for (std::uint32_t j = 0; j < soon.size; ++j)
              prefetch(&step_.surplus[step_.items[soon.begin + j]]);
            count = count + step_.update(rows_[some[k]]);
          }
        });
        counts[i] = count;
      });
      for (const Floats& count : counts) violations_ = violations_ + count;
      control_->check();
    }
  }

  void sweep_alone() {
    random_.shuffle(order_);
    vectorised(control_->simd(), [&]() HYPERMATCH_KERNEL {
      for (std::size_t k = 0; k < order_.size(); ++k) {
        const Row& soon = rows_[order_[std::min(k + 2, order_.size() - 1)]];
        prefetch(&step_.items[soon.begin]);
        prefetch(&step_.pushes[soon.begin]);
        violations_ = violations_ + step_.update(rows_[order_[k]]);
      }
    });
  }

  const Hypergraph* graph_;
  const Edges* core_;
  Random random_;
  Control* control_;
  Meter meter_;
  std::vector<Row> rows_;
  std::vector<Vertex> order_;
  Array<float> start_;  // each item's surplus at the given prices
  Array<float> room_start_;
  MiddleStep step_;
  Stages stages_;
  std::vector<std::size_t> stage_order_;
  std::array<Pushing, lanes> settings_{};
  std::array<bool, lanes> running_{};
  std::array<bool, lanes> fresh_{};
  std::array<float, lanes> strength_{};
  Floats violations_ = 0;
};

}  // namespace hypermatch::detail
