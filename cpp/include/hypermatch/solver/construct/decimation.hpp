// Construction from beliefs: sweep, take the edges of highest odds, and repeat on what is left.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "hypermatch/core/matching.hpp"
#include "hypermatch/solver/construct/beliefs.hpp"
#include "hypermatch/solver/construct/capacity_beliefs.hpp"
#include "hypermatch/solver/state/traits.hpp"

namespace hypermatch::detail {

struct Decimation {
  /// An edge of mean weight has activity exp(sharpness).
  double sharpness;
  /// Each round takes about 1/pace of the matching that is still expected.
  double pace;
  std::uint64_t seed;
  /// The elapsed time by which to be done; the pace is cut to meet it.
  double deadline = infinity;
  /// The first construction gains most for its time, so it may have this much of what is left.
  static constexpr double share_of_time = 0.8;

  /// Larger edges want softer beliefs and more rounds; large input gets fewer rounds.
  Decimation(const Hypergraph& graph, std::uint64_t random_seed)
      : sharpness(std::clamp(10 * std::pow(3 / mean_size(graph), 0.45), 3.0, 12.0)),
        pace(36 * std::clamp(mean_size(graph), 3.0, 9.0) *
             std::clamp(std::pow(6e5 / static_cast<double>(graph.num_pins() + 1), 0.4), 0.45, 1.0)),
        seed(mix(random_seed)) {}
};

/// What a sample of the edges says about the next round.
struct Outlook {
  double open_edges = 0;
  double expected = 0;  // edges still to be matched
  std::size_t batch = 0;
  float least_odds = 0;  // about twice the batch has odds this high
};

template <class Engine>
Outlook look_ahead(Engine& beliefs, double pace, double least_batch) {
  const std::size_t stride = (beliefs.stored_edges() / 2048) | 1U;
  std::vector<std::vector<float>> samples(beliefs.lanes());
  beliefs.for_candidates(stride, Engine::least_odds, [&](std::size_t lane, const auto& candidate) {
    samples[lane].push_back(candidate.odds);
  });
  std::vector<float> odds;
  for (const auto& sample : samples) odds.insert(odds.end(), sample.begin(), sample.end());
  Outlook outlook;
  outlook.open_edges = static_cast<double>(odds.size() * stride);
  for (const double x : odds) outlook.expected += static_cast<double>(stride) * x / (1 + x);
  outlook.batch = static_cast<std::size_t>(std::max(least_batch, outlook.expected / pace) + 1);
  const std::size_t rank = 2 + 3 * outlook.batch / (2 * stride);
  outlook.least_odds = Engine::least_odds;
  if (rank < odds.size()) {
    std::nth_element(odds.begin(), odds.end() - 1 - static_cast<std::ptrdiff_t>(rank), odds.end());
    outlook.least_odds = odds[odds.size() - 1 - rank];
  }
  return outlook;
}

/// The `count` best candidates with odds of at least `least`, best first.
template <class Engine>
auto best_candidates(Engine& beliefs, float least, std::size_t count, Control& control) {
  using Candidate = typename Engine::Candidate;
  const auto better = [](const Candidate& a, const Candidate& b) { return a.odds > b.odds; };
  std::vector<std::vector<Candidate>> found(beliefs.lanes());
  beliefs.for_candidates(1, least, [&](std::size_t lane, const Candidate& candidate) {
    found[lane].push_back(candidate);
  });
  parallel_tasks(control, found.size(), [&](std::size_t lane) {
    auto& some = found[lane];
    const auto cut = some.begin() + static_cast<std::ptrdiff_t>(std::min(count, some.size()));
    std::nth_element(some.begin(), cut, some.end(), better);
    some.erase(cut, some.end());
    std::sort(some.begin(), some.end(), better);
  });
  for (std::size_t step = 1; step < found.size(); step *= 2) {
    parallel_tasks(control, (found.size() + step - 1) / (2 * step), [&](std::size_t pair) {
      auto& some = found[2 * step * pair];
      const auto& more = found[2 * step * pair + step];
      const auto middle = some.insert(some.end(), more.begin(), more.end());
      std::inplace_merge(some.begin(), middle, some.end(), better);
    });
  }
  return found.empty() ? std::vector<Candidate>() : std::move(found[0]);
}

struct Construction {
  Edges edges;
  double visits = 0;  // of edges, by the sweeps
};

template <class Engine>
void decimate(Engine& beliefs, const Decimation& settings, Control& control, Construction& result) {
  const double start = control.elapsed();
  const double time = settings.deadline - start;
  int warm_up = 0;
  for (; warm_up < 12 && control.elapsed() - start < time / 5; ++warm_up) beliefs.sweep();
  result.visits += warm_up * double(beliefs.stored_edges());
  if (warm_up == 0) return;
  double last_round = control.elapsed();
  double round_time = 3 * (last_round - start) / warm_up;
  double least_batch = 0;
  while (true) {
    // As the problem shrinks, the rounds to come cost about 0.7 * pace times the last one.
    const double affordable = (settings.deadline - last_round) / (0.7 * round_time + 1e-9);
    const double pace = std::min(settings.pace, std::max(affordable, 3.0));
    const Outlook outlook = look_ahead(beliefs, pace, least_batch);
    // Rounds are cheap at the end, but not free.
    least_batch = std::max(least_batch, 0.05 * outlook.expected / settings.pace);
    std::size_t taken = 0;
    const auto candidates =
        best_candidates(beliefs, outlook.least_odds, 2 * outlook.batch, control);
    for (std::size_t i = 0; i < candidates.size(); ++i) {
      constexpr std::size_t ahead = 8;
      if (i + 2 * ahead < candidates.size()) {
        beliefs.fetch(candidates[i + 2 * ahead], false);
        beliefs.fetch(candidates[i + ahead], true);
      }
      const Edge e = beliefs.take(candidates[i]);
      if (e == none) continue;
      result.edges.push_back(e);
      if (++taken == outlook.batch) break;
    }
    if (taken == 0) return;
    if (outlook.open_edges < 0.75 * static_cast<double>(beliefs.stored_edges())) beliefs.compact();
    beliefs.sweep();
    beliefs.sweep();
    result.visits += 2 * double(beliefs.stored_edges());
    const double now = control.elapsed();
    round_time = (round_time + now - std::exchange(last_round, now)) / 2;
  }
}

/// A matching, nearly maximal; if the run is stopped, the part that was chosen by then.
inline Construction construct(const Hypergraph& graph, const Decimation& settings,
                              Control& control) {
  const WeightRange weights = weight_range(graph);
  // Beyond e^24, single precision loses an edge's rivals in its own message.
  const double slope = std::min(settings.sharpness / weights.mean, 24 / weights.largest);
  const auto common = static_cast<float>(std::exp(slope));
  const auto activity = [&](Edge e) {
    // The jitter breaks ties between edges that are alike.
    const float jitter = 1 + static_cast<float>(mix(settings.seed + e) >> 40U) * 0x1p-28F;
    const auto exponent = static_cast<float>(slope * graph.weight(e));
    return jitter * (graph.has_weights() ? std::exp(exponent) : common);
  };
  Construction result;
  until_stopped([&] {
    if (graph.has_capacities()) {
      CapacityBeliefs beliefs(graph, activity, control);
      decimate(beliefs, settings, control, result);
    } else {
      Beliefs beliefs(graph, activity, control);
      decimate(beliefs, settings, control, result);
    }
  });
  return result;
}

}  // namespace hypermatch::detail
