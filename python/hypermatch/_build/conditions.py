"""Conditions on single rows that are added to a built problem: filters, and an earlier plan."""

import math
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from hypermatch._base.errors import InputError, warn
from hypermatch._base.options import Choices
from hypermatch._base.words import option
from hypermatch._build.built import Built
from hypermatch._build.rules.columns import BLANK, Columns, labels_in
from hypermatch._build.stated_rules import StatedRule
from hypermatch._data.labels import Array
from hypermatch._data.sources import Table

Filter = Mapping[Any, Any]


class Several(list[Any]):
    """Filters and lists of positions, from a flag that was repeated."""


def filter_words(given: Filter) -> str:
    """As in "nurse Ada, day 9 or 10"."""

    def labels(value: Any) -> str:
        is_many = isinstance(value, Collection) and not isinstance(value, str | bytes)
        return " or ".join(map(str, value)) if is_many else str(value)

    return ", ".join(
        f"{f'column {key}:' if isinstance(key, int) else key} {labels(value)}"
        for key, value in given.items()
    )


def passing_rows(built: Built, given: Filter, name: str) -> Array:
    """A label that its column lacks is refused, as a slip would go unnoticed in the result."""
    if not isinstance(built.source, Table) or not given:
        raise InputError(f"{option(name)} takes positions, or for a table some columns and labels")
    columns, passing = Columns(built.source, Choices()), np.ones(len(built.source), bool)
    for key, value in given.items():
        column = columns.labelled(key)
        ids = column.find(labels := labels_in(column, value))
        for at in np.flatnonzero(ids == BLANK)[: len(column.labels)].tolist():
            raise InputError(
                f"{option(name)} has {labels[at]!r}, which column {column.name!r} lacks; the "
                f"nearest that it has is {column.nearest(labels[at])!r}"
            )
        passing &= column.rows_with(ids)
    rows = np.flatnonzero(passing)
    return rows if built.kept is None else rows[np.isin(rows, built.kept)]


def priorities(built: Built) -> list[int]:
    return (
        [0, *(rule.fields.get("priority", 0) for rule in built.rules.rules)] if built.rules else [0]
    )


def with_rule(built: Built, name: str, says: str, rows: Array, **fields: Any) -> Built:
    """A rule with one group. The rows of a group that is chosen together count once."""
    edges, first = np.unique(built.by_row(np.arange(built.graph.num_edges))[rows], True)
    for key, value in fields.items():
        is_limit = key in ("least", "most", "under", "over")
        fields[key] = np.array([value], float) if is_limit else value
    if "previous" in fields:
        fields["previous"] = fields["previous"][first]
    fields |= {"rows": edges, "per": np.zeros(len(edges), np.uint32), "groups": 1}
    words = {"says": says, "is_added": True}
    return built.with_rules([StatedRule(name, fields, rows[first], [], [], [], words)])


def with_one_of(built: Built, rows: Array, words: str) -> Built:
    if len(rows) == 1:
        return built.restricted(rows, None)
    return with_rule(built, f"include {words}", "has no such row", rows, kind="Count", least=1)


def restricted(built: Built, include: Any, exclude: Any) -> Built:
    """Each is positions, a mask, a filter, or `Several` of these."""
    for name, given in (("exclude", exclude), ("include", include)):
        for one in given if isinstance(given, Several) else [given] * (given is not None):
            if not isinstance(one, Mapping) or not isinstance(built.source, Table):
                built = built.restricted(*((one, None) if name == "include" else (None, one)))
                continue
            rows = passing_rows(built, one, name)
            if not len(rows):
                said = f"no row has {filter_words(one)}, which {option(name)} asks for"
                if name == "include":
                    raise InputError(said)
                warn(said)
            if name == "include":
                built = with_one_of(built, rows, filter_words(one))
            else:
                built = built.restricted(None, rows)
    return built


def keeping(built: Built, earlier: list[Array], penalty: float | None) -> Built:
    """Each of `earlier` is the rows that would keep one row of a plan. Without a penalty, keeping
    comes before all other wishes."""
    if penalty is not None and not 0 <= penalty < math.inf:
        raise InputError(f"the penalty for a change must be 0 or more, not {penalty}")
    rows = np.concatenate([np.zeros(0, int), *earlier])
    previous = np.repeat(np.arange(len(earlier)), list(map(len, earlier)))
    usable = np.ones(len(rows), bool) if built.kept is None else np.isin(rows, built.kept)
    return with_rule(
        built,
        "changes",
        "drops {n} row{s} of the earlier plan",
        rows[usable],
        kind="Changes",
        previous=previous[usable],
        most=0,
        over=1 if penalty is None else penalty,
        priority=max(priorities(built)) + 1 if penalty is None else 0,
    )
