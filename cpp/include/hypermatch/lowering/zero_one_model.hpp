// A linear model over the rows and helper variables, to which rules are lowered. Every helper has a
// definition, so that a choice of rows gives a value to all variables.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <unordered_map>
#include <utility>
#include <vector>

#include "hypermatch/core/matching.hpp"
#include "hypermatch/core/random.hpp"
#include "hypermatch/lowering/linear_sum.hpp"

namespace hypermatch::detail {

/// What a constraint stands for. One that only defines a helper has no rule.
struct Origin {
  /// In place of a rule: the member, or the included edge, whose number is `group`.
  static constexpr std::uint32_t member = none - 1;
  static constexpr std::uint32_t included = none - 2;

  std::uint32_t rule = none;
  std::uint32_t group = none;
};

class ZeroOneModel {
 public:
  /// `least` and `most` lie within the range of the terms, unless nothing keeps the constraint.
  struct Constraint {
    std::size_t first;
    std::size_t last;
    Amount least;
    Amount most;
    Origin origin;
  };
  /// The gate is 1 if any of its inputs is.
  struct Gate {
    Variable variable;
    std::size_t first;
    std::size_t last;
  };
  struct Cost {
    Literal literal;
    std::int64_t priority;
    double cost;
  };

  explicit ZeroOneModel(std::size_t rows) : rows_(rows), variables_(Variable(rows + 1)) {}

  std::size_t num_rows() const { return rows_; }
  Variable num_variables() const { return variables_; }
  bool is_row(Literal literal) const {
    return !literal.is_negated() && literal != always && literal.variable() <= rows_;
  }
  const std::vector<Constraint>& constraints() const { return constraints_; }
  const std::vector<Gate>& gates() const { return gates_; }
  const std::vector<Cost>& costs() const { return costs_; }
  Span<const Term> terms(const Constraint& constraint) const {
    return {terms_.data() + constraint.first, terms_.data() + constraint.last};
  }
  Span<const Literal> inputs(const Gate& gate) const {
    return {inputs_.data() + gate.first, inputs_.data() + gate.last};
  }

  /// Rules that ask about the same rows share their gate.
  Literal any_of(Literals literals) {
    literals.erase(std::remove(literals.begin(), literals.end(), never), literals.end());
    std::sort(literals.begin(), literals.end());
    literals.erase(std::unique(literals.begin(), literals.end()), literals.end());
    if (literals.empty()) return never;
    if (literals.size() == 1 || literals[0] == always) return literals[0];
    if (std::all_of(literals.begin(), literals.end(), [&](Literal l) { return is_row(l); })) {
      std::uint64_t hash = 0;
      for (const Literal literal : literals) hash = mix(hash + literal.code);
      std::size_t& known = gate_of_rows_.try_emplace(hash, gates_.size()).first->second;
      if (known < gates_.size()) {
        const Span<const Literal> same = inputs(gates_[known]);
        if (std::equal(same.begin(), same.end(), literals.begin(), literals.end()))
          return Literal::of(gates_[known].variable);
      }
      known = gates_.size();
    }
    gates_.push_back({variables_, inputs_.size(), inputs_.size() + literals.size()});
    inputs_.insert(inputs_.end(), literals.begin(), literals.end());
    return Literal::of(variables_++);
  }
  Literal all_of(Literals literals) { return !any_of(negated(std::move(literals))); }

  void require(LinearSum sum, Amount least, Amount most, Origin origin) {
    const Amount divisor = sum.reduce();
    const Range range(sum.terms);
    least = std::max(-floor_divide(sum.constant - least, divisor), range.low);
    most = std::min(floor_divide(most - sum.constant, divisor), range.high);
    if (least == range.low && most == range.high) return;
    constraints_.push_back({terms_.size(), terms_.size() + sum.terms.size(), least, most, origin});
    terms_.insert(terms_.end(), sum.terms.begin(), sum.terms.end());
  }
  void forbid_all_of(const Literals& literals, Origin origin) {
    require(LinearSum::of(literals), -no_limit, Amount(literals.size()) - 1, origin);
  }

  /// Lets `sum` exceed `most` by the `sizes` of new variables, and returns the first of those. The
  /// first size must be 1, and the sizes must add up to any excess if they are taken in order while
  /// they fit.
  Variable add_slack(LinearSum sum, Amount most, const std::vector<Amount>& sizes) {
    const Variable first = variables_;
    for (const Amount size : sizes) sum.add(Literal::of(variables_++), -size);
    const std::size_t constraint = constraints_.size();
    require(std::move(sum), -no_limit, most, {});
    if (constraint < constraints_.size()) slacks_.push_back({first, constraint});
    return first;
  }

  void charge(Literal literal, std::int64_t priority, double cost) {
    if (literal != never && cost != 0) costs_.push_back({literal, priority, cost});
  }

  /// The value of each variable if these rows are chosen, with the least slack.
  std::vector<bool> values(const Edges& rows) const {
    std::vector<bool> value(variables_, false);
    value[0] = true;
    for (const Edge e : rows) value[e + 1] = true;
    auto slack = slacks_.begin();
    const auto take_slack_before = [&](Variable end) {
      for (; slack != slacks_.end() && slack->first < end; ++slack) {
        const Constraint& constraint = constraints_[slack->constraint];
        Amount excess = -constraint.most;
        for (const Term& term : terms(constraint)) {
          if (term.variable >= slack->first) value[term.variable] = excess + term.amount >= 0;
          excess += value[term.variable] ? term.amount : 0;
        }
      }
    };
    for (const Gate& gate : gates_) {
      take_slack_before(gate.variable);
      const Span<const Literal> given = inputs(gate);
      value[gate.variable] = std::any_of(given.begin(), given.end(), [&](Literal literal) {
        return value[literal.variable()] != literal.is_negated();
      });
    }
    take_slack_before(variables_);
    return value;
  }

  /// How large the model is, so that what is added later can be taken back.
  struct Size {
    Variable variables;
    std::size_t constraints, terms, gates, inputs, slacks, costs;
  };
  Size size() const {
    return {variables_,     constraints_.size(), terms_.size(), gates_.size(),
            inputs_.size(), slacks_.size(),      costs_.size()};
  }
  void shrink_to(const Size& size) {
    variables_ = size.variables;
    constraints_.resize(size.constraints);
    terms_.resize(size.terms);
    gates_.resize(size.gates);
    inputs_.resize(size.inputs);
    slacks_.resize(size.slacks);
    costs_.resize(size.costs);
  }

  /// Beyond any total of terms.
  static constexpr Amount no_limit = Amount{1} << 60U;

 private:
  struct Slack {
    Variable first;
    std::size_t constraint;
  };

  std::size_t rows_;
  Variable variables_;
  std::vector<Constraint> constraints_;
  std::vector<Term> terms_;
  std::vector<Gate> gates_;
  Literals inputs_;
  std::vector<Slack> slacks_;
  std::vector<Cost> costs_;
  std::unordered_map<std::uint64_t, std::size_t> gate_of_rows_;
};

}  // namespace hypermatch::detail
