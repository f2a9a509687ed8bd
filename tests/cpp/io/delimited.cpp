// Delimited text, on random bytes.
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hypermatch/io/text_columns.hpp"
#include "support.hpp"

namespace hypermatch::detail {
namespace {

using ScannedRows = std::vector<std::pair<std::int64_t, std::vector<std::string>>>;

/// Returns where the scanner stopped, and moves the style's line there.
std::size_t scan_rows(std::string_view text, Delimited& style, ScannedRows& rows) {
  RowScanner scanner(text, style);
  while (scanner.read_row())
    rows.push_back({scanner.line, {scanner.cells.begin(), scanner.cells.end()}});
  style.line = scanner.next_line();
  return scanner.position();
}

}  // namespace

TEST(a_text_has_the_same_rows_wherever_it_is_cut) {
  const std::vector<std::string> pieces{"a",  "b", "\"", "\"", ",",
                                        "\t", " ", "\n", "\r", "\xc2\xa7"};
  const std::vector<std::string> delimiters{",", "\t", " ", "\xc2\xa7"};
  Random random(0, 0);
  std::size_t compared = 0;
  for (int round = 0; round < 20'000; ++round) {
    std::string text;
    for (std::size_t i = random.below(16); i > 0; --i) text += pieces[random.below(pieces.size())];
    Delimited style{delimiters[random.below(delimiters.size())]};
    ScannedRows whole;
    ScannedRows in_two;
    try {
      Delimited own = style;
      scan_rows(text, own, whole);
    } catch (const InputError&) {
      continue;
    }
    style.is_last = false;
    const std::size_t read =
        scan_rows(text.substr(0, random.below(text.size() + 1)), style, in_two);
    style.is_last = true;
    scan_rows(text.substr(read), style, in_two);
    CHECK(whole == in_two);
    ++compared;
  }
  CHECK(compared > 10'000);
}

}  // namespace hypermatch::detail
