// The search on the user's rows. Its chains run side by side, and what they find is merged in
// order.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "hypermatch/core/result.hpp"
#include "hypermatch/planning/chain.hpp"

namespace hypermatch::detail {

class RowSearch {
 public:
  /// `hear` gets each better choice of rows, without the included ones, and each better bound on
  /// the cost. It returns whether the plan is now proven. `whole` is the work of all rounds.
  using Hear = std::function<bool(const Edges* rows, double bound)>;

  RowSearch(const PlanProblem& problem, std::uint64_t seed, double whole, Control& control,
            Stats& stats, Hear hear)
      : search_(problem, control),
        control_(&control),
        stats_(&stats),
        hear_(std::move(hear)),
        whole_(whole) {
    // The default call has two chains on any machine, so that its result is the same on all.
    const auto chains = std::size_t(control.has_time_limit() ? control.threads() : 2);
    for (std::size_t i = 0; i < chains; ++i)
      chains_.emplace_back(search_, Random(seed, i), control);
    const TrackedModel& model = search_.model;
    rows_of_cell_.build(model.cells.size(), [&](const auto& add) {
      for (const Edge row : search_.open) {
        for (const TrackedPin pin : model.other_pins(row)) {
          if (pin.kind() != PinKind::cell || model.costs[model.rows + pin.index()] <= 0) continue;
          add(pin.index(), row);
          has_opening_costs_ = true;
        }
      }
    });
    layout_ = LineLayout::of(search_);
  }

  /// One round with this much work for each chain. `start` is the best plan so far.
  void run(const Edges& start, double amount, bool is_last) {
    if (search_.open.empty()) return;
    const Parameters& p = control_->parameters();
    const Pace pace(*control_, amount);
    begin(start, pace);
    const bool dives = rounds_++ > 0 && prepare_lines();
    const bool closes = has_opening_costs_ && best_.hard_units == 0;
    const double rest = pace.left(0);
    double other = closes ? (closing_paid_ ? p.closing_share : 1 - p.closing_share) : 0;
    if (dives) {
      // The two methods share a round evenly to see which is the better, if a later one can gain.
      const bool is_whole = layout_->is_whole;
      const bool leads = dive_won_.value_or(is_last && is_whole);
      other = leads ? (is_whole ? 1 : 1 - p.lines_least_share)
                    : (dive_won_ ? p.lines_least_share : 0.5);
    }
    if (other < 1 && !is_proven_) anneal((1 - other) * rest);
    if (dives && !is_proven_) plan_lines(other * rest);
    if (closes && !dives && !is_proven_) close_groups(other * rest);
  }

 private:
  /// Runs `task` on each chain, and then takes in what they have found, even if they were stopped.
  /// Returns whether that was better than the best so far.
  template <class Task>
  bool on_chains(const char* name, const Task& task, bool combines = false) {
    std::vector<Found> found(chains_.size());
    const double start = control_->elapsed();
    const auto total = [&](auto measure) {
      double sum = 0;
      for (const PlanChain& chain : chains_) sum += double(measure(chain));
      return sum;
    };
    const auto work_of = [](const PlanChain& chain) { return chain.work(); };
    const double work = total(work_of);
    parallel_tasks(*control_, chains_.size(), [&](std::size_t i) {
      if (!until_stopped([&] { found[i] = task(chains_[i]); }))
        found[i] = chains_[i].annealer.best();
    });
    const Found* best = &best_;
    for (const Found& own : found) {
      if (best->is_worse_than(own.hard_units, own.cost)) best = &own;
    }
    if (best != &best_ && combines) combine(found, found[std::size_t(best - found.data())]);
    const std::string prefix = std::string("ways/") + name;
    (*stats_)[prefix + "/seconds"] += control_->elapsed() - start;
    (*stats_)[prefix + "/work"] += total(work_of) - work;
    (*stats_)[prefix + "/gain"] += best != &best_ ? 1 : 0;
    (*stats_)["moves"] = total([](const PlanChain& chain) { return chain.annealer.moves; });
    if (best != &best_) {
      best_ = *best;
      is_proven_ = hear_(&best_.rows, -infinity);
    }
    control_->check();
    return best != &best_;
  }

  /// Adds to `best` what each other chain has changed in the old best, where that gains.
  void combine(const std::vector<Found>& found, Found& best) {
    Walker& walker = chains_[0].annealer.walker;
    const std::vector<bool> was_chosen = membership(best_.rows, search_.model.rows);
    for (const Found& own : found) {
      if (&own == &best || !best_.is_worse_than(own.hard_units, own.cost)) continue;
      walker.move_to(best.rows);
      const std::vector<bool> is_chosen = membership(own.rows, search_.model.rows);
      for (const Edges* rows : {&own.rows, &std::as_const(best_.rows)}) {
        for (const Edge row : *rows) {
          if (was_chosen[row] != is_chosen[row] && walker.state.is_chosen(row) != is_chosen[row])
            walker.flip_and_keep(row);
        }
      }
      if (best.is_worse_than(walker.state.hard_units, walker.state.cost))
        best = {walker.chosen(), walker.state.hard_units, walker.state.cost};
    }
  }

  /// Takes in the start, descends from it, and finds the temperatures.
  void begin(const Edges& start, const Pace& pace) {
    on_chains("row descent", [&](PlanChain& chain) {
      RowAnnealer& annealer = chain.annealer;
      annealer.walker.move_to(start);
      annealer.forget_best();
      annealer.best();
      if (rounds_ == 0) {
        const double scale = search_.greatest_cost;
        annealer.set_weights(2 * scale);
        Meter meter(*control_);
        annealer.add_greedily(meter);
        chain.cool({scale / 20, scale / 2000}, Pace(*control_, pace.amount / 5), chain.work(), 1);
      }
      chain.temperatures = annealer.find_temperatures(pace.amount / 20);
      return annealer.best();
    });
  }

  void anneal(double amount) {
    constexpr int reports = 8;
    const Pace pace(*control_, amount);
    for (PlanChain& chain : chains_) chain.begin_cooling();
    for (int part = 1; part <= reports && !is_proven_; ++part) {
      on_chains("row annealing", [&](PlanChain& chain) {
        chain.cool(chain.temperatures, pace, chain.cooling_start, double(part) / reports);
        return chain.annealer.best();
      });
    }
  }

  void close_groups(double amount) {
    constexpr int merges = 4;
    const double before = best_.cost;
    for (int part = 0; part < merges && !is_proven_; ++part) {
      const Pace pace(*control_, amount / merges);
      on_chains("closing",
                [&](PlanChain& chain) { return chain.close_groups(best_, rows_of_cell_, pace); });
    }
    const std::vector<double>& costs = search_.model.costs;
    closing_paid_ = best_.cost < before || std::all_of(
                                               search_.open.begin(), search_.open.end(),
                                               [&](Edge e) { return costs[e] == 0; });
  }

  bool prepare_lines() {
    const Parameters& p = control_->parameters();
    if (layout_ && !lines_) {
      const double start = control_->elapsed();
      lines_ =
          Lines::of(*layout_, std::min(p.lines_most_work, whole_ / p.lines_iterations), *control_);
      if (!lines_) layout_.reset();
      (*stats_)["diagram_seconds"] += control_->elapsed() - start;
    }
    if (lines_ && !root_) {
      root_.emplace(*lines_, p.lines_step * chains_[0].temperatures.hot, *control_);
      planners_.assign(std::max<std::size_t>(chains_.size(), 2), LinePlanner(control_->simd()));
    }
    return root_.has_value();
  }

  void plan_lines(double amount) {
    const Parameters& p = control_->parameters();
    const Pace pace(*control_, amount);
    const double before = root_->work;
    const auto root_work = [&] { return (root_->work - before) / 2; };
    const double start = control_->elapsed();
    for (; !is_converged_ && !is_proven_ && pace.progress(root_work()) < p.lines_root_share;) {
      root_->iterate(planners_);
      (*stats_)["line_iterations"] += 1;
      const double slack =
          p.lines_tolerance * std::abs(root_->bound) + 0.5 * chains_[0].temperatures.cold;
      is_converged_ = std::abs(root_->estimate() - root_->bound) <= slack;
      if (layout_->gives_bounds && search_.has_one_objective())
        is_proven_ = hear_(nullptr, root_->bound);
    }
    (*stats_)["line_bound_seconds"] += control_->elapsed() - start;
    const double first = chains_[0].work();
    const auto left = [&] { return pace.left(root_work() + chains_[0].work() - first); };
    for (int dives = 0; !is_proven_ && left() > 0; ++dives) {
      const bool is_whole = dives == 0 || best_.hard_units > 0;
      const double length =
          std::min(0.8 * left(), (is_whole ? p.lines_dive_share : p.lines_lns_share) * amount);
      const auto task = [&](PlanChain& chain) { return dive(chain, is_whole, length); };
      const bool has_won = on_chains("lines", task, !is_whole);
      // A dive from prices that have not settled says little about a later one.
      const bool is_early = layout_->is_whole && !is_converged_;
      if (is_whole) dive_won_ = has_won || is_early || dive_won_.value_or(false);
      (*stats_)["dives"] += 1;
    }
  }

  /// Where the lines are long and their prices have not settled, the first chain rolls.
  Found dive(PlanChain& chain, bool is_whole, double amount) const {
    const Parameters& p = control_->parameters();
    const double start = chain.diver.work;
    const bool is_long = !is_converged_ && layout_->steps > 2 * p.lines_window;
    std::optional<Edges> rows;
    if (!is_whole) {
      rows = chain.diver.dive_around(*lines_, *root_, best_.rows, amount);
    } else if (is_long && &chain == &chains_[0]) {
      rows = chain.diver.roll(*lines_, *root_, amount);
    }
    if (!rows) rows = chain.diver.dive(*root_, amount - (chain.diver.work - start));
    return chain.polish(*rows, p.lines_polish * (chain.diver.work - start));
  }

  SearchProblem search_;
  Control* control_;
  Stats* stats_;
  Hear hear_;
  double whole_;
  std::deque<PlanChain> chains_;
  Found best_;
  int rounds_ = 0;
  bool is_proven_ = false;

  RowLists rows_of_cell_;  // only of those that cost something
  bool has_opening_costs_ = false;
  bool closing_paid_ = true;

  std::optional<LineLayout> layout_;
  std::optional<Lines> lines_;
  std::optional<LineMaster> root_;
  std::vector<LinePlanner> planners_;
  bool is_converged_ = false;
  /// Whether a dive through all lines has beaten the annealing, once one has run.
  std::optional<bool> dive_won_;
};

}  // namespace hypermatch::detail
