// A matching in which neighbourhoods can be drawn by several threads, and then replaced one by one.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <optional>
#include <vector>

#include "hypermatch/core/order.hpp"
#include "hypermatch/core/random.hpp"
#include "hypermatch/solver/price/priced.hpp"
#include "hypermatch/solver/state/subproblem.hpp"

namespace hypermatch::detail {

/// What is left to decide when some edges of a matching are taken out.
struct Neighbourhood {
  Edges removed;
  Subproblem problem;
  std::uint64_t key = 0;  // equal for equal neighbourhoods
  std::size_t work = 0;
  bool hopeless = false;
};

/// The sizes that suit a kind of neighbourhood, and how the search moves between them.
struct NeighbourhoodSizes {
  double least;
  double most;
  /// The factors after one that was solved to the end, and after one that was not.
  double growth;
  double shrinking;
  /// What the exact solver may spend on one at first.
  double work;
  /// The size of the whole problem, or infinity for a kind that cannot force edges in.
  double whole;
};

class Neighbourhoods {
 public:
  explicit Neighbourhoods(const Priced& priced) : priced_(&priced), graph_(priced.graph) {}
  Neighbourhoods(const Neighbourhoods&) = delete;
  Neighbourhoods(Neighbourhoods&&) = delete;
  Neighbourhoods& operator=(const Neighbourhoods&) = delete;
  Neighbourhoods& operator=(Neighbourhoods&&) = delete;
  virtual ~Neighbourhoods() = default;

  virtual NeighbourhoodSizes sizes() const = 0;
  /// Up to `forced` edges must be in its solution, which may lose `leeway` times what it does now.
  virtual Neighbourhood draw(std::size_t size, std::size_t forced, double leeway, Random& random,
                             Control& control) const = 0;

  /// Sorts the edges at each vertex by falling reduced cost, if the prices are new.
  void rank(Control& control) {
    if (version_ == priced_->version) return;
    ranked_ = *priced_->incidence;
    Array<Edge> order = input_order(graph_->num_edges());
    sort_falling(
        order, [&](Edge e) { return static_cast<float>(priced_->reduced_cost[e] / priced_->unit); },
        control);
    Array<Offset> next = ranked_->begin;
    signatures_.resize(graph_->num_pins());
    Meter meter(control);
    for (const Edge e : order) {
      meter.spend(graph_->edge(e).size());
      std::uint64_t signature = 0;
      for (const Vertex v : graph_->edge(e)) signature |= bit(v);
      for (const Vertex v : graph_->edge(e)) {
        signatures_[next[v]] = signature;
        ranked_->edges[next[v]++] = e;
      }
    }
    version_ = priced_->version;
  }

  void move_to(const Edges& edges) {
    chosen_.assign(graph_->num_edges(), false);
    holders_.assign(graph_->num_vertices(), {});
    load_.assign(graph_->num_vertices(), 0);
    room_ = {};
    for (Vertex v = 0; v < load_.size(); ++v) room_[bucket(v)] += graph_->capacity(v);
    for (const Edge e : edges) flip(e);
  }

  Edges edges() const {
    Edges result;
    for (Edge e = 0; e < chosen_.size(); ++e) {
      if (chosen_[e]) result.push_back(e);
    }
    return result;
  }

  /// Does nothing if other replacements have got in the way.
  void replace(Edges removed, Edges added) {
    std::sort(removed.begin(), removed.end());
    std::sort(added.begin(), added.end());
    Edges flips;
    std::set_symmetric_difference(removed.begin(), removed.end(), added.begin(), added.end(),
                                  std::back_inserter(flips));
    const auto is_stale = [&](Edge e) {
      return chosen_[e] == std::binary_search(added.begin(), added.end(), e);
    };
    const auto breaks_limit = [&](Edge e) {
      return std::any_of(graph_->edge(e).begin(), graph_->edge(e).end(), [&](Vertex v) {
        return load_[v] < graph_->least(v) || load_[v] > graph_->most(v);
      });
    };
    if (std::any_of(flips.begin(), flips.end(), is_stale)) return;
    for (const Edge e : flips) flip(e);
    if (std::none_of(flips.begin(), flips.end(), breaks_limit)) return;
    for (const Edge e : flips) flip(e);
  }

 protected:
  static constexpr std::size_t buckets = 64;
  static std::size_t bucket(Vertex v) { return v % buckets; }
  static std::uint64_t bit(Vertex v) { return std::uint64_t{1} << bucket(v); }

  const Priced* priced_;
  const Hypergraph* graph_;
  std::optional<Incidence> ranked_;
  /// Beside `ranked_`: the `bit` of each of the edge's vertices.
  Array<std::uint64_t> signatures_;
  std::vector<bool> chosen_;
  std::vector<Edges> holders_;  // the chosen edges at each vertex
  std::vector<Amount> load_;
  std::array<Amount, buckets> room_{};  // for further edges, in all the vertices of a bucket

 private:
  void flip(Edge e) {
    chosen_[e] = !chosen_[e];
    graph_->for_each_amount(e, [&](Vertex v, Amount amount) {
      load_[v] += chosen_[e] ? amount : -amount;
      room_[bucket(v)] += chosen_[e] ? -1 : 1;
      if (chosen_[e]) {
        holders_[v].push_back(e);
      } else {
        *std::find(holders_[v].begin(), holders_[v].end(), e) = holders_[v].back();
        holders_[v].pop_back();
      }
    });
  }

  int version_ = -1;  // of the prices that `ranked_` follows
};

}  // namespace hypermatch::detail
