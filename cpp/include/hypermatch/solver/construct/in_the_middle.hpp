// Wedelin's in-the-middle method. Each vertex in turn moves its price to midway between the edges
// that it would take and the rest, and pushes the two sides apart, ever harder, until the edges of
// positive reduced cost are a solution. Eight runs with different settings share each pass, one in
// each lane of a vector.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

#include "hypermatch/core/matching.hpp"
#include "hypermatch/core/random.hpp"
#include "hypermatch/solver/construct/middle_step.hpp"

namespace hypermatch::detail {

/// The settings of one run.
struct WedelinSettings {
  /// What a vertex keeps of its earlier pushes.
  float memory;
  /// The share of each step that it leaves undone.
  float damping;
  /// Between -1 and 1: how much more it pushes the edges that it takes than the others.
  float tilt;
  /// The strength k, of which a push is k / (1 - k) times the range: at first, and where the run
  /// is expected to end.
  float first_strength;
  float last_strength;
  /// In typical reduced costs: what a push adds, and the noise on each edge.
  float least_push;
  float noise;
};

/// What came of a run.
struct WedelinResult {
  Edges edges;
  /// The limits that they break.
  std::size_t broken = 0;
  std::size_t lane = 0;
  /// At which it ended, and whether it was the first in its lane.
  float strength = 0;
  bool first = true;
};

class InTheMiddle {
 public:
  static constexpr std::size_t lanes = Floats::size;

  /// Works on the edges `core`. If `shared`, threads share each sweep.
  InTheMiddle(const Hypergraph& graph, Edges core, const Array<double>& prices, double unit,
              bool shared, Random random, Control& control)
      : graph_(&graph),
        random_(random),
        control_(&control),
        meter_(control),
        layout_(graph, std::move(core), shared, random_, control),
        shared_(shared) {
    const auto scaled = [&](double value) { return float(std::clamp(value / unit, -1e6, 1e6)); };
    std::vector<double> reduced_cost;
    for (const Edge e : layout_.core) reduced_cost.push_back(graph.weight(e));
    step_.prices.reserve(layout_.rows.size());
    for (const MiddleLayout::Row& row : layout_.rows) {
      step_.prices.emplace_back(scaled(prices[row.vertex]));
      for (std::size_t i = row.begin; i < row.begin + row.size; ++i)
        reduced_cost[layout_.items[i].edge] -= prices[row.vertex];
    }
    step_.reduced_cost.reserve(reduced_cost.size());
    for (const double left : reduced_cost) step_.reduced_cost.emplace_back(scaled(left));
    step_.items = layout_.items.data();
    step_.pushes.resize(layout_.items.size());
  }

  /// Makes one run in each lane, within this many sweeps, and passes each result to `take`. A run
  /// that ends early is relaxed and pushed again. It can be called once.
  void run(const std::array<WedelinSettings, lanes>& settings, int sweeps,
           FunctionRef<void(WedelinResult)> take) {
    begin(settings);
    std::array<Ramp, lanes> ramps{};
    for (std::size_t l = 0; l < lanes; ++l)
      ramps[l] = {0, sweeps, settings[l].first_strength, settings[l].last_strength};
    for (int now = 1; now <= sweeps; ++now) {
      for (std::size_t l = 0; l < lanes; ++l) {
        step_.factor.set(l, ramps[l].at(now) / (1 - ramps[l].at(now)));
      }
      const Floats violations = sweep();
      for (std::size_t l = 0; l < lanes; ++l) {
        Ramp& ramp = ramps[l];
        if (now < ramp.earliest()) continue;
        if (violations[l] <= tolerated())
          ramp.lenient_from = std::min(ramp.lenient_from, now + (now - ramp.begin) / 8);
        const float allowed = now < ramp.lenient_from ? 0 : tolerated();
        if (violations[l] > allowed && now < sweeps) continue;
        Edges edges = solution(l);
        const std::size_t broken = count_broken(*graph_, edges);
        if (float(broken) > allowed && now < sweeps) continue;
        const float strength = ramp.at(now);
        take({std::move(edges), broken, l, strength, ramp.begin == 0});
        ramp = {now, sweeps, relaxed * strength, strength};
      }
    }
  }

  /// A run may end with this many broken limits: the last few clashes of a large problem are
  /// cheaper to repair than to wait for.
  float tolerated() const {
    return std::floor((graph_->has_minimums() ? repaired_share : tolerated_share) *
                      float(layout_.rows.size()));
  }

  double spent() const { return double(meter_.spent()); }
  double sweep_work() const {
    return 3.5 * double(layout_.items.size()) + 25 * double(layout_.rows.size());
  }

 private:
  /// Beyond this the pushes drown the weights.
  static constexpr float greatest_strength = 0.7F;
  /// The share of its strength from which a finished run starts again.
  static constexpr float relaxed = 0.55F;
  static constexpr float tolerated_share = 5e-4F;
  static constexpr float repaired_share = 1e-4F;

  /// The strength rises evenly to where the run is expected to end, and then steeply.
  struct Ramp {
    int begin;
    int end;
    float first;
    float expected;
    /// From this sweep on, the tolerated clashes end the run.
    int lenient_from = std::numeric_limits<int>::max();

    float at(int now) const {
      constexpr float even = 0.75F;
      const float time = float(now - begin) / float(std::max(end - begin, 1));
      const float late = std::max(time - even, 0.0F) / (1 - even);
      return std::min(first + (expected - first) * time / even +
                          (greatest_strength - expected) * late * late * late,
                      greatest_strength);
    }
    /// A solution must have had time to come apart.
    int earliest() const { return begin == 0 ? 1 : begin + 10 + (end - begin) / 8; }
  };

  void begin(const std::array<WedelinSettings, lanes>& settings) {
    Floats noise = 0;
    for (std::size_t l = 0; l < lanes; ++l) {
      const WedelinSettings& own = settings[l];
      const float pace = 1 - own.damping;
      step_.ignored.set(l, 1 - own.memory);
      step_.forgotten.set(l, pace * (1 - own.memory));
      step_.lift.set(l, pace * (1 + own.tilt));
      step_.press.set(l, pace * (1 - own.tilt));
      step_.least_push.set(l, own.least_push);
      noise.set(l, own.noise);
    }
    for (std::size_t i = 0; i < layout_.core.size(); ++i, meter_.spend(lanes)) {
      std::array<float, lanes> draws{};
      for (float& draw : draws) draw = float(random_.uniform() - 0.5);
      step_.reduced_cost[i] = step_.reduced_cost[i] + noise * Floats::load(draws.data());
    }
  }

  Edges solution(std::size_t l) {
    Edges edges;
    for (std::size_t i = 0; i < layout_.core.size(); ++i) {
      if (step_.reduced_cost[i][l] > 0) edges.push_back(layout_.core[i]);
    }
    meter_.spend(2 * layout_.core.size() + 2 * graph_->num_vertices());
    return graph_->has_minimums() ? edges : Matching(*graph_, edges).release();
  }

  /// Returns, for each run, how many vertices were outside their limits.
  Floats sweep() {
    Floats violations = 0;
    if (shared_) {
      random_.shuffle(layout_.stages);
      std::vector<Floats> counts;
      for (const MiddleLayout::Range& stage : layout_.stages) {
        counts.resize(stage.second - stage.first);
        parallel_tasks(*control_, counts.size(),
                       [&](std::size_t i) { counts[i] = update(layout_.blocks[stage.first + i]); });
        for (const Floats& count : counts) violations = violations + count;
        control_->check();
      }
    } else {
      random_.shuffle(layout_.blocks);
      for (const MiddleLayout::Range& block : layout_.blocks)
        violations = violations + update(block);
    }
    meter_.spend(static_cast<std::size_t>(sweep_work()));
    return violations;
  }

  Floats update(const MiddleLayout::Range& block) {
    Floats count = 0;
    vectorised(control_->simd(), [&]() HYPERMATCH_KERNEL {
      Floats sum = 0;
      for (std::size_t r = block.first; r < block.second; ++r)
        sum = sum + step_.update(layout_.rows[r], step_.prices[r]);
      count = sum;
    });
    return count;
  }

  const Hypergraph* graph_;
  Random random_;
  Control* control_;
  Meter meter_;
  MiddleLayout layout_;
  bool shared_;
  MiddleStep step_;
};

}  // namespace hypermatch::detail
