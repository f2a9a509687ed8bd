"""Where a table, or sets, keep the amounts that the options speak of."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hypermatch._base.errors import InputError
from hypermatch._base.options import Choices, is_column_key
from hypermatch._base.words import option
from hypermatch._build.members import Members
from hypermatch._build.quantities import Budget, Usage, budgets_of
from hypermatch._build.selection import Selection, agreed
from hypermatch._build.table_edges import TableEdges
from hypermatch._data.frames import FrameTable
from hypermatch._data.labels import Array, Place
from hypermatch._data.sources import Sets, Table
from hypermatch._data.weights import as_floats


def _by_row(table: Table, given: Any, name: str) -> tuple[Array, Place]:
    """From a column, or from one number for each row."""
    if is_column_key(given):
        return table.numbers(table.find(given), "amount"), table.place(table.find(given))

    def place(row: int) -> str:
        return f"{table.where(row)} of {name}"

    amounts = as_floats(given, place, "amount")
    if len(amounts) != len(table):
        raise InputError(f"{name} has {len(amounts)} entries for {len(table)} rows")
    if isinstance(table, FrameTable):
        table.check_order(given)
    return amounts, place


def table_usage(table: Table, edges: TableEdges, selection: Selection, choices: Choices) -> Usage:
    offsets, pins, slots = edges.all_pins()
    amounts, rows = np.ones(len(pins)), np.zeros(len(pins), np.int64)
    parts, places = np.zeros(len(pins), np.int32), []
    for n, (part, cells) in enumerate(zip(selection.parts, selection.cells, strict=True)):
        rows[slots[n]], parts[slots[n]] = edges.rows_of(n), n
        places.append(table.place(part.positions[0] if part.split is None else part.split))
        if cells.amounts is not None:
            amounts[slots[n]] = cells.amounts

    def place(pin: int) -> str:
        return places[int(parts[pin])](int(rows[pin]))

    size = edges.graph.num_vertices
    if choices.amounts_in_data():
        return Usage.of_data(offsets, pins, amounts, size, place)
    measured, named = np.zeros(size, bool), set[int]()
    for key, given in (choices.quantities or {}).items():
        for n in edges.parts_of(key, "quantities"):
            if n in named:
                raise InputError(f"{option('quantities')} names the column {key!r} twice")
            named.add(n)
            by_row, places[n] = _by_row(table, given, f"quantities[{key!r}]")
            amounts[slots[n]], measured[pins[slots[n]]] = by_row[edges.rows_of(n)], True
    return Usage(offsets, pins, amounts, measured, place)


def table_budgets(table: Table, selection: Selection, choices: Choices) -> list[Budget]:
    """A group counts its amount once, as it does its weight."""

    def amounts_in(key: Any) -> tuple[Any, Array, Place]:
        j, groups = table.find(key), selection.groups
        rows = np.arange(len(table)) if selection.kept is None else selection.kept
        amounts = table.numbers(j, "amount")[rows]
        if (
            selection.weights is not None
            and choices.weight_key() is not None
            and table.find(choices.weight_key()) == j
        ):
            amounts = _without_forbidden(amounts)
        if groups is not None:
            first = np.unique(groups, return_index=True)[1]
            what = f"{table.name(j)!r} of the same group, which counts once"
            amounts, rows = agreed(table, rows, groups, amounts, len(first), what), rows[first]
        return table.name(j), amounts, lambda edge: table.place(j)(int(rows[edge]))

    return budgets_of(choices, amounts_in)


def _without_forbidden(values: Array) -> Array:
    """An infinite weight or cost keeps its row out, so it uses no budget."""
    return np.where(np.isinf(values), 0, values)


def _set_name(sets: Sets, edge: int) -> str:
    return f"set {edge if sets.names is None else sets.names[edge]!r}"


def set_usage(sets: Sets, members: Members, pins: Array, choices: Choices) -> Usage:
    if isinstance(choices.quantities, Mapping):
        raise InputError(
            f"{option('quantities')} names columns, but this input is sets; for the amounts that "
            f"they hold, give {option('quantities', True)}"
        )
    size, amounts = len(members.labels[0]), np.ones(len(pins))

    def place(pin: int) -> str:
        edge = int(np.searchsorted(sets.offsets, pin, "right")) - 1
        return f"{_set_name(sets, edge)}, member {members.describe(int(pins[pin]))}"

    if not choices.amounts_in_data():
        return Usage(sets.offsets, pins, amounts, np.zeros(size, bool), place)
    if sets.quantities is not None and sets.originals is None:
        amounts = sets.quantities.astype(float)
    elif sets.quantities is not None and sets.originals is not None:
        listed = [
            amount
            for given, size_of_set in zip(
                sets.originals, np.diff(sets.offsets).tolist(), strict=True
            )
            for amount in (given.values() if isinstance(given, Mapping) else [1] * size_of_set)
        ]
        amounts = as_floats(listed, place, "amount")
    return Usage.of_data(sets.offsets, pins, amounts, size, place)


def set_budgets(sets: Sets, values: Array | None, choices: Choices) -> list[Budget]:
    def amounts_in(key: Any) -> tuple[Any, Array, Place]:
        if values is None or key not in ("weight", "weights", "cost", "costs"):
            raise InputError(
                f"{option('budgets')} names {key!r}, but sets have no columns; only their own "
                "'weight' or 'cost' can have a budget, and any other amount can be a member, with "
                f"{option('quantities', True)}"
            )
        return key, _without_forbidden(values), lambda edge: _set_name(sets, edge)

    return budgets_of(choices, amounts_in)
