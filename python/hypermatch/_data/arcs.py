"""The arcs of an exchange, from a table or a directed graph."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from hypermatch._base.errors import InputError, listing, warn
from hypermatch._base.words import count
from hypermatch._data.adapters import as_table
from hypermatch._data.frames import is_instance
from hypermatch._data.graphs import graph_edges, is_graph
from hypermatch._data.labels import Array, Numbering, objects
from hypermatch._data.sources import ListTable, Table
from hypermatch._data.weights import check_finite


@dataclass
class Arcs:
    """Those that can be chosen, sorted by giver and then by receiver."""

    table: Table
    labels: Array
    is_donor: Array
    rows: Array
    givers: Array
    receivers: Array
    weights: Array


def _from_graph(graph: Any) -> tuple[Table, list[Any]]:
    """Also gives the nodes that have no arc."""
    if (
        is_instance(graph, "rustworkx", "PyGraph")
        or not getattr(graph, "is_directed", lambda: True)()
    ):
        raise InputError("the graph is undirected, so it does not say who gives to whom")
    found = graph_edges(graph)
    rows = [edge[:2] for edge in found.edges]
    if any("weight" in x if isinstance(x, Mapping) else x is not None for x in found.payloads):
        rows = [(*row, x) for row, x in zip(rows, found.attribute("weight"), strict=True)]
    return ListTable(names=None, width=len(rows[0]) if rows else 2, rows=rows), found.isolated


def _ends(table: Table, j: int, numbering: Numbering) -> Array:
    column = table.column(j)
    if column.missing is not None:
        raise InputError(f"{table.place(j)(int(np.argmax(column.missing)))}: the cell is missing")
    codes, places = np.unique(column.codes, return_inverse=True)
    ends: Array = numbering(column.decode(codes).tolist())[places]
    return ends


def read_arcs(given: Any, donors: Iterable[Any] | None) -> Arcs:
    table, isolated = _from_graph(given) if is_graph(given) else (as_table(given), [])
    if len(table) and table.width not in (2, 3):
        raise InputError(
            f"an arc is (giver, receiver) or (giver, receiver, weight), but these have "
            f"{count(table.width, 'column')}"
        )
    if isinstance(donors, str) or not isinstance(donors, Iterable | None):
        raise InputError(f"donors must be a list of labels, not {donors!r}")
    numbering, weights = Numbering(), np.ones(len(table))
    givers, receivers = (
        _ends(table, j, numbering) if len(table) else np.zeros(0, int) for j in (0, 1)
    )
    if table.width == 3:
        check_finite(weights := table.numbers(2), table.place(2))
    numbering(isolated)
    known = len(numbering.ids)
    try:
        listed = numbering(() if donors is None else getattr(donors, "tolist", lambda: donors)())
    except TypeError:
        raise InputError("donors must be a list of labels") from None
    labels = objects(list(numbering.ids))
    if len(labels) > known:
        warn(f"donors names labels that are in no arc: {listing(labels[known:], 5)}")
    is_donor = np.isin(np.arange(len(labels)), listed)
    if (to_donor := is_donor[receivers]).any():
        row = int(np.argmax(to_donor))
        table.notes.append(
            f"left out {count(int(to_donor.sum()), 'arc')} into a donor, who only gives, such as "
            f"{table.where(row)}, into {labels[receivers[row]]!r}"
        )
        if weights[to_donor].any():  # published pools close their chains with arcs of weight 0
            warn(table.notes[-1])
    rows = np.flatnonzero(~to_donor & (weights > -np.inf))
    keys = givers[rows].astype(np.int64) * len(labels) + receivers[rows]
    order = np.lexsort((-weights[rows], keys))
    rows, is_first = rows[order], np.diff(keys[order], prepend=-1) > 0
    if not is_first.all():
        table.notes.append(
            f"left out {count(int((~is_first).sum()), 'arc')} with the same ends as one that "
            f"weighs at least as much, such as {table.where(int(rows[np.argmin(is_first)]))}"
        )
    rows = rows[is_first]
    return Arcs(table, labels, is_donor, rows, givers[rows], receivers[rows], weights[rows])
