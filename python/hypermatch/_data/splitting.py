"""Cells that hold several members: collections, or text with a separator."""

import array
import ast
import contextlib
import csv
import functools
import itertools
import operator
import re
import unicodedata
import warnings
from collections.abc import Collection, Mapping, Sequence, Set
from typing import Any

import numpy as np

from hypermatch._base.errors import InputError
from hypermatch._base.words import as_flag, either, option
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
from hypermatch._data.weights import as_floats

SEPARATORS = (";", "|", "\n", ",")
"""The comma comes last, as it may also be part of a name."""
_QUOTED = r"""(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""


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
        cells, kinds = ["" if is_missing(cell) else _text(cell) for cell in cells], {str}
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
            how = either(
                f"split={{{table.name(j)!r}: ...}}", as_flag("split", f"{table.name(j)}=MARK")
            )
            table.notes.append(f"{found} (change with {how})")
    if kinds <= {str} and not any(f"\0{mark}" in f"\0{whole}" for mark in "[({"):
        return _split_text(cells, separator)
    if not kinds <= {list, tuple}:
        cells = [_members(cell, separator, row) for row, cell in enumerate(cells)]
    lengths = np.fromiter(map(len, cells), np.int64, len(cells))
    members: list[Any] = functools.reduce(operator.iadd, cells, [])
    if members and type(members[0]) is int:
        with contextlib.suppress(TypeError, OverflowError):  # unless all are such, and fit
            return lengths, Column(np.frombuffer(array.array("q", members), np.int64))
    return lengths, encode_objects(members, _place_of_pin(table, j, lengths))


def mapped_amounts(table: Table, j: int, lengths: Array, wanted: bool) -> Array | None:
    """The values of the cells that are mappings, beside the members that `split_column` gives."""
    cells = [] if table.lists(j) is not None else table.values(j).tolist()
    if not any(issubclass(kind, Mapping) for kind in set(map(type, cells))):
        return None
    if not wanted:
        row = next(row for row, cell in enumerate(cells) if isinstance(cell, Mapping))
        raise InputError(
            f"{table.place(j)(row)}: a dict may hold quantities; to count its values as amounts, "
            f"give {option('quantities', True)}, and if not, give its keys"
        )
    amounts = [
        amount
        for cell, length in zip(cells, lengths.tolist(), strict=True)
        for amount in (cell.values() if isinstance(cell, Mapping) else [1] * length)
    ]
    return as_floats(amounts, _place_of_pin(table, j, lengths), "amount")


def _place_of_pin(table: Table, j: int, lengths: Array) -> Place:
    return lambda pin: table.place(j)(int(np.searchsorted(np.cumsum(lengths), pin, "right")))


def _text(cell: Any) -> str:
    """A column with gaps holds its whole numbers as floats."""
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)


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


def _bracketed(cell: str, separator: str, row: int) -> list[str] | None:
    """A list as Python, JSON, numpy or PostgreSQL write it."""
    inside = cell[1:-1].strip()
    if re.fullmatch(rf"{_QUOTED}(\s+{_QUOTED})+", inside):  # Python would join these into one
        cell = f"[{','.join(re.findall(_QUOTED, inside))}]"
    elif cell[0] == "[" and separator not in inside and re.fullmatch(r"[-+\d.e\s]+", inside):
        return [word.removesuffix(".") for word in inside.split()]
    with (
        contextlib.suppress(ValueError, SyntaxError, TypeError, MemoryError, RecursionError),
        warnings.catch_warnings(),
    ):
        warnings.simplefilter("ignore")
        items = ast.literal_eval(cell)
        if isinstance(items, list | tuple | set) or items == {}:
            return list(map(_text, ordered(items, row)))
    if cell[0] == "(" or cell[-1] in inside:
        return None
    if cell[0] == "{" and len(separator) == 1:
        with contextlib.suppress(csv.Error):
            return next(
                csv.reader([inside], delimiter=separator, escapechar="\\", skipinitialspace=True)
            )
    return [piece for piece in inside.split(separator) if piece.strip()]


def _members(cell: Any, separator: str, row: int) -> Sequence[Any]:
    if isinstance(cell, str) and _is_literal(cell):
        items = _bracketed(cell, separator, row)
        if items is not None:
            return [_clean(item) for item in items]
    if isinstance(cell, str):
        return [piece for piece in map(_clean, cell.split(separator)) if piece] or [None]
    if isinstance(cell, Mapping):
        return list(cell)
    return ordered(cell, row) if isinstance(cell, Sequence | Set | np.ndarray) else [cell]
