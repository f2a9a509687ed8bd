// The cells of a matrix, line by line, whether they are stored or worked out when asked for.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdlib>
#include <vector>

#include "hypermatch/core/dense_array.hpp"
#include "hypermatch/core/parallel.hpp"

namespace hypermatch::detail {

/// A line runs along one axis, at one index of the other.
class MatrixLines {
 public:
  /// No weight of a line, or across the lines, is above its best, and none is larger in magnitude.
  struct Extremes {
    Array<double> line_best;
    Array<double> cross_best;
    double largest = 0;
  };
  /// What one thread keeps between its scans.
  struct Buffer {
    Array<double> weights;
    Vertex line = none;
  };
  /// Gets the weights of some cells in a row, and the position of the first.
  using Visit = FunctionRef<void(Vertex, Span<const double>)>;

  MatrixLines(std::size_t axis, Vertex line_count, Vertex line_length)
      : along(axis), count(line_count), length(line_length) {}
  MatrixLines(const MatrixLines&) = delete;
  MatrixLines(MatrixLines&&) = delete;
  MatrixLines& operator=(const MatrixLines&) = delete;
  MatrixLines& operator=(MatrixLines&&) = delete;
  virtual ~MatrixLines() = default;

  std::size_t along;
  Vertex count;
  Vertex length;
  /// Whether the cells are worked out. They are then too many to take all, and sums that should tie
  /// differ by rounding.
  bool is_computed = false;
  /// Whether two cells in rising order never weigh less than the two that cross them.
  bool is_monge = false;

  /// How many tasks share the lines.
  std::size_t shares() const {
    return std::min<std::size_t>({count, 64, 1 + std::size_t{count} * length / (8 * block_size)});
  }

  /// This cannot be stopped.
  virtual Extremes survey(Control& control) const = 0;
  virtual double weight(Vertex line, Vertex position) const = 0;
  /// Prices by position, which may rise afterwards but not fall.
  virtual void set_prices(const Array<double>& /*prices*/) {}
  /// Visits at least the cells whose weight less price is above `bar`, which may rise meanwhile.
  /// Lines begin at different cells, so that they differ where cells tie.
  virtual void scan(Vertex line, const double& bar, Buffer& buffer, Visit visit) const = 0;
};

/// The lines of an array run along the axis whose cells lie closest.
class ArrayLines : public MatrixLines {
 public:
  explicit ArrayLines(const DenseArray& array)
      : ArrayLines(array, std::abs(array.strides[1]) <= std::abs(array.strides[0]) ? 1 : 0) {}

  /// It also checks the cells.
  Extremes survey(Control& control) const override {
    std::vector<Array<double>> best(shares(), Array<double>(length, forbidden));
    std::vector<double> largest(count, 0);
    Extremes extremes{Array<double>(count), Array<double>(length, forbidden)};
    parallel_tasks(control, best.size(), [&](std::size_t share) {
      Array<double> weights(length);
      double* cross = best[share].data();
      for (std::size_t i = count * share / best.size(); i < count * (share + 1) / best.size();
           ++i) {
        array_->read_line(along, i, weights.data());
        double high = forbidden;
        double low = infinity;
        for (Vertex j = 0; j < length; ++j) {
          cross[j] = std::max(cross[j], weights[j]);
          if (weights[j] > high) high = weights[j];
          if (weights[j] < low && weights[j] > forbidden) low = weights[j];
        }
        extremes.line_best[i] = high;
        largest[i] = std::max({0.0, high, -low});
        for (Vertex j = 0; largest[i] >= 0x1p53 && j < length; ++j) {
          const std::array<Vertex, 2> pins{along == 1 ? Vertex(i) : j,
                                           array_->shape[0] + (along == 1 ? j : Vertex(i))};
          check_cell(*array_, {pins.data(), pins.data() + 2}, weights[j]);
        }
      }
    });
    extremes.largest = *std::max_element(largest.begin(), largest.end());
    for (const Array<double>& some : best) {
      for (Vertex j = 0; j < length; ++j)
        extremes.cross_best[j] = std::max(extremes.cross_best[j], some[j]);
    }
    return extremes;
  }

  double weight(Vertex line, Vertex position) const override {
    return array_->weight_at(array_->cell(along, line, position),
                             line * array_->strides[1 - along] + position * array_->strides[along]);
  }

  void scan(Vertex line, const double& /*bar*/, Buffer& buffer, Visit visit) const override {
    buffer.weights.resize(length);
    const double* weights = buffer.weights.data();
    if (buffer.line != line) array_->read_line(along, buffer.line = line, buffer.weights.data());
    const Vertex start = line % length;
    visit(start, {weights + start, weights + length});
    visit(0, {weights, weights + start});
  }

 private:
  ArrayLines(const DenseArray& array, std::size_t axis)
      : MatrixLines(axis, array.shape[1 - axis], array.shape[axis]), array_(&array) {}

  const DenseArray* array_;
};

}  // namespace hypermatch::detail
