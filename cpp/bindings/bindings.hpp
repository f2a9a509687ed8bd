// What the binding files share: arrays in and out, and calls that release the GIL.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <string_view>
#include <utility>

#include "engine/engine.hpp"
#include "gil.hpp"

namespace hypermatch::bindings {

void bind_graph(py::module_& module);
void bind_rules(py::module_& module);
void bind_solve(py::module_& module);
void bind_matrices(py::module_& module);
void bind_listing(py::module_& module);
void bind_sifting(py::module_& module);
void bind_searched(py::module_& module);
void bind_formats(py::module_& module);
void bind_delimited(py::module_& module);
void bind_generators(py::module_& module);

template <class T>
using Numpy = py::array_t<T, py::array::c_style | py::array::forcecast>;

template <class T>
Array<T> copy_in(const py::handle& object) {
  const auto array = object.cast<Numpy<T>>();
  Array<T> copy(array.size());
  std::copy_n(array.data(), copy.size(), copy.data());
  return copy;
}

inline std::string_view text_of(const py::buffer_info& buffer) {
  return {static_cast<const char*>(buffer.ptr), static_cast<std::size_t>(buffer.size)};
}

/// Hands a vector's storage to numpy.
template <class Vector>
py::array move_out(Vector vector) {
  auto owned = std::make_unique<Vector>(std::move(vector));
  const py::capsule owner(owned.get(), [](void* held) {
    const std::unique_ptr<Vector> freed(static_cast<Vector*>(held));
  });
  const Vector* held = owned.release();
  return py::array_t<typename Vector::value_type>(static_cast<py::ssize_t>(held->size()),
                                                  held->data(), owner);
}

/// Runs engine code without the GIL. A signal's exception stops it, and is raised afterwards.
class Released {
 public:
  /// `stop`, if it is not None, is asked too.
  explicit Released(py::object stop = py::none()) : stop_(std::move(stop)) {}

  std::function<bool()> interrupt() {
    return [this] {
      const WithGil gil;
      try {
        if (PyErr_CheckSignals() != 0) throw py::error_already_set();
        return !stop_.is_none() && call(stop_).cast<bool>();
      } catch (...) {
        error_ = std::current_exception();
        return true;
      }
    };
  }

  template <class Work>
  void run(const Work& work) {
    detail::until_stopped([&] {
      const WithoutGil released;
      work();
    });
    if (error_) std::rethrow_exception(error_);
  }

 private:
  py::object stop_;
  std::exception_ptr error_;
};

/// Calls `work(control)` without the GIL.
template <class Work>
void run_released(int threads, const Work& work) {
  Released released;
  detail::Control control(threads, detail::infinity, released.interrupt());
  released.run([&] { work(control); });
}

/// The caller's numbers: weights, or costs.
inline double value_of(const Hypergraph& graph, std::size_t e) {
  return graph.has_costs() ? graph.cost(e) : graph.weight(e);
}
/// Nothing for a type that the engine cannot read in place.
std::optional<detail::DenseArray::Type> dense_type(const py::array& array);

py::array pins_of(const Hypergraph& graph, const Edges& edges);
py::array weights_of(const Hypergraph& graph, const Edges& edges);

/// From a `Run` of the package.
Options to_options(const py::object& run, Released& released);

/// How a run ended, with the rows, pins and weights of the chosen edges.
struct Outcome {
  Result result;
  py::array edges;
  py::array pins;
  py::array weights;
  /// None if the minimums were met, and else whether it is proven that they cannot be.
  std::optional<bool> uncovered;
};

}  // namespace hypermatch::bindings
