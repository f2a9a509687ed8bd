// Compiles the methods.
#include "engine.hpp"
#include "hypermatch/solver/chunked.hpp"

namespace hypermatch::engine {

Result solve(const Hypergraph& graph, const Method& method, const Options& options,
             detail::Prover& prover, bool exact) {
  return detail::Run(graph, options, &prover, exact).solve(method);
}

detail::EdgeSample solve_chunked(const detail::Survey& survey, double depth,
                                 const detail::Pass& pass, const Options& options,
                                 detail::Prover& prover, Result& result) {
  return detail::solve_chunked(survey, depth, pass, options, &prover, result);
}

Scaling scale(const Hypergraph& graph, int sweeps, Control& control) {
  return detail::scale(graph, sweeps, control);
}

}  // namespace hypermatch::engine
