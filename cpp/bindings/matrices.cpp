// Small and many assignments, where the cost of the call itself counts.
#include "bindings.hpp"

namespace hypermatch::bindings {
namespace {

using detail::DenseArray;
using detail::DenseMatrix;
using Indices = py::array_t<py::ssize_t>;

/// Each thread keeps its scratch space from call to call.
struct Workspace {
  DenseMatrix matrix{detail::detect_simd()};
  DenseArray array{nullptr, DenseArray::Type::float64, {0, 0}, {0, 0}};

  static Workspace& own() {
    static thread_local Workspace workspace;
    return workspace;
  }
};

/// Points `view` at the first matrix of `array`, unless it is of a type that needs converting.
bool view_matrix(const py::array& array, bool maximize, DenseArray& view) {
  const std::optional<DenseArray::Type> type = dense_type(array);
  const py::ssize_t axes = array.ndim();
  if (!type || axes < 2 || std::max(array.shape(axes - 2), array.shape(axes - 1)) > INT32_MAX)
    return false;
  view.data = array.data();
  view.type = *type;
  view.sign = maximize ? 1 : -1;
  for (py::ssize_t j = 0; j < 2; ++j) {
    view.shape[j] = static_cast<Vertex>(array.shape(axes - 2 + j));
    view.strides[j] = array.strides(axes - 2 + j);
  }
  return true;
}

/// Keeps the GIL for a matrix that takes less time than letting go of it would.
DenseMatrix::Status solve_one(DenseMatrix& matrix, const DenseArray& view, DenseMatrix::Rule rule) {
  constexpr double brief_cells = 10'000;
  const double cells = double(view.shape[0]) * view.shape[1];
  if (cells <= brief_cells)
    return engine::solve_dense(matrix, view, rule, [](double) { return true; });
  DenseMatrix::Status status = DenseMatrix::Status::stopped;
  Released released;
  const std::function<bool()> interrupt = released.interrupt();
  constexpr double cells_between_polls = 5e7;
  double next_poll = cells_between_polls;
  // A signal's handler may call again on this thread, and so needs scratch space of its own.
  DenseMatrix own = std::exchange(matrix, DenseMatrix(detail::detect_simd()));
  const DenseArray same = view;  // NOLINT(performance-unnecessary-copy-initialization)
  released.run([&] {
    status = engine::solve_dense(own, same, rule, [&](double read) {
      if (read < next_poll) return true;
      next_poll = read + cells_between_polls;
      return !interrupt();
    });
  });
  matrix = std::move(own);
  return status;
}

void check(DenseMatrix::Status status, const std::string& which) {
  if (status == DenseMatrix::Status::invalid)
    detail::refuse("matrix", which, " contains invalid numeric entries");
  if (status == DenseMatrix::Status::infeasible)
    detail::refuse("cost matrix", which, " is infeasible");
}

void write_cells(const DenseMatrix& matrix, py::ssize_t* rows, py::ssize_t* columns) {
  for (const DenseMatrix::Cell& cell : matrix.cells) {
    *rows++ = cell.first;
    *columns++ = cell.second;
  }
}

py::object assign_batch(const py::array& array, const DenseArray& first) {
  std::vector<py::ssize_t> shape(array.shape(), array.shape() + array.ndim() - 2);
  const std::vector<py::ssize_t> strides(array.strides(), array.strides() + shape.size());
  const auto count = static_cast<std::size_t>(
      std::accumulate(shape.begin(), shape.end(), py::ssize_t{1}, std::multiplies<>()));
  const std::size_t size = std::min(first.shape[0], first.shape[1]);
  shape.push_back(static_cast<py::ssize_t>(size));
  Indices rows(shape);
  Indices columns(shape);
  py::ssize_t* row_data = rows.mutable_data();
  py::ssize_t* column_data = columns.mutable_data();
  const std::size_t run =
      1 + detail::block_size / (first.shape[0] * std::size_t{first.shape[1]} + 16);
  run_released(0, [&](detail::Control& control) {
    detail::parallel_tasks(control, (count + run - 1) / run, [&](std::size_t task) {
      DenseMatrix matrix(control.simd());
      DenseArray view = first;
      std::vector<std::size_t> index(strides.size());
      control.check();
      for (std::size_t k = task * run; k < std::min(count, (task + 1) * run); ++k) {
        std::ptrdiff_t offset = 0;
        for (std::size_t j = index.size(), rest = k; j-- > 0; rest /= shape[j])
          offset += static_cast<std::ptrdiff_t>(index[j] = rest % shape[j]) * strides[j];
        view.data = static_cast<const char*>(first.data) + offset;
        const auto status =
            engine::solve_dense(matrix, view, DenseMatrix::Rule::refuse_nan,
                                [&](double read) { return read < 1e7 || !control.stopped(); });
        if (status == DenseMatrix::Status::stopped) throw detail::Stopped();
        if (status != DenseMatrix::Status::solved) {
          std::string which;
          for (const std::size_t i : index)
            which += (which.empty() ? " [" : ", ") + std::to_string(i);
          check(status, which + "]");
        }
        write_cells(matrix, row_data + k * size, column_data + k * size);
      }
    });
  });
  return py::make_tuple(rows, columns);
}

/// None for input that must be converted first.
py::object linear_sum_assignment(const py::handle& given, bool maximize) {
  if (!py::isinstance<py::array>(given)) return py::none();
  const auto array = py::reinterpret_borrow<py::array>(given);
  Workspace& space = Workspace::own();
  if (!view_matrix(array, maximize, space.array)) return py::none();
  if (array.ndim() > 2) return assign_batch(array, DenseArray(space.array));
  const auto status = solve_one(space.matrix, space.array, DenseMatrix::Rule::refuse_nan);
  space.matrix.shrink();
  check(status, {});
  const auto size = static_cast<py::ssize_t>(space.matrix.cells.size());
  Indices rows(size);
  Indices columns(size);
  write_cells(space.matrix, rows.mutable_data(), columns.mutable_data());
  return py::make_tuple(rows, columns);
}

/// The positions of the chosen cells, their values, whether all of those are whole, and
/// the bound. None unless the result is proven.
py::object assign_quickly(const py::array& array, bool maximize, bool fill) {
  Workspace& space = Workspace::own();
  DenseMatrix& matrix = space.matrix;
  if (array.ndim() != 2 || !view_matrix(array, maximize, space.array)) return py::none();
  const double limit =
      space.array.type == DenseArray::Type::int64 ? 0x1p53 - 1 : detail::max_weight;
  const auto rule = fill ? DenseMatrix::Rule::forbid_nan : DenseMatrix::Rule::only_paying;
  const bool solved = solve_one(matrix, space.array, rule) == DenseMatrix::Status::solved;
  const std::optional<double> bound =
      solved && matrix.largest <= limit ? engine::proof_of(matrix) : std::nullopt;
  matrix.shrink();
  if (!bound) return py::none();
  const auto size = static_cast<py::ssize_t>(matrix.cells.size());
  py::array_t<std::int64_t> positions(size);
  py::array_t<double> values(size);
  std::int64_t* position = positions.mutable_data();
  double* value = values.mutable_data();
  const std::int64_t width = array.shape(1);
  const double sign = maximize ? 1 : -1;
  bool whole = true;
  for (std::size_t k = 0; k < matrix.cells.size(); ++k) {
    position[k] = matrix.cells[k].first * width + matrix.cells[k].second;
    value[k] = 0 + sign * matrix.weights[k];
    whole = whole && value[k] == std::floor(value[k]);
  }
  return py::make_tuple(positions, values, whole, 0 + sign * *bound);
}

}  // namespace

std::optional<DenseArray::Type> dense_type(const py::array& array) {
  using Type = DenseArray::Type;
  const py::dtype type = array.dtype();
  if (type.byteorder() != '=' && type.byteorder() != '|') return std::nullopt;
  const char kind = type.kind();
  switch (type.itemsize()) {
    case 8:
      return kind == 'f'   ? std::optional(Type::float64)
             : kind == 'i' ? std::optional(Type::int64)
                           : std::nullopt;
    case 4:
      return kind == 'f'   ? std::optional(Type::float32)
             : kind == 'i' ? std::optional(Type::int32)
                           : std::nullopt;
    case 2:
      return kind == 'u'   ? std::optional(Type::uint16)
             : kind == 'i' ? std::optional(Type::int16)
                           : std::nullopt;
    case 1:
      return kind == 'u' || kind == 'b' ? std::optional(Type::uint8)
             : kind == 'i'              ? std::optional(Type::int8)
                                        : std::nullopt;
    default:
      return std::nullopt;
  }
}

void bind_matrices(py::module_& module) {
  module.def("linear_sum_assignment", &linear_sum_assignment);
  module.def("assign_quickly", &assign_quickly);
}

}  // namespace hypermatch::bindings
