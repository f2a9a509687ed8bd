#include <exception>
#include <iostream>

#include "check.hpp"

int main() {
  int passed = 0;
  int failed = 0;
  for (const Tests& tests : {core_tests(), solver_tests()}) {
    for (const auto& [name, test] : tests) {
      try {
        test();
        ++passed;
      } catch (const std::exception& error) {
        std::cout << name << ": " << error.what() << '\n';
        ++failed;
      }
    }
  }
  std::cout << passed << " passed, " << failed << " failed\n";
  return failed > 0 ? 1 : 0;
}
