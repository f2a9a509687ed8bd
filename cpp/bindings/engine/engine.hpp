// The engine's entry points as plain functions. Each is compiled once, fully optimised and away
// from pybind11, so that the bindings need little optimising and the build runs on several cores.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "hypermatch/core/labels.hpp"
#include "hypermatch/io/hgr.hpp"
#include "hypermatch/io/text_columns.hpp"
#include "hypermatch/io/tns.hpp"
#include "hypermatch/pairs/dense_matrix.hpp"
#include "hypermatch/relax.hpp"
#include "hypermatch/searched.hpp"
#include "hypermatch/solver/prove/listing.hpp"
#include "hypermatch/solver/sift/chunk_sieve.hpp"
#include "separate.hpp"

namespace hypermatch::engine {

using detail::Control;

// plan.cpp
Result solve(const Hypergraph& graph, const Method& method, const Options& options,
             detail::Prover& prover, bool exact);
Scaling scale(const Hypergraph& graph, int sweeps, Control& control);

// searched.cpp
Result assign(const detail::DenseArray& array, const AxisLimits& limits, const Options& options,
              detail::Prover& prover, bool exact);
void run_chunked(detail::ChunkedRun& run);
detail::SearchedResult match_points(const detail::PointProblem& problem, const Options& options,
                                    detail::Prover& prover, const Array<Vertex>& witness);
detail::SearchedResult exchange(const detail::ExchangePool& pool, const Options& options,
                                detail::Prover& prover,
                                const std::vector<std::vector<Vertex>>& witness);

// priced.cpp
Relaxed relax(const Hypergraph& graph, const Options& options);

// dense.cpp
detail::DenseMatrix::Status solve_dense(detail::DenseMatrix& matrix,
                                        const detail::DenseArray& array,
                                        detail::DenseMatrix::Rule rule,
                                        detail::FunctionRef<bool(double)> go_on);
std::optional<double> proof_of(detail::DenseMatrix& matrix);
detail::Listing::Status list_on(detail::Listing& listing, std::uint64_t work);

// input.cpp
template <class Label>
detail::Compacted compact(const std::vector<detail::LabelColumn<Label>>& columns, std::size_t rows,
                          Control& control);
/// The whole file if `line` is 0, and else a run of entries that starts at that line.
detail::TnsEntries read_tns(std::string_view text, const detail::TnsHeader& header,
                            std::uint64_t line, Control& control);
detail::HgrContent read_hgr(std::string_view text, Control& control);
detail::TextColumns read_columns(std::string_view text, const detail::Delimited& style,
                                 detail::TextColumns empty, Control& control);
std::optional<Array<double>> plain_numbers(std::string_view bytes, const std::int64_t* offsets,
                                           std::size_t count, Control& control);
void sieve_chunk(detail::ChunkSieve& sieve, const Hypergraph& chunk, const std::int64_t* rows,
                 Control& control);
detail::Candidates finish(detail::ChunkSieve& sieve, Control& control);
detail::Candidates merge(detail::Candidates a, const detail::Candidates& b,
                         const detail::Query& query, Control& control);

}  // namespace hypermatch::engine
