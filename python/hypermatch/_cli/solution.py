"""Reads a solution back: what `solve --json` prints, what `-o` writes, or a list of positions."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from hypermatch._base.errors import InputError
from hypermatch._base.options import Choices
from hypermatch._data.labels import Array, Place, trim
from hypermatch._data.sources import Sets, Table, fold
from hypermatch._data.weights import as_floats
from hypermatch._layout.reading import Reading
from hypermatch._readers.file import File
from hypermatch._readers.hif import parse_json
from hypermatch._readers.registry import read_source
from hypermatch._report.summary import copies_column
from hypermatch._writers.rows import flat, guarded


class Counted(NamedTuple):
    """As in a `Matching`."""

    indices: Any
    copies: Array


def _counted(indices: Any, copies: Any, place: Place) -> Counted:
    counts = as_floats(copies, place, "number")
    if len(counts) != len(indices):
        raise InputError(f"there are {len(counts)} numbers of copies for {len(indices)} rows")
    for at in np.flatnonzero(~((counts >= 0) & (counts < 2**53)) | (counts != np.floor(counts)))[
        :1
    ]:
        raise InputError(f"{place(int(at))}: the copies must be a whole number, 0 or more")
    return Counted(indices, counts.astype(np.int64))


def read_solution(path: str, source: Table | Sets) -> Any:
    """The positions in `source` of the solution's rows, as `Counted` if it gives their copies."""
    file = File(path)
    with file.naming_errors():
        if file.suffix in (".parquet", ".xlsx"):
            return _match_rows(file, file.suffix[1:], source)
        with file.text() as stream:
            text = stream.read().strip()
        if file.suffix == ".json" or (
            file.suffix not in (".csv", ".tsv") and text[:1] in ("{", "[")
        ):
            document = parse_json(text)
            indices = document.get("indices") if isinstance(document, dict) else document
            if not isinstance(indices, list):
                raise InputError(
                    "a JSON solution is a list of row positions, or an object with one as 'indices'"
                )
            copies = document.get("copies") if isinstance(document, dict) else None
            return indices if copies is None else _counted(indices, copies, "copies[{}]".format)
        words = text.replace(",", " ").split()
        if file.suffix not in (".csv", ".tsv") and all(
            word.isdecimal() and len(word) < 19 for word in words
        ):
            return [int(word) for word in words]
        return _match_rows(file, "table", source)


def _key(row: Sequence[Any]) -> tuple[str, ...]:
    """The same for a row and for that row written and read again."""
    cells = ("" if flat(cell) is None else trim(str(guarded(flat(cell)))) for cell in row)
    return tuple(
        cell.removesuffix(".0") if cell[:-2].lstrip("-").isdigit() else cell for cell in cells
    )


def _match_rows(file: File, kind: str, source: Table | Sets) -> Any:
    names, columns = source.records(np.arange(len(source)))
    typed = source.typed_records(np.arange(len(source)))[1]
    table = read_source(
        file, Reading(kind, header=None if kind == "parquet" else names is not None), Choices()
    )
    found_names, found = table.records(np.arange(len(table)))
    if len(table) == 0:
        return []
    counts = None
    if names and found_names and fold(found_names[-1]) == copies_column(names):
        assert isinstance(table, Table)
        counts = table.numbers(table.width - 1, "number"), table.place(table.width - 1)
        found_names, found = found_names[:-1], found[:-1]
    if names and found_names and set(map(fold, found_names)) < set(map(fold, names)):
        wanted = [list(map(fold, names)).index(fold(name)) for name in found_names]
        columns, typed = [columns[j] for j in wanted], [typed[j] for j in wanted]
    if len(found) != len(columns):
        raise InputError(f"the solution has {len(found)} columns, but the input has {len(columns)}")
    copies: defaultdict[tuple[str, ...], list[int]] = defaultdict(list)
    for position, row in enumerate(zip(*columns, strict=True)):
        copies[_key(row)].append(position)
    for row, other in zip(zip(*columns, strict=True), zip(*typed, strict=True), strict=True):
        # Numbers may have been written as numbers, and by version 0.1 any members joined by blanks.
        for form in (other, [" ".join(map(str, x)) if isinstance(x, list) else x for x in row]):
            copies.setdefault(_key(form), copies[_key(row)])
    positions = []
    for number, row in enumerate(zip(*found, strict=True)):
        left = copies.get(_key(row))
        if not left:
            problem = (
                "is not a row of the input"
                if left is None
                else "is chosen more often than the input has it"
            )
            raise InputError(f"chosen row {number + 1}, {row}, {problem}")
        positions.append(left.pop())
    return positions if counts is None else _counted(positions, *counts)
