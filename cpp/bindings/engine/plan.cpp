// Compiles the paper's methods, the order of the goals, and sifting.
#include "engine.hpp"

namespace hypermatch::detail {

template Result run_method(const Hypergraph&, const Method&, const Options&, Prover*, bool);

}  // namespace hypermatch::detail

namespace hypermatch::engine {

Result solve(const Hypergraph& graph, const Method& method, const Options& options,
             detail::Prover& prover, bool exact) {
  return detail::run_method(graph, method, options, &prover, exact);
}

Result assign(const detail::DenseArray& array, const AxisLimits& limits, const Options& options,
              detail::Prover& prover, bool exact) {
  return detail::assign(array, limits, options, &prover, exact);
}

void run_chunked(detail::ChunkedRun& run) { run.run(); }

Scaling scale(const Hypergraph& graph, int sweeps, Control& control) {
  return detail::scale(graph, sweeps, control);
}

}  // namespace hypermatch::engine
