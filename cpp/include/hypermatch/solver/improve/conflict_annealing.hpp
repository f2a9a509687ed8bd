// The same moves as `Annealing`, for capacities of 1 and a conflict graph that fits in memory.
// Every edge's gain is kept up to date, so a vector comparison rejects many moves at once.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "hypermatch/solver/improve/annealing.hpp"
#include "hypermatch/solver/improve/conflict_graph.hpp"

namespace hypermatch::detail {

class ConflictAnnealing {
 public:
  ConflictAnnealing(const Hypergraph& graph, const ConflictGraph& conflicts, const Edges& start,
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

  /// Returns the heaviest matching seen. Halfway, a start that is still the best is forgotten:
  /// another good matching is worth more to the crossover.
  Edges run(const Cooling& cooling, Control& control) {
    Meter meter(control);
    enough_ = cooling.enough / conflicts_->unit;
    const std::int64_t start_weight = weight_;
    until_stopped([&] {
      for (int stage = 0; stage < Cooling::stages; ++stage) {
        if (stage == Cooling::stages / 2 && best_weight_ <= start_weight) best_weight_ = -1;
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
    return best_edges();
  }

  /// Iterated local search, for a large edge that single moves would never let in: force an edge
  /// in, descend to a local optimum, and keep that or go back by the annealing rule.
  Edges iterated_local_search(const Cooling& cooling, Control& control) {
    Meter meter(control);
    until_stopped([&] {
      for (int stage = 0; stage < Cooling::stages; ++stage) {
        const double temperature = cooling.temperature(stage) / conflicts_->unit;
        while (meter.spent() < cooling.work_by(stage)) {
          vectorised(control.simd(), [&]() HYPERMATCH_KERNEL { meter.spend(kick(temperature)); });
        }
      }
    });
    return best_edges();
  }

 private:
  Edges best_edges() {
    keep_if_best();
    Edges edges;
    for (Edge e = 0; e < best_.size(); ++e) {
      if (best_[e] != 0) edges.push_back(e);
    }
    return edges;
  }

  HYPERMATCH_KERNEL std::size_t kick(double temperature) {
    Edge forced = random_.below(chosen_.size());
    for (int i = 0; i < 4; ++i) {
      const Edge other = random_.below(chosen_.size());
      if (gain_[other] > gain_[forced]) forced = other;
    }
    if (chosen_[forced] != 0 || graph_->weight(forced) <= 0) return 16;
    const std::int64_t before = weight_;
    saved_gain_ = gain_;
    saved_owner_ = owner_;
    saved_chosen_ = chosen_;
    std::size_t work = insert(forced) + (gain_.size() + owner_.size()) / 8;
    work += conflicts_->subtract(forced, barred / 2, gain_.data());
    work += descend();
    work += conflicts_->subtract(forced, -barred / 2, gain_.data());
    work += descend();
    keep_if_best();
    if (static_cast<double>(weight_ - before) < temperature * std::log(random_.uniform())) {
      gain_.swap(saved_gain_);
      owner_.swap(saved_owner_);
      chosen_.swap(saved_chosen_);
      weight_ = before;
    }
    return work;
  }

  /// Makes the move of greatest gain for as long as one gains.
  HYPERMATCH_KERNEL std::size_t descend() {
    for (std::size_t work = gain_.size() / 8;; work += gain_.size() / 8) {
      const std::int32_t* gain = gain_.data();
      std::int32_t most = 0;
      std::size_t where = 0;
      for (std::size_t first = 0; first < gain_.size(); first += 8 * run_size) {
        std::int32_t here = 0;
        const std::size_t end = std::min(gain_.size(), first + 8 * run_size);
        for (std::size_t i = first; i < end; ++i) here = gain[i] > here ? gain[i] : here;
        where = here > most ? first : where;
        most = std::max(most, here);
      }
      if (most == 0) return work;
      while (gain[where] != most) ++where;
      work += insert(static_cast<Edge>(where));
    }
  }

  static constexpr std::size_t run_size = ConflictGraph::word_size;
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

  HYPERMATCH_KERNEL std::size_t insert(Edge e) {
    // A small problem passes through its best state between the ends of sweeps.
    if (gain_[e] < 0 && chosen_.size() <= 8192 && weight_ > best_weight_) keep_if_best();
    std::size_t work = 0;
    for (const Vertex v : graph_->edge(e)) {
      if (owner_[v] != none) work += flip(owner_[v]);
    }
    return work + flip(e);
  }

  HYPERMATCH_KERNEL std::size_t flip(Edge e) {
    chosen_[e] ^= 1U;
    const bool in = chosen_[e] != 0;
    const std::int32_t change = in ? conflicts_->weights[e] : -conflicts_->weights[e];
    weight_ += change;
    std::int32_t* gain = gain_.data();
    gain[e] += in ? -barred : barred;
    for (const Vertex v : graph_->edge(e)) owner_[v] = in ? e : none;
    return 24 + conflicts_->subtract(e, change, gain) + graph_->edge(e).size();
  }

  void keep_if_best() {
    if (weight_ < best_weight_) return;
    best_weight_ = weight_;
    best_ = chosen_;
  }

  const Hypergraph* graph_;
  const ConflictGraph* conflicts_;
  Random random_;
  Array<std::int32_t> gain_;
  Array<Edge> owner_;
  std::vector<std::uint8_t> chosen_;
  std::vector<std::uint8_t> best_;
  Array<std::int32_t> saved_gain_;
  Array<Edge> saved_owner_;
  std::vector<std::uint8_t> saved_chosen_;
  std::array<float, noise_size + run_size> noise_{};
  std::array<std::int32_t, noise_size + run_size> thresholds_{};
  std::int64_t weight_ = 0;
  std::int64_t best_weight_ = -1;
  double enough_ = infinity;
};

}  // namespace hypermatch::detail
