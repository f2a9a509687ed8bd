// The nested odd cycles of Edmonds' algorithm, with the matching between the outermost ones. The
// matching inside a blossom is worked out only when it is opened.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "hypermatch/core/hypergraph.hpp"

namespace hypermatch::detail {

/// An edge as one of its ends sees it. Without a far end, it says that `near` is unmatched.
struct Link {
  Vertex near = none;
  Vertex far = none;
  Edge edge = none;

  Link reversed() const { return {far, near, edge}; }
};

/// An outermost blossom, or a vertex in none, is a group. It is named after one of its vertices,
/// and keeps the name of its largest child, so that a vertex is renamed only when its group
/// doubles.
template <class Number>
class Blossoms {
 public:
  /// A group in a cycle, and the edge to the next.
  struct Child {
    Vertex group;
    Link next;
  };
  struct Shape {
    Vertex first;
    Vertex last;
    std::uint32_t size;
    std::uint32_t cycle;  // `none` for a single vertex
    Number dual;
  };

  explicit Blossoms(std::size_t vertices)
      : group(vertices), shape(vertices), mate(vertices), next_(vertices) {
    for (Vertex v = 0; v < vertices; ++v) {
      group[v] = v;
      shape[v] = {v, v, 1, none, 0};
      mate[v] = {v, none, none};
    }
  }

  Array<Vertex> group;  // by vertex
  Array<Shape> shape;   // by group
  Array<Link> mate;     // by group

  template <class Visit>
  void for_each_vertex(Vertex g, const Visit& visit) const {
    Vertex v = shape[g].first;
    for (std::uint32_t left = shape[g].size; left > 0; --left) {
      visit(v);
      if (left > 1) v = next_[v];
    }
  }

  /// Makes a blossom of dual 0 from a cycle that starts at its base, and returns its name.
  Vertex shrink(const std::vector<Child>& children) {
    const Vertex name =
        std::max_element(children.begin(), children.end(), [&](const Child& a, const Child& b) {
          return shape[a.group].size < shape[b.group].size;
        })->group;
    if (unused_.empty()) {
      unused_.push_back(static_cast<std::uint32_t>(cycles_.size()));
      cycles_.emplace_back();
    }
    Shape whole{shape[children[0].group].first, none, 0, unused_.back(), 0};
    unused_.pop_back();
    for (const Child& child : children) {
      if (whole.last != none) next_[whole.last] = shape[child.group].first;
      whole.last = shape[child.group].last;
      whole.size += shape[child.group].size;
      if (child.group != name) for_each_vertex(child.group, [&](Vertex v) { group[v] = name; });
    }
    cycles_[whole.cycle].children = children;
    cycles_[whole.cycle].namesake = std::exchange(shape[name], whole);
    mate[name] = mate[children[0].group];
    return name;
  }

  /// Makes groups of a blossom's children again, and matches them. Returns them from the base on;
  /// they stay valid until the next `shrink`.
  const std::vector<Child>& open(Vertex name) {
    unused_.push_back(shape[name].cycle);
    std::vector<Child>& children = cycles_[unused_.back()].children;
    shape[name] = cycles_[unused_.back()].namesake;
    for (const Child& child : children) {
      if (child.group != name)
        for_each_vertex(child.group, [&](Vertex v) { group[v] = child.group; });
    }
    const Link outer = mate[name];
    const auto is_base = [&](const Child& child) { return child.group == group[outer.near]; };
    std::rotate(children.begin(), std::find_if(children.begin(), children.end(), is_base),
                children.end());
    mate[children[0].group] = outer;
    for (std::size_t i = 1; i < children.size(); i += 2) {
      mate[children[i].group] = children[i].next;
      mate[children[i + 1].group] = children[i].next.reversed();
    }
    return children;
  }

  /// Opens every blossom, after showing it to `visit`. Each vertex then has its own mate.
  template <class Visit>
  void open_all(const Visit& visit) {
    std::vector<Vertex> waiting;
    for (Vertex v = 0; v < group.size(); ++v) {
      if (group[v] == v) waiting.push_back(v);
      while (!waiting.empty()) {
        const Vertex g = waiting.back();
        waiting.pop_back();
        if (shape[g].cycle == none) continue;
        visit(g);
        for (const Child& child : open(g)) waiting.push_back(child.group);
      }
    }
  }

 private:
  struct Cycle {
    std::vector<Child> children;
    Shape namesake{};  // of the child whose name the blossom took
  };

  Array<Vertex> next_;  // a group's vertices are a run of this list
  std::vector<Cycle> cycles_;
  std::vector<std::uint32_t> unused_;
};

}  // namespace hypermatch::detail
