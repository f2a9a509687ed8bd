// The benchmark binary's command line, and the input that it names.
#pragma once

#include <charconv>
#include <fstream>
#include <map>
#include <set>
#include <sstream>
#include <string>
#include <vector>

#include "hypermatch/hypermatch.hpp"

class Arguments {
 public:
  explicit Arguments(const std::vector<std::string>& words) {
    const std::set<std::string> switches{"--json", "--kernels", "--help"};
    const std::set<std::string> options{
        "--n",        "--d",    "--k",      "--i",    "--t",       "--shape",      "--entries",
        "--exponent", "--head", "--method", "--seed", "--threads", "--time-limit", "--parameters"};
    for (std::size_t i = 0; i < words.size(); ++i) {
      const std::string& word = words[i];
      if (switches.count(word) > 0) {
        values_[word.substr(2)] = "";
      } else if (options.count(word) > 0 && i + 1 < words.size()) {
        values_[word.substr(2)] = words[++i];
      } else if (input.empty() && word.rfind("--", 0) != 0) {
        input = word;
      } else {
        throw hypermatch::InputError("unexpected argument " + word);
      }
    }
  }

  std::string input;

  bool has(const std::string& name) const { return values_.count(name) > 0; }
  const std::string& text(const std::string& name) const { return values_.at(name); }
  template <class T>
  T number(const std::string& name, T fallback) const {
    return has(name) ? parse<T>(name, values_.at(name)) : fallback;
  }
  std::vector<std::string> list(const std::string& name) const {
    std::vector<std::string> items;
    std::istringstream text(has(name) ? values_.at(name) : "");
    for (std::string item; std::getline(text, item, ',');) items.push_back(item);
    if (items.empty()) throw hypermatch::InputError("--" + name + " needs a value");
    return items;
  }
  template <class T>
  static T parse(const std::string& name, const std::string& text) {
    T value{};
    const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || stop != text.data() + text.size()) {
      throw hypermatch::InputError("--" + name + " cannot be " + text);
    }
    return value;
  }

 private:
  std::map<std::string, std::string> values_;
};

inline hypermatch::Hypergraph load(const Arguments& arguments, const hypermatch::Options& options) {
  namespace make = hypermatch::generators;
  const auto size = [&](const char* name, std::size_t fallback) {
    return arguments.number(name, fallback);
  };
  const std::string& input = arguments.input;
  const std::size_t n = size("n", input == "t-ks" ? 100 : 1000);
  const std::size_t d = size("d", 3);
  if (input == "k-out") return make::k_out(n, d, size("k", 8), options.seed).hypergraph();
  if (input == "random") return make::random(n, d, size("i", 3), options.seed).hypergraph();
  if (input == "planted") return make::planted(n, d, size("i", 3), options.seed).hypergraph();
  if (input == "t-ks") return make::t_ks(n, size("t", 2)).hypergraph();
  if (input == "t-rf") return make::t_rf(n, d).hypergraph();
  if (input == "skewed") {
    std::vector<hypermatch::Vertex> shape;
    for (const std::string& item : arguments.list("shape")) {
      shape.push_back(Arguments::parse<hypermatch::Vertex>("shape", item));
    }
    return make::skewed(shape, size("entries", 100'000), arguments.number("exponent", 1.0),
                        arguments.number("head", 0.0), options.seed)
        .hypergraph();
  }
  std::ifstream file(input, std::ios::binary);
  const std::string text(std::istreambuf_iterator<char>(file), {});
  if (!file)
    throw hypermatch::InputError("'" + input + "' is neither a family nor a readable file");
  const bool hgr = input.size() > 4 && input.substr(input.size() - 4) == ".hgr";
  return hgr ? hypermatch::parse_hgr(text, options.threads)
             : hypermatch::parse_tns(text, false, options.threads);
}
