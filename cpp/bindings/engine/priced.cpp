// Compiles all that uses the simplex method.
#include "engine.hpp"

namespace hypermatch::detail {

template std::unique_ptr<Way> make_way<SweepsWay>();
template std::unique_ptr<Way> make_way<SimplexWay>();
template std::unique_ptr<Way> make_way<TreeWay>();
template std::unique_ptr<Way> make_way<CutsWay>();
template std::unique_ptr<Way> make_way<RegionsWay>();
template ExactResult solve_exactly(const Hypergraph&, double, const ExactEffort&, Control&);

}  // namespace hypermatch::detail

namespace hypermatch::engine {

Relaxed relax(const Hypergraph& graph, const Options& options) {
  return detail::relax(graph, options);
}

}  // namespace hypermatch::engine
