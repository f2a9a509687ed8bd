// Compiles the exact algorithms for pairs.
#include "engine.hpp"

namespace hypermatch::detail {

template std::optional<PairSolution> solve_pairs(const Hypergraph&, Control&);
template void MatrixAssignment::run(MatrixAssignment::Enough);

}  // namespace hypermatch::detail
