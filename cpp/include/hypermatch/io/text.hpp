// Lines, words and numbers in a text held in memory.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

#include "hypermatch/core/error.hpp"
#include "hypermatch/io/real.hpp"

namespace hypermatch::detail {

/// Walks over a text, knowing the line number. Lines end with LF; CR counts as a blank.
class Cursor {
 public:
  explicit Cursor(std::string_view text, std::uint64_t line = 1)
      : at_(text.data()), end_(text.data() + text.size()), line_(line) {}

  std::uint64_t line() const { return line_; }
  std::string_view rest() const { return {at_, static_cast<std::size_t>(end_ - at_)}; }
  bool at_end() const { return at_ == end_; }
  bool at_comment() {
    while (at_ != end_ && is_blank(*at_)) ++at_;
    return at_ != end_ && (*at_ == '#' || *at_ == '%');
  }
  bool at_line_end() { return at_comment() || at_ == end_ || *at_ == '\n'; }
  void next_line() {
    while (at_ != end_ && *at_ != '\n') ++at_;
    if (at_ != end_) ++at_;
    ++line_;
  }
  /// Moves on to a line with content, and says whether there is one.
  bool find_content() {
    while (at_line_end()) {
      if (at_end()) return false;
      next_line();
    }
    return true;
  }

  std::string_view word() {
    if (at_line_end()) return {};
    const char* begin = at_;
    while (!ends_word(at_)) ++at_;
    return {begin, static_cast<std::size_t>(at_ - begin)};
  }
  std::size_t words_left() const {
    Cursor copy = *this;
    std::size_t count = 0;
    while (!copy.word().empty()) ++count;
    return count;
  }

  /// A whole number, which may be written as 7.0 or 7e0.
  std::int64_t integer(const char* what) {
    std::int64_t value = 0;
    if (short_digits(value)) return value;
    const std::string_view text = required_word(what);
    const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error == std::errc() && stop == text.data() + text.size()) return value;
    double real = 0;
    if (parse_real(text, real) && real > -0x1p53 && real < 0x1p53) {
      value = static_cast<std::int64_t>(real);
      if (static_cast<double>(value) == real) return value;
    }
    fail(what, " must be a whole number within 64 bits, not '", printable(text), "'");
  }
  std::uint64_t count(const char* what, std::uint64_t limit) {
    const std::int64_t value = integer(what);
    if (value < 0 || static_cast<std::uint64_t>(value) > limit) {
      fail(what, " is ", value, ", but must be between 0 and ", limit);
    }
    return static_cast<std::uint64_t>(value);
  }
  double real(const char* what) {
    double value = 0;
    if (short_decimal(value)) return value;
    const std::string_view text = required_word(what);
    if (!parse_real(text, value)) fail(what, " must be a number, not '", printable(text), "'");
    return value;
  }
  /// Refuses a whole number that a double would round.
  double exact_real(const char* what) {
    Cursor before = *this;
    const double value = real(what);
    if (!(std::abs(value) >= 0x1p53)) return value;
    std::string_view text = before.word();
    text.remove_prefix(std::min(text.find_first_not_of("+-0"), text.size()));
    std::array<char, 320> exact{};
    std::snprintf(exact.data(), exact.size(), "%.0f", std::abs(value));
    if (text.find_first_not_of("0123456789") == std::string_view::npos && text != exact.data()) {
      fail(what, " ", printable(text), " would be rounded; scale the weights down");
    }
    return value;
  }
  /// Moves to the next line, unless this one goes on after `what`.
  void end_line(const char* what) {
    if (!at_line_end()) fail("unexpected '", printable(word()), "' after ", what);
    next_line();
  }

  template <class... Pieces>
  [[noreturn]] void fail(const Pieces&... pieces) const {
    refuse("line ", line_, ": ", pieces...);
  }

 private:
  static bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\r'; }
  bool ends_word(const char* at) const { return at == end_ || is_blank(*at) || *at == '\n'; }

  /// Reads digits into `value`, which wraps if there are too many, and returns where they end.
  const char* digits(const char* at, std::uint64_t& value) const {
    for (; at != end_ && *at >= '0' && *at <= '9'; ++at) {
      value = 10 * value + static_cast<std::uint64_t>(*at - '0');
    }
    return at;
  }
  bool short_digits(std::int64_t& value) {
    while (at_ != end_ && is_blank(*at_)) ++at_;
    std::uint64_t read = 0;
    const char* stop = digits(at_, read);
    if (stop == at_ || stop - at_ > 18 || !ends_word(stop)) return false;
    value = static_cast<std::int64_t>(read);
    at_ = stop;
    return true;
  }
  /// With up to 15 digits both operands are exact, so the quotient is correctly rounded.
  bool short_decimal(double& value) {
    static constexpr std::array<double, 15> powers{1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6, 1e7,
                                                   1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14};
    while (at_ != end_ && is_blank(*at_)) ++at_;
    std::uint64_t read = 0;
    const char* point = digits(at_, read);
    const char* stop = point != end_ && *point == '.' ? digits(point + 1, read) : point;
    if (point == at_ || stop - at_ > 15 || !ends_word(stop)) return false;
    value = static_cast<double>(read);
    if (stop != point) value /= powers[static_cast<std::size_t>(stop - point - 1)];
    at_ = stop;
    return true;
  }

  std::string_view required_word(const char* what) {
    const std::string_view text = word();
    if (text.empty()) fail(what, " is missing");
    return text;
  }
  static std::string printable(std::string_view text) {
    std::string shown(text.substr(0, 40));
    std::replace_if(shown.begin(), shown.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
    return shown;
  }

  const char* at_;
  const char* end_;
  std::uint64_t line_;
};

/// Cuts a text into pieces of whole lines, for threads to read.
inline std::vector<std::string_view> split_at_lines(std::string_view text) {
  constexpr std::size_t piece_size = 1 << 19;
  std::vector<std::string_view> pieces;
  while (!text.empty()) {
    const std::size_t end = text.find('\n', piece_size);
    pieces.push_back(text.substr(0, end == std::string_view::npos ? end : end + 1));
    text.remove_prefix(pieces.back().size());
  }
  return pieces;
}

/// Counts a last line that has no line end too.
inline std::size_t count_lines(std::string_view text) {
  std::size_t count = !text.empty() && text.back() != '\n' ? 1 : 0;
  for (; !text.empty(); text.remove_prefix(std::min<std::size_t>(text.size(), 240))) {
    std::uint8_t run = 0;  // narrow, so that the loop vectorises well
    for (const char c : text.substr(0, 240)) run += c == '\n' ? 1 : 0;
    count += run;
  }
  return count;
}

}  // namespace hypermatch::detail
