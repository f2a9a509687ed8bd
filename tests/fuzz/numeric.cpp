// libFuzzer harness for the engine's parsers. HYPERMATCH_FUZZ_FORMAT is `tns` (the default) or
// `hgr`.
#include <cstdint>
#include <cstdlib>
#include <string_view>

#include "hypermatch/core/matching.hpp"
#include "hypermatch/io/hgr.hpp"
#include "hypermatch/io/tns.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  namespace hm = hypermatch;
  const char* format = std::getenv("HYPERMATCH_FUZZ_FORMAT");
  const bool hgr = format != nullptr && std::string_view(format) == "hgr";
  hm::Hypergraph graph;
  try {
    graph = hgr ? hm::parse_hgr({data, size}, 1) : hm::parse_tns({data, size}, size % 2 == 0, 1);
  } catch (const hm::InputError&) {
    return 0;
  }
  hm::detail::Control control(1);
  hm::verify(graph, hm::detail::completed(graph, {}, control));
  return 0;
}
