// A prover that is written in Python.
#pragma once

#include <tuple>
#include <utility>
#include <vector>

#include "bindings.hpp"
#include "hypermatch/solver/prove/prover.hpp"

namespace hypermatch::bindings {

class PythonProver : public detail::Prover {
 public:
  explicit PythonProver(py::object prover) : prover_(std::move(prover)) {}

  void begin(const std::vector<Task>& tasks, bool brief) override {
    const WithGil gil;
    py::list list;
    for (const Task& task : tasks) {
      const py::object graph = py::cast(task.graph, py::return_value_policy::reference);
      list.append(py::make_tuple(graph.attr("arrays")(), graph.attr("minimums")(),
                                 graph.attr("amounts")(), move_out(task.start), task.step));
    }
    call(prover_.attr("begin"), list, brief);
  }

  bool collect(double seconds, std::vector<Finding>& findings) override {
    const WithGil gil;
    using News = std::vector<std::tuple<std::size_t, Edges, double>>;
    auto [more, news] = call(prover_.attr("collect"), seconds).cast<std::pair<bool, News>>();
    for (auto& [task, edges, bound] : news) findings.push_back({task, std::move(edges), bound});
    return more;
  }

  void cancel() override {
    const WithGil gil;
    call(prover_.attr("cancel"));
  }

 private:
  py::object prover_;
};

}  // namespace hypermatch::bindings
