// Compiles the paper's methods, and the order of the goals.
#include "engine.hpp"

namespace hypermatch::detail {

template Result run_method(const Hypergraph&, const Method&, const Options&, Prover*, bool);

}  // namespace hypermatch::detail

namespace hypermatch::engine {

Result solve(const Hypergraph& graph, const Method& method, const Options& options,
             detail::Prover& prover, bool exact) {
  return detail::run_method(graph, method, options, &prover, exact);
}

Scaling scale(const Hypergraph& graph, int sweeps, Control& control) {
  return detail::scale(graph, sweeps, control);
}

}  // namespace hypermatch::engine
