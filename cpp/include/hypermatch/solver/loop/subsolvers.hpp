// The ways of search, in the order of their first turns.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "hypermatch/solver/subsolvers/annealing.hpp"
#include "hypermatch/solver/subsolvers/beliefs.hpp"
#include "hypermatch/solver/subsolvers/cliques.hpp"
#include "hypermatch/solver/subsolvers/components.hpp"
#include "hypermatch/solver/subsolvers/exhaustive.hpp"
#include "hypermatch/solver/subsolvers/greedy.hpp"
#include "hypermatch/solver/subsolvers/lns.hpp"
#include "hypermatch/solver/subsolvers/pigeonhole.hpp"
#include "hypermatch/solver/subsolvers/prover.hpp"
#include "hypermatch/solver/subsolvers/quantities.hpp"
#include "hypermatch/solver/subsolvers/quick_prices.hpp"
#include "hypermatch/solver/subsolvers/relaxation.hpp"
#include "hypermatch/solver/subsolvers/repair.hpp"
#include "hypermatch/solver/subsolvers/restarts.hpp"
#include "hypermatch/solver/subsolvers/tree.hpp"
#include "hypermatch/solver/subsolvers/wedelin.hpp"
#include "hypermatch/solver/subsolvers/weighting.hpp"

namespace hypermatch::detail {

struct SubsolverEntry {
  std::string_view name;
  const char* phase;  // of the statistics
  std::unique_ptr<Subsolver> (*make)();
};

inline const std::vector<SubsolverEntry>& all_subsolvers() {
  static const std::vector<SubsolverEntry> subsolvers{
      {"simplex", "bound", make_subsolver<SimplexSubsolver>},
      {"greedy", "construct", make_subsolver<GreedySubsolver>},
      {"beliefs", "construct", make_subsolver<BeliefsSubsolver>},
      {"quick prices", "bound", make_subsolver<QuickPricesSubsolver>},
      {"components", "components", make_subsolver<ComponentsSubsolver>},
      {"narrowing", "reduce", make_subsolver<FixingSubsolver>},
      {"sweeps", "bound", make_subsolver<SweepsSubsolver>},
      {"cliques", "cut", make_subsolver<CliquesSubsolver>},
      {"messages", "construct", make_subsolver<MessagesSubsolver>},
      {"exchanges", "improve", make_subsolver<ExchangesSubsolver>},
      {"tree", "branch", make_subsolver<TreeSubsolver>},
      {"pushing", "construct", make_subsolver<WedelinSubsolver>},
      {"mending", "improve", make_subsolver<RepairSubsolver>},
      {"weighting", "improve", make_subsolver<WeightingSubsolver>},
      {"crowds", "bound", make_subsolver<PigeonholeSubsolver>},
      {"cool walk", "improve", make_subsolver<AnnealingSubsolver<10>>},
      {"warm walk", "improve", make_subsolver<AnnealingSubsolver<20>>},
      {"exhaustive", "improve", make_subsolver<ExhaustiveSubsolver>},
      {"regions", "improve", make_subsolver<LnsSubsolver>},
      {"amount regions", "improve", make_subsolver<AmountLnsSubsolver>},
      {"hot walk", "improve", make_subsolver<AnnealingSubsolver<35>>},
      {"kicks", "improve", make_subsolver<KicksSubsolver>},
      {"cuts", "cut", make_subsolver<CutsSubsolver>},
      {"highs", "handover", make_subsolver<ProverSubsolver>},
  };
  return subsolvers;
}

/// All ways, unless HYPERMATCH_WAYS lists the only ones to run, as in "simplex,tree", or those to
/// leave out, as in "-tree,-highs". That is for measuring what each contributes.
inline std::vector<SubsolverEntry> chosen_subsolvers() {
  const char* given = std::getenv("HYPERMATCH_WAYS");
  if (given == nullptr || *given == '\0') return all_subsolvers();
  const std::string list = "," + std::string(given) + ",";
  const bool leaving_out = *given == '-';
  std::vector<SubsolverEntry> subsolvers;
  std::ptrdiff_t known = 0;
  for (const SubsolverEntry& subsolver : all_subsolvers()) {
    const bool named = list.find((leaving_out ? ",-" : ",") + std::string(subsolver.name) + ",") !=
                       std::string::npos;
    known += named ? 1 : 0;
    if (named != leaving_out) subsolvers.push_back(subsolver);
  }
  if (known + 1 != std::count(list.begin(), list.end(), ','))
    refuse("HYPERMATCH_WAYS is '", given, "', which names a way that does not exist");
  return subsolvers;
}

}  // namespace hypermatch::detail
