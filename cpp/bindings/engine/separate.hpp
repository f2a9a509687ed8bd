// The large functions that are each compiled in one file, so that the files can be compiled side by
// side.
#pragma once

#include "hypermatch/assign.hpp"
#include "hypermatch/solve.hpp"

namespace hypermatch::detail {

// pairs.cpp
extern template std::optional<PairSolution> solve_pairs(const Hypergraph&, Control&);
extern template void MatrixAssignment::run(MatrixAssignment::Enough);

// plan.cpp
extern template Result run_method(const Hypergraph&, const Method&, const Options&, Prover*, bool);

// search.cpp
extern template bool presolve(PresolveStack&, Context&, bool);
extern template void search_with(const std::vector<SubsolverEntry>&, PresolveStack&, bool, Context);

// walks.cpp

extern template std::unique_ptr<Subsolver> make_subsolver<AnnealingSubsolver<10>>();
extern template std::unique_ptr<Subsolver> make_subsolver<AnnealingSubsolver<20>>();
extern template std::unique_ptr<Subsolver> make_subsolver<AnnealingSubsolver<35>>();
extern template std::unique_ptr<Subsolver> make_subsolver<KicksSubsolver>();
extern template std::unique_ptr<Subsolver> make_subsolver<ExhaustiveSubsolver>();
extern template std::unique_ptr<Subsolver> make_subsolver<BeliefsSubsolver>();
extern template std::unique_ptr<Subsolver> make_subsolver<QuickPricesSubsolver>();

// priced.cpp
extern template ExactResult solve_exactly(const Hypergraph&, double, const ExactEffort&, Control&);
extern template std::unique_ptr<Subsolver> make_subsolver<SweepsSubsolver>();
extern template std::unique_ptr<Subsolver> make_subsolver<SimplexSubsolver>();
extern template std::unique_ptr<Subsolver> make_subsolver<TreeSubsolver>();
extern template std::unique_ptr<Subsolver> make_subsolver<CutsSubsolver>();
extern template std::unique_ptr<Subsolver> make_subsolver<LnsSubsolver<VertexNeighbourhoods>>();

// quantities.cpp
extern template std::unique_ptr<Subsolver> make_subsolver<MessagesSubsolver>();
extern template std::unique_ptr<Subsolver> make_subsolver<LagrangianSubsolver>();
extern template std::unique_ptr<Subsolver> make_subsolver<ExchangesSubsolver>();
extern template std::unique_ptr<Subsolver> make_subsolver<LnsSubsolver<FlipNeighbourhoods>>();

// covers.cpp
extern template std::unique_ptr<Subsolver> make_subsolver<RepairSubsolver>();
extern template std::unique_ptr<Subsolver> make_subsolver<WeightingSubsolver>();
extern template std::unique_ptr<Subsolver> make_subsolver<WedelinSubsolver>();
extern template std::unique_ptr<Subsolver> make_subsolver<GreedySubsolver>();
extern template std::unique_ptr<Subsolver> make_subsolver<CliquesSubsolver>();

}  // namespace hypermatch::detail
