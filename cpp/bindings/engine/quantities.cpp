// Compiles the ways for problems with quantities.
#include "engine.hpp"

namespace hypermatch::detail {

template std::unique_ptr<Way> make_way<MessagesWay>();
template std::unique_ptr<Way> make_way<ExchangesWay>();
template std::unique_ptr<Way> make_way<AmountRegionsWay>();

}  // namespace hypermatch::detail
