"""Cells that hold several members: collections, or text with a separator."""

import array
import ast
import contextlib
import functools
import itertools
import operator
import unicodedata
from collections.abc import Collection, Mapping, Sequence, Set
from typing import Any

import numpy as np

from hypermatch._base.errors import InputError
from hypermatch._data.adapters import ordered
from hypermatch._data.labels import (
    Array,
    Column,
    Numbering,
    Place,
    encode,
    encode_objects,
    is_missing,
    objects,
)
from hypermatch._data.sources import Table
from hypermatch._base.words import either

SEPARATORS = (";", "|", "\n", ",")
"""The comma comes last, as it may also be part of a name."""


def split_column(table: Table, j: int, separator: str | None) -> tuple[Array, Column]:
    """How many members each cell holds, and all of them. A blank cell holds one, which is
    missing."""
    if (native := table.lists(j)) is not None:
        lengths, values = native
        return lengths, encode(values, _place_of_pin(table, j, lengths))
    cells = table.values(j).tolist()
    kinds = set(map(type, cells))
    if kinds - {str} and all(kind is str or not issubclass(kind, Collection) for kind in kinds):
        if str not in kinds:
            return np.ones(len(cells), np.int64), table.column(j)
        cells, kinds = ["" if is_missing(cell) else str(cell) for cell in cells], {str}
    texts = (
        cells
        if kinds <= {str}
        else [c for c in cells if isinstance(c, str)]
        if str in kinds
        else []
    )
    whole = "\0".join(texts)
    if separator is None:
        separator = next((mark for mark in SEPARATORS if mark in whole), ",")
        if texts and not _is_literal(texts[0]):
            found = f"split column {table.name(j)!r} at {separator!r}"
            found = (
                found if separator in whole else f"found no separator in column {table.name(j)!r}"
            )
            how = either(f"split={{{table.name(j)!r}: ...}}", f"--split {table.name(j)}=MARK")
            table.notes.append(f"{found} (change with {how})")
    if kinds <= {str} and not any(f"\0{mark}" in f"\0{whole}" for mark in "[({"):
        return _split_text(cells, separator)
    if not kinds <= {list, tuple}:
        cells = [_members(cell, separator, table.place(j), row) for row, cell in enumerate(cells)]
    lengths = np.fromiter(map(len, cells), np.int64, len(cells))
    members: list[Any] = functools.reduce(operator.iadd, cells, [])
    if members and type(members[0]) is int:
        with contextlib.suppress(TypeError, OverflowError):  # unless all are such, and fit
            return lengths, Column(np.frombuffer(array.array("q", members), np.int64))
    return lengths, encode_objects(members, _place_of_pin(table, j, lengths))


def _place_of_pin(table: Table, j: int, lengths: Array) -> Place:
    return lambda pin: table.place(j)(int(np.searchsorted(np.cumsum(lengths), pin, "right")))


def _clean(piece: str) -> str:
    return piece.strip() if piece.isascii() else unicodedata.normalize("NFC", piece.strip())


def _split_text(cells: list[str], separator: str) -> tuple[Array, Column]:
    """All cells at once. Pieces are cleaned after they are numbered, as few of them differ."""
    if len(separator) > 1:  # the end of a cell and the separator must not overlap
        cells, separator = [cell.replace(separator, "\0") for cell in cells], "\0"
    counts = map(str.count, cells, itertools.repeat(separator))
    lengths = 1 + np.fromiter(counts, np.int64, len(cells))
    raw, clean = Numbering(), Numbering()
    codes = raw(separator.join(cells).split(separator) if cells else [], int(lengths.sum()))
    codes = clean(map(_clean, raw.ids), len(raw.ids))[codes]
    if "" not in clean.ids:
        return lengths, Column(codes, objects(list(clean.ids)))
    # A stray separator is no member, but a cell with nothing else keeps one blank.
    kept, starts = codes != clean.ids[""], np.cumsum(lengths) - lengths
    lengths = np.add.reduceat(kept.astype(np.int64), starts)
    kept[starts[lengths == 0]] = True
    blank = codes[kept] == clean.ids[""]
    column = Column(codes[kept], objects(list(clean.ids)), blank if blank.any() else None)
    return np.maximum(lengths, 1), column


def _is_literal(text: str) -> bool:
    return text[:1] + text[-1:] in ("[]", "()", "{}")


def _members(cell: Any, separator: str, place: Place, row: int) -> Sequence[Any]:
    if isinstance(cell, str) and _is_literal(cell):  # a list, as pandas and JSON write it
        try:
            items = ast.literal_eval(cell)
            if isinstance(items, list | tuple | set):
                return [_clean(str(item)) for item in ordered(items, row)]
        except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
            pass
        if cell[0] == "[" and "]" not in cell[:-1]:
            cell = cell[1:-1]
    if isinstance(cell, str):
        return [piece for piece in map(_clean, cell.split(separator)) if piece] or [None]
    if isinstance(cell, Mapping):
        raise InputError(
            f"{place(row)}: a dict may hold quantities, which are not supported; give its keys"
        )
    return ordered(cell, row) if isinstance(cell, Sequence | Set | np.ndarray) else [cell]
