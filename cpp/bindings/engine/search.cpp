// Compiles the reductions and the loop.
#include "engine.hpp"

namespace hypermatch::detail {

template bool presolve(PresolveStack&, Context&, bool);
template void search_with(const std::vector<SubsolverEntry>&, PresolveStack&, bool, Context);

}  // namespace hypermatch::detail
