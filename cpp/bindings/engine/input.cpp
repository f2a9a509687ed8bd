// Compiles what reads an input: the parsers, the numbering of labels, and the sieve over chunks.
#include <utility>

#include "engine.hpp"

namespace hypermatch::engine {

template <class Label>
detail::Compacted compact(const std::vector<detail::LabelColumn<Label>>& columns, std::size_t rows,
                          Control& control) {
  return detail::compact_labels(columns, rows, control);
}
template detail::Compacted compact(const std::vector<detail::LabelColumn<std::int32_t>>&,
                                   std::size_t, Control&);
template detail::Compacted compact(const std::vector<detail::LabelColumn<std::int64_t>>&,
                                   std::size_t, Control&);

detail::TnsEntries read_tns(std::string_view text, const detail::TnsHeader& header,
                            std::uint64_t line, Control& control) {
  return line == 0 ? detail::read_tns_body(text, header, control)
                   : detail::read_tns_entries(text, header, line, control);
}

detail::HgrContent read_hgr(std::string_view text, Control& control) {
  return detail::read_hgr(text, control);
}

detail::TextColumns read_columns(std::string_view text, const detail::Delimited& style,
                                 detail::TextColumns empty, Control& control) {
  return detail::read_columns(text, style, std::move(empty), control);
}

std::optional<Array<double>> plain_numbers(std::string_view bytes, const std::int64_t* offsets,
                                           std::size_t count, Control& control) {
  return detail::plain_numbers(bytes, offsets, count, control);
}

void sieve_chunk(detail::ChunkSieve& sieve, const Hypergraph& chunk, const std::int64_t* rows,
                 Control& control) {
  sieve.add(chunk, [rows](std::size_t e) { return static_cast<std::uint64_t>(rows[e]); }, control);
}

detail::Candidates finish(detail::ChunkSieve& sieve, Control& control) {
  return sieve.finish(control);
}

detail::Candidates merge(detail::Candidates a, const detail::Candidates& b,
                         const detail::Query& query, Control& control) {
  return detail::merge(std::move(a), b, query, control);
}

}  // namespace hypermatch::engine
