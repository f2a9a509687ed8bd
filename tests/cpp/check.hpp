// The few things that the C++ tests need, so that they build with nothing but a compiler.
#pragma once

#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "hypermatch/hypermatch.hpp"

using Tests = std::vector<std::pair<std::string, void (*)()>>;
Tests core_tests();
Tests solver_tests();

inline void check_at(bool holds, const char* text, int line) {
  if (!holds) throw std::runtime_error("line " + std::to_string(line) + ": " + text);
}
#define CHECK(condition) check_at((condition), #condition, __LINE__)

template <class Error, class Work>
bool throws(const Work& work) {
  try {
    work();
  } catch (const Error&) {
    return true;
  }
  return false;
}
