// Reads a decimal number, whatever the locale.
#pragma once

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <string>
#include <string_view>
#include <system_error>

namespace hypermatch::detail {

/// For standard libraries without `from_chars` for doubles. `strtod` takes the locale's decimal
/// point, so it gets the digits without one.
inline bool parse_real_by_strtod(std::string_view text, double& value) {
  if (text.empty() || text[0] == '+' ||
      text.find_first_not_of("+-.0123456789eEinfatyINFATY") != std::string_view::npos)
    return false;
  std::string plain(text);
  if (const std::size_t point = text.find('.'); point != std::string_view::npos) {
    const std::size_t mark = std::min(text.find_first_of("eE"), text.size());
    if (mark < point || text.substr(point + 1, mark - point - 1).find_first_not_of("0123456789") !=
                            std::string_view::npos)
      return false;
    long long exponent = 0;
    if (mark < text.size()) {
      char* stop = nullptr;
      exponent = std::strtoll(plain.c_str() + mark + 1, &stop, 10);
      if (stop != plain.c_str() + plain.size() || mark + 1 == text.size()) return false;
    }
    plain.erase(mark).erase(point, 1);
    plain += 'e' + std::to_string(std::max(exponent, -1'000'000'000'000LL) -
                                  static_cast<long long>(mark - point - 1));
  }
  char* stop = nullptr;
  errno = 0;
  value = std::strtod(plain.c_str(), &stop);
  return stop == plain.c_str() + plain.size() &&
         (errno == 0 || (value != 0 && std::isfinite(value)));
}

/// Whether all of `text` is a number within the range of a double.
inline bool parse_real(std::string_view text, double& value) {
  if (text.size() > 1 && text[0] == '+' && text[1] != '-') text.remove_prefix(1);
#ifdef __cpp_lib_to_chars
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && stop == text.data() + text.size();
#else
  return parse_real_by_strtod(text, value);
#endif
}

}  // namespace hypermatch::detail
