// Listing the matchings of one weight.
#include "bindings.hpp"

namespace hypermatch::bindings {

void bind_listing(py::module_& module) {
  using detail::Listing;
  const auto make = [](const Hypergraph& graph, const Numpy<Edge>& fixed, const Numpy<Edge>& open,
                       const py::object& reduced_cost, const py::object& prices, double top,
                       double tolerance, const py::object& least, std::size_t filled,
                       double target) {
    return Listing(graph, {fixed.data(), fixed.data() + fixed.size()},
                   {open.data(), open.data() + open.size()},
                   {copy_in<double>(reduced_cost), copy_in<double>(prices), top, tolerance},
                   copy_in<Amount>(least), filled, target);
  };
  // The next matching, or whether the search has ended.
  const auto run = [](Listing& listing, std::uint64_t work) -> py::object {
    const Listing::Status status = [&] {
      const WithoutGil released;
      return engine::list_on(listing, work);
    }();
    if (status != Listing::Status::found) return py::bool_(status == Listing::Status::ended);
    Edges edges = listing.edges();
    std::sort(edges.begin(), edges.end());
    return py::array_t<Edge>(static_cast<py::ssize_t>(edges.size()), edges.data());
  };
  py::class_<Listing>(module, "Listing")
      .def(py::init(make), py::keep_alive<1, 2>())
      .def("run", run)
      .def_property_readonly("next_bound", &Listing::next_bound);
}

}  // namespace hypermatch::bindings
