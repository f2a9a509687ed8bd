// Runs all tests, or those whose path or name holds the argument, such as `solver/reduce`.
#include <exception>
#include <iostream>
#include <string_view>

#include "check.hpp"

int main(int count, char** arguments) {
  int passed = 0;
  int failed = 0;
  for (const auto& [name, test] : all_tests()) {
    if (count > 1 && std::string_view(name).find(arguments[1]) == std::string_view::npos) continue;
    try {
      test();
      ++passed;
    } catch (const std::exception& error) {
      std::cout << name << ": " << error.what() << '\n';
      ++failed;
    }
  }
  std::cout << passed << " passed, " << failed << " failed\n";
  return failed > 0 || passed == 0 ? 1 : 0;
}
