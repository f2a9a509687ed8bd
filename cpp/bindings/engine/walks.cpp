// Compiles the subsolvers for problems without minimums.
#include "engine.hpp"

namespace hypermatch::detail {

template std::unique_ptr<Subsolver> make_subsolver<AnnealingSubsolver<10>>();
template std::unique_ptr<Subsolver> make_subsolver<AnnealingSubsolver<20>>();
template std::unique_ptr<Subsolver> make_subsolver<AnnealingSubsolver<35>>();
template std::unique_ptr<Subsolver> make_subsolver<KicksSubsolver>();
template std::unique_ptr<Subsolver> make_subsolver<ExhaustiveSubsolver>();
template std::unique_ptr<Subsolver> make_subsolver<BeliefsSubsolver>();
template std::unique_ptr<Subsolver> make_subsolver<QuickPricesSubsolver>();

}  // namespace hypermatch::detail
