// With time to spare: shares it among the ways to improve, favouring those that have gained.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "hypermatch/solver/improve/improver.hpp"

namespace hypermatch::detail {

class Portfolio {
 public:
  Portfolio(const Hypergraph& graph, Improver& improver, const Context& context, Subsolver solve)
      : graph_(&graph), improver_(&improver), context_(&context), solve_(solve) {}

  /// Gives one turn, of a length that grows with the run, to the way furthest behind its share.
  void step() {
    Way& way = *std::min_element(ways_.begin(), ways_.end(),
                                 [](const Way& a, const Way& b) { return a.used < b.used; });
    const Control& control = *context_->control;
    const double start = control.elapsed();
    const double seconds = std::min({0.01 + start / 16, 0.8 * context_->time_left(), 30.0});
    const double gain = take_turn(way, std::max(seconds, 1e-3));
    way.credit = gain > 0 ? 3 : 0.6 * way.credit;
    // A way that only finds the best matching again, or a far worse one, is stuck or misplaced.
    const double shortfall = improver_->shortfall();
    const double promise = shortfall > 1e-9 && shortfall < (way.heat > 0 ? 1 : 0.15) ? 1 : 0.3;
    way.used += (control.elapsed() - start) / (promise + way.credit);
  }

 private:
  enum class Kind : std::uint8_t {
    anneal,
    iterated_local_search,
    rebuild,
    regions,
    dive,
    exhaustive
  };
  struct Way {
    Kind kind;
    double heat = 0;
    double speed = 1e8;  // steps a second, as last measured
    double credit = 0;
    double used = 0;
  };

  double take_turn(Way& way, double seconds) {
    const Control& control = *context_->control;
    const auto chains = static_cast<std::size_t>(control.threads());
    Random& random = improver_->random();
    const double start = control.elapsed();
    if (way.kind == Kind::regions) return improver_->regions(seconds, chains, solve_);
    if (way.kind == Kind::dive) return improver_->dive(chains, solve_);
    if (way.kind == Kind::exhaustive) {
      if (!improver_->can_search_exhaustively()) {
        way.used += seconds;
        return 0;
      }
      // Only a search that ends is a proof, so each gets twice the work of the last.
      exhaustive_seconds_ = std::min(2 * exhaustive_seconds_, context_->time_left());
      return improver_->search_exhaustively(way.speed * exhaustive_seconds_, chains);
    }
    if (way.kind == Kind::anneal || way.kind == Kind::iterated_local_search) {
      const double work = way.speed * seconds;
      const double heat = way.heat * std::exp2(random.uniform() - 0.5);
      if (way.kind == Kind::iterated_local_search && !improver_->can_kick()) {
        way.used += seconds;
        return 0;
      }
      const double gain = way.kind == Kind::iterated_local_search
                              ? improver_->iterated_local_search(heat, work, chains)
                              : improver_->anneal(heat, work, chains);
      const double speed = work / (control.elapsed() - start + 1e-6);
      way.speed = std::clamp(speed, 0.5 * way.speed, 4 * way.speed);
      return gain;
    }
    Decimation settings(*graph_, random.next());
    settings.sharpness *= std::exp2(random.uniform() - 0.4);
    settings.pace = 1e4;
    settings.deadline =
        start + std::min(std::max(4 * seconds, start / 2), 0.9 * context_->time_left());
    return improver_->construct(settings);
  }

  const Hypergraph* graph_;
  Improver* improver_;
  const Context* context_;
  Subsolver solve_;
  double exhaustive_seconds_ = 0.02;
  std::array<Way, 10> ways_{{{Kind::exhaustive},
                             {Kind::anneal, 0.25},
                             {Kind::anneal, 0.13},
                             {Kind::dive},
                             {Kind::regions},
                             {Kind::anneal, 0.42},
                             {Kind::iterated_local_search, 1.2},
                             {Kind::rebuild},
                             {Kind::iterated_local_search, 0.5},
                             {Kind::anneal, 0.06}}};
};

}  // namespace hypermatch::detail
