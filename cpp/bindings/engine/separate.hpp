// The large functions that are each compiled in one file, so that the files can be compiled side by
// side.
#pragma once

#include "hypermatch/hypermatch.hpp"

namespace hypermatch::detail {

// pairs.cpp
extern template std::optional<PairSolution> solve_pairs(const Hypergraph&, Control&);
extern template void MatrixAssignment::run();

// search.cpp
extern template bool presolve(Descent&, Context&, bool);
extern template void search(Descent&, bool, Context, const std::vector<WayEntry>&);

// walks.cpp
extern template Answer solve_small(const Hypergraph&, Context);
extern template std::unique_ptr<Way> make_way<AnnealingWay<10>>();
extern template std::unique_ptr<Way> make_way<AnnealingWay<20>>();
extern template std::unique_ptr<Way> make_way<AnnealingWay<35>>();
extern template std::unique_ptr<Way> make_way<KicksWay>();
extern template std::unique_ptr<Way> make_way<ExhaustiveWay>();
extern template std::unique_ptr<Way> make_way<BeliefsWay>();
extern template std::unique_ptr<Way> make_way<QuickPricesWay>();

// priced.cpp
extern template ExactResult solve_exactly(const Hypergraph&, double, const ExactEffort&, Control&);
extern template std::unique_ptr<Way> make_way<SweepsWay>();
extern template std::unique_ptr<Way> make_way<SimplexWay>();
extern template std::unique_ptr<Way> make_way<TreeWay>();
extern template std::unique_ptr<Way> make_way<CutsWay>();
extern template std::unique_ptr<Way> make_way<RegionsWay>();

// quantities.cpp
extern template std::unique_ptr<Way> make_way<MessagesWay>();
extern template std::unique_ptr<Way> make_way<ExchangesWay>();
extern template std::unique_ptr<Way> make_way<AmountRegionsWay>();

// covers.cpp
extern template std::unique_ptr<Way> make_way<MendingWay>();
extern template std::unique_ptr<Way> make_way<WeightingWay>();
extern template std::unique_ptr<Way> make_way<PushingWay>();
extern template std::unique_ptr<Way> make_way<GreedyWay>();
extern template std::unique_ptr<Way> make_way<CliquesWay>();

}  // namespace hypermatch::detail
