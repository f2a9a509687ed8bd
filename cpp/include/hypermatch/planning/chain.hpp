// What one thread does in the search on rows: cooling, closing groups, and polishing what a dive
// has found.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "hypermatch/lines/line_diver.hpp"
#include "hypermatch/moves/ejection.hpp"
#include "hypermatch/moves/pace.hpp"
#include "hypermatch/moves/row_annealing.hpp"

namespace hypermatch::detail {

class PlanChain {
 public:
  PlanChain(const SearchProblem& search, Random random, Control& control)
      : annealer(search, random, control.parameters()),
        diver(annealer.walker.random, control),
        search_(&search),
        control_(&control) {}

  RowAnnealer annealer;
  LineDiver diver;
  Temperatures temperatures;
  /// Its work when the round's annealing began.
  double cooling_start = 0;

  void begin_cooling() {
    cooling_start = work();
    annealer.reset_weights(temperatures.hot);
  }

  double work() const { return annealer.work() + diver.work; }

  /// Cools until the pace has reached `until`. The phase began at the work `start`.
  void cool(Temperatures range, const Pace& pace, double start, double until,
            bool only_until_valid = false) {
    constexpr double stride = 5e4;
    constexpr double last_stretch = 0.1;
    while (true) {
      const double progress = pace.progress(work() - start);
      if (progress >= until) return;
      control_->check();
      // A sample may miss the smallest rises, so the last stretch goes on to a far colder end.
      const double quench = std::min((1 - progress) / last_stretch + 0.1, 1.0);
      annealer.run(quench * range.at(std::pow(progress, control_->parameters().anneal_haste)),
                   std::min(stride, pace.amount / 100));
      if (only_until_valid && annealer.best().hard_units == 0) return;
    }
  }

  /// Adds to rows that break no upper limit, until nothing lacks.
  void eject(const Edges& rows, double amount) {
    annealer.walker.move_to(rows);
    EjectionSearch search(annealer.walker, ejection_weights_);
    const Pace pace(*control_, amount);
    for (const double start = work(); pace.progress(work() - start) < 1; control_->check()) {
      for (int step = 0; step < 16; ++step) {
        if (search.step()) continue;
        annealer.best();
        return;
      }
    }
  }

  /// Where a group has a cost of its own, no single move gains by emptying it a little. So this
  /// bars the least used group, and mends the breaches until the plan is valid without it.
  Found close_groups(Found best, const RowLists& rows_of_cell, const Pace& pace) {
    Walker& walker = annealer.walker;
    const double start = work();
    annealer.has_fixed_weights = true;
    until_stopped([&] {
      for (double length = closing_work_; pace.progress(work() - start) < 1;) {
        walker.is_frozen = search_->is_fixed;
        walker.move_to(best.rows);
        const double cost = close_least_used(rows_of_cell);
        if (cost == 0) break;
        const Edges rest = walker.chosen();
        const auto is_invalid = [&] { return annealer.best().hard_units > 0; };
        const auto left = [&](double share) {
          return std::min(share * length, pace.left(work() - start));
        };
        annealer.set_weights(cost);
        annealer.forget_best();
        // Any breach is worse than an open group, so a short descent comes before the sample.
        annealer.run(1e-9 * cost, length / 20);
        if (is_invalid()) {
          eject(rest, left(ejection_share_));
          if (!is_invalid()) ejection_share_ = (ejection_share_ + 0.95) / 2;
        }
        if (is_invalid()) {
          const Temperatures range = annealer.find_temperatures(length / 10);
          cool(range, Pace(*control_, left(1 - ejection_share_)), work(), 1, true);
          if (!is_invalid()) ejection_share_ = (ejection_share_ + 0.05) / 2;
        }
        const Found& found = annealer.best();
        if (best.is_worse_than(found.hard_units, found.cost)) {
          best = found;
        } else {
          closing_work_ = length = std::min(1.5 * length, pace.amount / 2);
        }
      }
    });
    annealer.has_fixed_weights = false;
    walker.is_frozen = search_->is_fixed;
    return best;
  }

  /// A short and cool annealing of the rows that a dive has found.
  Found polish(const Edges& rows, double amount) {
    annealer.walker.move_to(rows);
    annealer.forget_best();
    annealer.reset_weights(temperatures.hot);
    const double warm = std::min(temperatures.hot, 3 * temperatures.cold);
    cool({warm, temperatures.cold}, Pace(*control_, amount), work(), 1);
    return annealer.best();
  }

 private:
  /// Bars it and all that are unused, and returns its cost; or 0 if there is none to close.
  double close_least_used(const RowLists& rows_of_cell) {
    Walker& walker = annealer.walker;
    const TrackedModel& model = search_->model;
    std::pair<double, std::size_t> least{infinity, none};
    const auto bar = [&](std::size_t cell) {
      for (const Edge row : rows_of_cell[cell]) {
        if (walker.state.is_chosen(row)) walker.flip_and_keep(row);
        walker.is_frozen[row] = true;
      }
    };
    for (std::size_t cell = 0; cell < model.cells.size(); ++cell) {
      const Span<const Edge> rows = rows_of_cell[cell];
      const auto used = std::count_if(rows.begin(), rows.end(),
                                      [&](Edge row) { return walker.state.is_chosen(row); });
      const double noise = 1 + 0.5 * walker.random.uniform();
      if (!walker.state.is_on(cell)) bar(cell);
      if (used > 0)
        least = std::min(least, {noise * double(used) / model.costs[model.rows + cell], cell});
      walker.state.work += rows.size();
    }
    if (least.second == none) return 0;
    bar(least.second);
    return model.costs[model.rows + least.second];
  }

  const SearchProblem* search_;
  Control* control_;
  double closing_work_ = 1e6;
  /// Of a closing's work. It moves towards the method that has lately succeeded.
  double ejection_share_ = 0.5;
  std::vector<double> ejection_weights_ = std::vector<double>(search_->model.hard.size(), 1);
};

}  // namespace hypermatch::detail
