"""Gives a built table its rules."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np

from hypermatch._base.errors import InputError, whole
from hypermatch._base.options import Choices, is_on
from hypermatch._base.words import option, printable
from hypermatch._build.built import Built
from hypermatch._build.members import Members
from hypermatch._build.parts import find_columns
from hypermatch._build.rules.columns import Columns
from hypermatch._build.rules.rule import Fields, Rule
from hypermatch._build.rules.scope import Scope
from hypermatch._build.selection import report_skipped
from hypermatch._build.stated_rules import BY_ENTRY, StatedRule, StatedRules
from hypermatch._build.warnings.slips import MOST_TYPED, lookalike_notes
from hypermatch._data.labels import Array, objects
from hypermatch._data.sources import Table


def check_rules(choices: Choices) -> None:
    for at, rule in enumerate(choices.rules):
        if not isinstance(rule, Rule):
            raise InputError(
                f"rules[{at}] must be a rule, such as hypermatch.rules.Count(...), not {rule!r}"
            )
    for name in ("capacities", "minimums", "cover", "fill", "quantities", "one_pool"):
        if not choices.columns and is_on(getattr(choices, name)):
            raise InputError(
                f"{option(name)} is about members, but with rules no column is a member unless "
                f"{option('columns')} names it"
            )


def _names(rules: list[Rule]) -> list[str]:
    """Rules that are given one name share it. Others that read alike are numbered."""
    seen, names = Counter[str](), []
    for rule in rules:
        name = repr(rule) if rule.name is None else str(rule.name)
        seen[name] += 1
        names.append(f"{name} #{seen[name]}" if rule.name is None and seen[name] > 1 else name)
    return names


def _warn_if_idle(rule: Rule, scope: Scope, fields: Fields) -> None:
    has_limit = {"under": fields["least"] > -math.inf, "over": fields["most"] < math.inf}
    if not scope.kept.any():
        scope.warn("it applies to no row")
    elif "cost" not in fields and not any(limit.any() for limit in has_limit.values()):
        scope.warn("it has no limit, so it changes nothing; give least, most or exactly")
    for side, limit in (("under", "least"), ("over", "most")):
        is_given = getattr(rule, limit) is not None or rule.exactly is not None
        if getattr(rule, side) is not None and not is_given and not has_limit[side].any():
            scope.warn(f"{side} is the penalty for breaking {limit}, but that is not given")
    if scope.groups.strangers:
        scope.note(f"it names labels that are in no row, such as {scope.groups.strangers[0]!r}")


def _check_columns(rule: Rule, table: Table) -> None:
    for keyword, key in rule._named_columns():
        try:
            table.find(key)
        except InputError as error:
            raise InputError(f"{keyword}: {error}") from None


def _stated(rule: Rule, name: str, scope: Scope, edges: Array | None) -> StatedRule:
    groups = scope.groups
    for flag in ("squared", "open_ends", "longest"):
        if not isinstance(getattr(rule, flag, False), bool | np.bool_):
            raise InputError(f"{flag} must be True or False, not {getattr(rule, flag)!r}")
    fields: Fields = {"per": scope.per, "groups": groups.count} | rule._fields(scope)
    fields |= scope.limits(rule, fields.get("scale", 1))
    _warn_if_idle(rule, scope, fields)
    rows = scope.rows
    if not scope.kept.all():
        rows = rows[scope.kept]
        fields |= {key: fields[key][scope.kept] for key in BY_ENTRY if key in fields}
    fields |= {
        "kind": next(c.__name__ for c in type(rule).__mro__ if Rule in c.__bases__),
        "squared": bool(rule.squared),
        "priority": whole(rule.priority, "priority", -(10**9), 10**9),
    }
    if edges is not None or rows is not scope.columns.all_rows:
        fields["rows"] = rows if edges is None else edges[rows]
    words = {"says": rule._says} | scope.words
    if "places" in fields:
        return StatedRule(name, fields, rows, [], [], [], words)
    return StatedRule(name, fields, rows, groups.names, groups.labels, groups.ids, words)


def with_rules(built: Built, table: Table, choices: Choices) -> Built:
    graph, columns = built.graph, Columns(table, choices)
    usable, edges = columns.all_rows if built.kept is None else built.kept, None
    if built.kept is not None or built.groups is not None:
        edges = built.by_row(np.arange(graph.num_edges))
    stated, blank, asks_for_rows = [], np.zeros(len(table), bool), choices.has_demands()
    for rule, name in zip(choices.rules, _names(choices.rules), strict=True):
        shown = printable(name if rule.name is None else repr(name))
        try:
            _check_columns(rule, table)
            scope = Scope(rule, shown, columns, choices, usable)
            stated.append(_stated(rule, name, scope, edges))
        except InputError as error:
            raise InputError(f"rule {shown}: {error}") from None
        blank |= scope.blank
        asks_for_rows |= rule._asks_for_rows and bool((stated[-1].fields["least"] > 0).any())
    if (
        asks_for_rows
        and not choices.minimises
        and (choices.objective is None or choices.objective is False)
    ):
        fill = graph.fill()
        graph.set_costs(np.zeros(graph.num_edges))
        graph.set_fill(fill)
    if choices.missing == "skip" and blank.any():
        report_skipped(int(blank.sum()), len(table), table.notes)
        built = built.restricted(None, blank)
    for column in map(columns.at, columns.grouping):
        if len(column.labels) <= MOST_TYPED:
            table.notes.extend(
                lookalike_notes(Members([column.name], [objects(column.labels)]), "label")
            )
    for key in choices.column_keys() or ():
        columns.grouping |= dict.fromkeys(find_columns(table, key))
    rows = slice(None) if built.kept is None else built.kept
    searched = columns.for_search(rows) if built.groups is None else []
    return replace(built, rules=StatedRules(graph, stated, searched))
