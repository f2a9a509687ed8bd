// Compiles the sources that are searched, and the run on any source.
#include "engine.hpp"

namespace hypermatch::engine {

void run_chunked(detail::ChunkedRun& run) { run.run(); }

Result assign(const detail::DenseArray& array, const AxisLimits& limits, const Options& options,
              detail::Prover& prover, bool exact) {
  return detail::assign(array, limits, options, &prover, exact);
}

detail::SearchedResult match_points(const detail::PointProblem& problem, const Options& options,
                                    detail::Prover& prover, const Array<Vertex>& witness) {
  return detail::match_points(problem, options, &prover, witness);
}

detail::SearchedResult exchange(const detail::ExchangePool& pool, const Options& options,
                                detail::Prover& prover,
                                const std::vector<std::vector<Vertex>>& witness) {
  return detail::exchange(pool, options, &prover, witness);
}

}  // namespace hypermatch::engine
