// The checks of storage and of matchings.

#include "support.hpp"

namespace hypermatch::detail {

TEST(bad_storage_is_refused) {
  CHECK(throws<InputError>([] { Hypergraph::from_tuples({0, 2}, {1, 2}); }));
  CHECK(throws<InputError>([] { Hypergraph::from_csr({0, 1}, {5}, 5); }));
  CHECK(throws<InputError>([] { verify(Hypergraph::from_csr({0, 1, 2}, {0, 0}, 1), {0, 1}); }));
}

}  // namespace hypermatch::detail
