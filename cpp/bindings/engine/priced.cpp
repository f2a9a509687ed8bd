// Compiles all that uses the simplex method.
#include "engine.hpp"

namespace hypermatch::detail {

template void PricedSearch::begin();
template double PricedSearch::step();
template std::optional<Restriction> PricedSearch::review();
template ExactResult solve_exactly(const Hypergraph&, double, const ExactEffort&, Control&);

}  // namespace hypermatch::detail

namespace hypermatch::engine {

Relaxed relax(const Hypergraph& graph, const Options& options) {
  return detail::relax(graph, options);
}

}  // namespace hypermatch::engine
