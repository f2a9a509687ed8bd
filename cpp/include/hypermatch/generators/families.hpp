// The families of the paper's section 4, and a skewed tensor like those met in practice.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <unordered_set>
#include <vector>

#include "hypermatch/generators/tensor.hpp"

namespace hypermatch::detail {

inline std::vector<std::vector<Vertex>> permutations(const std::vector<Vertex>& shape,
                                                     Random& random) {
  std::vector<std::vector<Vertex>> result;
  for (const Vertex size : shape) {
    std::vector<Vertex>& permutation = result.emplace_back(size);
    std::iota(permutation.begin(), permutation.end(), Vertex{0});
    random.shuffle(permutation);
  }
  return result;
}

inline generators::Tensor sparse_random(std::size_t n, std::size_t d, std::size_t i, bool planted,
                                        std::uint64_t seed) {
  const double rows = static_cast<double>(n) * (static_cast<double>(i) + (planted ? 1 : 0));
  generators::Tensor tensor = empty_tensor(cube(n, d), rows);
  if (rows > cell_count(tensor.shape)) refuse(rows, " distinct rows do not fit in this shape");
  Random random(seed);
  DistinctRows distinct(tensor, static_cast<std::size_t>(rows));
  std::vector<Vertex> row(d);
  if (planted) {
    const auto columns = permutations(tensor.shape, random);
    for (std::size_t r = 0; r < n; ++r) {
      for (std::size_t j = 0; j < d; ++j) row[j] = columns[j][r];
      distinct.add(row);
    }
  }
  for (std::size_t added = 0; added < i * n; added += distinct.add(row) ? 1 : 0) {
    for (Vertex& x : row) x = random.below(n);
  }
  if (planted) shuffle_rows(tensor, random);
  return tensor;
}

}  // namespace hypermatch::detail

namespace hypermatch::generators {

/// Every vertex of d parts of size n draws k different edges at random, or all if it has fewer. An
/// edge that several vertices draw counts once.
inline Tensor k_out(std::size_t n, std::size_t d, std::size_t k, std::uint64_t seed = 0) {
  const double at_a_vertex = std::pow(static_cast<double>(n), static_cast<double>(d) - 1);
  if (at_a_vertex < static_cast<double>(k)) k = static_cast<std::size_t>(std::round(at_a_vertex));
  const double rows = static_cast<double>(n) * static_cast<double>(d) * static_cast<double>(k);
  Tensor tensor = detail::empty_tensor(detail::cube(n, d), rows);
  detail::Random random(seed);
  detail::DistinctRows distinct(tensor, static_cast<std::size_t>(rows));
  std::vector<Vertex> row(d);
  std::unordered_set<std::uint64_t> drawn;  // in base n; an overflow can only cost another draw
  for (std::size_t v = 0; v < n * d; ++v) {
    for (drawn.clear(); drawn.size() < k;) {
      for (Vertex& x : row) x = random.below(n);
      row[v / n] = static_cast<Vertex>(v % n);
      std::uint64_t code = 0;
      for (const Vertex x : row) code = code * n + x;
      if (drawn.insert(code).second) distinct.add(row);
    }
  }
  detail::shuffle_rows(tensor, random);
  return tensor;
}

/// H_i: i * n distinct random edges.
inline Tensor random(std::size_t n, std::size_t d, std::size_t i, std::uint64_t seed = 0) {
  return detail::sparse_random(n, d, i, false, seed);
}

/// H_{i+M}: H_i and a hidden perfect matching.
inline Tensor planted(std::size_t n, std::size_t d, std::size_t i, std::uint64_t seed = 0) {
  return detail::sparse_random(n, d, i, true, seed);
}

/// T_KS: three parts of even size n, whose dense block misleads random picks.
inline Tensor t_ks(std::size_t n, std::size_t t) {
  const std::size_t half = n / 2;
  if (n % 2 != 0 || t > half) detail::refuse("t_ks needs an even n, and t of at most n / 2");
  const double block = static_cast<double>(half) * static_cast<double>(half + 2 * t + 2);
  Tensor tensor = detail::empty_tensor(detail::cube(n, 3), block * static_cast<double>(n));
  for (Vertex i = 0; i < n; ++i) {
    for (Vertex j = 0; j < n; ++j) {
      const std::size_t low = std::min(i, j);
      const std::size_t high = std::max(i, j);
      if (low >= half || (high >= half && high != low + half && low + t < half)) continue;
      for (Vertex k = 0; k < n; ++k) tensor.coordinates.insert(tensor.coordinates.end(), {i, j, k});
    }
  }
  return tensor;
}

/// T_RF: a triangle and two entries below it, on which Rule-1 needs Rule-2 to get started.
inline Tensor t_rf(std::size_t n, std::size_t d) {
  if (n < 3) detail::refuse("t_rf needs n of at least 3");
  const auto side = static_cast<double>(n);
  Tensor tensor = detail::empty_tensor(detail::cube(n, d), side * (side + 1) / 2 + 2);
  for (Vertex i = 0; i < n; ++i) {
    for (Vertex j = i == 1 || i + 1 == n ? i - 1 : i; j < n; ++j) {
      tensor.coordinates.push_back(i);
      tensor.coordinates.insert(tensor.coordinates.end(), d - 1, j);
    }
  }
  return tensor;
}

/// `entries` distinct rows. In each part, the vertex of rank r is drawn with a probability that
/// falls as (r + head * size)^-exponent, and ranks are dealt to vertices at random. A flat head
/// keeps a steep law from drawing the same few rows again and again.
inline Tensor skewed(const std::vector<Vertex>& shape, std::size_t entries, double exponent = 1,
                     double head = 0, std::uint64_t seed = 0) {
  if (!(head >= 0 && head <= 1)) detail::refuse("head must be between 0 and 1");
  Tensor tensor = detail::empty_tensor(shape, static_cast<double>(entries));
  if (!(exponent >= 0 && exponent <= 16)) detail::refuse("exponent must be between 0 and 16");
  if (static_cast<double>(entries) > detail::cell_count(shape)) {
    detail::refuse(entries, " distinct rows do not fit in this shape");
  }
  detail::Random random(seed);
  const auto vertex_of_rank = detail::permutations(shape, random);
  // Ranks come from inverting the power law's integral from rank 1 to size + 1.
  const double power = std::abs(exponent - 1) < 1e-6 ? 1e-6 : 1 - exponent;
  std::vector<double> spans;
  spans.reserve(shape.size());
  for (const Vertex size : shape)
    spans.push_back(std::pow(1 + size / (1 + head * size), power) - 1);
  detail::DistinctRows distinct(tensor, entries);
  std::vector<Vertex> row(shape.size());
  for (std::size_t draws = 0, added = 0; added < entries; ++draws) {
    if (draws > 100 * added + 1'000'000) {
      detail::refuse("only ", added,
                     " distinct rows came up; lower the exponent or raise the head");
    }
    for (std::size_t j = 0; j < row.size(); ++j) {
      const double rank =
          (1 + head * shape[j]) * (std::pow(1 + spans[j] * random.uniform(), 1 / power) - 1);
      row[j] = vertex_of_rank[j][std::min(static_cast<Vertex>(rank), shape[j] - 1)];
    }
    added += distinct.add(row) ? 1 : 0;
  }
  detail::shuffle_rows(tensor, random);
  return tensor;
}

}  // namespace hypermatch::generators
