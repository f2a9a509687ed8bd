// Variables that are 0 or 1, and sums of them with whole coefficients of either sign.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

#include "hypermatch/core/hypergraph.hpp"

namespace hypermatch::detail {

/// Variable 0 is always 1, and variable e + 1 is the row e. Helpers come after the rows.
using Variable = std::uint32_t;

/// A variable, or its complement.
struct Literal {
  std::uint32_t code;

  static constexpr Literal of(Variable variable) { return {2 * variable}; }
  static constexpr Literal of_row(Edge e) { return of(e + 1); }
  constexpr Variable variable() const { return code / 2; }
  constexpr bool is_negated() const { return code % 2 == 1; }
  constexpr Literal operator!() const { return {code ^ 1U}; }
  constexpr bool operator==(Literal other) const { return code == other.code; }
  constexpr bool operator!=(Literal other) const { return code != other.code; }
  constexpr bool operator<(Literal other) const { return code < other.code; }
};

inline constexpr Literal always = Literal::of(0);
inline constexpr Literal never = !always;

using Literals = std::vector<Literal>;

inline Literals negated(Literals literals) {
  for (Literal& literal : literals) literal = !literal;
  return literals;
}

struct Term {
  Variable variable;
  Amount amount;
};

inline Amount floor_divide(Amount a, Amount b) { return a / b - (a % b < 0 ? 1 : 0); }

struct LinearSum {
  std::vector<Term> terms;
  Amount constant = 0;

  static LinearSum of(const Literals& literals) {
    LinearSum sum;
    for (const Literal literal : literals) sum.add(literal);
    return sum;
  }

  void add(Literal literal, Amount amount = 1) {
    if (literal == never || amount == 0) return;
    if (literal == always || literal.is_negated()) constant += amount;
    if (literal != always)
      terms.push_back({literal.variable(), literal.is_negated() ? -amount : amount});
  }

  void negate() {
    constant = -constant;
    for (Term& term : terms) term.amount = -term.amount;
  }

  /// Leaves one term for each variable, in order, and divides them by their greatest common
  /// divisor, which it returns. The constant stays as it is.
  Amount reduce() {
    const auto earlier = [](const Term& a, const Term& b) { return a.variable < b.variable; };
    if (!std::is_sorted(terms.begin(), terms.end(), earlier))
      std::sort(terms.begin(), terms.end(), earlier);
    std::size_t kept = 0;
    for (const Term term : terms) {
      if (kept == 0 || terms[kept - 1].variable != term.variable) {
        terms[kept++] = term;
      } else {
        terms[kept - 1].amount += term.amount;
        if (terms[kept - 1].amount == 0) --kept;
      }
    }
    terms.resize(kept);
    Amount divisor = 0;
    for (std::size_t i = 0; i < kept && divisor != 1; ++i)
      divisor = std::gcd(divisor, terms[i].amount);
    for (std::size_t i = 0; i < kept && divisor > 1; ++i) terms[i].amount /= divisor;
    return std::max<Amount>(divisor, 1);
  }
};

/// The least and the greatest total of some terms.
struct Range {
  Amount low = 0;
  Amount high = 0;

  template <class Terms>
  explicit Range(const Terms& terms) {
    for (const Term& term : terms) (term.amount < 0 ? low : high) += term.amount;
  }
};

}  // namespace hypermatch::detail
