// Makes a flow optimal by successive shortest paths, each from a vertex that holds too few or too
// many arcs. Along a path, the vertices of one side take an arc, and those of the other drop one.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "hypermatch/core/control.hpp"
#include "hypermatch/pairs/flow.hpp"
#include "hypermatch/pairs/radix_heap.hpp"

namespace hypermatch::detail {

template <class Number>
class ShortestPaths {
 public:
  ShortestPaths(Flow<Number>& flow, Meter& meter)
      : flow_(&flow), meter_(&meter), marks_(flow.nodes.size()) {}

  /// Returns false, with the flow still justified, once the meter has passed `most_work`.
  bool run(double most_work) {
    for (const bool lacking : {false, true}) {
      for (Vertex v = 0; v < flow_->network->ground; ++v) {
        while (lacking ? flow_->nodes[v].lack > 0 : flow_->nodes[v].lack < 0) {
          if (static_cast<double>(meter_->spent()) > most_work) return false;
          repair(v, lacking);
        }
      }
    }
    return true;
  }

 private:
  struct Mark {
    Number distance = unreached<Number>();
    Offset arc = 0;  // by which it was reached
    Vertex from = none;
  };

  void repair(Vertex start, bool lacking) {
    const bool rows_take = flow_->nodes[start].is_row == lacking;
    const auto takes = [&](Vertex v) { return flow_->nodes[v].is_row == rows_take; };
    end_ = {};
    marks_[start] = {0, 0, none};
    reached_.assign(1, start);
    heap_.clear();
    for (heap_.push(0, start); !heap_.empty();) {
      const auto [distance, v] = heap_.pop();
      if (distance >= end_.distance) break;
      if (distance == marks_[v].distance) scan(v, takes(v));
    }
    // From the end backwards, as a flip moves only arcs at its own two ends.
    for (Mark step = end_; step.from != none; step = marks_[step.from])
      flow_->flip(step.from, step.arc);
    for (const Vertex v : reached_) {
      const Number distance = std::exchange(marks_[v].distance, unreached<Number>());
      Number& dual = flow_->nodes[v].dual;
      if (distance < end_.distance)
        dual = takes(v) ? dual - (end_.distance - distance) : dual + (end_.distance - distance);
    }
  }

  void scan(Vertex v, bool taking) {
    const auto [first, last] = flow_->choices(v, taking);
    const Number own = flow_->nodes[v].dual;
    const Number base = marks_[v].distance;
    meter_->spend(8 + last - first);
    for (Offset a = first; a < last; ++a) {
      const auto& arc = flow_->network->arcs[a];
      const Number reduced_cost = flow_->worth(arc) - own;
      const Number distance = taking ? base - reduced_cost : base + reduced_cost;
      if (distance >= end_.distance || distance >= marks_[arc.to].distance) continue;
      const std::int32_t lack = flow_->nodes[arc.to].lack;
      if (arc.to == flow_->network->ground || (taking ? lack > 0 : lack < 0)) {
        end_ = {distance, a, v};
        continue;
      }
      if (marks_[arc.to].distance == unreached<Number>()) reached_.push_back(arc.to);
      marks_[arc.to] = {distance, a, v};
      heap_.push(distance, arc.to);
    }
  }

  Flow<Number>* flow_;
  Meter* meter_;
  Array<Mark> marks_;
  Mark end_;
  std::vector<Vertex> reached_;
  RadixHeap<Number> heap_;
};

}  // namespace hypermatch::detail
