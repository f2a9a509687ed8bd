// The constraints that tie each gate to its inputs. As in Plaisted and Greenbaum's encoding, a gate
// gets only those that stop it from taking a wrong value which a constraint or a cost would favour.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/lowering/zero_one_model.hpp"
#include "hypermatch/solver/state/goals.hpp"

namespace hypermatch::detail {

class GateConstraints {
 public:
  GateConstraints(const Hypergraph& graph, ZeroOneModel& model, Meter& meter)
      : graph_(&graph), model_(&model), meter_(&meter) {}

  void add() {
    ZeroOneModel& model = *model_;
    if (model.gates().empty()) return;
    find_capacities();
    favoured_.assign(2 * std::size_t{model.num_variables()}, false);
    for (const auto& cost : model.costs())
      favoured_[(cost.cost < 0 ? cost.literal : !cost.literal).code] = true;
    // A gate's inputs are older than the gate, so they are settled after all that use them.
    for (auto gate = model.gates().rbegin(); gate != model.gates().rend(); ++gate) {
      note_new_constraints();
      meter_->spend(model.inputs(*gate).size());
      define(Literal::of(gate->variable), model.inputs(*gate));
    }
  }

 private:
  void note_new_constraints() {
    for (; noted_ < model_->constraints().size(); ++noted_) {
      const auto& constraint = model_->constraints()[noted_];
      const Range range(model_->terms(constraint));
      for (const Term& term : model_->terms(constraint)) {
        const Literal raises =
            term.amount > 0 ? Literal::of(term.variable) : !Literal::of(term.variable);
        if (constraint.least > range.low) favoured_[raises.code] = true;
        if (constraint.most < range.high) favoured_[(!raises).code] = true;
      }
    }
  }

  /// The members, and the constraints that are capacities on rows too.
  void find_capacities() {
    Extension known(*graph_);
    for (Vertex v = 0; v < graph_->num_vertices(); ++v) origins_.push_back({Origin::member, v});
    for (const auto& constraint : model_->constraints()) {
      const Span<const Term> terms = model_->terms(constraint);
      const bool is_capacity = std::all_of(terms.begin(), terms.end(), [&](const Term& term) {
        return term.amount > 0 && model_->is_row(Literal::of(term.variable));
      });
      if (!is_capacity || terms.size() < 2 || constraint.most < 1) continue;
      const Vertex v = known.add_vertex(0, constraint.most);
      origins_.push_back(constraint.origin);
      for (const Term& term : terms) known.add_pin(term.variable - 1, v, term.amount);
    }
    capacities_ = known.build();
    degrees_.assign(origins_.size(), 0);
    for (const Vertex v : capacities_.pins()) ++degrees_[v];
    shared_.assign(origins_.size(), 0);
  }

  void define(Literal gate, Span<const Literal> inputs) {
    const bool may_be_too_low = favoured_[(!gate).code];
    const bool may_be_too_high = favoured_[gate.code];
    if (!may_be_too_low && !may_be_too_high) return;
    if (std::all_of(inputs.begin(), inputs.end(), [&](Literal l) { return model_->is_row(l); })) {
      if (define_by_capacities(gate, inputs, may_be_too_low)) return;
    } else if (may_be_too_low) {
      for (const Literal input : inputs) model_->forbid_all_of({input, !gate}, {});
    }
    if (!may_be_too_high) return;
    Literals wrong = negated({inputs.begin(), inputs.end()});
    wrong.push_back(gate);
    model_->forbid_all_of(wrong, {});
  }

  /// Rows that exclude each other share one constraint, which is both smaller and tighter. If all
  /// of them do, the gate is their sum, and this returns true. Such a constraint repeats the
  /// capacity, and so has its origin.
  bool define_by_capacities(Literal gate, Span<const Literal> rows, bool may_be_too_low) {
    const auto vertices_of = [&](Literal row) { return capacities_.edge(row.variable() - 1); };
    for (const Literal row : rows) {
      for (const Vertex v : vertices_of(row)) ++shared_[v];
    }
    std::vector<std::pair<Vertex, Literal>> cliques;
    for (const Literal row : rows) {
      Vertex largest = none;
      for (const Vertex v : vertices_of(row)) {
        if (capacities_.most(v) == 1 && shared_[v] > (largest == none ? 1 : shared_[largest]))
          largest = v;
      }
      cliques.emplace_back(largest, row);
    }
    const bool is_sum = cliques[0].first != none && shared_[cliques[0].first] == rows.size();
    if (is_sum) {
      LinearSum sum = LinearSum::of({rows.begin(), rows.end()});
      sum.add(!gate);
      model_->require(std::move(sum), 1, 1, origins_[cliques[0].first]);
    } else if (may_be_too_low) {
      limit_cliques(gate, std::move(cliques));
      for (const Vertex v : vertices_of(rows[0])) {
        if (shared_[v] == rows.size() && degrees_[v] == rows.size()) limit_load(gate, rows, v);
      }
    }
    for (const Literal row : rows) {
      for (const Vertex v : vertices_of(row)) shared_[v] = 0;
    }
    return is_sum;
  }

  void limit_cliques(Literal gate, std::vector<std::pair<Vertex, Literal>> cliques) {
    std::sort(cliques.begin(), cliques.end());
    for (std::size_t i = 0; i < cliques.size();) {
      const Vertex v = cliques[i].first;
      LinearSum sum = LinearSum::of({!gate, cliques[i++].second});
      for (; v != none && i < cliques.size() && cliques[i].first == v; ++i)
        sum.add(cliques[i].second);
      model_->require(std::move(sum), 0, 1, v == none ? Origin{} : origins_[v]);
    }
  }

  /// Whatever has a capacity is open for at least the share of it that is used.
  void limit_load(Literal gate, Span<const Literal> rows, Vertex v) {
    LinearSum sum;
    for (const Literal row : rows) {
      capacities_.for_each_amount(row.variable() - 1, [&](Vertex u, Amount amount) {
        if (u == v) sum.add(row, amount);
      });
    }
    const Amount most = capacities_.most(v);
    if (Range(sum.terms).high <= most || most >= unlimited / 4) return;
    sum.add(!gate, most);
    model_->require(std::move(sum), 0, most, origins_[v]);
  }

  const Hypergraph* graph_;
  ZeroOneModel* model_;
  Meter* meter_;
  std::vector<bool> favoured_;  // by literal, whether something gains if it is 1
  std::size_t noted_ = 0;
  Hypergraph capacities_;
  std::vector<Origin> origins_;  // these three by vertex of `capacities_`
  std::vector<std::uint32_t> degrees_;
  std::vector<std::uint32_t> shared_;  // how many of one gate's rows it holds
};

}  // namespace hypermatch::detail
