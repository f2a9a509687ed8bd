// The default solver on a large, dense input: sift it down to a core, and solve that.
#pragma once

#include "hypermatch/solver/loop/in_memory.hpp"
#include "hypermatch/solver/sift/sifting.hpp"

namespace hypermatch::detail {

inline void sift_and_solve(Sifting& sifting, const Context& context, const Report& report) {
  until_stopped([&] {
    sifting.grow_core();
    if (sifting.weight >= sifting.bound) return;
    // The core's own bounds say nothing of the whole.
    const Report relay = [&](double weight, double /*core_bound*/) {
      report(weight, sifting.bound);
    };
    const Hypergraph core = sifting.core_graph();
    const Answer answer = solve_in_memory(core, {{}, 0, sifting.bound}, context, relay);
    sifting.offer(answer.edges);
    if (is_settled(core, answer)) sifting.price_closely();
  });
}

/// With time left after a core is solved, goes on to other cores.
inline void solve_further_cores(Sifting& sifting, const Grain& grain, const Context& context,
                                const Report& report) {
  until_stopped([&] {
    while (context.open_ended() && context.time_left() > 0 &&
           !grain.proves(sifting.weight, sifting.bound)) {
      context.control->check();
      const bool whole = sifting.renew_core();
      const Report relay = [&](double weight, double bound) {
        report(weight, whole ? bound : sifting.bound);
      };
      const Answer answer =
          solve_in_memory(sifting.core_graph(), sifting.core_start(), context, relay);
      sifting.offer(answer.edges);
      if (whole) sifting.lower_bound_to(grain.floor(answer.bound));
    }
  });
}

}  // namespace hypermatch::detail
