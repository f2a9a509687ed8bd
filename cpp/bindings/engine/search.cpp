// Compiles the reductions and the loop.
#include "engine.hpp"

namespace hypermatch::detail {

template bool presolve(Descent&, Context&, bool);
template void search(Descent&, bool, Context, const std::vector<WayEntry>&);

}  // namespace hypermatch::detail
