// The few things that the C++ tests need, so that they build with nothing but a compiler.
#pragma once

#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

inline std::vector<std::pair<const char*, void (*)()>>& all_tests() {
  static std::vector<std::pair<const char*, void (*)()>> tests;
  return tests;
}

inline bool enrol(const char* name, void (*test)()) noexcept {
  all_tests().emplace_back(name, test);
  return true;
}

#define TEST(name)                                                      \
  static void name();                                                   \
  static const bool name##_enrolled = enrol(__FILE__ ": " #name, name); \
  static void name()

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
