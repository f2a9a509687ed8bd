// Groups of points, and exchanges. The package has checked their input.
#include "bindings.hpp"
#include "python_prover.hpp"

namespace hypermatch::bindings {
namespace {

/// Its `edges` are the offsets of the pins.
template <class Work>
Outcome searched_outcome(const py::object& run, double sign, const Work& work) {
  Released released(run.attr("interrupt"));
  const Options options = to_options(run, released);
  PythonProver prover(run.attr("prover"));
  detail::SearchedResult found;
  released.run([&] { found = work(options, prover); });
  detail::EdgeSample& chosen = found.chosen;
  for (double& weight : chosen.weights) weight = 0 + sign * weight;
  return {std::move(found.result), move_out(std::move(chosen.offsets)),
          move_out(std::move(chosen.pins)), move_out(std::move(chosen.weights)), std::nullopt};
}

Outcome match_points(const std::vector<Numpy<double>>& arms, bool is_squared, double caliper,
                     Capacity least, Capacity most, const py::object& run) {
  detail::PointProblem problem{
      {}, std::size_t(arms.at(0).shape(1)), {is_squared, caliper}, least, most};
  for (const Numpy<double>& arm : arms)
    problem.arms.push_back({arm.data(), arm.data() + arm.size()});
  const py::object known = run.attr("witness");
  const Array<Vertex> witness =
      known.is_none() ? Array<Vertex>() : copy_in<Vertex>(known.attr("rows"));
  return searched_outcome(run, -1, [&](const Options& options, detail::Prover& prover) {
    return engine::match_points(problem, options, prover, witness);
  });
}

/// The arcs must be sorted by giver, and then by receiver.
Outcome exchange(const Numpy<Vertex>& givers, const Numpy<Vertex>& receivers,
                 const Numpy<double>& weights, const std::vector<bool>& is_donor,
                 std::size_t longest_cycle, std::size_t longest_chain,
                 const std::vector<std::vector<Vertex>>& witness, const py::object& run) {
  detail::ExchangePool pool{{}, is_donor, longest_cycle, longest_chain};
  pool.arcs.build(is_donor.size(), [&](const auto& add) {
    for (py::ssize_t i = 0; i < givers.size(); ++i)
      add(givers.data()[i], detail::Arc{receivers.data()[i], weights.data()[i]});
  });
  return searched_outcome(run, 1, [&](const Options& options, detail::Prover& prover) {
    return engine::exchange(pool, options, prover, witness);
  });
}

}  // namespace

void bind_searched(py::module_& module) {
  module.def("match_points", &match_points);
  module.def("exchange", &exchange);
}

}  // namespace hypermatch::bindings
