// The list of subsolvers, in the order of their first tasks.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "hypermatch/solver/subsolvers/annealing.hpp"
#include "hypermatch/solver/subsolvers/beliefs.hpp"
#include "hypermatch/solver/subsolvers/components.hpp"
#include "hypermatch/solver/subsolvers/exhaustive.hpp"
#include "hypermatch/solver/subsolvers/greedy.hpp"
#include "hypermatch/solver/subsolvers/lagrangian.hpp"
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
  /// These two name its entries in the statistics.
  std::string_view name;
  std::string_view phase;
  std::unique_ptr<Subsolver> (*make)();
  /// The kinds of problem that it takes.
  unsigned kinds = plain;

  static constexpr unsigned plain = 1;
  static constexpr unsigned amounts = 2;
  static constexpr unsigned light = 4;  // a plain problem in a light search
};

inline const std::vector<SubsolverEntry>& all_subsolvers() {
  constexpr unsigned amounts = SubsolverEntry::amounts;
  constexpr unsigned both = SubsolverEntry::plain | amounts;
  constexpr unsigned light = SubsolverEntry::plain | SubsolverEntry::light;
  static const std::vector<SubsolverEntry> subsolvers{
      {"simplex", "bound", make_subsolver<SimplexSubsolver>, both},
      {"greedy", "construct", make_subsolver<GreedySubsolver>, both},
      {"beliefs", "construct", make_subsolver<BeliefsSubsolver>, light},
      {"quick prices", "bound", make_subsolver<QuickPricesSubsolver>, light},
      {"components", "components", make_subsolver<ComponentsSubsolver>},
      {"narrowing", "reduce", make_subsolver<FixingSubsolver>, both | light},
      {"sweeps", "bound", make_subsolver<SweepsSubsolver>, both},
      {"cliques", "cut", make_subsolver<CliquesSubsolver>},
      {"messages", "construct", make_subsolver<MessagesSubsolver>, amounts},
      {"exchanges", "improve", make_subsolver<ExchangesSubsolver>, amounts},
      {"tree", "branch", make_subsolver<TreeSubsolver>, both},
      {"priced amounts", "construct", make_subsolver<LagrangianSubsolver>, amounts},
      {"pushing", "construct", make_subsolver<WedelinSubsolver>},
      {"mending", "improve", make_subsolver<RepairSubsolver>},
      {"weighting", "improve", make_subsolver<WeightingSubsolver>},
      {"crowds", "bound", make_subsolver<PigeonholeSubsolver>},
      {"cool walk", "improve", make_subsolver<AnnealingSubsolver<10>>},
      {"warm walk", "improve", make_subsolver<AnnealingSubsolver<20>>, light},
      {"exhaustive", "improve", make_subsolver<ExhaustiveSubsolver>},
      {"regions", "improve", make_subsolver<LnsSubsolver<VertexNeighbourhoods>>},
      {"amount regions", "improve", make_subsolver<LnsSubsolver<FlipNeighbourhoods>>, amounts},
      {"hot walk", "improve", make_subsolver<AnnealingSubsolver<35>>},
      {"kicks", "improve", make_subsolver<KicksSubsolver>},
      {"cuts", "cut", make_subsolver<CutsSubsolver>},
      {"highs", "handover", make_subsolver<ProverSubsolver>, both},
  };
  return subsolvers;
}

/// All subsolvers, unless the parameters choose some in order to measure what each contributes.
inline std::vector<SubsolverEntry> chosen_subsolvers(const Parameters& parameters) {
  const std::string& given = parameters.subsolvers;
  if (given.empty()) return all_subsolvers();
  const std::string list = "," + given + ",";
  const bool leaving_out = given[0] == '-';
  std::vector<SubsolverEntry> subsolvers;
  std::ptrdiff_t known = 0;
  for (const SubsolverEntry& subsolver : all_subsolvers()) {
    const bool named = list.find((leaving_out ? ",-" : ",") + std::string(subsolver.name) + ",") !=
                       std::string::npos;
    known += named ? 1 : 0;
    if (named != leaving_out) subsolvers.push_back(subsolver);
  }
  if (known + 1 != std::count(list.begin(), list.end(), ','))
    refuse("the list of subsolvers '", given, "' names one that does not exist");
  return subsolvers;
}

}  // namespace hypermatch::detail
