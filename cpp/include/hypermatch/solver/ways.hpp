// The ways of search, in the order of their first turns.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "hypermatch/solver/ways/annealing.hpp"
#include "hypermatch/solver/ways/beliefs.hpp"
#include "hypermatch/solver/ways/cliques.hpp"
#include "hypermatch/solver/ways/components.hpp"
#include "hypermatch/solver/ways/crowds.hpp"
#include "hypermatch/solver/ways/exhaustive.hpp"
#include "hypermatch/solver/ways/greedy.hpp"
#include "hypermatch/solver/ways/mending.hpp"
#include "hypermatch/solver/ways/narrowing.hpp"
#include "hypermatch/solver/ways/prover.hpp"
#include "hypermatch/solver/ways/pushing.hpp"
#include "hypermatch/solver/ways/quantities.hpp"
#include "hypermatch/solver/ways/quick_prices.hpp"
#include "hypermatch/solver/ways/regions.hpp"
#include "hypermatch/solver/ways/relaxation.hpp"
#include "hypermatch/solver/ways/tree.hpp"
#include "hypermatch/solver/ways/weighting.hpp"

namespace hypermatch::detail {

struct WayEntry {
  std::string_view name;
  const char* phase;  // of the statistics
  std::unique_ptr<Way> (*make)();
};

inline const std::vector<WayEntry>& all_ways() {
  static const std::vector<WayEntry> ways{
      {"simplex", "bound", make_way<SimplexWay>},
      {"greedy", "construct", make_way<GreedyWay>},
      {"beliefs", "construct", make_way<BeliefsWay>},
      {"quick prices", "bound", make_way<QuickPricesWay>},
      {"components", "components", make_way<ComponentsWay>},
      {"narrowing", "reduce", make_way<NarrowingWay>},
      {"sweeps", "bound", make_way<SweepsWay>},
      {"cliques", "cut", make_way<CliquesWay>},
      {"messages", "construct", make_way<MessagesWay>},
      {"exchanges", "improve", make_way<ExchangesWay>},
      {"tree", "branch", make_way<TreeWay>},
      {"pushing", "construct", make_way<PushingWay>},
      {"mending", "improve", make_way<MendingWay>},
      {"weighting", "improve", make_way<WeightingWay>},
      {"crowds", "bound", make_way<CrowdsWay>},
      {"cool walk", "improve", make_way<AnnealingWay<10>>},
      {"warm walk", "improve", make_way<AnnealingWay<20>>},
      {"exhaustive", "improve", make_way<ExhaustiveWay>},
      {"regions", "improve", make_way<RegionsWay>},
      {"amount regions", "improve", make_way<AmountRegionsWay>},
      {"hot walk", "improve", make_way<AnnealingWay<35>>},
      {"kicks", "improve", make_way<KicksWay>},
      {"cuts", "cut", make_way<CutsWay>},
      {"highs", "handover", make_way<ProverWay>},
  };
  return ways;
}

/// All ways, unless HYPERMATCH_WAYS lists the only ones to run, as in "simplex,tree", or those to
/// leave out, as in "-tree,-highs". That is for measuring what each contributes.
inline std::vector<WayEntry> chosen_ways() {
  const char* given = std::getenv("HYPERMATCH_WAYS");
  if (given == nullptr || *given == '\0') return all_ways();
  const std::string list = "," + std::string(given) + ",";
  const bool leaving_out = *given == '-';
  std::vector<WayEntry> ways;
  std::ptrdiff_t known = 0;
  for (const WayEntry& way : all_ways()) {
    const bool named =
        list.find((leaving_out ? ",-" : ",") + std::string(way.name) + ",") != std::string::npos;
    known += named ? 1 : 0;
    if (named != leaving_out) ways.push_back(way);
  }
  if (known + 1 != std::count(list.begin(), list.end(), ','))
    refuse("HYPERMATCH_WAYS is '", given, "', which names a way that does not exist");
  return ways;
}

}  // namespace hypermatch::detail
