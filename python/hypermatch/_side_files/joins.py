"""Joins a further sheet to a table, on the columns that both have."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from hypermatch._base.errors import InputError, listing, warn
from hypermatch._base.options import Choices
from hypermatch._build.rules.columns import BLANK, Columns, Labelled, numbered
from hypermatch._data.labels import Array, Place, objects
from hypermatch._data.sources import Sets, Table, fold
from hypermatch._data.text_table import TextTable
from hypermatch._layout.grid import as_text
from hypermatch._layout.reading import Reading
from hypermatch._readers.file import File
from hypermatch._side_files.limits import read_sheet

MOST_ROWS = 20_000_000
MOST_CELLS = 200_000_000


@dataclass(kw_only=True)
class _Joined(TextTable):
    places: list[Place]

    def place(self, j: int) -> Place:
        return self.places[j]


def joined(source: Table | Sets, path: str, reading: Reading, choices: Choices) -> TextTable:
    """Every row of `source` stays. With no column in common, each meets every row of the sheet."""
    left = _plain(as_text(source, "--with"))
    with (file := File(path, reading.encoding)).naming_errors():
        right = _plain(read_sheet(file, Reading(header=True, layout=reading.layout), choices))
        left.notes += [f"{file.name}: {note}" for note in file.notes]
        if not left.names or not right.names:
            raise InputError("--with needs a first row that names the columns, in each sheet")
        names = set(map(fold, left.names))
        shared = [j for j in right.default_columns() if fold(right.name(j)) in names]
        rest = [j for j in right.default_columns() if j not in shared]
        keys = _keys(left, right, shared, file.name)
        ours, theirs = _pairs(*keys, left.width + len(rest))
    if shared:
        on = listing(map(right.name, shared))
        left.notes.append(f"joined {file.name} on {on}, which makes {len(ours):,} rows")
    else:
        left.notes.append(f"combined each row with each of {file.name}, which makes {len(ours):,}")
    columns = [(left, j, ours, "") for j in range(left.width)]
    columns += [(right, j, theirs, _filler(right.name(j), choices)) for j in rest]

    def place(table: TextTable, j: int, rows: Array) -> Place:
        own = table.place(j)
        if table is left:
            return lambda row: own(int(rows[row]))
        return lambda row: (
            f"{file.name}, {own(int(rows[row]))}"
            if rows[row] >= 0
            else f"{left.where(int(ours[row]))}, which has no {table.name(j)!r} in {file.name}"
        )

    def stored(table: TextTable, j: int, rows: Array) -> Array:
        own = np.zeros(len(table), bool) if table.numeric is None else table.numeric[:, j]
        return np.append(own, False)[rows]

    table = _Joined(
        names=[own.name(j) for own, j, _, _ in columns],
        width=len(columns),
        notes=left.notes,
        unused=left.unused,
        lines=left.lines[ours],
        line_word=left.line_word,
        decimal=left.decimal,
        usual_decimal=left.usual_decimal,
        codes=[],
        cells=[],
        places=[place(own, j, rows) for own, j, rows, _ in columns],
    )
    for k, (own, j, rows, filler) in enumerate(columns):
        used, codes = np.unique(
            np.append(own.codes[j], len(own.cells[j]))[rows], return_inverse=True
        )
        table.codes.append(codes.astype(np.int32))
        table.cells.append(np.append(own.cells[j], objects([filler]))[used])
        table.in_minutes |= {k} if j in own.in_minutes else set()
        table.unsaved |= {k: own.unsaved[j]} if j in own.unsaved else {}
    if left.numeric is not None or right.numeric is not None:
        table.numeric = np.column_stack([stored(own, j, rows) for own, j, rows, _ in columns])
    return table


def _plain(table: TextTable) -> TextTable:
    """Without totals and footnotes, and with codes for each column."""
    if isinstance(table, _Joined):
        return table
    return table.subset(np.delete(np.arange(len(table)), table.footers))


def _filler(name: str, choices: Choices) -> str:
    """For a row without a partner. A blank is no limit for a rule, and no minimum."""
    capacities = choices.capacities.values() if isinstance(choices.capacities, Mapping) else ()
    if choices.weight_key() is not None and fold(name) == fold(choices.weight_key()):
        return "0"
    return "inf" if fold(name) in map(fold, capacities) else ""


def _keys(left: TextTable, right: TextTable, shared: list[int], name: str) -> tuple[Array, Array]:
    """A number for each row of either table, which is equal where the shared columns are."""
    ids = [np.zeros(len(left) + len(right), np.int32)]
    ours, theirs = Columns(left, Choices()), Columns(right, Choices())
    is_known = np.ones(len(right), bool)
    for j in shared:
        own, other = ours.labelled(right.name(j)), theirs.at(j)
        found = own.find(other.labels)
        _warn_of(other, np.flatnonzero(found == BLANK), own, f"{name} has", "the rest lacks")
        if len(shared) == 1:
            lacking = np.setdiff1d(np.arange(len(own.labels)), found)
            _warn_of(own, lacking, other, "the table has", f"{name} lacks")
        found = np.append(np.where(found == BLANK, len(own.labels), found), BLANK)[other.ids]
        is_known &= found != len(own.labels)
        ids.append(np.concatenate([own.ids, found], dtype=np.int32) + 1)
    keys = numbered(ids, 0)[0]
    first, second = keys[: len(left)], keys[len(left) :]
    if len(alone := np.flatnonzero(is_known & ~np.isin(second, first))):
        more = f" and {len(alone) - 1:,} more" * (len(alone) > 1)
        warn(
            f"{name}: {right.where(int(alone[0]))}{more} found no row to join, and changed nothing"
        )
    return first, second


def _warn_of(column: Labelled, ids: Array, other: Labelled, has: str, lacks: str) -> None:
    if len(ids) and other.labels:
        first, *more = (column.labels[i] for i in ids.tolist())
        warn(
            f"{has} {listing([first, *more], 5)} in column {column.name!r}, which {lacks}; the "
            f"nearest to {first!r} is {other.nearest(first)!r}"
        )


def _pairs(left: Array, right: Array, width: int) -> tuple[Array, Array]:
    """The rows of the join, in the order of the left table. A row without a partner gets -1."""
    import pyarrow

    partners = np.bincount(right, minlength=int(left.max(initial=0)) + 1)[left]
    if (size := int(partners.clip(1).sum())) > min(MOST_ROWS, MOST_CELLS // width):
        raise InputError(
            f"the join would have {size:,} rows of {width} cells; the limit is {MOST_ROWS:,} rows "
            f"and {MOST_CELLS:,} cells. Sheets are joined on the columns that have the same name"
        )
    if not len(right):
        return np.arange(len(left)), np.full(len(left), -1)
    first, second = (
        pyarrow.table({"key": keys, name: np.arange(len(keys), dtype=np.int32)})
        for name, keys in (("left", left), ("right", right))
    )
    both = first.join(second, "key").sort_by([("left", "ascending"), ("right", "ascending")])
    return both["left"].to_numpy(), both["right"].fill_null(-1).to_numpy()
