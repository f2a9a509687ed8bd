// The default solver on an input that is only ever seen in chunks.
#pragma once

#include <utility>

#include "hypermatch/core/progress.hpp"
#include "hypermatch/solver/sifted.hpp"

namespace hypermatch::detail {

/// Returns the chosen rows, and fills in `result` but for its edges. The passes that make the
/// matching maximal for the whole input run even when the time is up.
inline EdgeSample solve_chunked(const Survey& survey, double depth, const Pass& pass,
                                const Options& options, Prover* prover, Result& result) {
  Control control(options.threads, checked_time_limit(options), options.interrupt);
  Reporter reporter(control, options.callback);
  double pass_seconds = 0;
  const Pass timed_pass = [&](const Query& query) {
    const double start = control.elapsed();
    Candidates found = pass(query);
    if (pass_seconds == 0) control.reserve(2 * (pass_seconds = control.elapsed() - start));
    result.stats["passes"] += 1;
    return found;
  };
  const Effort effort = control.has_time_limit() ? Effort::timed : Effort::fixed;
  const Report report = [&](double weight, double bound) { reporter.update(weight, bound); };
  Context context{&control, &result.stats, prover, effort, options.seed};
  Sifting sifting(survey, depth, timed_pass, context, report);
  with_true_bound(sifting.weight, sifting.bound, control, reporter, result.stats, [&](bool trust) {
    if (!trust) context.prover = nullptr;
    if (trust) sift_and_solve(sifting, context, report);
    solve_further_cores(sifting, survey.grain, context, report);
    if (sifting.weight < sifting.bound) sifting.complete();
  });
  conclude(result, sifting.weight, sifting.bound, survey.grain, control, reporter);
  return std::move(sifting.chosen);
}

}  // namespace hypermatch::detail
