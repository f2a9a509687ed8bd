// Compiles the subsolvers that follow the prices without the simplex method.
#include "engine.hpp"

namespace hypermatch::detail {

template std::unique_ptr<Subsolver> make_subsolver<WedelinSubsolver>();
template std::unique_ptr<Subsolver> make_subsolver<GreedySubsolver>();
template std::unique_ptr<Subsolver> make_subsolver<CliquesSubsolver>();
template std::unique_ptr<Subsolver> make_subsolver<RepairSubsolver>();
template std::unique_ptr<Subsolver> make_subsolver<WeightingSubsolver>();

}  // namespace hypermatch::detail
