// The parallel parsers.
#include <string>

#include "hypermatch/io/hgr.hpp"
#include "hypermatch/io/tns.hpp"
#include "support.hpp"

namespace hypermatch::detail {

TEST(long_texts_are_parsed_in_pieces) {
  constexpr std::size_t rows = 70'000;
  std::string tns;
  std::string hgr = std::to_string(rows) + " 1000000 1\n";
  for (std::size_t i = 0; i < rows; ++i) {
    const std::string a = std::to_string(i + 1);
    const std::string b = std::to_string(i % 7 + 900'000);
    const char* end = i % 1000 == 0 ? "\r\n\n% remark\n" : "\n";
    tns.append(a).append(" ").append(b).append(" ").append(a).append(".5").append(end);
    hgr.append(a).append(".5 ").append(a).append(" ").append(b).append(end);
  }
  for (const Hypergraph& graph : {parse_tns(tns, true, 3), parse_hgr(hgr, 3)}) {
    CHECK(graph.num_edges() == rows && graph.num_vertices() == rows + 7);
    for (std::size_t e = 0; e < rows; ++e) {
      CHECK(graph.weight(e) == static_cast<double>(e) + 1.5 &&
            graph.edge(e)[1] == graph.edge(e % 7)[1]);
    }
  }
  CHECK(throws<InputError>([&] { parse_tns(tns + "1 2"); }));
  CHECK(throws<InputError>([&] { parse_hgr(hgr.substr(0, hgr.size() / 2)); }));
}

}  // namespace hypermatch::detail
