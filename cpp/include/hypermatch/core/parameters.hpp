// The one table of the default solver's parameters. It is private: the package and the benchmarks
// can set its entries by name, and the names may change.
#pragma once

#include <limits>
#include <sstream>
#include <string>

#include "hypermatch/core/error.hpp"

namespace hypermatch::detail {

// Work is counted in units that take about a nanosecond. An entry WORK(name, a, b) stands for a + b
// units for each pin. One that ends in `_task` is the shortest task that is of use to a subsolver.
// One that ends in `_stall` is its stall limit: the work that the default call lets it do without a
// gain.
// clang-format off
#define HYPERMATCH_PARAMETERS(NUMBER, WORK) \
  /* ---- The whole search ---- */ \
  /* A search ends after this much work. */ \
  NUMBER(most_work, std::numeric_limits<double>::infinity()) \
  /* Unless it is 0, one thread estimates the time on all; see `Control`. */ \
  NUMBER(estimate_span, 0) \
  /* ---- The default call's budget ---- */ \
  /* It has the greater of these two parts, the second only for a wide gap. */ \
  WORK(budget, 1.2e9, 4500) \
  /* A gap is wide from this share of a typical edge for each chosen one. */ \
  NUMBER(budget_wide_gap, 0.03) \
  /* Ending without any matching is so much worse that it gets this multiple. */ \
  NUMBER(budget_stretch, 4) \
  /* The work that `exact` goes on for after HiGHS has given up. */ \
  NUMBER(budget_last_resort, 3e9) \
  /* ---- Batches and tasks ---- */ \
  /* Without a time limit, a batch has the work of at most this many chains. */ \
  NUMBER(batch_width, 16) \
  /* What joins the first task of such a batch is at most this share of all work so far. */ \
  NUMBER(batch_share, 0.5) \
  /* A task may join one that is shorter by up to this factor. */ \
  NUMBER(batch_overhang, 1.3) \
  /* A task is at most this share of what its subsolver has done, */ \
  NUMBER(task_share_of_own, 0.5) \
  /* this share of what all have done, */ \
  NUMBER(task_share_of_all, 0.08) \
  /* and this share of the work and the time that are left. */ \
  NUMBER(task_share_of_rest, 0.8) \
  /* ---- The bandit, which shares the work among the subsolvers ---- */ \
  /* Closing this share of the gap earns the most, and ends a stall. */ \
  NUMBER(bandit_real_gain, 0.05) \
  /* A subsolver that has never gained has this share of its stall limit. */ \
  NUMBER(bandit_unproven_stall, 0.25) \
  /* Beside the share of 1 that the rewards divide, each subsolver has this, */ \
  NUMBER(bandit_least_share, 0.04) \
  /* or this once it has gained, so that none starves. */ \
  NUMBER(bandit_share_after_gain, 0.2) \
  /* This is added to the sum of rewards, so that a tiny one counts little. */ \
  NUMBER(bandit_least_rewards, 0.02) \
  /* Records fade with this power of the work done in all. */ \
  NUMBER(bandit_fading, 2) \
  /* This share of a task is held against its subsolver beforehand. */ \
  NUMBER(bandit_foresight, 0.25) \
  /* ---- Objectives, as shares of the time that is left ---- */ \
  /* A search that has met no minimums by then leaves the rest to the closest matching. */ \
  NUMBER(minimums_time, 0.6) \
  /* An objective that is followed by others may take this much. */ \
  NUMBER(fill_time, 0.5) \
  /* Filling every place that the bound allows is tried with this share of the work. */ \
  NUMBER(fill_optimism, 0.15) \
  /* ---- Problems in which few vertices have amounts ---- */ \
  /* So many are few, if there are this many plain vertices for each of them. */ \
  NUMBER(few_amounts, 8) \
  /* The share of the time for a first search without those vertices, */ \
  NUMBER(few_amounts_first_time, 0.35) \
  /* and for a second, if the first one's result keeps their limits. */ \
  NUMBER(few_amounts_second_time, 0.9) \
  /* The first search with those vertices priced into the weights. */ \
  WORK(lagrangian_task, 5e7, 300) \
  /* Each further search is this many times as long. */ \
  NUMBER(lagrangian_growth, 1.6) \
  /* Searches that end with a proof stall after this many. */ \
  NUMBER(lagrangian_easy_searches, 12) \
  WORK(lagrangian_stall, 6e8, 3000) \
  /* ---- Prices ---- */ \
  /* The sweeps may read this many pins in all, within the next three counts. */ \
  NUMBER(quick_prices_visits, 1e8) \
  /* The prices of fewer sweeps are mostly noise. */ \
  NUMBER(quick_prices_least_sweeps, 30) \
  /* With weights, the prices have further to go from their start. */ \
  NUMBER(quick_prices_weighted_sweeps, 150) \
  /* Single precision gains nothing from more. */ \
  NUMBER(quick_prices_most_sweeps, 1500) \
  /* A round that closes a smaller share of the gap is the last. */ \
  NUMBER(quick_prices_least_gain, 0.08) \
  /* As a share of the time that is left. */ \
  NUMBER(quick_prices_time, 0.5) \
  /* Unweighted input beyond this size is not rounded: that gains too little. */ \
  NUMBER(rounding_most_pins, 3e6) \
  /* What the sure edges leave open is solved again if it is no larger. */ \
  NUMBER(rounding_most_edges, 50000) \
  /* The rounds before the first prices are given out. */ \
  NUMBER(sweeps_first_rounds, 4) \
  /* The sweeps end when their two values are within this share. */ \
  NUMBER(sweeps_tolerance, 0.0001) \
  /* They go on while a round closes this share of the gap. */ \
  NUMBER(sweeps_least_gain, 0.05) \
  /* As a share of the time that is left. */ \
  NUMBER(sweeps_time, 0.4) \
  WORK(simplex_task, 3e7, 30) \
  WORK(simplex_stall, 3.5e8, 300) \
  /* ---- A light search, which solves what rounding leaves open ---- */ \
  /* Of the beliefs; see `Decimation`. */ \
  NUMBER(light_pace, 20) \
  /* Of the quick prices. */ \
  NUMBER(light_sweeps, 80) \
  /* Its one annealed walk. */ \
  WORK(light_walk, 0, 200) \
  /* ---- Constructions ---- */ \
  /* The first generation of runs. */ \
  WORK(wedelin_task, 8e6, 0) \
  /* Each generation has this many times the work of the last, */ \
  NUMBER(wedelin_growth, 3) \
  /* or at least this many, if no more is left. */ \
  NUMBER(wedelin_least_growth, 1.5) \
  /* Beyond this, more runs gain more than longer ones. */ \
  NUMBER(wedelin_most_sweeps, 3000) \
  WORK(wedelin_stall, 1.2e8, 0) \
  /* Between tight limits, no other subsolver does much better. */ \
  WORK(wedelin_tight_stall, 6e8, 500) \
  /* While the minimums have not been met. */ \
  WORK(wedelin_unmet_stall, 1e9, 0) \
  WORK(messages_task, 2e6, 30) \
  /* Nothing comes of a run before it ends, so this waits for that. */ \
  WORK(messages_first_task, 1e8, 3000) \
  WORK(messages_stall, 1.5e8, 500) \
  /* The reinforcement of the first generation. Each halves it, */ \
  NUMBER(messages_first_rate, 0.025) \
  /* down to this. */ \
  NUMBER(messages_slowest_rate, 0.002) \
  /* ---- Local searches ---- */ \
  /* An annealed walk on small input. Large input gets one step for each pin more. */ \
  NUMBER(walk_task, 6e6) \
  /* A small weighted packing is rugged from this gap, in edges for each chosen one. */ \
  NUMBER(rugged_gap, 0.035) \
  /* A hot walk, or a chain of kicks, on such a problem. */ \
  NUMBER(rugged_task, 5e7) \
  /* It gets this many hot walks, */ \
  NUMBER(rugged_walks, 8) \
  /* and this many chains of kicks. */ \
  NUMBER(rugged_kicks, 16) \
  WORK(weighting_task, 1e7, 50) \
  WORK(weighting_stall, 6e7, 320) \
  WORK(weighting_packing_task, 5e6, 20) \
  /* It applies only where the bound is too far off to say anything. */ \
  NUMBER(weighting_packing_stall, 2e8) \
  /* Without a time limit, as one long walk finds more than two short ones. */ \
  NUMBER(weighting_chains, 2) \
  WORK(repair_task, 2e6, 30) \
  WORK(repair_stall, 5e7, 300) \
  WORK(exchanges_task, 3e6, 100) \
  WORK(exchanges_stall, 4e7, 100) \
  WORK(lns_task, 4e6, 10) \
  WORK(lns_stall, 1.2e8, 200) \
  /* ---- Proofs ---- */ \
  NUMBER(tree_task, 2e7) \
  /* The default call's work for a tree that has closed none of the gap. */ \
  WORK(tree_allowance, 4e7, 20) \
  /* That doubles this often until it has closed all. */ \
  NUMBER(tree_doublings, 7) \
  /* Without a time limit, this many share the open nodes. */ \
  NUMBER(tree_workers, 8) \
  /* The first attempt under minimums, */ \
  NUMBER(exhaustive_task, 1.5e8) \
  /* without them, */ \
  NUMBER(exhaustive_packing_task, 1e7) \
  /* and a step or two from the bound, where it costs less than starting HiGHS. */ \
  NUMBER(exhaustive_near_task, 3e8) \
  /* In typical edges. The search is exponential in it. */ \
  NUMBER(exhaustive_widest_gap, 3.5) \
  NUMBER(pigeonhole_task, 1e7) \
  NUMBER(pigeonhole_stall, 4e7) \
  /* Under minimums, HiGHS starts only after this many seconds, */ \
  NUMBER(highs_wait, 3) \
  /* or this many if the tree can run. */ \
  NUMBER(highs_wait_for_tree, 20) \
  /* With one thread, it gets this share of the time that is left. */ \
  NUMBER(highs_time, 0.7) \
  /* ---- Restarts on a smaller or tighter problem ---- */ \
  /* Reduced-cost fixing is tried again once the gap has shrunk to this share. */ \
  NUMBER(fixing_gap, 0.8) \
  /* The search restarts if at most this share of the edges is left, */ \
  NUMBER(fixing_most_left, 0.7) \
  /* or this share if it would lose its tree, */ \
  NUMBER(fixing_most_left_with_tree, 0.3) \
  /* or this share with quantities. */ \
  NUMBER(fixing_most_left_with_amounts, 0.5) \
  WORK(cliques_task, 5e7, 100) \
  /* Cuts are tried again once the gap has shrunk to this share. */ \
  NUMBER(cuts_gap, 0.6) \
  WORK(cuts_task, 1e8, 50) \
  WORK(cuts_stall, 4e8, 200) \
  /* As a share of the time that is left. */ \
  NUMBER(cuts_time, 0.4) \
  /* ---- Rules ---- */ \
  /* Every choice is tried if at most so many rows are open, */ \
  NUMBER(plan_enumeration_rows, 12) \
  /* and if that looks at no more than so many entries in all. */ \
  NUMBER(plan_enumeration_work, 3e7) \
  /* The terms that one rule may be lowered to; the second part is for each of its entries. */ \
  WORK(lowering_terms, 2e6, 40) \
  /* Without a valid plan after this share of the time, the search turns to the closest one. */ \
  NUMBER(plan_valid_time, 0.7) \
  /* A problem with at most so many entries is lowered and solved first, */ \
  NUMBER(plan_small_size, 1500) \
  /* as is a nearly linear one, with this much work. */ \
  WORK(plan_lowered_first, 3e8, 4000) \
  /* The work for each priority of the closest plan. */ \
  NUMBER(plan_closest_work, 1e9) \
  /* The default call's work on each of its two chains; the second part is for each entry. */ \
  WORK(plan_budget, 0, 3e5) \
  NUMBER(plan_most_work, 1.7e9) \
  /* The most for mending an earlier plan. */ \
  NUMBER(plan_mending_work, 6e8) \
  /* Each round of the search on rows is this many times as long as the one before, */ \
  NUMBER(plan_round_growth, 10) \
  /* and the first has at least this much work. */ \
  WORK(plan_first_round, 5e6, 200) \
  /* The lowered problem gets this share of a round, */ \
  NUMBER(plan_lowered_share, 0.05) \
  /* or this share while it gains or its own bound is within this gap. */ \
  NUMBER(plan_lowered_paying_share, 0.5) \
  NUMBER(plan_lowered_gap, 0.02) \
  /* The work for one term, from lowering it to a first bound. */ \
  NUMBER(plan_term_work, 300) \
  /* ---- Annealing on the rows ---- */ \
  /* When it is hot, this share of the sum of sampled rises would be accepted, */ \
  NUMBER(anneal_hot_share, 0.02) \
  /* and when it is cold, this share of their number, divided by the chosen rows. */ \
  NUMBER(anneal_cold_share, 0.005) \
  NUMBER(anneal_sample_work, 2e7) \
  /* The cooling follows this power of the time, as a hot state settles sooner than a cold one. */ \
  NUMBER(anneal_haste, 0.6) \
  /* The least first weight of a hard limit, in hot temperatures. */ \
  NUMBER(anneal_first_weight, 3) \
  /* The work between two reviews of the weights; the second part is for each step of a review. */ \
  WORK(anneal_review, 1e5, 60) \
  /* At each review, a broken limit's weight grows by this factor. */ \
  NUMBER(anneal_weight_growth, 1.2) \
  /* A kind of move gets work by its accepted moves. One that changes no cost counts this much. */ \
  NUMBER(anneal_level_reward, 0.01) \
  /* This share of the work is divided evenly, and records fade by this factor. */ \
  NUMBER(anneal_even_share, 0.05) \
  NUMBER(anneal_bandit_memory, 0.95) \
  /* Closing groups gets this share of a round while it pays, and else the rest. */ \
  NUMBER(closing_share, 0.9) \
  /* ---- Lines ---- */ \
  /* Of annealing and the lines, the weaker gets this share of a round. */ \
  NUMBER(lines_least_share, 0.3) \
  /* Planning all lines once may take this many vector operations, */ \
  NUMBER(lines_most_work, 3e7) \
  /* and all work must allow for so many times that. */ \
  NUMBER(lines_iterations, 300) \
  /* A price moves by this share of the hot temperature for each unit beyond a limit. */ \
  NUMBER(lines_step, 0.2) \
  /* In a dive it moves by this share of that. */ \
  NUMBER(lines_dive_step, 0.35) \
  /* The moves of the prices in an iteration, and the passes over the lines before each. */ \
  NUMBER(lines_rounds, 2) \
  NUMBER(lines_sweeps, 15) \
  /* A line forgets a plan that has had no share for so many iterations. */ \
  NUMBER(lines_most_idle, 4) \
  NUMBER(lines_beam, 12) \
  /* The bound gets this share of a round, unless it is within this share of the mixture's cost. */ \
  NUMBER(lines_root_share, 0.25) \
  NUMBER(lines_tolerance, 3e-4) \
  /* The share of a round for a dive through all lines, and for one around the best plan, */ \
  NUMBER(lines_dive_share, 0.4) \
  NUMBER(lines_lns_share, 0.1) \
  /* which leaves about this share of the cells open, */ \
  NUMBER(lines_open_share, 0.35) \
  /* but at most about so many. */ \
  NUMBER(lines_open_cells, 600) \
  /* The steps in a window of a rolling horizon. Other windows have a quarter to twice as many. */ \
  NUMBER(lines_window, 28) \
  /* The iterations before a dive's first line is fixed, and before each further one. */ \
  NUMBER(lines_first_iterations, 10) \
  NUMBER(lines_dive_iterations, 6) \
  NUMBER(lines_dive_noise, 0.2) \
  /* The annealing after a dive, as a share of the dive's work. */ \
  NUMBER(lines_polish, 0.2) \
  /* ---- Sifting ---- */ \
  /* In memory, the rest of the time goes to all edges that could still matter. */ \
  NUMBER(sifting_time, 0.7) \
  /* The share of the work for a core after a dive, which it seldom improves on. */ \
  NUMBER(sifting_after_dive, 0.1) \
  /* The points that a search for groups looks at from one anchor, and the arcs that a search */ \
  /* for cycles or chains looks at from one node. What it has not seen widens the bound. */ \
  NUMBER(group_search_work, 1e6) \
  NUMBER(path_search_work, 3e5)
// clang-format on

struct Allowance {
  double fixed;
  double per_pin;

  double of(double pins) const { return fixed + per_pin * pins; }
};

struct Parameters {
#define HYPERMATCH_NUMBER(name, value) double name{value};
#define HYPERMATCH_WORK(name, fixed, per_pin) Allowance name{fixed, per_pin};
  HYPERMATCH_PARAMETERS(HYPERMATCH_NUMBER, HYPERMATCH_WORK)
#undef HYPERMATCH_NUMBER
#undef HYPERMATCH_WORK

  /// The only subsolvers to run, as in "simplex,tree", or those to leave out, as in "-tree,-highs".
  std::string subsolvers;

  static const Parameters& defaults() {
    static const Parameters parameters;
    return parameters;
  }

  /// Takes a list such as "batch_width=8,lns_stall=2e8,lns_stall_per_pin=100".
  void set(const std::string& list) {
    std::istringstream items(list);
    for (std::string name; std::getline(items, name, '=');) {
      if (!(items >> entry(name)) || (!items.eof() && items.get() != ','))
        refuse("the parameter ", name, " needs a number, as in ", name, "=2");
    }
  }

 private:
  double& entry(const std::string& wanted) {
#define HYPERMATCH_NUMBER(name, value) \
  if (wanted == #name) return name;
#define HYPERMATCH_WORK(name, a, b)         \
  if (wanted == #name) return (name).fixed; \
  if (wanted == #name "_per_pin") return (name).per_pin;
    HYPERMATCH_PARAMETERS(HYPERMATCH_NUMBER, HYPERMATCH_WORK)
#undef HYPERMATCH_NUMBER
#undef HYPERMATCH_WORK
    refuse("the parameter ", wanted, " does not exist");
  }
};

#undef HYPERMATCH_PARAMETERS

}  // namespace hypermatch::detail
