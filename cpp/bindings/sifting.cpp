// Sifting over chunks that Python supplies. Queries and candidates travel as tuples of arrays.
#include <cstdint>

#include "bindings.hpp"
#include "python_prover.hpp"

namespace hypermatch::bindings {
namespace {

py::tuple pack(const detail::Query& query) {
  return py::make_tuple(move_out(query.prices), move_out(query.quotas), move_out(query.capacities),
                        query.least_reduced_cost, query.noise, query.unit, query.salt,
                        static_cast<int>(query.weighing), move_out(query.counted));
}
detail::Query to_query(const py::tuple& t) {
  return {copy_in<double>(t[0]),      copy_in<std::uint32_t>(t[1]),
          copy_in<Capacity>(t[2]),    t[3].cast<double>(),
          t[4].cast<double>(),        t[5].cast<double>(),
          t[6].cast<std::uint64_t>(), static_cast<detail::Weighing>(t[7].cast<int>()),
          copy_in<std::uint8_t>(t[8])};
}

py::tuple pack(detail::Candidates found) {
  detail::EdgeSample& kept = found.kept;
  return py::make_tuple(move_out(std::move(kept.rows)), move_out(std::move(kept.offsets)),
                        move_out(std::move(kept.pins)), move_out(std::move(kept.weights)),
                        move_out(std::move(found.raises)), found.reduced_cost, found.empty_weight);
}
detail::Candidates to_candidates(const py::tuple& t) {
  return {{copy_in<std::int64_t>(t[0]), copy_in<Offset>(t[1]), copy_in<Vertex>(t[2]),
           copy_in<double>(t[3])},
          copy_in<double>(t[4]),
          t[5].cast<double>(),
          t[6].cast<double>()};
}

void add_chunk(detail::ChunkSieve& sieve, const Hypergraph& chunk, const Numpy<std::int64_t>& rows,
               int threads) {
  if (static_cast<std::size_t>(rows.size()) != chunk.num_edges() ||
      sieve.num_vertices() != chunk.num_vertices()) {
    throw py::value_error("the chunk does not match its rows or the query");
  }
  run_released(threads, [&](detail::Control& control) {
    engine::sieve_chunk(sieve, chunk, rows.data(), control);
  });
}

py::tuple finish(detail::ChunkSieve& sieve, int threads) {
  detail::Candidates found;
  run_released(threads, [&](detail::Control& control) { found = engine::finish(sieve, control); });
  return pack(std::move(found));
}

py::tuple merge(const py::tuple& first, const py::tuple& second, const py::tuple& packed) {
  const detail::Query query = to_query(packed);
  detail::Candidates a = to_candidates(first);
  const detail::Candidates b = to_candidates(second);
  run_released(
      1, [&](detail::Control& control) { a = engine::merge(std::move(a), b, query, control); });
  return pack(std::move(a));
}

/// `limits` has the vertices and the goals, and no edges.
detail::Survey to_survey(const py::object& census, const Hypergraph& limits) {
  const auto number = [&](const char* field) { return census.attr(field).cast<double>(); };
  detail::Survey survey;
  survey.degrees = copy_in<std::uint64_t>(call(census.attr("all_degrees")));
  survey.capacities = detail::by_vertex(limits, [&](Vertex v) { return limits.capacity(v); });
  if (limits.has_minimums())
    survey.minimums = detail::by_vertex(limits, [&](Vertex v) { return limits.minimum(v); });
  if (limits.has_fill()) survey.fill = detail::fill_of(limits);
  survey.has_costs = limits.has_costs();
  for (std::size_t j = 0; j < limits.num_parts(); ++j)
    survey.part_sizes.push_back(limits.part_size(j));
  survey.is_table = true;
  if (number("total") > 0) survey.weights = {number("largest"), number("total") / number("count")};
  survey.grain = detail::Grain(number("divisor"), number("total"));
  return survey;
}

Outcome solve_chunked(const py::object& census, const Hypergraph& limits, double depth,
                      const py::function& make_pass, const py::object& run) {
  detail::Survey survey = to_survey(census, limits);
  Released released(run.attr("interrupt"));
  const Options options = to_options(run, released);
  if (options.witness) {
    const py::object known = run.attr("witness");
    const auto value = known.attr("value").cast<double>();
    survey.witness = detail::Witness(*options.witness, survey.has_costs ? -value : value);
    survey.witness_filled = known.attr("filled").cast<std::optional<double>>().value_or(0);
  }
  PythonProver prover(run.attr("prover"));
  const detail::Pass pass = [&](const detail::Query& query) {
    const WithGil gil;
    return to_candidates(call(make_pass, pack(query)));
  };
  detail::ChunkedRun chunked({&survey, pass, depth}, options, &prover);
  released.run([&] { engine::run_chunked(chunked); });
  detail::EdgeSample& chosen = chunked.chosen;
  for (double& weight : chosen.weights) weight = survey.has_costs ? 0 - weight : weight;
  return {std::move(chunked.result), move_out(std::move(chosen.rows)),
          move_out(std::move(chosen.pins)), move_out(std::move(chosen.weights)),
          chunked.uncovered ? std::optional(chunked.proven_uncovered) : std::nullopt};
}

}  // namespace

void bind_sifting(py::module_& module) {
  py::class_<detail::ChunkSieve>(module, "ChunkSieve")
      .def(py::init([](const py::tuple& query) { return detail::ChunkSieve(to_query(query)); }))
      .def("add", &add_chunk)
      .def("finish", &finish);
  module.def("merge_candidates", &merge);
  module.def("solve_chunked", &solve_chunked);
  module.def("core_edges", [](const py::object& census, const Hypergraph& limits, double depth) {
    const detail::Survey survey = to_survey(census, limits);
    return detail::EdgeSource{&survey, nullptr, depth}.core_limit();
  });
  module.attr("LEAST_SIFTED_EDGES") = detail::EdgeSource::least_edges;
  module.attr("SIFTING_DEPTH") = detail::EdgeSource::default_depth;
}

}  // namespace hypermatch::bindings
