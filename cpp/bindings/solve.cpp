// Running a method.
#include <array>
#include <cstdlib>
#include <string>
#include <string_view>

#include "bindings.hpp"
#include "engine/rules.hpp"
#include "python_prover.hpp"

namespace hypermatch::bindings {
namespace {

Method to_method(const std::string& name, const py::object& settings) {
  const auto number = [&](const char* field) { return settings.attr(field).cast<int>(); };
  const auto flag = [&](const char* field) { return settings.attr(field).cast<bool>(); };
  if (name == "greedy") return Greedy{number("runs")};
  if (name == "karp-sipser") return KarpSipser{flag("rule2"), number("runs")};
  if (name == "karp-sipser-scaling") {
    const int batch = settings.attr("batch_size").is_none() ? 0 : number("batch_size");
    return KarpSipserScaling{flag("rule2"), number("sweeps"), number("batch_sweeps"), batch,
                             flag("literal")};
  }
  if (name == "karp-sipser-mindegree") return KarpSipserMindegree{flag("rule2")};
  if (name == "bipartite-reduction") {
    const auto order = settings.attr("order").cast<std::optional<std::vector<std::size_t>>>();
    return BipartiteReduction{order.value_or(std::vector<std::size_t>()), flag("weighted")};
  }
  if (name == "local-search") return LocalSearch{};
  return Auto{};
}

Edges to_vector(const Numpy<Edge>& edges) { return {edges.data(), edges.data() + edges.size()}; }

/// Runs `work(options, prover)`, whose failure to meet the minimums is an outcome like any other.
template <class Work>
Outcome outcome_of(const py::object& run, const std::optional<Numpy<Edge>>& initial,
                   const Work& work) {
  Released released(run.attr("interrupt"));
  Options options = to_options(run, released);
  if (initial) options.initial = to_vector(*initial);
  PythonProver prover(run.attr("prover"));
  Outcome outcome;
  released.run([&] {
    try {
      outcome.result = work(options, prover);
    } catch (Uncovered& failure) {
      outcome.result = std::move(failure.best);
      outcome.uncovered = failure.proven;
    }
  });
  return outcome;
}

/// `rules` may be null. With them, the plan is none of `other_than`.
Outcome run_method(const Hypergraph& graph, const std::string& name, const py::object& settings,
                   const std::optional<Numpy<Edge>>& initial, const Numpy<Edge>& include,
                   const Numpy<Edge>& exclude, const py::object& run, const RuleSet* rules,
                   const std::vector<Edges>& other_than) {
  const Method method = to_method(name, settings);
  Edges included = to_vector(include);
  Edges excluded = to_vector(exclude);
  Outcome outcome = outcome_of(run, initial, [&](Options& options, detail::Prover& prover) {
    options.include = std::move(included);
    options.exclude = std::move(excluded);
    if (rules != nullptr)
      return engine::solve_plan(graph, *rules, options, other_than, prover, name == "exact");
    return engine::solve(graph, method, options, prover, name == "exact");
  });
  outcome.pins = pins_of(graph, outcome.result.edges);
  outcome.weights = weights_of(graph, outcome.result.edges);
  outcome.edges = move_out(std::exchange(outcome.result.edges, {}));
  return outcome;
}

detail::DenseArray to_dense(const py::array& array, const std::optional<Numpy<bool>>& mask,
                            bool maximize) {
  const std::optional<detail::DenseArray::Type> type = dense_type(array);
  if (!type || (mask && mask->size() != array.size()))
    throw py::type_error("the array or its mask is of another type");
  return {array.data(),
          *type,
          {array.shape(), array.shape() + array.ndim()},
          {array.strides(), array.strides() + array.ndim()},
          mask ? mask->data() : nullptr,
          maximize ? 1.0 : -1.0};
}

/// Gives no pins or weights, as the caller has them at hand.
Outcome assign(const py::array& array, const std::optional<Numpy<bool>>& mask, bool maximize,
               const py::object& capacities, const py::object& minimums, bool exact,
               const std::optional<Numpy<Edge>>& initial, const py::object& run) {
  const detail::DenseArray dense = to_dense(array, mask, maximize);
  const AxisLimits limits{copy_in<Capacity>(capacities), copy_in<Capacity>(minimums)};
  Outcome outcome = outcome_of(run, initial, [&](Options& options, detail::Prover& prover) {
    return engine::assign(dense, limits, options, prover, exact);
  });
  outcome.edges = move_out(std::exchange(outcome.result.edges, {}));
  return outcome;
}

/// None if not even fractions meet the minimums.
std::optional<Relaxed> relax(const Hypergraph& graph, const Numpy<Edge>& include,
                             const Numpy<Edge>& exclude, const py::object& run) {
  Released released(run.attr("interrupt"));
  Options options = to_options(run, released);
  options.include = to_vector(include);
  options.exclude = to_vector(exclude);
  try {
    Relaxed relaxed;
    released.run([&] { relaxed = engine::relax(graph, options); });
    return relaxed;
  } catch (const Uncovered&) {
    return std::nullopt;
  }
}

}  // namespace

Options to_options(const py::object& run, Released& released) {
  Options options;
  options.time_limit = call(run.attr("time_left")).cast<std::optional<double>>();
  options.seed = run.attr("seed").cast<std::uint64_t>();
  options.threads = run.attr("threads").cast<int>();
  if (const py::object witness = run.attr("witness"); !witness.is_none())
    options.witness = to_vector(witness.attr("indices").cast<Numpy<Edge>>());
  options.closest = Closest::never;
  if (const auto when = run.attr("closest").cast<std::string>(); when != "never")
    options.closest = when == "always" ? Closest::always : Closest::unless_proven;
  options.blamed = run.attr("blamed").cast<std::vector<Vertex>>();
  options.parameters.most_work = run.attr("most_work").cast<double>();
  // These variables are for the benchmarks and the tests.
  if (const char* list = std::getenv("HYPERMATCH_PARAMETERS")) options.parameters.set(list);
  if (const char* list = std::getenv("HYPERMATCH_WAYS")) options.parameters.subsolvers = list;
  if (std::getenv("HYPERMATCH_SPAN") != nullptr) options.parameters.estimate_span = 1;
  options.interrupt = released.interrupt();
  options.callback = [&run](const Progress& progress) {
    const WithGil gil;
    return call(run.attr("report"), progress.value, progress.upper_bound, progress.bound)
        .cast<bool>();
  };
  return options;
}

void bind_solve(py::module_& module) {
  static constexpr std::array reasons{"finished", "optimal", "time_limit", "callback",
                                      "interrupted"};
  py::class_<Outcome>(module, "Outcome")
      .def_readonly("edges", &Outcome::edges)
      .def_readonly("pins", &Outcome::pins)
      .def_readwrite("weights", &Outcome::weights)
      .def_property_readonly("bound", [](const Outcome& o) { return o.result.bound; })
      .def_readwrite("uncovered", &Outcome::uncovered)
      .def_property_readonly("filled", [](const Outcome& o) { return o.result.filled; })
      .def_property_readonly("most_filled", [](const Outcome& o) { return o.result.most_filled; })
      .def_property_readonly("is_optimal", [](const Outcome& o) { return o.result.is_optimal; })
      .def_property_readonly("stats", [](const Outcome& o) { return o.result.stats; })
      .def_property_readonly("stop_reason", [](const Outcome& o) {
        return reasons.at(static_cast<std::size_t>(o.result.stop_reason));
      });
  py::class_<Relaxed>(module, "Relaxed")
      .def_readonly("bound", &Relaxed::bound)
      .def_readonly("filled", &Relaxed::filled)
      .def_readonly("fill_price", &Relaxed::fill_price)
      .def_readonly("converged", &Relaxed::converged)
      .def_property_readonly("fractions", [](const Relaxed& r) { return move_out(r.fractions); })
      .def_property_readonly("prices", [](const Relaxed& r) { return move_out(r.prices); });
  module.def("solve", &run_method, py::arg(), py::arg(), py::arg(), py::arg(), py::arg(), py::arg(),
             py::arg(), py::arg("rules") = nullptr, py::arg("other_than") = std::vector<Edges>());
  module.def("assign", &assign);
  module.def("relax", &relax);
  module.def("scale", [](const Hypergraph& graph, int sweeps, int threads) {
    Scaling scaling;
    run_released(threads, [&](detail::Control& control) {
      scaling = engine::scale(graph, sweeps, control);
    });
    return py::make_tuple(move_out(std::move(scaling.values)),
                          move_out(std::move(scaling.log_factors)));
  });
}

}  // namespace hypermatch::bindings
