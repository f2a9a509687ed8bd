"""Finds the rows of an earlier plan in the table."""

from typing import Any

import numpy as np

from hypermatch._base.errors import InputError
from hypermatch._base.options import Choices
from hypermatch._build.built import positions
from hypermatch._build.parts import find_columns
from hypermatch._build.rules.columns import BLANK, Columns, Labelled, numbered
from hypermatch._build.rules.scope import Scope
from hypermatch._data import adapters
from hypermatch._data.labels import Array
from hypermatch._data.sources import Table, fold


def _are_positions(previous: Any) -> bool:
    if hasattr(previous, "shape"):
        return len(previous.shape) == 1 and not getattr(previous.dtype, "names", None)
    return isinstance(previous, list | tuple | set | range) and all(
        isinstance(item, int | np.integer | np.bool_) for item in previous
    )


def _as_table(previous: Any) -> Table:
    origin = getattr(previous, "_origin", None)
    if origin is None:
        return adapters.as_table(previous)
    if not isinstance(origin.source, Table):
        raise InputError("previous is a result for sets, which have no columns to match")
    table: Table = origin.source.subset(origin.positions)
    return table


def _grouping_columns(scope: Scope, earlier: Table) -> list[Labelled]:
    table, choices = scope.table, scope.choices
    used = [table.find(key) for rule in choices.rules for key in rule._per()]
    used += [j for key in choices.column_keys() or () for j in find_columns(table, key)]
    names = None if earlier.names is None else set(map(fold, earlier.names))
    shared = [
        j for j in used or range(table.width) if names is None or fold(table.name(j)) in names
    ]
    columns = map(scope.columns.labelled, dict.fromkeys(shared))
    return [column for column in columns if column.lengths is None]


def previous_rows(scope: Scope, previous: Any, on: Any) -> Array:
    """For each row of the table, a number for the earlier row that it would keep, or `BLANK`."""
    table = scope.table
    if _are_positions(previous):
        given = np.asarray(list(previous) if isinstance(previous, set) else previous)
        rows = np.flatnonzero(scope.passes(previous, "previous")) if given.dtype == bool else given
        rows = positions(rows, len(table), "previous")
        if on is None:
            return np.where(np.isin(np.arange(len(table)), rows), np.arange(len(table)), BLANK)
        earlier = table.subset(rows)
    else:
        earlier = _as_table(previous)
    if len(earlier) == 0:
        return np.full(len(table), BLANK)
    if earlier.names is None and earlier.width != table.width:
        raise InputError(
            f"previous has {earlier.width} columns without names, but the table has {table.width}"
        )
    keys = on if isinstance(on, list | tuple) else [on]
    columns = (
        _grouping_columns(scope, earlier) if on is None else list(map(scope.columns.labelled, keys))
    )
    if not columns or any(column.lengths is not None for column in columns):
        raise InputError("on must name columns of single labels that previous has too")
    theirs, ids = Columns(earlier, Choices()), []
    for column in columns:
        try:
            other = theirs.labelled(column.position if earlier.names is None else column.name)
        except InputError as error:
            raise InputError(f"in previous: {error}") from None
        found = column.find(other.labels)
        found = np.append(np.where(found == BLANK, len(column.labels), found), BLANK)
        ids.append(np.concatenate([column.ids, found[other.ids]], dtype=np.int32) + 1)
    every, _ = numbered(ids, scope.columns.threads)
    own = every[: len(table)]
    return np.where(np.isin(own, every[len(table) :]), own, BLANK)
