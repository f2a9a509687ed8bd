// Leaving and entering the interpreter, in a program that may be exiting.
//
// Python ends a daemon thread that asks for the GIL during shutdown by unwinding its stack, which
// aborts the process at the first destructor or parallel region. So such a thread sleeps instead.
#pragma once

#include <pybind11/pybind11.h>

#include <chrono>
#include <thread>
#include <utility>

namespace hypermatch::bindings {

namespace py = pybind11;

/// Makes a call of Python's C API, which throws nothing unless it is ending this thread.
template <class Call>
void or_sleep_for_ever(const Call& call) {
  struct Guard {
    bool returned = false;
    ~Guard() {
      while (!returned) std::this_thread::sleep_for(std::chrono::hours(1));
    }
  } guard;
  call();
  guard.returned = true;
}

/// What this thread saved when it last released the GIL.
inline thread_local PyThreadState* released_state = nullptr;

inline void release_gil() { released_state = PyEval_SaveThread(); }
inline void acquire_gil() {
  or_sleep_for_ever([] { PyEval_RestoreThread(released_state); });
}

template <void (*Enter)(), void (*Leave)()>
struct GilScope {
  GilScope() { Enter(); }
  GilScope(const GilScope&) = delete;
  GilScope(GilScope&&) = delete;
  GilScope& operator=(const GilScope&) = delete;
  GilScope& operator=(GilScope&&) = delete;
  ~GilScope() { Leave(); }
};
using WithoutGil = GilScope<release_gil, acquire_gil>;
/// Only inside a `WithoutGil` of the same thread.
using WithGil = GilScope<acquire_gil, release_gil>;

/// Calls Python code, which may give up the GIL and ask for it again.
template <class... Arguments>
py::object call(const py::object& function, Arguments&&... arguments) {
  const py::tuple packed = py::make_tuple(std::forward<Arguments>(arguments)...);
  PyObject* result = nullptr;
  or_sleep_for_ever([&] { result = PyObject_CallObject(function.ptr(), packed.ptr()); });
  if (result == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(result);
}

}  // namespace hypermatch::bindings
