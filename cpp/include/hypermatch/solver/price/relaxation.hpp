// Prices, to the end: the primal-dual method on a core that follows its prices, and then, if the
// vertices are few, the simplex method from there.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "hypermatch/solver/price/column_generation.hpp"
#include "hypermatch/solver/price/sweeps.hpp"
#include "hypermatch/solver/state/subproblem.hpp"

namespace hypermatch::detail {

struct RelaxationRule {
  /// The edges that a vertex has in the first core, and adds in a round.
  static constexpr std::size_t first_depth = 8;
  static constexpr std::size_t depth = 4;
  /// With fewer edges a vertex, passes over a core would save little.
  static constexpr std::size_t least_sifted_density = 12;
  /// Where the sweeps must finish the job, a core that changes under them costs more rounds.
  static constexpr std::size_t least_swept_density = 32;
  /// On fewer vertices the simplex method is as fast from a cold start.
  static constexpr std::size_t least_warmed_vertices = 150;
  /// A start for the simplex method needs only rough prices.
  static constexpr int warming_rounds = 4;
  /// The sweeps of the first round, and how they grow.
  static constexpr double first_sweeps = 60;
  static constexpr double growth = 1.4;
  static constexpr double most_sweeps = 4000;

  /// Whether the sweeps work on a core.
  static bool is_dense(const Hypergraph& graph) {
    const bool few = graph.num_vertices() <= SimplexRule::most_vertices;
    return graph.num_edges() >=
           (few ? least_sifted_density : least_swept_density) * graph.num_vertices();
  }
};

struct RelaxationEffort {
  /// The primal-dual method ends when its two values are within this share of the larger.
  double tolerance;
  double most_work;
  double deadline = infinity;
};

class Relaxation : public Sweeps {
 public:
  Relaxation(const Hypergraph& graph, const Incidence& incidence, double step, Control& control)
      : Sweeps{Array<double>(graph.num_vertices(), 0)},
        graph_(&graph),
        incidence_(&incidence),
        step_(step),
        control_(&control) {}

  /// Solved to optimality, if the vertices are few and the effort sufficed.
  std::optional<LinearProgram> lp;
  bool converged = false;
  /// Proven, by a ray that was checked on all edges.
  bool infeasible = false;
  double work = 0;

  /// Calls `progress` whenever there are new prices; it returns false to end the run.
  void solve(const RelaxationEffort& effort, FunctionRef<bool()> progress) {
    guess();
    const std::size_t vertices = graph_->num_vertices();
    const bool few = vertices <= SimplexRule::most_vertices;
    if (few) {
      const bool warm = vertices >= RelaxationRule::least_warmed_vertices;
      for (int round = 0; warm && round < RelaxationRule::warming_rounds; ++round) {
        sweep_round(effort.tolerance);
        if (!progress()) return;
      }
      if (pivot(effort, warm) == LpStatus::optimal || infeasible) {
        progress();
        return;
      }
    }
    sweep_on(effort, progress);
  }

  /// Goes on with a problem that has the same edges and further vertices, without minimums.
  void extend_to(const Hypergraph& larger, const Incidence& incidence,
                 const RelaxationEffort& effort) {
    graph_ = &larger;
    incidence_ = &incidence;
    prices.resize(larger.num_vertices(), 0);
    if (!lp) {
      sweeps_ = std::max(sweeps_ / 2, RelaxationRule::first_sweeps);
      sweep_on(effort, [] { return true; });
      return;
    }
    lp->extend_to(larger);
    program_ = std::exchange(lp, std::nullopt);
    converged = pivot(effort, true) == LpStatus::optimal || infeasible;
  }

  /// The prices without the noise that the simplex method adds to the weights. Without it the
  /// method may stall, so it works on a copy, and the fractions stay as they are.
  Array<double> exact_prices() const {
    if (!lp) return prices;
    DualSimplex simplex(*control_);
    LinearProgram exact = *lp;
    exact.remove_noise();
    generate_columns(exact, *incidence_, simplex, work + 1e8, infinity, *control_);
    return {exact.prices.begin(),
            exact.prices.begin() + static_cast<std::ptrdiff_t>(prices.size())};
  }

  void for_each_fraction(FunctionRef<void(Edge, double)> visit) const {
    if (lp)
      lp->for_each_used([&](std::uint32_t j, double value) { visit(lp->columns->edge(j), value); });
    for (std::size_t i = 0; !lp && i < core_.size(); ++i) visit(core_[i], fractions[i]);
  }

  /// The simplex method alone, from a cold start.
  void run_simplex(const RelaxationEffort& effort) {
    if (graph_->num_vertices() > SimplexRule::most_vertices) return;
    guess();
    pivot(effort, false);
  }

  /// Each edge divides its weight among its vertices, and a vertex asks the mean of its best
  /// shares.
  void guess() {
    is_far = true;
    Array<double> shares(graph_->num_edges());
    for (Edge e = 0; e < shares.size(); ++e) {
      double size = graph_->edge(e).empty() ? 1 : 0;
      graph_->for_each_share(e, [&](Vertex, double share) { size += share; });
      shares[e] =
          graph_->weight(e) > useless_weight(*graph_) ? graph_->weight(e) / size : -infinity;
    }
    core_ = is_dense() ? best_edges(shares, -infinity, RelaxationRule::first_depth)
                       : useful_edges(*graph_);
    fractions.assign(core_.size(), 0);
    std::vector<double> counts(prices.size(), 0);
    for (const Edge e : core_) {
      for (const Vertex v : graph_->edge(e)) prices[v] += (shares[e] - prices[v]) / ++counts[v];
    }
    for (Vertex v = 0; v < prices.size(); ++v) {
      if (graph_->minimum(v) == 0 && (prices[v] < 0 || counts[v] <= graph_->upper(v)))
        prices[v] = 0;
    }
  }

  /// Begins from prices that are known, instead of a guess.
  void start_from(const Array<double>& known) {
    prices = known;
    core_ = is_dense() ? best_edges(reduced_costs(*graph_, prices.data(), *control_), -infinity,
                                    RelaxationRule::first_depth)
                       : useful_edges(*graph_);
    fractions.assign(core_.size(), 0);
  }

  /// Some sweeps of the primal-dual method, more each time.
  void sweep_round(double tolerance) {
    std::optional<Hypergraph> copy;
    if (is_dense() || core_.size() < graph_->num_edges()) copy = with_edges(*graph_, core_);
    const Hypergraph& part = copy ? *copy : *graph_;
    run(part, sweeps_, *control_);
    work += (sweeps_ + 30) * std::max(double(part.num_pins() + part.num_vertices()), least_sweep) +
            4 * double(graph_->num_pins());
    sweeps_ = std::min(sweeps_ * RelaxationRule::growth, RelaxationRule::most_sweeps);
    Array<double> reduced_cost = reduced_costs(*graph_, prices.data(), *control_);
    converged = duality_gap(part, reduced_cost) <= tolerance;
    if (is_dense()) renew_core(reduced_cost);
  }

  /// Goes on with the simplex method. If `warm`, the prices are already near the optimum.
  LpStatus pivot(const RelaxationEffort& effort, bool warm) {
    if (!program_ && !warm) program_.emplace(*graph_, core_, step_);
    if (!program_) {
      const Array<double> reduced_cost = reduced_costs(*graph_, prices.data(), *control_);
      program_.emplace(*graph_, best_edges(reduced_cost, -infinity, SimplexRule::depth), step_);
      program_->start_from(prices);
    }
    DualSimplex simplex(*control_);
    const LpStatus status = generate_columns(*program_, *incidence_, simplex, effort.most_work,
                                             effort.deadline, *control_);
    work += static_cast<double>(simplex.meter().spent());
    if (status == LpStatus::infeasible) infeasible = is_ray(*graph_, simplex.ray());
    if (status == LpStatus::optimal) accept_basis();
    converged = converged || status == LpStatus::optimal;
    return status;
  }

  /// Takes the simplex method's solution as it is, even if it is not optimal.
  void accept_basis() {
    lp = std::exchange(program_, std::nullopt);
    prices.assign(lp->prices.begin(), lp->prices.begin() + std::ptrdiff_t(prices.size()));
  }

  Array<float> fractions_by_edge() const {
    Array<float> result(graph_->num_edges(), 0);
    for_each_fraction([&](Edge e, double fraction) { result[e] = float(fraction); });
    return result;
  }

 private:
  /// What a sweep costs however small the problem is.
  static constexpr double least_sweep = 600;

  bool is_dense() const { return RelaxationRule::is_dense(*graph_); }

  Edges best_edges(const Array<double>& scores, double least, std::size_t depth) const {
    return best_at_each_vertex(*graph_, *incidence_, scores, least, depth, true, *control_);
  }

  void sweep_on(const RelaxationEffort& effort, FunctionRef<bool()> progress) {
    const double end = work + effort.most_work;
    do {
      sweep_round(effort.tolerance);
    } while (progress() && !converged && work < end && control_->elapsed() < effort.deadline);
  }

  /// The bound less the fractions' weight, with their excess loads paid for, as a share of the
  /// larger.
  double duality_gap(const Hypergraph& part, const Array<double>& reduced_cost) const {
    std::vector<double> load(prices.size(), 0);
    double gap = 0;
    double magnitude = 0;
    double used = 0;
    for (Edge i = 0; i < core_.size(); ++i) {
      if (fractions[i] == 0) continue;
      part.for_each_share(i, [&](Vertex v, double share) { load[v] += share * fractions[i]; });
      gap -= fractions[i] * reduced_cost[core_[i]];
      magnitude += fractions[i] * std::abs(part.weight(i));
      used += fractions[i] * double(part.edge(i).size());
    }
    for (const double left : reduced_cost) gap += std::max(left, 0.0);
    double excess = 0;
    for (Vertex v = 0; v < load.size(); ++v) {
      const double allowed = std::clamp(load[v], part.lower(v), part.upper(v));
      excess += std::abs(load[v] - allowed);
      gap += prices[v] * ((prices[v] > 0 ? part.upper(v) : part.lower(v)) - allowed);
    }
    return std::max(gap > 0 ? gap / magnitude : 0, excess > 0 ? 0.1 * excess / used : 0);
  }

  /// Keeps what is in use or nearly pays, and adds the best of the rest.
  void renew_core(Array<double>& reduced_cost) {
    Array<double> scores(core_.size());
    for (Edge i = 0; i < core_.size(); ++i)
      scores[i] = fractions[i] > 0 ? infinity : reduced_cost[core_[i]];
    double bar = -infinity;
    double places = 0;
    for (const float fraction : fractions) places += fraction > 0 ? 1 : 0;
    // A few vertices with quantities can hold many edges, and have as many that nearly pay.
    places *= graph_->has_quantities() ? 3 : 1;
    const auto most =
        static_cast<std::size_t>(places) + RelaxationRule::first_depth * prices.size();
    if (core_.size() > most) {
      Array<double> sorted = scores;
      std::nth_element(sorted.begin(), sorted.end() - static_cast<std::ptrdiff_t>(most),
                       sorted.end());
      bar = sorted[sorted.size() - most];
    }
    std::size_t kept = 0;
    for (Edge i = 0; i < scores.size(); ++i) {
      if (scores[i] < bar) continue;
      reduced_cost[core_[i]] = -infinity;
      core_[kept] = core_[i];
      fractions[kept++] = fractions[i];
    }
    core_.resize(kept);
    fractions.resize(kept);
    for (const Edge e : best_edges(reduced_cost, -infinity, RelaxationRule::depth))
      core_.push_back(e);
    fractions.resize(core_.size(), 0);
  }

  const Hypergraph* graph_;
  const Incidence* incidence_;
  double step_;
  Control* control_;
  Edges core_;
  std::optional<LinearProgram> program_;  // on its way to the optimum
  double sweeps_ = RelaxationRule::first_sweeps;
};

}  // namespace hypermatch::detail
