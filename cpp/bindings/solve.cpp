// Running a method.
#include "hypermatch/solve.hpp"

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

py::dict run_method(const Hypergraph& graph, const std::string& name, const py::object& settings,
                    const std::optional<Numpy<Edge>>& initial, const py::object& run) {
  const Method method = to_method(name, settings);
  Released released(run.attr("interrupt"));
  Options options = to_options(run, released);
  if (initial) options.initial = Edges(initial->data(), initial->data() + initial->size());
  PythonProver prover(run.attr("prover"));
  Result result;
  released.run(
      [&] { result = detail::Run(graph, options, &prover, name == "exact").solve(method); });
  py::dict answer = to_dict(result);
  answer["edges"] = move_out(std::move(result.edges));
  return answer;
}

}  // namespace

Options to_options(const py::object& run, Released& released) {
  Options options;
  options.time_limit = run.attr("time_left")().cast<std::optional<double>>();
  options.seed = run.attr("seed").cast<std::uint64_t>();
  options.threads = run.attr("threads").cast<int>();
  options.interrupt = released.interrupt();
  options.callback = [&run](const Progress& progress) {
    const py::gil_scoped_acquire gil;
    return run.attr("report")(progress.weight, progress.upper_bound).cast<bool>();
  };
  return options;
}

py::dict to_dict(const Result& result) {
  constexpr std::array reasons{"finished", "optimal", "time_limit", "callback", "interrupted"};
  py::dict answer;
  answer["upper_bound"] = result.upper_bound;
  answer["is_optimal"] = result.is_optimal;
  answer["stop_reason"] = reasons.at(static_cast<std::size_t>(result.stop_reason));
  answer["stats"] = result.stats;
  return answer;
}

void bind_solve(py::module_& module) {
  module.def("solve", &run_method);
  module.def("scale", [](const Hypergraph& graph, int sweeps, int threads) {
    Scaling scaling;
    run_released(threads, [&](detail::Control& control) {
      scaling = detail::scale(graph, sweeps, control);
    });
    return py::make_tuple(move_out(std::move(scaling.values)),
                          move_out(std::move(scaling.log_factors)));
  });
}

}  // namespace hypermatch::bindings
