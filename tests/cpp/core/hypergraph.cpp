// The checks of storage and of matchings.

#include "support.hpp"

namespace hypermatch::detail {

TEST(bad_storage_is_refused) {
  CHECK(throws<InputError>([] { Hypergraph::from_tuples({0, 2}, {1, 2}); }));
  CHECK(throws<InputError>([] { Hypergraph::from_csr({0, 1}, {5}, 5); }));
  CHECK(throws<InputError>([] { verify(Hypergraph::from_csr({0, 1, 2}, {0, 0}, 1), {0, 1}); }));
}

TEST(plain_vectors_are_copied_and_checked) {
  auto graph = Hypergraph::from_tuples(std::vector<int>{0, 1, 1, 0}, std::vector<int>{2, 2});
  graph.set_weights(std::vector<int>{5, -4});
  graph.set_capacities(std::vector<std::size_t>{1, 2, 3, 4});
  CHECK(graph.edge(0)[1] == 3 && graph.weight(1) == -4 && graph.capacity(3) == 4);
  CHECK(Hypergraph::from_csr(std::vector<int>{0, 2}, std::vector<short>{0, 4}, 5).num_pins() == 2);
  CHECK(throws<InputError>([] { Hypergraph::from_tuples(std::vector<int>{0, -1}, {1, 2}); }));
  CHECK(throws<InputError>(
      [] { Hypergraph::from_tuples(std::vector<Amount>{Amount{1} << 32U}, {1}); }));
}

}  // namespace hypermatch::detail
