// Compiles the subsolvers for problems with quantities.
#include "engine.hpp"

namespace hypermatch::detail {

template std::unique_ptr<Subsolver> make_subsolver<MessagesSubsolver>();
template std::unique_ptr<Subsolver> make_subsolver<LagrangianSubsolver>();
template std::unique_ptr<Subsolver> make_subsolver<ExchangesSubsolver>();
template std::unique_ptr<Subsolver> make_subsolver<LnsSubsolver<FlipNeighbourhoods>>();

}  // namespace hypermatch::detail
