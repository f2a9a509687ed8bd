// Column generation over the lines. Each line mixes some of its plans, and the counters between the
// lines get their prices from an augmented Lagrangian, which pairwise Frank-Wolfe steps minimise.
// That needs no basis, so its work is linear in the lines. Any prices give a true bound.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/core/parallel.hpp"
#include "hypermatch/lines/line_planner.hpp"

namespace hypermatch::detail {

class LineMaster {
 public:
  LineMaster(const Lines& lines, double step, Control& control)
      : lines_(&lines),
        control_(&control),
        step_(step),
        mixes_(lines.diagrams.size()),
        loads_(lines.limits.size(), 0),
        centres_(loads_),
        prices_(loads_),
        scales_(loads_),
        difference_(loads_.size(), 0) {
    for (const std::uint32_t item : lines.items) scales_[item] = lines.scale(item);
  }
  /// For a window, which starts from the prices of the whole.
  LineMaster(const Lines& window, const LineMaster& whole)
      : LineMaster(window, whole.step_, *whole.control_) {
    centres_ = prices_ = whole.prices_;
  }

  double work = 0;
  /// The best so far. Those of a dive do not count.
  double bound = -infinity;

  void set_step(double step) {
    step_ = step;
    for (const std::uint32_t item : lines_->items) reprice(item);
  }

  /// Plans each open line at the present prices, mixes the plans anew, and moves the prices.
  void iterate(std::vector<LinePlanner>& planners) {
    const Parameters& p = control_->parameters();
    std::vector<double> values(mixes_.size(), 0);
    parallel_tasks(*control_, planners.size(), [&](std::size_t lane) {
      for (std::size_t line = lane; line < mixes_.size(); line += planners.size()) {
        control_->check();
        if (!mixes_[line].is_fixed) values[line] = add_plans(line, planners[lane]);
      }
    });
    for (LinePlanner& planner : planners) work += std::exchange(planner.work, 0);
    if (!is_diving_) note_bound(values);
    for (Mix& mix : mixes_) {
      if (mix.plans.empty() || std::exchange(mix.has_shares, true)) continue;
      shift(mix.plans.back().plan.usage, mix.plans.back().share = 1);
    }
    for (int round = 0; round < p.lines_rounds; ++round) {
      for (int sweep = 0; sweep < p.lines_sweeps; ++sweep) {
        for (Mix& mix : mixes_) improve(mix);
      }
      control_->check();
      centres_ = prices_;
      set_step(step_);
    }
    for (Mix& mix : mixes_) forget_idle(mix);
  }

  /// What the mixture costs, with hard limits at their prices. It nears the bound.
  double estimate() const {
    double total = lines_->layout->search->model.constant;
    for (const Mix& mix : mixes_) {
      for (const Held& held : mix.plans) total += held.share * held.plan.cost;
    }
    for (const std::uint32_t item : lines_->items) {
      SoftCounter limits = lines_->limits[item];
      if (limits.over == infinity) limits.under = limits.over = std::abs(prices_[item]);
      total += limits.cost(loads_[item]);
    }
    return total;
  }

  /// From here on, the mixtures prefer plans that are valid by themselves.
  void begin_dive() {
    is_diving_ = true;
    step_ *= control_->parameters().lines_dive_step;
    for (Mix& mix : mixes_) keep_only(mix, [](const LinePlan& plan) { return plan.is_valid; });
  }

  std::size_t open_lines() const {
    return std::size_t(
        std::count_if(mixes_.begin(), mixes_.end(), [](const Mix& mix) { return !mix.is_fixed; }));
  }

  /// Fixes so many lines to the plan with the greatest share.
  void fix(std::size_t count, Random& random) {
    const Parameters& p = control_->parameters();
    std::vector<std::pair<double, std::size_t>> order;
    for (std::size_t line = 0; line < mixes_.size(); ++line) {
      Mix& mix = mixes_[line];
      mix.is_fixed = mix.is_fixed || mix.plans.empty();
      if (mix.is_fixed) continue;
      const auto rank = [](const Held& held) { return std::pair(held.plan.is_valid, held.share); };
      std::swap(mix.plans[0],
                *std::max_element(mix.plans.begin(), mix.plans.end(),
                                  [&](auto& a, auto& b) { return rank(a) < rank(b); }));
      order.emplace_back(-mix.plans[0].share * (1 + p.lines_dive_noise * random.uniform()), line);
    }
    std::sort(order.begin(), order.end());
    for (std::size_t i = 0; i < std::min(count, order.size()); ++i) {
      Mix& mix = mixes_[order[i].second];
      keep_only(mix,
                [&, first = &mix.plans[0].plan](const LinePlan& plan) { return &plan == first; });
      mix.is_fixed = true;
    }
  }

  /// The settled ones, and those of each line's first plan.
  Edges rows() const {
    Edges all = lines_->settled;
    for (const Mix& mix : mixes_) {
      for (std::size_t step = 0; !mix.plans.empty() && step < mix.plans[0].plan.rows.size();
           ++step) {
        if (const Edge row = mix.plans[0].plan.rows[step]; row != none) all.push_back(row);
      }
    }
    return all;
  }

 private:
  struct Held {
    LinePlan plan;
    double share = 0;
    int idle = 0;
  };
  struct Mix {
    std::vector<Held> plans;
    bool has_shares = false;
    bool is_fixed = false;
  };

  double add_plans(std::size_t line, LinePlanner& planner) {
    Mix& mix = mixes_[line];
    const double value = planner.solve(*lines_, line, prices_);
    if (value == infinity) return value;
    const auto add = [&](LinePlan plan) {
      const auto is_same = [&](const Held& held) { return held.plan.rows == plan.rows; };
      if (std::none_of(mix.plans.begin(), mix.plans.end(), is_same))
        mix.plans.push_back({std::move(plan)});
    };
    LinePlan best = planner.best();
    std::optional<LinePlan> valid;
    if (!best.is_valid) valid = planner.best_valid(std::size_t(control_->parameters().lines_beam));
    if (best.is_valid || !is_diving_ || (!valid && mix.plans.empty())) add(std::move(best));
    if (valid) add(std::move(*valid));
    return value;
  }

  void note_bound(const std::vector<double>& values) {
    double total = lines_->layout->search->model.constant;
    double magnitude = std::abs(total);
    const auto add = [&](double term) {
      total += term;
      magnitude += std::abs(term);
    };
    for (const double value : values) add(value);
    for (const std::uint32_t item : lines_->items) {
      const SoftCounter& limits = lines_->limits[item];
      const double price = prices_[item];
      if (price == 0) continue;
      add(-price * (price > 0 ? limits.most : limits.least));
      if (limits.squared) add(-price * price / (4 * (price > 0 ? limits.over : limits.under)));
    }
    if (total < infinity) bound = std::max(bound, total - 1e-10 * magnitude);
  }

  void reprice(std::uint32_t item) {
    const SoftCounter& limits = lines_->limits[item];
    const double rate = step_ * scales_[item];
    const double excess = centres_[item] + rate * (loads_[item] - limits.most);
    const double lack = -centres_[item] + rate * (limits.least - loads_[item]);
    const auto limited = [&](double price, double penalty) {
      return limits.squared ? price * 2 * penalty / (2 * penalty + rate) : std::min(price, penalty);
    };
    prices_[item] = excess > 0 ? limited(excess, limits.over)
                    : lack > 0 ? -limited(lack, limits.under)
                               : 0;
  }

  void shift(const CounterUsage& usage, double share) {
    for (const auto& [item, amount] : usage) {
      loads_[item] += share * amount;
      reprice(item);
    }
    work += 4 * double(usage.size());
  }

  double reduced_cost(const LinePlan& plan) const {
    double total = plan.cost;
    for (const auto& [item, amount] : plan.usage) total += prices_[item] * amount;
    return total;
  }

  /// Moves some of the dearest plan's share to the cheapest.
  void improve(Mix& mix) {
    if (mix.plans.size() < 2) return;
    std::pair<double, Held*> cheapest{infinity, nullptr};
    std::pair<double, Held*> dearest{-infinity, nullptr};
    for (Held& held : mix.plans) {
      const double cost = reduced_cost(held.plan);
      if (cost < cheapest.first) cheapest = {cost, &held};
      if (cost > dearest.first && held.share > 0) dearest = {cost, &held};
      work += 5 + double(held.plan.usage.size());
    }
    if (dearest.first <= cheapest.first) return;
    const CounterUsage& gained = cheapest.second->plan.usage;
    const CounterUsage& lost = dearest.second->plan.usage;
    for (const auto& [item, amount] : gained) difference_[item] += amount;
    for (const auto& [item, amount] : lost) difference_[item] -= amount;
    double curvature = 0;
    changed_.clear();
    for (const CounterUsage* usage : {&gained, &lost}) {
      for (const auto& entry : *usage) {
        const float amount = std::exchange(difference_[entry.first], 0);
        if (amount == 0) continue;
        curvature += step_ * scales_[entry.first] * amount * amount;
        changed_.emplace_back(entry.first, amount);
      }
    }
    const double share =
        std::min(dearest.second->share, (dearest.first - cheapest.first) / curvature);
    dearest.second->share -= share;
    cheapest.second->share += share;
    shift(changed_, share);
    work += 4 * double(gained.size() + lost.size());
  }

  void forget_idle(Mix& mix) const {
    const auto most_idle = int(control_->parameters().lines_most_idle);
    for (Held& held : mix.plans) held.idle = held.share > 0 ? 0 : held.idle + 1;
    mix.plans.erase(std::remove_if(mix.plans.begin(), mix.plans.end(),
                                   [&](const Held& held) { return held.idle > most_idle; }),
                    mix.plans.end());
  }

  /// The plans that stay divide the shares of those that go.
  template <class Stays>
  void keep_only(Mix& mix, const Stays& stays) {
    std::vector<Held> kept;
    double total = 0;
    for (Held& held : mix.plans) {
      if (held.share > 0) shift(held.plan.usage, -held.share);
      if (!stays(held.plan)) continue;
      total += held.share;
      kept.push_back(std::move(held));
    }
    for (Held& held : kept) {
      held.share = total > 0 ? held.share / total : 1.0 / double(kept.size());
      if (held.share > 0) shift(held.plan.usage, held.share);
    }
    mix.has_shares = !kept.empty();
    mix.plans = std::move(kept);
  }

  const Lines* lines_;
  Control* control_;
  /// How far a price moves for one typical amount beyond a limit.
  double step_;
  std::vector<Mix> mixes_;
  std::vector<double> loads_;  // these five by item
  std::vector<double> centres_;
  std::vector<double> prices_;
  std::vector<double> scales_;
  std::vector<float> difference_;
  CounterUsage changed_;
  bool is_diving_ = false;
};

}  // namespace hypermatch::detail
