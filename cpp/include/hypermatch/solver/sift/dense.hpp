// A dense array as a table whose edges are its cells, read where it lies.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include "hypermatch/solver/sift/sieve.hpp"
#include "hypermatch/solver/sift/survey.hpp"

namespace hypermatch::detail {

/// Edge e is cell e in row-major order. A cell that is NaN, masked or infinitely bad is forbidden.
struct DenseArray {
  enum class Type : std::uint8_t { float64, float32, int64, int32, int16, uint16, int8, uint8 };

  const void* data = nullptr;
  Type type = Type::float64;
  std::vector<Vertex> shape;
  std::vector<std::ptrdiff_t> strides;  // in bytes
  const bool* mask = nullptr;           // row-major, or null
  /// -1 for costs.
  double sign = 1;

  std::size_t num_edges() const {
    double cells = 1;
    for (const Vertex length : shape) cells *= length;
    if (cells > double(max_edges)) refuse(cells, " cells; the limit is ", max_edges);
    return static_cast<std::size_t>(cells);
  }

  double weight_at(std::size_t e, std::ptrdiff_t offset) const {
    const double value = read(static_cast<const char*>(data) + offset);
    return std::isnan(value) || (mask != nullptr && mask[e]) ? forbidden : 0 + sign * value;
  }
  /// Only an empty edge is ever asked for this way, and there is none.
  static double weight(std::size_t /*e*/) { return 0; }

 private:
  template <class Number>
  static double as(const char* place) {
    Number number;
    std::memcpy(&number, place, sizeof number);
    return static_cast<double>(number);
  }
  double read(const char* place) const {
    if (type == Type::float64) return as<double>(place);
    if (type == Type::int64) return as<std::int64_t>(place);
    if (type == Type::float32) return as<float>(place);
    if (type == Type::int32) return as<std::int32_t>(place);
    if (type == Type::int16) return as<std::int16_t>(place);
    if (type == Type::uint16) return as<std::uint16_t>(place);
    return type == Type::int8 ? as<std::int8_t>(place) : as<std::uint8_t>(place);
  }
};

template <class Visit>
void for_each_edge(const DenseArray& array, std::size_t begin, std::size_t end,
                   const Visit& visit) {
  const std::size_t last = array.shape.size() - 1;
  std::vector<Vertex> pins(last + 1);
  const Span<const Vertex> view{pins.data(), pins.data() + pins.size()};
  const Vertex vertices = std::accumulate(array.shape.begin(), array.shape.end(), Vertex{0});
  for (std::size_t e = begin; e < end;) {
    std::ptrdiff_t offset = 0;
    Vertex first = vertices;
    for (std::size_t j = last + 1, rest = e; j-- > 0; rest /= array.shape[j]) {
      first -= array.shape[j];
      pins[j] = first + static_cast<Vertex>(rest % array.shape[j]);
      offset += static_cast<std::ptrdiff_t>(pins[j] - first) * array.strides[j];
    }
    const std::ptrdiff_t stride = array.strides[last];
    for (const std::size_t stop = std::min(end, e + (vertices - pins[last])); e < stop;
         ++e, ++pins[last], offset += stride) {
      visit(static_cast<Edge>(e), view, array.weight_at(e, offset));
    }
  }
}

/// Refuses a cell that no weight can stand for.
inline void check_cell(const DenseArray& array, Span<const Vertex> pins, double weight) {
  const double limit = array.type == DenseArray::Type::int64 ? 0x1p53 - 1 : max_weight;
  if (std::abs(weight) <= limit || weight == forbidden) return;
  std::string place;
  Vertex first = 0;
  for (std::size_t j = 0; j < pins.size(); first += array.shape[j++])
    place += (j > 0 ? ", " : "") + std::to_string(pins[j] - first);
  refuse("the cell [", place, "] is ", array.sign * weight, "; it must be at most ", limit,
         " in magnitude, or NaN or ", array.sign * forbidden, " to forbid it");
}

/// All cells as edges, with the array's sense and no limits.
inline Hypergraph list_cells(const DenseArray& array) {
  Array<Vertex> pins(array.num_edges() * array.shape.size());
  Array<double> values(array.num_edges());
  for_each_edge(array, 0, values.size(), [&](Edge e, Span<const Vertex> members, double weight) {
    check_cell(array, members, weight);
    std::copy(members.begin(), members.end(), pins.data() + e * members.size());
    values[e] = array.sign * weight;
  });
  Hypergraph graph(Trusted{}, std::move(pins), array.shape);
  if (array.sign < 0) {
    graph.set_costs(std::move(values));
  } else {
    graph.set_weights(std::move(values));
  }
  return graph;
}

/// But for the limits and the fill.
inline Survey survey_of(const DenseArray& array, Control& control) {
  struct Tally {
    Array<std::uint64_t> lacking;  // the forbidden cells at each vertex
    std::vector<double> totals;    // of magnitudes, by block
    Grain grain;
  };
  const std::size_t cells = array.num_edges();
  const std::size_t vertices =
      std::accumulate(array.shape.begin(), array.shape.end(), std::size_t{0});
  // As many on any number of threads, as the sums are rounded.
  std::vector<Tally> tallies(std::clamp<std::size_t>(cells / (16 * vertices), 1, 16),
                             {Array<std::uint64_t>(vertices, 0), {}, {}});
  parallel_shares(
      control, tallies.size(), cells, [&](std::size_t share, std::size_t begin, std::size_t end) {
        Tally& tally = tallies[share];
        Grain grain = tally.grain;
        double total = 0;
        for_each_edge(array, begin, end, [&](Edge /*e*/, Span<const Vertex> pins, double weight) {
          if (weight == forbidden) {
            for (const Vertex v : pins) ++tally.lacking[v];
            return;
          }
          if (std::abs(weight) >= 0x1p53) check_cell(array, pins, weight);
          total += std::abs(weight);
          grain.add(std::abs(weight), std::abs(weight));
        });
        tally.totals.push_back(total);
        tally.grain = grain;
      });
  Survey survey;
  survey.is_table = true;
  survey.has_costs = array.sign < 0;
  survey.part_sizes = array.shape;
  for (const Vertex length : array.shape)
    survey.degrees.insert(survey.degrees.end(), length, cells / length);
  double total = 0;
  for (const Tally& tally : tallies) {
    for (std::size_t v = 0; v < vertices; ++v) survey.degrees[v] -= tally.lacking[v];
    total = std::accumulate(tally.totals.begin(), tally.totals.end(), total);
    survey.grain.add(tally.grain);
  }
  if (total > 0) survey.weights.mean = total / double(cells);
  return survey;
}

}  // namespace hypermatch::detail
