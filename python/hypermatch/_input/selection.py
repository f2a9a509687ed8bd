"""Which columns and rows of a table make the edges, and with what weights."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hypermatch._errors import InputError
from hypermatch._input.doubts import warn_if_weights_are_members
from hypermatch._input.frames import FrameTable
from hypermatch._input.labels import Array, Column
from hypermatch._input.options import Choices
from hypermatch._input.sources import Table
from hypermatch._input.weights import check_finite, given_weights


@dataclass
class Selection:
    positions: list[int]
    columns: list[Column]
    weights: Array | None
    kept: Array | None
    """The rows that became edges, if some were skipped."""


def part_positions(table: Table, choices: Choices) -> list[int]:
    keys, weight_key = choices.column_keys(), choices.weight_key()
    if keys is None:
        weight = None if weight_key is None else table.find(weight_key)
        positions = [j for j in table.default_columns() if j != weight]
    else:
        positions = [table.find(key) for key in keys]
    if not positions:
        raise InputError("there is no column of members")
    if len(set(positions)) < len(positions):
        raise InputError(f"columns names a column twice: {keys}")
    return positions


def part_of(table: Table, positions: list[int], key: Any, option: str) -> int:
    position = table.find(key)
    if position not in positions:
        raise InputError(
            f"{option} names the column {key!r}, which is not one of the members' columns"
        )
    return positions.index(position)


def select(table: Table, choices: Choices) -> Selection:
    positions = part_positions(table, choices)
    columns = [table.column(j) for j in positions]
    gaps = [
        (j, column.missing)
        for j, column in zip(positions, columns, strict=True)
        if column.missing is not None
    ]
    weights = None
    if choices.weight_key() is not None:
        j = table.find(choices.weight_key())
        weights = table.numbers(j)
        absent = np.isnan(weights)
        check_finite(np.where(absent, 0, weights), table.place(j), choices.noun)
        if absent.any():
            gaps.append((j, absent))
    elif choices.has_weight_vector():
        weights = given_weights(choices.values, len(table), choices.noun)
        if isinstance(table, FrameTable):
            table.check_order(choices.values)
        if choices.columns is None:
            warn_if_weights_are_members(table, positions, choices, weights)
    if not gaps:
        return Selection(positions, columns, weights, None)
    if choices.missing == "error":
        row, j = min((int(np.argmax(missing)), j) for j, missing in gaps)
        raise InputError(
            f"{table.place(j)(row)}: the cell is missing (empty, NaN or an error value); to "
            "leave out such rows, use missing='skip' (--missing skip)"
        )
    kept = np.flatnonzero(~np.logical_or.reduce([missing for _, missing in gaps]))
    return Selection(
        positions,
        [column.select(kept) for column in columns],
        None if weights is None else weights[kept],
        kept,
    )
