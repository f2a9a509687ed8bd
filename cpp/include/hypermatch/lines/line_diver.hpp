// Turns the lines' mixtures into plans, by fixing line after line with new prices in between.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "hypermatch/lines/line_master.hpp"
#include "hypermatch/moves/pace.hpp"

namespace hypermatch::detail {

class LineDiver {
 public:
  LineDiver(Random& random, Control& control)
      : random_(&random), control_(&control), planners_{LinePlanner(control.simd())} {}

  double work = 0;

  /// `amount` is as for `Pace`. The prices may first need some of it to settle.
  Edges dive(LineMaster master, double amount, bool needs_prices = false) {
    const Parameters& p = control_->parameters();
    const Pace pace(*control_, amount);
    const double start = master.work;
    const auto left = [&] { return pace.left(master.work - start); };
    // Returns the work of one iteration.
    const auto iterate = [&](double count, double until = 1) {
      const double before = left();
      master.iterate(planners_);
      const double each = before - left();
      for (int i = 1; i < count && pace.progress(master.work - start) < until; ++i)
        master.iterate(planners_);
      return each;
    };
    if (needs_prices) iterate(4 * p.lines_first_iterations, p.lines_root_share);
    master.begin_dive();
    for (double each = iterate(p.lines_first_iterations, 0.5); master.open_lines() > 0;) {
      // An iteration's work falls with the open lines, so it is half of this on average.
      const double affordable = 2 * left() / std::max(each, 1.0);
      const double stages = std::max(affordable / p.lines_dive_iterations, 1.0);
      master.fix(std::size_t(std::ceil(double(master.open_lines()) / stages)), *random_);
      if (master.open_lines() > 0) each = iterate(p.lines_dive_iterations);
    }
    work += master.work - start;
    return master.rows();
  }

  /// Plans a window anew, around the rows of a valid plan.
  Edges dive_around(const Lines& lines, const LineMaster& root, Edges rows, double amount) {
    const Edges& include = lines.layout->search->problem->include;
    rows.insert(rows.end(), include.begin(), include.end());
    const std::optional<Lines> window = cut(lines, rows, any_window(*lines.layout));
    return dive(window ? LineMaster(*window, root) : root, amount);
  }

  /// A rolling horizon: plans a window, keeps its first steps, and moves on. The prices of a long
  /// line settle slowly, so this is far quicker than one dive. It can fail.
  std::optional<Edges> roll(const Lines& lines, const LineMaster& root, double amount) {
    const LineLayout& layout = *lines.layout;
    const auto length = std::size_t(control_->parameters().lines_window);
    const std::size_t stride = length - length / 4;
    const Pace pace(*control_, amount);
    const double start = work;
    Edges rows;
    for (std::size_t first = 0, end = 0; end < layout.steps; first += stride) {
      end = first + length + stride / 2 < layout.steps ? first + length : layout.steps;
      const std::optional<Lines> window =
          cut(lines, rows, {std::vector<bool>(layout.lines, true), first, end, true});
      if (!window) return std::nullopt;
      const double share = end < layout.steps ? double(stride) / double(layout.steps - first) : 1;
      rows = dive(LineMaster(*window, root), share * pace.left(work - start), true);
    }
    return rows;
  }

 private:
  std::optional<Lines> cut(const Lines& lines, const Edges& rows, const Lines::Window& window) {
    work += 50 * double(lines.layout->lines) * lines.layout->steps;
    return lines.around(rows, window);
  }

  Lines::Window any_window(const LineLayout& layout) {
    const Parameters& p = control_->parameters();
    Random& random = *random_;
    // The open share of all cells is divided at random between the lines and the steps.
    const double usual = p.lines_open_cells / (double(layout.lines) * layout.steps);
    const double share = std::min(p.lines_open_share, usual) * (0.5 + random.uniform());
    const double wanted = std::pow(std::min(share, 1.0), random.below(3) / 2.0) * layout.steps;
    const auto length = std::min(
        std::uint32_t(std::ceil(std::clamp(wanted, p.lines_window / 4, 2 * p.lines_window))),
        layout.steps);
    const std::uint32_t first = random.below(layout.steps - length + 1);
    Lines::Window window{std::vector<bool>(layout.lines), first, first + length};
    for (std::size_t line = 0; line < layout.lines; ++line)
      window.is_open[line] = random.uniform() < share * layout.steps / length;
    return window;
  }

  Random* random_;
  Control* control_;
  std::vector<LinePlanner> planners_;
};

}  // namespace hypermatch::detail
