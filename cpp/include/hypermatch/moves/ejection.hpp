// The ejection pool of Nagata and Bräysy, for hard limits alone. A counter that lacks a row gets
// one, and the rows in its way are ejected. A counter grows heavier each time that it lacks, so the
// rows that are hard to place come to stay.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "hypermatch/moves/walker.hpp"

namespace hypermatch::detail {

class EjectionSearch {
 public:
  /// No upper limit may be broken. The `weights` of the hard counters go on from earlier searches.
  EjectionSearch(Walker& walker, std::vector<double>& weights)
      : walker_(&walker),
        model_(&walker.search->model),
        weights_(weights.data()),
        is_in_pool_(model_->hard.size(), false),
        rows_at_(model_->hard.size()),
        holders_(model_->label_sets.empty() ? 0 : 64 * model_->words.size(), none),
        barred_until_(model_->rows, 0) {
    for (const Edge row : walker.chosen()) list(row);
    for (std::uint32_t counter = 0; counter < weights.size(); ++counter) note(counter);
    walker.state.work += weights.size() + model_->rows / 16;
  }

  /// Returns false once no counter lacks a row.
  bool step() {
    Random& random = walker_->random;
    walker_->state.work += 4;
    if (pool_.empty()) return false;
    std::swap(pool_[random.below(pool_.size())], pool_.back());
    const std::uint32_t counter = pool_.back();
    pool_.pop_back();
    is_in_pool_[counter] = false;
    if (!lacks(counter)) return true;
    ++steps_;
    weights_[counter] += 1;
    if (const Edge row = lightest_row(counter); row != none) place(row);
    note(counter);
    return true;
  }

 private:
  static constexpr std::size_t most_tried = 256;
  /// Two rows are ejected from one counter only if it has at most so many.
  static constexpr std::size_t most_paired = 12;

  struct Listed {
    Edge row;
    double amount;
  };

  bool lacks(std::uint32_t counter) const {
    return walker_->state.hard[counter].value < model_->hard[counter].least;
  }
  void note(std::uint32_t counter) {
    if (is_in_pool_[counter] || !lacks(counter)) return;
    is_in_pool_[counter] = true;
    pool_.push_back(counter);
  }

  /// Follows a row that has been flipped.
  void list(Edge row) {
    const bool is_chosen = walker_->state.is_chosen(row);
    for (const TrackedPin pin : model_->hard_pins(row)) {
      std::vector<Listed>& rows = rows_at_[pin.index()];
      const auto is_own = [&](Listed listed) { return listed.row == row; };
      if (is_chosen) rows.push_back({row, double(pin.value)});
      if (!is_chosen) rows.erase(std::find_if(rows.begin(), rows.end(), is_own));
      note(pin.index());
    }
    model_->for_each_pin(row, PinKind::forbidden_pairs, [&](TrackedPin pin) {
      Edge& holder = holders_[64 * std::size_t{model_->label_sets[pin.index()].first_word} +
                              std::size_t(pin.value)];
      if (is_chosen || holder == row) holder = is_chosen ? row : none;
    });
  }

  /// That of the counters which would lack the row.
  double weight_of(Edge row) const {
    double sum = 0;
    for (const TrackedPin pin : model_->hard_pins(row)) {
      const HardCounter& counter = walker_->state.hard[pin.index()];
      if (counter.value - pin.value < counter.least) sum += weights_[pin.index()];
    }
    walker_->state.work += 2;
    return sum;
  }

  bool is_ejected(Edge row) const {
    return std::find(ejected_.begin(), ejected_.end(), row) != ejected_.end();
  }
  double eject(Edge row) {
    if (row == none) return infinity;
    if (is_ejected(row)) return 0;
    ejected_.push_back(row);
    return weight_of(row);
  }

  /// Ejects the lightest one or two rows that make room for the pin, and returns their weight.
  double make_room(TrackedPin pin) {
    const HardCounter& counter = walker_->state.hard[pin.index()];
    const std::vector<Listed>& rows = rows_at_[pin.index()];
    double excess = counter.value + pin.value - counter.most;
    for (std::size_t i = 0; excess > 0 && i < rows.size(); ++i)
      excess -= is_ejected(rows[i].row) ? rows[i].amount : 0;
    if (excess <= 0) return 0;
    own_weights_.clear();
    for (const Listed listed : rows) {
      // Of equal weights, the smaller amount is the easier to place again.
      const double amount = 0.5 * listed.amount / counter.most;
      own_weights_.push_back(is_ejected(listed.row) ? infinity : weight_of(listed.row) + amount);
    }
    std::pair<double, std::pair<std::size_t, std::size_t>> best{infinity, {}};
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (rows[i].amount >= excess) best = std::min(best, {own_weights_[i], {i, i}});
      for (std::size_t j = 0; j < i && rows.size() <= most_paired; ++j) {
        if (rows[i].amount + rows[j].amount >= excess)
          best = std::min(best, {own_weights_[i] + own_weights_[j], {i, j}});
      }
    }
    if (best.first == infinity) return infinity;
    eject(rows[best.second.first].row);
    eject(rows[best.second.second].row);
    return best.first;
  }

  /// Lists the rows in this one's way, and returns their weight. It may give up beyond `limit`.
  double clear_the_way(Edge row, double limit) {
    ejected_.clear();
    double sum = 0;
    model_->for_each_pin(row, PinKind::forbidden_pairs, [&](TrackedPin pin) {
      const LabelSet& set = model_->label_sets[pin.index()];
      if (set.counters.hard == none || model_->hard[set.counters.hard].most > 0) return;
      walker_->state.work += set.words;
      walker_->state.for_each_neighbour(set, std::uint32_t(pin.value), [&](std::size_t label) {
        if (sum <= limit) sum += eject(holders_[64 * std::size_t{set.first_word} + label]);
      });
    });
    for (const TrackedPin pin : model_->hard_pins(row)) sum += sum <= limit ? make_room(pin) : 0;
    walker_->state.work += 2 * model_->hard_pins(row).size();
    return sum;
  }

  Edge lightest_row(std::uint32_t counter) {
    const Span<const Edge> rows = walker_->search->rows_of_counter[counter];
    std::pair<double, Edge> best{infinity, none};
    const std::size_t first = rows.empty() ? 0 : walker_->random.below(rows.size());
    for (std::size_t i = 0, tried = 0; i < rows.size() && tried < most_tried; ++i) {
      const Edge row = rows[first + i - (first + i < rows.size() ? 0 : rows.size())];
      if (!walker_->can_add(row) || barred_until_[row] > steps_) continue;
      ++tried;
      if (const double weight = clear_the_way(row, best.first); weight < best.first)
        best = {weight, row};
      if (best.first == 0) break;
    }
    return best.second;
  }

  /// A row that breaks a limit in some other way is taken back, and barred for a while.
  void place(Edge row) {
    TrackedState& state = walker_->state;
    const auto bar = [&](Edge own) { barred_until_[own] = steps_ + 3 + walker_->random.below(10); };
    clear_the_way(row, infinity);
    for (const Edge other : ejected_) state.flip(other);
    state.flip_hard_counters(row);
    const double units = state.change.hard_units;
    state.flip_the_rest(row);
    if (state.change.hard_units > units) {
      state.undo();
      bar(row);
      return;
    }
    walker_->keep();
    for (const Edge other : ejected_) {
      list(other);
      bar(other);
    }
    list(row);
  }

  Walker* walker_;
  const TrackedModel* model_;
  double* weights_;  // these three by hard counter
  std::vector<bool> is_in_pool_;
  std::vector<std::vector<Listed>> rows_at_;
  std::vector<std::uint32_t> pool_;
  Edges holders_;  // by the bit of a label among forbidden pairs
  std::vector<std::uint32_t> barred_until_;
  std::uint32_t steps_ = 0;
  Edges ejected_;
  std::vector<double> own_weights_;
};

}  // namespace hypermatch::detail
