// Rules, from the dicts of arrays in which the package states them.
#include <cstdint>
#include <string>
#include <vector>

#include "bindings.hpp"
#include "engine/rules.hpp"

namespace hypermatch::bindings {
namespace {

class Fields {
 public:
  explicit Fields(const py::handle& fields) : fields_(fields.cast<py::dict>()) {}

  template <class T>
  void read(const char* name, T& value) const {
    if (fields_.contains(name)) value = fields_[name].cast<T>();
  }
  template <class T>
  void read(const char* name, std::vector<T>& values) const {
    if (!fields_.contains(name)) return;
    const auto array = fields_[name].cast<Numpy<T>>();
    values.assign(array.data(), array.data() + array.size());
  }
  void read(const char* name, rules::PerGroup& given) const { read(name, given.values); }
  void read(const char* name, std::vector<rules::Pair>& pairs) const {
    rules::Column flat;
    read(name, flat);
    for (std::size_t i = 0; i + 1 < flat.size(); i += 2) pairs.emplace_back(flat[i], flat[i + 1]);
  }

  /// A rule with its common fields, and with those that `names_and_members` lists in pairs.
  template <class Own, class... Rest>
  Own rule(const Rest&... names_and_members) const {
    Own own;
    if (fields_.contains("rows")) read("rows", own.rows.emplace());
    using rules::Common;
    fill(own, "per", &Common::per, "groups", &Common::groups, "least", &Common::least, "most",
         &Common::most, "under", &Common::under, "over", &Common::over, "squared", &Common::squared,
         "priority", &Common::priority);
    if constexpr (std::is_base_of_v<rules::Sequence, Own>)
      fill(own, "along", &Own::along, "steps", &Own::steps);
    if constexpr (sizeof...(Rest) > 0) fill(own, names_and_members...);
    return own;
  }

 private:
  template <class Own, class Member, class... Rest>
  void fill(Own& own, const char* name, Member member, const Rest&... rest) const {
    read(name, own.*member);
    if constexpr (sizeof...(Rest) > 0) fill(own, rest...);
  }

  py::dict fields_;
};

rules::Together to_together(const Fields& fields) {
  using rules::Together;
  auto rule = fields.rule<Together>("labels", &Together::labels, "forbid", &Together::forbid);
  std::vector<rules::Pair> pairs;
  std::vector<double> costs;
  fields.read("pairs", pairs);
  fields.read("costs", costs);
  for (std::size_t i = 0; i < pairs.size(); ++i) rule.costs.emplace_back(pairs[i], costs.at(i));
  return rule;
}

Rule to_rule(const py::handle& given) {
  using namespace rules;
  const Fields fields(given);
  const auto kind = given["kind"].cast<std::string>();
  if (kind == "Count") return fields.rule<Count>("window", &Count::window);
  if (kind == "Total")
    return fields.rule<Total>("window", &Total::window, "amounts", &Total::amounts, "scale",
                              &Total::scale);
  if (kind == "Distinct") return fields.rule<Distinct>("labels", &Distinct::labels);
  if (kind == "Runs") return fields.rule<Runs>("open_ends", &Runs::open_ends);
  if (kind == "Gaps") return fields.rule<Gaps>("longest", &Gaps::longest);
  if (kind == "Succession")
    return fields.rule<Succession>("labels", &Succession::labels, "forbid", &Succession::forbid,
                                   "within", &Succession::within);
  if (kind == "Order") return fields.rule<Order>("labels", &Order::labels, "pairs", &Order::pairs);
  if (kind == "Opening")
    return fields.rule<Opening>("cost", &Opening::cost, "amounts", &Opening::amounts);
  if (kind == "Requires")
    return fields.rule<Requires>("when", &Requires::when, "then", &Requires::then);
  if (kind == "Together") return to_together(fields);
  if (kind == "Meetings")
    return fields.rule<Meetings>("labels", &Meetings::labels, "places", &Meetings::places);
  if (kind == "Changes") return fields.rule<Changes>("previous", &Changes::previous);
  throw py::value_error("there is no rule " + kind);
}

/// One field of each item, as an array.
template <class Item, class Field>
py::array field_of(const std::vector<Item>& items, const Field& field) {
  Array<decltype(field(items[0]))> values(items.size());
  std::transform(items.begin(), items.end(), values.begin(), field);
  return move_out(std::move(values));
}

py::dict score(const RuleSet& rules, const Numpy<Edge>& chosen) {
  const Edges edges(chosen.data(), chosen.data() + chosen.size());
  Score found;
  Released().run([&] { found = engine::score(rules, edges); });
  rules::Column entries;
  for (const Breach& breach : found.broken)
    entries.insert(entries.end(), breach.entries.begin(), breach.entries.end());
  py::dict result;
  result["totals"] = found.penalties;
  result["rule"] = field_of(found.broken, [](const Breach& b) { return b.rule; });
  result["group"] = field_of(found.broken, [](const Breach& b) { return b.group; });
  result["found"] = field_of(found.broken, [](const Breach& b) { return b.found; });
  result["limit"] = field_of(found.broken, [](const Breach& b) { return b.limit; });
  result["penalty"] = field_of(found.broken, [](const Breach& b) { return b.penalty; });
  result["first"] = field_of(found.broken, [](const Breach& b) { return b.place.first; });
  result["last"] = field_of(found.broken, [](const Breach& b) { return b.place.second; });
  result["size"] = field_of(found.broken, [](const Breach& b) { return Amount(b.entries.size()); });
  result["entries"] = move_out(std::move(entries));
  return result;
}

/// The hard rules as members, with the rule and the group of each; or None if a rule is too large.
py::object lower_hard_rules(const Hypergraph& graph, const RuleSet& rules,
                            const Numpy<Edge>& include, const Numpy<Edge>& exclude) {
  const Edges included(include.data(), include.data() + include.size());
  const Edges excluded(exclude.data(), exclude.data() + exclude.size());
  std::optional<detail::Lowered> lowered;
  run_released(1, [&](detail::Control& control) {
    lowered = engine::lower_hard_rules({graph, rules, included, excluded}, control);
  });
  if (!lowered) return py::none();
  return py::make_tuple(std::move(lowered->graph),
                        field_of(lowered->origins, [](detail::Origin o) { return o.rule; }),
                        field_of(lowered->origins, [](detail::Origin o) { return o.group; }));
}

}  // namespace

void bind_rules(py::module_& module) {
  py::class_<RuleSet>(module, "RuleSet")
      .def(py::init([](const Hypergraph& graph, const py::list& given, const py::list& table) {
        std::vector<Rule> rules;
        for (const py::handle rule : given) rules.push_back(to_rule(rule));
        std::vector<TableColumn> columns(table.size());
        for (std::size_t j = 0; j < columns.size(); ++j) {
          Fields(table[j]).read("labels", columns[j].labels);
          Fields(table[j]).read("is_ordered", columns[j].is_ordered);
        }
        return engine::rule_set(graph, std::move(rules), std::move(columns));
      }))
      .def("score", &score);
  module.def("lower_hard_rules", &lower_hard_rules);
  module.attr("MEMBER_ORIGIN") = detail::Origin::member;
  module.attr("INCLUDED_ORIGIN") = detail::Origin::included;
  module.attr("MAX_RULE_ENTRIES") = detail::GroupedRule::most_entries;
  module.attr("MAX_RULE_MEASURES") = std::int64_t(detail::RuleCheck::most_measures);
  module.attr("MAX_RULE_STEPS") = detail::RuleCheck::most_labels;
}

}  // namespace hypermatch::bindings
