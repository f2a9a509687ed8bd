// Compiles the ways for problems without minimums.
#include "engine.hpp"

namespace hypermatch::detail {

template Answer solve_small(const Hypergraph&, Context);
template std::unique_ptr<Way> make_way<AnnealingWay<10>>();
template std::unique_ptr<Way> make_way<AnnealingWay<20>>();
template std::unique_ptr<Way> make_way<AnnealingWay<35>>();
template std::unique_ptr<Way> make_way<KicksWay>();
template std::unique_ptr<Way> make_way<ExhaustiveWay>();
template std::unique_ptr<Way> make_way<BeliefsWay>();
template std::unique_ptr<Way> make_way<QuickPricesWay>();

}  // namespace hypermatch::detail
