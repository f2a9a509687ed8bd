// The large functions that are each compiled in one file, so that the files can be compiled side by
// side.
#pragma once

#include "hypermatch/hypermatch.hpp"

namespace hypermatch::detail {

// pairs.cpp
extern template std::optional<PairSolution> solve_pairs(const Hypergraph&, Control&);
extern template void MatrixAssignment::run();

// search.cpp
extern template Answer solve_pipeline(const Hypergraph&, Answer, const Context&, const Report&);
extern template Answer search(const Hypergraph&, Answer, bool, const Context&, const Report&,
                              Solver);

// priced.cpp
extern template void PricedSearch::begin();
extern template double PricedSearch::step();
extern template std::optional<Restriction> PricedSearch::review();
extern template ExactResult solve_exactly(const Hypergraph&, double, const ExactEffort&, Control&);

}  // namespace hypermatch::detail
