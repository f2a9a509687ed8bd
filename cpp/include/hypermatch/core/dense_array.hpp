// A dense array as a table whose edges are its cells, read where it lies.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <numeric>
#include <string>
#include <type_traits>
#include <vector>

#include "hypermatch/core/hypergraph.hpp"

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
  /// The weights along one axis of a matrix, at index i of the other.
  void read_line(std::size_t along, std::size_t i, double* weights) const {
    const std::ptrdiff_t start = static_cast<std::ptrdiff_t>(i) * strides[1 - along];
    const std::ptrdiff_t stride = strides[along];
    const std::ptrdiff_t count = shape[along];
    if (type == Type::float64 && mask == nullptr && stride == sizeof(double)) {
      const char* first = static_cast<const char*>(data) + start;
      const double factor = sign;
      for (std::ptrdiff_t j = 0; j < count; ++j) {
        const double weight = 0 + factor * as<double>(first + j * std::ptrdiff_t{sizeof(double)});
        weights[j] = weight > forbidden ? weight : forbidden;
      }
      return;
    }
    for (std::ptrdiff_t j = 0; j < count; ++j)
      weights[j] = weight_at(cell(along, i, j), start + j * stride);
  }
  /// A whole matrix as costs, with the axis `along` contiguous. A masked cell is NaN.
  void read_costs(std::size_t along, double* costs) const {
    if (type == Type::float64) {
      copy_costs<double>(along, costs);
    } else if (type == Type::float32) {
      copy_costs<float>(along, costs);
    } else if (type == Type::int64) {
      copy_costs<std::int64_t>(along, costs);
    } else {
      copy_costs<void>(along, costs);
    }
    for (std::size_t i = 0; mask != nullptr && i < shape[1 - along]; ++i) {
      for (std::size_t j = 0; j < shape[along]; ++j) {
        if (mask[cell(along, i, j)])
          costs[i * shape[along] + j] = std::numeric_limits<double>::quiet_NaN();
      }
    }
  }
  std::size_t cell(std::size_t along, std::size_t i, std::size_t j) const {
    return along == 1 ? i * shape[1] + j : j * shape[1] + i;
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
  /// In strips, so that a transposed matrix is read from the cache.
  template <class Number>
  void copy_costs(std::size_t along, double* costs) const {
    const std::ptrdiff_t rows = shape[1 - along];
    const std::ptrdiff_t columns = shape[along];
    const std::ptrdiff_t stride = strides[along];
    const std::ptrdiff_t strip = std::abs(stride) <= std::abs(strides[1 - along]) ? columns : 64;
    const double factor = -sign;
    for (std::ptrdiff_t first = 0; first < columns; first += strip) {
      for (std::ptrdiff_t i = 0; i < rows; ++i) {
        const char* from = static_cast<const char*>(data) + i * strides[1 - along];
        double* to = costs + i * columns;
        for (std::ptrdiff_t j = first, last = std::min(first + strip, columns); j < last; ++j) {
          if constexpr (std::is_void_v<Number>) {
            to[j] = factor * read(from + j * stride);
          } else {
            to[j] = factor * as<Number>(from + j * stride);
          }
        }
      }
    }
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

}  // namespace hypermatch::detail
