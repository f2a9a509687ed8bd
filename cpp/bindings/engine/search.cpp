// Compiles the reductions, the beliefs and the walks.
#include "engine.hpp"

namespace hypermatch::detail {

template Answer solve_pipeline(const Hypergraph&, Answer, const Context&, const Report&);
template Answer search(const Hypergraph&, Answer, bool, const Context&, const Report&, Solver);

}  // namespace hypermatch::detail
