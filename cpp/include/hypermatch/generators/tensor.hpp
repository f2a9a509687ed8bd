// The rows that a generator makes.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "hypermatch/core/hypergraph.hpp"
#include "hypermatch/core/random.hpp"

namespace hypermatch::generators {

/// Distinct rows of 0-based coordinates, row-major.
struct Tensor {
  std::vector<Vertex> shape;
  Array<Vertex> coordinates;

  std::size_t size() const { return coordinates.size() / shape.size(); }
  Hypergraph hypergraph() && { return Hypergraph::from_tuples(std::move(coordinates), shape); }
};

}  // namespace hypermatch::generators

namespace hypermatch::detail {

/// An empty tensor with room for `rows`, which is a double so that it cannot have overflowed.
inline generators::Tensor empty_tensor(std::vector<Vertex> shape, double rows) {
  if (shape.size() < 2) refuse("a tensor needs at least 2 parts");
  double vertices = 0;
  for (const Vertex size : shape) {
    if (size == 0) refuse("every part needs at least one vertex");
    vertices += size;
  }
  if (vertices > max_vertices) refuse(vertices, " vertices; the limit is ", max_vertices);
  if (rows > max_edges) refuse(rows, " edges; the limit is ", max_edges);
  generators::Tensor tensor{std::move(shape), {}};
  tensor.coordinates.reserve(static_cast<std::size_t>(rows) * tensor.shape.size());
  return tensor;
}

inline std::vector<Vertex> cube(std::size_t n, std::size_t d) {
  if (n > max_vertices) refuse("n is ", n, "; the limit is ", max_vertices);
  if (d > max_parts) refuse("d is ", d, "; the limit is ", max_parts);
  std::vector<Vertex> shape(d, static_cast<Vertex>(n));
  return shape;
}

inline double cell_count(const std::vector<Vertex>& shape) {
  double cells = 1;
  for (const Vertex size : shape) cells *= size;
  return cells;
}

/// Appends up to `rows` rows to a tensor, refusing repeats.
class DistinctRows {
 public:
  DistinctRows(generators::Tensor& tensor, std::size_t rows)
      : tensor_(&tensor), slots_(rows + rows / 2 + 1, none) {}

  bool add(const std::vector<Vertex>& row) {
    std::uint64_t hash = 0;
    for (const Vertex x : row) hash = mix(hash + x + 1);
    for (std::size_t i = hash % slots_.size();; i = i + 1 < slots_.size() ? i + 1 : 0) {
      if (slots_[i] == none) {
        slots_[i] = count_++;
        tensor_->coordinates.insert(tensor_->coordinates.end(), row.begin(), row.end());
        return true;
      }
      const Vertex* other = tensor_->coordinates.data() + slots_[i] * row.size();
      if (row[0] == *other && std::equal(row.begin(), row.end(), other)) return false;
    }
  }

 private:
  generators::Tensor* tensor_;
  Array<Edge> slots_;
  Edge count_ = 0;
};

/// Hides the order in which rows were made, which could give a planted matching away.
inline void shuffle_rows(generators::Tensor& tensor, Random& random) {
  const std::size_t d = tensor.shape.size();
  Vertex* rows = tensor.coordinates.data();
  for (std::size_t i = tensor.size(); i > 1; --i) {
    const std::size_t j = random.below(i);
    if (j != i - 1) std::swap_ranges(rows + j * d, rows + (j + 1) * d, rows + (i - 1) * d);
  }
}

}  // namespace hypermatch::detail
