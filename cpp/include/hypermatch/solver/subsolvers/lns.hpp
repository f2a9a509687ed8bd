// Solves small neighbourhoods of the best matching exactly.
#pragma once

#include <memory>
#include <optional>

#include "hypermatch/solver/improve/flip_neighbourhoods.hpp"
#include "hypermatch/solver/improve/vertex_neighbourhoods.hpp"
#include "hypermatch/solver/prove/lns.hpp"
#include "hypermatch/solver/subsolvers/subsolver.hpp"

namespace hypermatch::detail {

/// `Kind` is the kind of `Neighbourhoods`.
template <class Kind>
class LnsSubsolver : public Subsolver {
 public:
  std::optional<Request> request(const Snapshot& state) const override {
    const Parameters& p = state.parameters();
    if (!Kind::suit(state.graph()) || !state.priced || !state.has_differences() ||
        !state.has_matching())
      return std::nullopt;
    // In a cover, a bound that far off closes no neighbourhood.
    const bool hopeless = state.is_roomy && state.width() > 0.15;
    return Request{p.lns_task.of(state.pins()), hopeless ? 0 : state.effort(p.lns_stall),
                   Request::any_chains};
  }

  void run(const Snapshot& state, const Task& task, Findings& found) override {
    if (!search_) search_.emplace(std::make_unique<Kind>(*state.priced), task.seed);
    if (state.starts.version > seen_) search_->starts = state.starts.all;
    seen_ = state.starts.version;
    const auto chains = double(task.chains);
    found.count_shared(search_->run(found, task.length * chains, task.chains), chains);
  }

 private:
  std::optional<Lns> search_;
  int seen_ = 0;
};

}  // namespace hypermatch::detail
