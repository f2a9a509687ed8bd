// Compiles the ways that follow the prices without the simplex method.
#include "engine.hpp"

namespace hypermatch::detail {

template std::unique_ptr<Way> make_way<PushingWay>();
template std::unique_ptr<Way> make_way<GreedyWay>();
template std::unique_ptr<Way> make_way<CliquesWay>();
template std::unique_ptr<Way> make_way<MendingWay>();
template std::unique_ptr<Way> make_way<WeightingWay>();

}  // namespace hypermatch::detail
