// Compiles the dense assignment kernel, and the listing of matchings.
#include "engine.hpp"

namespace hypermatch::engine {

detail::DenseMatrix::Status solve_dense(detail::DenseMatrix& matrix,
                                        const detail::DenseArray& array,
                                        detail::DenseMatrix::Rule rule,
                                        detail::FunctionRef<bool(double)> go_on) {
  return matrix.solve(array, rule, go_on);
}

std::optional<double> proof_of(detail::DenseMatrix& matrix) { return matrix.proof(); }

detail::Listing::Status list_on(detail::Listing& listing, std::uint64_t work) {
  return listing.run(work);
}

}  // namespace hypermatch::engine
