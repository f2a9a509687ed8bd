// The one driver of the primal-dual method.
#pragma once

#include <algorithm>

#include "hypermatch/solver/price/primal_dual.hpp"

namespace hypermatch::detail {

/// The sweeps from one restart of the method to the next.
struct Restarts {
  double first;
  double growth;
  /// No restart begins once this many sweeps are done.
  double total;

  static Restarts three_in(double sweeps) { return {0.15 * sweeps, 1.92, 0.9 * sweeps}; }
};

/// Where the method stands. It can go on from there on another core of the same problem.
struct Sweeps {
  /// Only a problem without minimums can begin without prices.
  Array<double> prices{};
  Array<float> fractions{};
  /// Of the two step sizes, or 0 to find it afresh.
  double balance = 0;
  /// Whether the first prices are far from their optimum.
  bool is_far = false;

  /// Asks `go_on(method, sweeps so far)` at each restart. Returns the number of sweeps.
  int run(const Hypergraph& graph, const Restarts& restarts, Control& control,
          FunctionRef<bool(const PrimalDual&, int)> go_on) {
    PrimalDual method = prices.empty() ? PrimalDual(graph, control)
                                       : PrimalDual::around(graph, control, prices, fractions);
    if (balance > 0) {
      method.set_balance(balance);
    } else if (is_far) {
      method.expect_long_way();
    }
    int done = 0;
    for (double length = restarts.first; done < restarts.total; length *= restarts.growth) {
      const int sweeps = std::max(static_cast<int>(length), 1);
      method.run(sweeps);
      done += sweeps;
      if (!go_on(method, done)) break;
    }
    balance = method.balance();
    prices = method.prices();
    fractions = method.fractions();
    return done;
  }

  void run(const Hypergraph& graph, double sweeps, Control& control) {
    run(graph, Restarts::three_in(sweeps), control, [](const PrimalDual&, int) { return true; });
  }
};

}  // namespace hypermatch::detail
