// Decimal numbers, by both ways of reading them.
#include "hypermatch/io/real.hpp"

#include "support.hpp"

namespace hypermatch::detail {

TEST(numbers_are_read_to_the_last_bit) {
  for (const auto parse : {parse_real, parse_real_by_strtod}) {
    double value = 0;
    CHECK(parse("0.30000000000000004", value) && value == 0.1 + 0.2);
    CHECK(parse("-.5E+3", value) && value == -500 && parse("7.", value) && value == 7);
    CHECK(parse("1.7976931348623157e308", value) && value == 0x1.fffffffffffffp1023);
    CHECK(parse("-inf", value) && std::isinf(value) && parse("0.0e-999", value) && value == 0);
    for (const char* bad : {"", ".", "-", "1.5e", "1.e+", "1..2", "1.-2", "1e2.5", "0x10", "1,5",
                            " 1", "1.5e999", "1.5e-999", "+-1", "1.5f"})
      CHECK(!parse(bad, value));
  }
}

}  // namespace hypermatch::detail
