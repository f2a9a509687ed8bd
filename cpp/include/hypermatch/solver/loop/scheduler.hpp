// Chooses the batches of tasks. It is a bandit, whose arms are the subsolvers and whose reward is
// the share of the gap that a task closes.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "hypermatch/solver/loop/budget.hpp"
#include "hypermatch/solver/loop/subsolvers.hpp"

namespace hypermatch::detail {

/// A subsolver, and its record.
struct Arm {
  SubsolverEntry entry;
  std::unique_ptr<Subsolver> subsolver{};
  Work spent = 0;  // on this snapshot
  Work idle = 0;   // since its last real gain
  /// Both fade as the search goes on.
  Work recent = 0;
  double reward = 0;
  bool has_gained = false;
  /// The nanoseconds that a unit of its work took, where there is a clock.
  double pace = 1;
};

/// An arm's task in a batch. It has no chains while it is only a candidate.
struct Pull {
  /// Candidates are taken in this order, and within it by their claim.
  enum class Urgency : std::uint8_t { first_task, goes_first, usual, waits };

  Arm* arm;
  Request request;
  Urgency urgency = Urgency::usual;
  Task task{0, 0, 0};
  /// What the arm may do before it stalls.
  Work room = infinity;
  double seconds = 0;
  double gain = 0;  // as a share of the gap
};

class Scheduler {
 public:
  Scheduler(const Context& context, std::size_t pins, const std::vector<SubsolverEntry>& subsolvers)
      : budget(context, pins), context_(&context) {
    for (const SubsolverEntry& entry : subsolvers) arms.push_back({entry});
  }

  Budget budget;
  std::vector<Arm> arms;

  /// The most urgent candidate leads, and sets the length. The batch then grows, chain by chain, by
  /// what the bandit would choose next if none of the chains so far gained anything. With a time
  /// limit it grows until each thread has one. Otherwise it grows with the work that has been done,
  /// so that easy input ends early and hard input fills a large machine.
  std::vector<Pull> next_batch(const Snapshot& state) {
    std::vector<Pull> pulls = candidates(state);
    if (pulls.empty()) return pulls;
    Pull& lead = *most_urgent(pulls, [](const Pull&) { return true; });
    lead.task.chains = first_chains(lead, budget.threads());
    const Work length = lead.task.length * lead.arm->pace;
    std::vector<Pull*> batch{&lead};
    double free =
        lead.request.alone || state.is_light() ? 0 : width(length, state) - threads_of(lead);
    for (Pull& pull : pulls) {
      if (&pull != &lead) pull.task.length = length_beside(lead, pull, state);
    }
    // What one more chain takes of the batch.
    const auto size_of = [&](const Pull& pull) {
      const double share = context_->open_ended() ? 1 : pull.task.length / length;
      return share * double(std::min(pull.request.threads, budget.threads()));
    };
    const auto can_grow = [&](const Pull& pull) {
      const std::size_t more = pull.task.chains > 0 ? 1 : pull.request.least_chains;
      const bool has_room = pull.task.chains == 0 ||
                            charge(pull, pull.task.length, pull.task.chains + 1) <= pull.room;
      return pull.task.length > 0 && pull.task.chains < pull.request.most_chains && has_room &&
             double(more) * std::min(size_of(pull), double(pull.request.threads)) <= free;
    };
    while (Pull* next = most_urgent(pulls, can_grow)) {
      if (next->task.chains == 0) batch.push_back(next);
      const std::size_t more =
          next->task.chains > 0 ? 1 : first_chains(*next, std::size_t(free / size_of(*next)));
      next->task.chains += more;
      free -= double(more) * size_of(*next);
    }
    std::vector<Pull> chosen;
    for (Pull* pull : batch) {
      pull->task.seed = mix(context_->seed + mix(++tasks_));
      chosen.push_back(*pull);
    }
    return chosen;
  }

  /// Takes in how a batch went. `found` holds the findings of each of its tasks.
  void book(const std::vector<Pull>& batch, const std::vector<std::optional<Findings>>& found) {
    const Parameters& p = context_->parameters();
    Work longest = 0;
    Work total = 0;
    for (std::size_t i = 0; i < batch.size(); ++i) {
      const Pull& pull = batch[i];
      Arm& arm = *pull.arm;
      const Work length = found[i]->length + 1e4;
      const Work work = charge(pull, length, pull.task.chains);
      if (context_->open_ended())
        arm.pace = std::clamp(1e9 * pull.seconds / length, arm.pace / 4, arm.pace * 4);
      const double gain = std::max(pull.gain, found[i]->progress);
      const Work cost = length * arm.pace * threads_of(pull) / double(budget.threads());
      const Work before = budget.spent + total;
      const double fading = std::pow(before / (before + cost), p.bandit_fading);
      for (Arm& other : arms) {
        other.recent *= fading;
        other.reward *= fading;
      }
      longest = std::max(longest, length * arm.pace);
      total += cost;
      arm.spent += work;
      arm.recent += cost;
      // The root is taken, as late gains are small and hard to get.
      arm.reward += std::sqrt(std::min(gain, p.bandit_real_gain));
      arm.idle = (arm.idle + work) * std::max(1 - std::sqrt(gain / p.bandit_real_gain), 0.0);
      arm.has_gained = arm.has_gained || gain > 0 || found[i]->is_useful;
    }
    budget.spent += std::max(longest, total);
  }

 private:
  using Urgency = Pull::Urgency;

  std::vector<Pull> candidates(const Snapshot& state) {
    const unsigned kind = state.is_light()                 ? SubsolverEntry::light
                          : state.graph().has_quantities() ? SubsolverEntry::amounts
                                                           : SubsolverEntry::plain;
    std::vector<Pull> pulls;
    for (Arm& arm : arms) {
      const std::optional<Request> request =
          (arm.entry.kinds & kind) != 0 ? arm.subsolver->request(state) : std::nullopt;
      if (!request) continue;
      Pull pull{&arm, *request};
      pull.task.length = usual_length(pull, state);
      if (request->least_work * arm.pace > 1e9 * context_->time_left())
        pull.urgency = Urgency::waits;
      if (budget.is_thrifty() && !rank_thriftily(pull, state)) continue;
      pulls.push_back(pull);
    }
    return pulls;
  }

  /// Returns false if the arm has stalled.
  bool rank_thriftily(Pull& pull, const Snapshot& state) const {
    const Arm& arm = *pull.arm;
    const Request& request = pull.request;
    const double share =
        arm.has_gained || arm.spent == 0 ? 1 : state.parameters().bandit_unproven_stall;
    const Work limit = Budget::stretch(state) * request.stall_limit;
    if (arm.idle + request.least_work >= share * limit || request.least_work > budget.left(state))
      return false;
    const double later_share = arm.has_gained ? 1 : state.parameters().bandit_unproven_stall;
    if (!context_->open_ended())
      pull.room = std::min(later_share * limit - arm.idle, request.allowance);
    if (arm.spent == 0) {
      pull.urgency = request.last_resort ? Urgency::waits : Urgency::first_task;
    } else if (request.goes_first && request.good_work <= affordable(pull, state)) {
      pull.urgency = Urgency::goes_first;
    }
    return true;
  }

  /// First tasks go in the order of the list. After that, the arm furthest behind its share is
  /// next.
  template <class Eligible>
  Pull* most_urgent(std::vector<Pull>& pulls, const Eligible& eligible) const {
    const Parameters& p = context_->parameters();
    double rewards = p.bandit_least_rewards;
    for (const Arm& arm : arms) rewards += arm.reward;
    const auto rank = [&](const Pull& pull) {
      const Arm& arm = *pull.arm;
      const Urgency urgency = pull.task.chains > 0 ? Urgency::usual : pull.urgency;
      const double share = (arm.has_gained ? p.bandit_share_after_gain : p.bandit_least_share) +
                           arm.reward / rewards;
      const double planned =
          p.bandit_foresight + double(pull.task.chains) / double(budget.threads());
      const Work had = arm.recent + planned * pull.task.length * arm.pace;
      return std::pair(urgency, urgency == Urgency::usual ? (had + 1) / share : 0);
    };
    Pull* best = nullptr;
    for (Pull& pull : pulls) {
      if (eligible(pull) && (best == nullptr || rank(pull) < rank(*best))) best = &pull;
    }
    return best;
  }

  /// The number of chains of this length that a batch may have.
  double width(Work length, const Snapshot& state) const {
    const auto threads = double(budget.threads());
    if (context_->open_ended() || length == 0) return threads;
    const Parameters& p = state.parameters();
    const Work beside =
        std::min(p.batch_share * budget.spent, p.task_share_of_rest * left(state) - length);
    return std::min(threads * (1 + std::max(beside, 0.0) / length), p.batch_width);
  }

  /// Tasks grow, so that every subsolver is tried early and none is cut short late.
  Work usual_length(const Pull& pull, const Snapshot& state) const {
    const Parameters& p = state.parameters();
    const Work usual = std::min(pull.arm->spent * p.task_share_of_own,
                                budget.spent * p.task_share_of_all / pull.arm->pace);
    const Request& request = pull.request;
    return std::min(std::max({request.least_work, request.good_work, usual}),
                    affordable(pull, state));
  }

  /// A first task mostly changes the prices or the best matching so much that a search beside it
  /// would use up its stall limit in vain. With a clock, the threads are there anyway.
  bool outdates(const Pull& lead, const Pull& pull) const {
    const std::string_view phase = pull.arm->entry.phase;
    if (context_->open_ended() || phase == "bound") return false;
    return lead.urgency == Urgency::first_task || (lead.request.goes_first && phase == "improve");
  }

  /// The length of a candidate's task in the batch of `lead`, or 0 if it does not go with that.
  Work length_beside(const Pull& lead, const Pull& pull, const Snapshot& state) const {
    const Request& request = pull.request;
    const Work length = lead.task.length * lead.arm->pace / pull.arm->pace;
    const Work wanted = std::max(request.least_work, request.good_work);
    if (request.alone || pull.urgency == Urgency::waits || outdates(lead, pull) || wanted == 0 ||
        wanted > state.parameters().batch_overhang * length)
      return 0;
    if (context_->open_ended()) return std::max(wanted, length);
    if (request.good_work > 0) return wanted;
    return std::max(wanted, std::min(length, pull.room < infinity ? pull.room : pull.task.length));
  }

  /// A task begins with two chains if it can.
  static std::size_t first_chains(const Pull& pull, std::size_t free) {
    return std::clamp(std::min<std::size_t>(free, 2), pull.request.least_chains,
                      pull.request.most_chains);
  }

  /// With a clock, an arm's pace already shows it if its chains had to wait for a thread.
  double capped(std::size_t threads) const {
    return double(context_->open_ended() ? std::min(threads, budget.threads()) : threads);
  }
  double threads_of(const Pull& pull) const {
    return capped(pull.task.chains * std::min(pull.request.threads, budget.threads()));
  }

  /// A stall limit is reckoned as if the subsolver had as many of the threads as it can use.
  Work charge(const Pull& pull, Work length, std::size_t chains) const {
    return length * capped(chains) / double(std::min(pull.request.most_chains, budget.threads()));
  }

  Work left(const Snapshot& state) const {
    return std::min(budget.is_thrifty() ? budget.left(state) : infinity, budget.capped());
  }

  Work affordable(const Pull& pull, const Snapshot& state) const {
    const double chains =
        std::max(capped(pull.request.least_chains) / double(budget.threads()), 1.0);
    return 1e6 + state.parameters().task_share_of_rest / chains *
                     std::min(left(state), 1e9 * context_->time_left() / pull.arm->pace);
  }

  const Context* context_;
  std::uint64_t tasks_ = 0;
};

}  // namespace hypermatch::detail
