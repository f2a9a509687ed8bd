// The same moves as `Walk`, for capacities of 1 and a conflict graph that fits in memory. Every
// edge's gain is kept up to date, so a vector comparison rejects many moves at once.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "hypermatch/solver/traits.hpp"
#include "hypermatch/solver/walk.hpp"

namespace hypermatch::detail {

struct Conflicts {
  Array<Offset> begin{0};
  Array<Edge> rivals;
  /// Weights rounded to whole multiples of `unit`, so that gains never drift or overflow.
  Array<std::int32_t> weights;
  double unit;

  /// The steps that building takes, and a bound on the entries.
  static double cost(const Hypergraph& graph, const Incidence& incidence) {
    double pairs = 0;
    for (Vertex v = 0; v < graph.num_vertices(); ++v) pairs += std::pow(incidence.at(v).size(), 2);
    return pairs;
  }

  Conflicts(const Hypergraph& graph, const Incidence& incidence, Control& control) {
    Meter meter(control);
    Array<Edge> seen_by(graph.num_edges(), none);
    const auto edges = static_cast<double>(graph.num_edges());
    rivals.resize(static_cast<std::size_t>(std::min(cost(graph, incidence), edges * edges)) + 1);
    std::size_t count = 0;
    std::size_t widest = 1;
    for (Edge e = 0; e < graph.num_edges(); ++e) {
      seen_by[e] = e;
      widest = std::max(widest, graph.edge(e).size());
      for (const Vertex v : graph.edge(e)) {
        meter.spend(incidence.at(v).size());
        for (const Edge f : incidence.at(v)) {
          rivals[count] = f;
          count += std::exchange(seen_by[f], e) != e ? 1 : 0;
        }
      }
      begin.push_back(count);
    }
    unit = std::exp2(std::ceil(std::log2(weight_range(graph).largest * double(widest + 1))) - 28);
    for (Edge e = 0; e < graph.num_edges(); ++e) {
      weights.push_back(static_cast<std::int32_t>(std::max(graph.weight(e), 0.0) / unit));
    }
  }

  Span<const Edge> at(Edge e) const {
    return {rivals.data() + begin[e], rivals.data() + begin[e + 1]};
  }
};

class ConflictWalk {
 public:
  ConflictWalk(const Hypergraph& graph, const Conflicts& conflicts, const Edges& start,
               Random random)
      : graph_(&graph),
        conflicts_(&conflicts),
        random_(random),
        gain_((graph.num_edges() + run_size - 1) / run_size * run_size, -barred),
        owner_(graph.num_vertices(), none),
        chosen_(graph.num_edges(), 0) {
    for (Edge e = 0; e < graph.num_edges(); ++e) {
      if (graph.weight(e) > 0) gain_[e] = conflicts.weights[e];
    }
    for (const Edge e : start) flip(e);
    // Logistic noise, so that a move of no gain is made half of the time and is not just undone.
    for (float& noise : noise_) noise = static_cast<float>(std::log(1 / random_.uniform() - 1));
  }

  /// Returns the heaviest matching seen, the start aside.
  Edges run(const Cooling& cooling, Control& control) {
    Meter meter(control);
    enough_ = cooling.enough / conflicts_->unit;
    until_stopped([&] {
      for (int stage = 0; stage < Cooling::stages; ++stage) {
        const double temperature = cooling.temperature(stage) / conflicts_->unit;
        for (std::size_t i = 0; i < noise_.size(); ++i) {
          thresholds_[i] =
              static_cast<std::int32_t>(std::clamp(temperature * noise_[i], -2e8, 2e8));
        }
        while (meter.spent() < cooling.work_by(stage) &&
               static_cast<double>(best_weight_) < enough_) {
          vectorised(control.simd(), [&]() HYPERMATCH_KERNEL { sweep(meter); });
          keep_if_best();
        }
      }
    });
    keep_if_best();
    Edges edges;
    for (Edge e = 0; e < best_.size(); ++e) {
      if (best_[e] != 0) edges.push_back(e);
    }
    return edges;
  }

 private:
  static constexpr std::size_t run_size = 32;
  static constexpr std::size_t noise_size = 2048;
  static constexpr std::int32_t barred = 1 << 30;  // taken off the gain of a chosen edge

  HYPERMATCH_KERNEL void sweep(Meter& meter) {
    for (std::size_t first = 0; first < gain_.size(); first += run_size) {
      const std::int32_t* gain = gain_.data() + first;
      const std::int32_t* threshold = thresholds_.data() + random_.below(noise_size);
      std::int32_t any = 0;
      HYPERMATCH_INDEPENDENT
      for (std::size_t i = 0; i < run_size; ++i) any |= threshold[i] - gain[i];
      std::size_t work = 8;
      for (std::size_t i = 0; any < 0 && i < run_size; ++i, ++work) {
        if (gain[i] > threshold[i]) work += insert(static_cast<Edge>(first + i));
      }
      meter.spend(work);
    }
  }

  std::size_t insert(Edge e) {
    // A small problem passes through its best state between the ends of sweeps.
    if (gain_[e] < 0 && chosen_.size() <= 8192 && weight_ > best_weight_) keep_if_best();
    std::size_t work = 0;
    for (const Vertex v : graph_->edge(e)) {
      if (owner_[v] != none) work += flip(owner_[v]);
    }
    return work + flip(e);
  }

  std::size_t flip(Edge e) {
    chosen_[e] ^= 1U;
    const bool in = chosen_[e] != 0;
    const std::int32_t change = in ? conflicts_->weights[e] : -conflicts_->weights[e];
    weight_ += change;
    std::int32_t* gain = gain_.data();
    gain[e] += in ? -barred : barred;
    for (const Edge f : conflicts_->at(e)) gain[f] -= change;
    for (const Vertex v : graph_->edge(e)) owner_[v] = in ? e : none;
    return 24 + conflicts_->at(e).size() + graph_->edge(e).size();
  }

  void keep_if_best() {
    if (weight_ < best_weight_) return;
    best_weight_ = weight_;
    best_ = chosen_;
  }

  const Hypergraph* graph_;
  const Conflicts* conflicts_;
  Random random_;
  Array<std::int32_t> gain_;
  Array<Edge> owner_;
  std::vector<std::uint8_t> chosen_;
  std::vector<std::uint8_t> best_;
  std::array<float, noise_size + run_size> noise_{};
  std::array<std::int32_t, noise_size + run_size> thresholds_{};
  std::int64_t weight_ = 0;
  std::int64_t best_weight_ = -1;
  double enough_ = infinity;
};

}  // namespace hypermatch::detail
