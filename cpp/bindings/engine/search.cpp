// Compiles the reductions and the loop.
#include "engine.hpp"

namespace hypermatch::detail {

template bool presolve(PresolveStack&, Context&, bool);
template void search(PresolveStack&, bool, Context, const std::vector<SubsolverEntry>&);

}  // namespace hypermatch::detail
