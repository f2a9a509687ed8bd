// The default solver on a large, dense input: sift it down to a core, and solve that.
#pragma once

#include "hypermatch/solver/pipeline.hpp"
#include "hypermatch/solver/sift/sifting.hpp"

namespace hypermatch::detail {

inline void sift_and_solve(Sifting& sifting, const Context& context, const Report& report) {
  until_stopped([&] {
    sifting.grow_core();
    // The core's own bounds say nothing of the whole.
    const Report relay = [&](double weight, double /*core_bound*/) {
      report(weight, sifting.bound);
    };
    sifting.offer(
        solve_pipeline(sifting.core_graph(), {{}, 0, sifting.bound}, context, relay).edges);
  });
}

}  // namespace hypermatch::detail
