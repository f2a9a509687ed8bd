// Running a method.
#include <array>
#include <string>

#include "bindings.hpp"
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

Outcome run_method(const Hypergraph& graph, const std::string& name, const py::object& settings,
                   const std::optional<Numpy<Edge>>& initial, const py::object& run) {
  const Method method = to_method(name, settings);
  Released released(run.attr("interrupt"));
  Options options = to_options(run, released);
  if (initial) options.initial = Edges(initial->data(), initial->data() + initial->size());
  PythonProver prover(run.attr("prover"));
  Result result;
  released.run([&] { result = engine::solve(graph, method, options, prover, name == "exact"); });
  py::array pins = pins_of(graph, result.edges);
  py::array weights = weights_of(graph, result.edges);
  py::array edges = move_out(std::exchange(result.edges, {}));
  return {std::move(result), std::move(edges), std::move(pins), std::move(weights)};
}

}  // namespace

Options to_options(const py::object& run, Released& released) {
  Options options;
  options.time_limit = call(run.attr("time_left")).cast<std::optional<double>>();
  options.seed = run.attr("seed").cast<std::uint64_t>();
  options.threads = run.attr("threads").cast<int>();
  options.interrupt = released.interrupt();
  options.callback = [&run](const Progress& progress) {
    const WithGil gil;
    return call(run.attr("report"), progress.weight, progress.upper_bound).cast<bool>();
  };
  return options;
}

void bind_solve(py::module_& module) {
  static constexpr std::array reasons{"finished", "optimal", "time_limit", "callback",
                                      "interrupted"};
  py::class_<Outcome>(module, "Outcome")
      .def_readonly("edges", &Outcome::edges)
      .def_readonly("pins", &Outcome::pins)
      .def_readonly("weights", &Outcome::weights)
      .def_property_readonly("bound", [](const Outcome& o) { return o.result.upper_bound; })
      .def_property_readonly("is_optimal", [](const Outcome& o) { return o.result.is_optimal; })
      .def_property_readonly("stats", [](const Outcome& o) { return o.result.stats; })
      .def_property_readonly("stop_reason", [](const Outcome& o) {
        return reasons.at(static_cast<std::size_t>(o.result.stop_reason));
      });
  module.def("solve", &run_method);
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
