// Reinforced max-sum messages. Each vertex tells its edges what taking them would cost the others,
// and each edge adds a little of its belief to its own weight, until the edges that are believed in
// keep all limits.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "hypermatch/core/control.hpp"
#include "hypermatch/core/matching.hpp"
#include "hypermatch/core/random.hpp"
#include "hypermatch/solver/construct/vertex_answers.hpp"
#include "hypermatch/solver/state/pin_lists.hpp"

namespace hypermatch::detail {

/// One run, which can be paused. All values are in units of a typical reduced cost.
class ReinforcedMessages {
 public:
  /// `rate` is the share of its belief that an edge adds to its weight in each sweep.
  ReinforcedMessages(const PinLists& core, double unit, const Array<double>& prices, double rate,
                     Random random, Simd simd)
      : core_(&core),
        vertex_(simd),
        rate_(float(rate)),
        damping_(float(least_damping + damping_range * random.uniform())),
        messages_(core.pins.size(), 0),
        starts_(core.pins.size()) {
    const Hypergraph& graph = core.graph();
    // Noise breaks ties, and makes each run another.
    const double noise = most_noise * std::exp2(-2 * random.uniform());
    for (const double reduced_cost : core.reduced_cost)
      beliefs_.push_back(
          float(std::clamp(reduced_cost / unit, -1e3, 1e3) + noise * (random.uniform() - 0.5)));
    for (Offset i = 0; i < core.pins.size(); ++i) {
      const Offset pin = core.pins[i];
      edges_.push_back(core.owner[pin]);
      amounts_.push_back(double(graph.amount(pin)));
      messages_[i] = starts_[i] = float(-prices[graph.pins()[pin]] * graph.share(pin) / unit);
    }
  }

  /// The edges believed in, at the sweep in which they broke the fewest limits.
  Edges closest;
  std::size_t broken = SIZE_MAX;

  bool has_ended() const {
    const float age = rate_ * float(sweeps_);
    return settled_ >= 3 || age > longest ||
           (age > 1.5F * stall_limit && rate_ * float(sweeps_ - closest_at_) > stall_limit);
  }

  /// Returns the work done.
  double run(double work, Control& control) {
    const double start = vertex_.work;
    while (!has_ended() && vertex_.work - start < work && !control.stopped()) {
      sweep();
      if (++sweeps_ % 4 == 0) look();
    }
    return vertex_.work - start;
  }

 private:
  /// In sweeps times the rate: the longest run, and how long it may go on without coming closer.
  static constexpr float longest = 20;
  static constexpr float stall_limit = 2;
  static constexpr double least_damping = 0.3;
  static constexpr double damping_range = 0.3;
  static constexpr double most_noise = 0.5;
  static constexpr float strongest_belief = 15;
  /// An answer stays this close to the price that it began as.
  static constexpr float reach = 3000;

  void sweep() {
    const Hypergraph& graph = core_->graph();
    for (Vertex v = 0; v < graph.num_vertices(); ++v) {
      const Offset first = core_->begin[v];
      const std::size_t size = core_->begin[v + 1] - first;
      const Edge* edges = edges_.data() + first;
      float* messages = messages_.data() + first;
      vertex_.offers.resize(size);
      for (std::size_t i = 0; i < size; ++i) vertex_.offers[i] = beliefs_[edges[i]] - messages[i];
      if (graph.is_plain(v)) {
        vertex_.count(graph.minimum(v), graph.capacity(v));
      } else {
        vertex_.weigh(amounts_.data() + first, double(graph.least(v)), double(graph.most(v)));
      }
      for (std::size_t i = 0; i < size; ++i) {
        const float start = starts_[first + i];
        const float change =
            (1 - damping_) *
            (std::clamp(vertex_.answers[i], start - reach, start + reach) - messages[i]);
        messages[i] += change;
        beliefs_[edges[i]] += change;
      }
    }
    for (float& belief : beliefs_)
      belief += rate_ * std::clamp(belief, -strongest_belief, strongest_belief);
    vertex_.work += 3 * double(messages_.size()) + 15 * double(graph.num_vertices());
  }

  void look() {
    Edges edges;
    for (Edge e = 0; e < beliefs_.size(); ++e) {
      if (beliefs_[e] > 0) edges.push_back(e);
    }
    const Hypergraph& graph = core_->graph();
    const std::size_t count = count_broken(graph, edges);
    settled_ = count == 0 ? settled_ + 1 : 0;
    if (count > broken ||
        (count == broken && total_weight(graph, edges) <= total_weight(graph, closest)))
      return;
    if (count < broken) closest_at_ = sweeps_;
    broken = count;
    closest = std::move(edges);
  }

  const PinLists* core_;
  VertexAnswers vertex_;
  float rate_;
  float damping_;
  Array<float> beliefs_;
  // Beside the core's `pins`.
  Array<Edge> edges_;
  Array<double> amounts_;
  Array<float> messages_;
  Array<float> starts_;
  int sweeps_ = 0;
  int closest_at_ = 0;
  int settled_ = 0;
};

}  // namespace hypermatch::detail
