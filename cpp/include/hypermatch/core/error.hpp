// The error for bad input, and the limits past which input is refused.
#pragma once

#include <cstdint>
#include <sstream>
#include <stdexcept>
#include <string>

namespace hypermatch {

/// Bad input. The message names the cause and the place.
class InputError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

namespace detail {

inline constexpr std::uint64_t max_edges = 2'000'000'000;
inline constexpr std::uint64_t max_vertices = 2'000'000'000;
inline constexpr std::uint64_t max_parts = 10'000;
inline constexpr int max_threads = 1024;
/// Sums of weights of this magnitude, and their squares, stay finite.
inline constexpr double max_weight = 1e100;

template <class... Pieces>
[[noreturn]] void refuse(const Pieces&... pieces) {
  std::ostringstream message;
  (message << ... << pieces);
  throw InputError(message.str());
}

}  // namespace detail
}  // namespace hypermatch
