// Building hypergraphs from arrays, and reading them back.
#include <cstdint>
#include <numeric>
#include <vector>

#include "bindings.hpp"

namespace hypermatch::bindings {
namespace {

/// Reads the caller's columns where they lie, whatever their strides.
template <class Label>
detail::Compacted compact_as(const std::vector<py::array>& arrays, int threads) {
  std::vector<detail::LabelColumn<Label>> columns;
  const py::ssize_t rows = arrays.at(0).size();
  for (const py::array& array : arrays) {
    if (!array.dtype().equal(py::dtype::of<Label>()) || array.ndim() != 1 || array.size() != rows) {
      throw py::type_error("columns must be int32 or int64 vectors of one type and length");
    }
    columns.push_back(
        {static_cast<const Label*>(array.data()), array.strides(0) / py::ssize_t{sizeof(Label)}});
  }
  detail::Compacted ids;
  run_released(threads,
               [&](detail::Control& control) { ids = engine::compact(columns, rows, control); });
  return ids;
}

py::tuple compact(const std::vector<py::array>& columns, int threads, bool as_graph) {
  detail::Compacted ids = columns.at(0).itemsize() == 4
                              ? compact_as<std::int32_t>(columns, threads)
                              : compact_as<std::int64_t>(columns, threads);
  py::list labels;
  for (Array<std::int64_t>& part : ids.labels) labels.append(move_out(std::move(part)));
  if (!as_graph) return py::make_tuple(move_out(std::move(ids.pins)), labels);
  return py::make_tuple(Hypergraph(detail::Trusted{}, std::move(ids.pins), ids.sizes), labels);
}

/// In 32 bits, unless one needs more.
py::array limits_of(const Hypergraph& graph, Amount (Hypergraph::*limit)(std::size_t) const) {
  Array<Amount> limits =
      detail::amounts_by_vertex(graph, [&](Vertex v) { return (graph.*limit)(v); });
  if (std::any_of(limits.begin(), limits.end(), [](Amount x) { return x > INT32_MAX; }))
    return move_out(std::move(limits));
  return move_out(Array<Capacity>(limits.begin(), limits.end()));
}

py::array amounts(const Hypergraph& graph) {
  Array<Amount> amounts(graph.num_pins());
  for (std::size_t i = 0; i < amounts.size(); ++i) amounts[i] = graph.amount(i);
  return move_out(std::move(amounts));
}

py::tuple arrays(const Hypergraph& graph) {
  Array<Offset> offsets(graph.num_edges() + 1);
  Array<double> weights(graph.num_edges());
  for (std::size_t e = 0; e < offsets.size(); ++e) offsets[e] = graph.offset(e);
  for (std::size_t e = 0; e < weights.size(); ++e) weights[e] = graph.weight(e);
  return py::make_tuple(move_out(std::move(offsets)), move_out(graph.pins()),
                        move_out(std::move(weights)), limits_of(graph, &Hypergraph::most));
}

Edges to_edges(const Hypergraph& graph, const Numpy<Edge>& array) {
  Edges edges(array.data(), array.data() + array.size());
  for (const Edge e : edges) {
    if (e >= graph.num_edges()) throw py::index_error("no such edge");
  }
  return edges;
}

}  // namespace

py::array pins_of(const Hypergraph& graph, const Edges& edges) {
  std::size_t count = 0;
  for (const Edge e : edges) count += graph.edge(e).size();
  Array<Vertex> pins(count);
  Vertex* next = pins.data();
  for (const Edge e : edges) {
    for (const Vertex v : graph.edge(e)) *next++ = v;
  }
  return move_out(std::move(pins));
}

py::array weights_of(const Hypergraph& graph, const Edges& edges) {
  Array<double> weights(edges.size());
  for (std::size_t i = 0; i < edges.size(); ++i) weights[i] = value_of(graph, edges[i]);
  return move_out(std::move(weights));
}

void bind_graph(py::module_& module) {
  py::class_<Hypergraph>(module, "Graph")
      .def_static("from_tuples",
                  [](const py::object& ids, const std::vector<Vertex>& sizes) {
                    return Hypergraph::from_tuples(copy_in<Vertex>(ids), sizes);
                  })
      .def_static("from_csr",
                  [](const py::object& offsets, const py::object& pins, std::size_t vertices) {
                    return Hypergraph::from_csr(copy_in<Offset>(offsets), copy_in<Vertex>(pins),
                                                vertices);
                  })
      .def("set_weights",
           [](Hypergraph& graph, const py::object& w) { graph.set_weights(copy_in<double>(w)); })
      .def("set_capacities",
           [](Hypergraph& graph, const py::object& c) {
             graph.set_capacities(copy_in<Capacity>(c));
           })
      .def("set_costs",
           [](Hypergraph& graph, const py::object& c) { graph.set_costs(copy_in<double>(c)); })
      .def("set_minimums",
           [](Hypergraph& graph, const py::object& m) { graph.set_minimums(copy_in<Capacity>(m)); })
      .def("set_fill",
           [](Hypergraph& graph, const Numpy<bool>& fill) {
             graph.set_fill(std::vector<bool>(fill.data(), fill.data() + fill.size()));
           })
      .def("set_most",
           [](Hypergraph& graph, const py::object& c) { graph.set_most(copy_in<Amount>(c)); })
      .def("set_least",
           [](Hypergraph& graph, const py::object& m) { graph.set_least(copy_in<Amount>(m)); })
      .def("set_quantities",
           [](Hypergraph& graph, const py::object& a) { graph.set_quantities(copy_in<Amount>(a)); })
      .def("minimums", [](const Hypergraph& graph) { return limits_of(graph, &Hypergraph::least); })
      .def("capacities",
           [](const Hypergraph& graph) { return limits_of(graph, &Hypergraph::most); })
      .def("amounts", &amounts)
      .def("loads",
           [](const Hypergraph& graph, const Numpy<Edge>& edges) {
             return move_out(detail::loads(graph, to_edges(graph, edges)));
           })
      .def_property_readonly("has_quantities", &Hypergraph::has_quantities)
      .def("fill",
           [](const Hypergraph& graph) {
             return move_out(
                 detail::by_vertex(graph, [&](Vertex v) { return graph.is_filled(v) ? 1U : 0U; }));
           })
      .def_property_readonly("has_costs", &Hypergraph::has_costs)
      .def_property_readonly("has_minimums", &Hypergraph::has_minimums)
      .def_property_readonly("has_fill", &Hypergraph::has_fill)
      .def_property_readonly("num_edges", &Hypergraph::num_edges)
      .def_property_readonly("num_vertices", &Hypergraph::num_vertices)
      .def_property_readonly("num_pins", &Hypergraph::num_pins)
      .def_property_readonly("num_parts", &Hypergraph::num_parts)
      .def_property_readonly("has_weights", &Hypergraph::has_weights)
      .def_property_readonly("has_capacities", &Hypergraph::has_capacities)
      .def("step",
           [](const Hypergraph& graph) { return detail::Grain(graph, detail::forbidden).step(); })
      .def("arrays", &arrays)
      .def("pins_of",
           [](const Hypergraph& graph, const Numpy<Edge>& edges) {
             return pins_of(graph, to_edges(graph, edges));
           })
      .def("weights_of",
           [](const Hypergraph& graph, const Numpy<Edge>& edges) {
             return weights_of(graph, to_edges(graph, edges));
           })
      .def("overused_vertex", [](const Hypergraph& graph, const Numpy<Edge>& edges) {
        const Vertex v = detail::overused_vertex(graph, to_edges(graph, edges));
        return v == detail::none ? std::nullopt : std::optional(v);
      });
  module.def("compact_table", [](const std::vector<py::array>& columns, int threads) {
    return compact(columns, threads, true);
  });
  module.def("compact", [](const py::array& labels, int threads) {
    return compact({labels}, threads, false);
  });
}

}  // namespace hypermatch::bindings
