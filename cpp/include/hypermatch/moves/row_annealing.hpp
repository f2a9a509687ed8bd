// Simulated annealing on the rows of a problem with rules. A bandit chooses among the moves, the
// temperatures follow from the sizes of their changes, and a hard limit's weight grows while it is
// broken.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "hypermatch/moves/moves.hpp"

namespace hypermatch::detail {

/// The rows of a state, and what the search makes of them.
struct Found {
  Edges rows;
  double hard_units = infinity;
  double cost = infinity;

  bool is_worse_than(double other_units, double other_cost) const {
    return other_units != hard_units ? other_units < hard_units
                                     : other_cost < cost - 1e-9 * std::abs(other_cost);
  }
};

struct Temperatures {
  double hot = 1;
  double cold = 1;

  double at(double progress) const { return hot * std::pow(cold / hot, progress); }
};

class RowAnnealer {
 public:
  RowAnnealer(const SearchProblem& search, Random random, const Parameters& parameters)
      : walker(search, random), parameters_(&parameters), mover_(walker) {
    for (const MoveKind& kind : move_kinds(search)) arms_.push_back({kind});
    share_arms();
  }
  RowAnnealer(const RowAnnealer&) = delete;
  RowAnnealer(RowAnnealer&&) = delete;
  RowAnnealer& operator=(const RowAnnealer&) = delete;
  RowAnnealer& operator=(RowAnnealer&&) = delete;
  ~RowAnnealer() = default;

  Walker walker;
  /// Whether the weights stay as they are, so that breaches are annealed like any cost.
  bool has_fixed_weights = false;
  std::uint64_t moves = 0;

  /// In units of about a nanosecond.
  double work() const {
    return slowness_ * (6.0 * double(walker.state.work) + 40.0 * double(moves));
  }

  /// The best state since `forget_best`.
  const Found& best() {
    save_if_best();
    return best_;
  }
  void forget_best() { best_ = {}; }

  /// Each weight is this much for a typical amount.
  void set_weights(double weight) {
    for (std::size_t i = 0; i < walker.state.hard.size(); ++i)
      walker.state.hard[i].weight = weight * walker.search->model.hard[i].weight;
  }

  void reset_weights(double temperature) {
    set_weights(std::max(parameters_->anneal_first_weight * temperature, 1.2 * temptation_));
  }

  /// Adds each row that gains, the cheapest first.
  void add_greedily(Meter& meter) {
    const std::vector<double>& costs = walker.search->model.costs;
    Edges order = walker.search->open;
    walker.random.shuffle(order);
    std::stable_sort(order.begin(), order.end(),
                     [&](Edge a, Edge b) { return costs[a] < costs[b]; });
    for (const Edge row : order) {
      if (!walker.can_add(row)) continue;
      meter.spend(4 * walker.search->model.pins(row).size() + 1);
      walker.state.flip(row);
      walker.state.change.total() < 0 ? walker.keep() : walker.state.undo();
    }
  }

  /// From the rises that moves would bring to this state. When it is hot, a small share of their
  /// sum would be accepted, and when it is cold, next to none of their number.
  Temperatures find_temperatures(double most_work) {
    std::vector<double> rises;
    temptation_ = 0;
    mover_.tolerance.temperature = infinity;
    if (!has_fixed_weights) set_weights(1);
    const double end = work() + std::min(most_work, parameters_->anneal_sample_work);
    while (work() < end && rises.size() < 4000) {
      ++moves;
      if (try_move(arms_[wheel_[walker.random.below(wheel_.size())]].kind, infinity)) {
        const TrackedState::Change& change = walker.state.change;
        const double rise = has_fixed_weights ? change.total() : change.cost;
        const bool counts = has_fixed_weights || change.hard_units <= 0;
        if (!counts) temptation_ = std::max(temptation_, -rise / std::max(change.weighted, 1.0));
        if (counts && rise > 1e-9 * std::abs(walker.state.cost) + 1e-300) rises.push_back(rise);
      }
      walker.state.undo();
    }
    if (rises.empty()) rises.push_back(temptation_ > 0 ? temptation_ : 1);
    const double hot = temperature_for(rises, parameters_->anneal_hot_share, true);
    const double cold_share = parameters_->anneal_cold_share / double(1 + walker.chosen().size());
    return {hot, std::min(hot, temperature_for(rises, cold_share, false))};
  }

  /// Goes on at one temperature for about this much work.
  void run(double temperature, double amount) {
    for (const double end = work() + amount; work() < end;) {
      Arm& arm = arms_[wheel_[walker.random.below(wheel_.size())]];
      const double start = work();
      if (start >= arm.resumes_at) burst(arm, temperature);
      ++moves;
      if (work() >= next_review_) review(temperature);
    }
  }

 private:
  struct Arm {
    MoveKind kind;
    double work = 0;
    double reward = 0;
    /// About the most that the second half of a move has lately gained.
    double gain = 0;
    /// A kind whose single move outlasts a burst sits out some turns.
    double resumes_at = 0;
    double share = 0;
  };
  static constexpr double burst_work = 8000;

  static double temperature_for(const std::vector<double>& rises, double share, bool by_size) {
    const auto [least, greatest] = std::minmax_element(rises.begin(), rises.end());
    Temperatures range{*greatest, *least / 50};
    for (int step = 0; step < 12; ++step) {
      const double middle = range.at(0.5);
      double surplus = 0;
      for (const double rise : rises)
        surplus += (by_size ? rise : 1) * (std::exp(-rise / middle) - share);
      (surplus > 0 ? range.hot : range.cold) = middle;
    }
    return range.at(0.5);
  }

  /// Leaves the move in the state. It is given up if the hard counters alone cost more than the
  /// tolerance and this `hope`.
  bool try_move(const MoveKind& kind, double hope) {
    TrackedState& state = walker.state;
    mover_.tolerance.draw(walker.random);
    if (!mover_.draw(kind)) return false;
    for (const Edge row : mover_.added) state.flip_hard_counters(row);
    for (const Edge row : mover_.dropped) state.flip_hard_counters(row);
    first_half_ = state.change.total();
    if (first_half_ > mover_.tolerance.rise + hope) return false;
    // Adding first leaves a cell on that both rows are in.
    for (const Edge row : mover_.added) state.flip_the_rest(row);
    for (const Edge row : mover_.dropped) state.flip_the_rest(row);
    return true;
  }

  void burst(Arm& arm, double temperature) {
    TrackedState& state = walker.state;
    const double start = work();
    arm.gain *= 0.99;
    mover_.tolerance.temperature = temperature;
    for (double hope = infinity; work() < start + burst_work; hope = arm.gain) {
      ++moves;
      if (!try_move(arm.kind, hope)) {
        state.undo();
        continue;
      }
      const double total = state.change.total();
      arm.gain = std::max(arm.gain, first_half_ - total);
      if (total > mover_.tolerance.rise) {
        state.undo();
        continue;
      }
      arm.reward += total == 0 ? parameters_->anneal_level_reward : 1;
      if (state.change.hard_units > 0 || state.change.cost > 0) save_if_best();
      walker.keep();
    }
    const double spent = work() - start;
    arm.work += spent;
    if (spent > 2 * burst_work) arm.resumes_at = work() + spent / arm.share;
    ++bursts_;
  }

  /// The state is copied only when it is about to be left.
  void save_if_best() {
    const TrackedState& state = walker.state;
    if (!best_.is_worse_than(state.hard_units, state.cost)) return;
    best_.rows = walker.chosen();
    best_.hard_units = state.hard_units;
    best_.cost = state.cost;
    walker.state.work += best_.rows.size() / 16;
  }

  void review(double temperature) {
    const Parameters& p = *parameters_;
    TrackedState& state = walker.state;
    const std::vector<HardCounter>& plain = walker.search->model.hard;
    walker.lacking.clear();
    walker.suspects.clear();
    for (std::uint32_t i = 0; i < plain.size(); ++i) {
      HardCounter& counter = state.hard[i];
      if (counter.value < counter.least) walker.lacking.push_back(i);
      if (has_fixed_weights || counter.units(counter.value) == 0) continue;
      counter.weight =
          std::min(counter.weight * p.anneal_weight_growth, 1e9 * temperature * plain[i].weight);
    }
    double size = double(plain.size());
    for (std::size_t i = 0; state.hard_units > 0 && i < walker.chosen().size(); ++i) {
      if (walker.touches_breach(walker.chosen()[i])) walker.suspects.push_back(walker.chosen()[i]);
      size += 2.0 * double(walker.search->model.pins(walker.chosen()[i]).size());
    }
    state.work += std::uint64_t(size);
    next_review_ = work() + p.anneal_review.of(size);
    if (bursts_ >= 20 * arms_.size()) share_arms();
  }

  /// Each kind's share of the work grows with the moves that it has lately got accepted.
  void share_arms() {
    const auto rate = [](const Arm& arm) { return arm.reward / (arm.work + burst_work); };
    double total = 0;
    for (const Arm& arm : arms_) total += rate(arm);
    const double even = total > 0 ? parameters_->anneal_even_share : 1;
    wheel_.clear();
    for (std::size_t i = 0; i < arms_.size(); ++i) {
      Arm& arm = arms_[i];
      arm.share = even / double(arms_.size()) + (total > 0 ? (1 - even) * rate(arm) / total : 0);
      wheel_.insert(wheel_.end(), std::size_t(std::ceil(2000 * arm.share)), std::uint8_t(i));
    }
    for (Arm& arm : arms_) {
      arm.reward *= parameters_->anneal_bandit_memory;
      arm.work *= parameters_->anneal_bandit_memory;
    }
    bursts_ = 0;
  }

  const Parameters* parameters_;
  Mover mover_;
  /// A move takes longer once the rows' pins have outgrown the cache.
  double slowness_ = 1 + std::min(double(walker.search->model.rows) / 6e4, 1.5);
  std::vector<Arm> arms_;
  std::vector<std::uint8_t> wheel_;  // each arm, as often as its share says
  Found best_;
  double first_half_ = 0;
  double next_review_ = 0;
  std::size_t bursts_ = 0;
  /// The most that a sampled move gained by breaking a hard limit.
  double temptation_ = 0;
};

}  // namespace hypermatch::detail
