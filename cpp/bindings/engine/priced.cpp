// Compiles all that uses the simplex method.
#include "engine.hpp"

namespace hypermatch::detail {

template std::unique_ptr<Subsolver> make_subsolver<SweepsSubsolver>();
template std::unique_ptr<Subsolver> make_subsolver<SimplexSubsolver>();
template std::unique_ptr<Subsolver> make_subsolver<TreeSubsolver>();
template std::unique_ptr<Subsolver> make_subsolver<CutsSubsolver>();
template std::unique_ptr<Subsolver> make_subsolver<LnsSubsolver<VertexNeighbourhoods>>();
template ExactResult solve_exactly(const Hypergraph&, double, const ExactEffort&, Control&);

}  // namespace hypermatch::detail

namespace hypermatch::engine {

Relaxed relax(const Hypergraph& graph, const Options& options) {
  return detail::relax(graph, options);
}

}  // namespace hypermatch::engine
