"""Makes tables of delimited text, cut to its layout. Other sheets become such text first."""

import csv
import io
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from hypermatch import _core
from hypermatch._base.errors import InputError, listing, warn
from hypermatch._base.options import Choices
from hypermatch._base.words import option
from hypermatch._data.labels import is_missing, objects
from hypermatch._data.sources import Sets, Table
from hypermatch._data.text_table import TextTable
from hypermatch._layout.finder import NO_NAME, Layout, find_layout
from hypermatch._layout.footers import find_footers
from hypermatch._layout.reading import Reading

Block = tuple[Any, bool]
"""Some bytes of UTF-8, and whether they are the last."""
_SAMPLE_CELLS = 15_000


def table_of(
    rows: Mapping[int, Iterable[str]], reading: Reading, choices: Choices, notes: list[str]
) -> TextTable:
    """From the cells of a sheet, by the numbers of their rows."""
    text = io.StringIO()
    csv.writer(text).writerows(rows.get(n, ()) for n in range(1, max(rows, default=0) + 1))
    block = text.getvalue().encode(errors="surrogatepass"), True
    return next(tables(iter([block]), ",", reading, choices, notes, "sheet row"))


def as_text(source: Table | Sets, what: str) -> TextTable:
    if isinstance(source, Sets):
        raise InputError(f"{what} needs a table, but this file holds sets")
    if isinstance(source, TextTable):
        return source
    names, columns = source.records(np.arange(len(source)))
    rows = [names] * bool(names) + list(zip(*columns, strict=True))
    texts = (["" if is_missing(cell) else str(cell) for cell in row or ()] for row in rows)
    reading = Reading(header=bool(names), decimal=".", layout=False)
    return table_of(dict(enumerate(texts, 1)), reading, Choices(), source.notes)


def tables(
    blocks: Iterator[Block],
    delimiter: str,
    reading: Reading,
    choices: Choices,
    notes: list[str],
    line_word: str = "line",
) -> Iterator[TextTable]:
    """One for each block. The first block must show the layout."""
    (text, is_last), skip, is_text = next(blocks), set(reading.skip or ()), line_word == "line"
    style = _core.Delimited(delimiter, 1, is_last, is_text)
    sample = _core.split_rows(text, style, 25 + len(skip), _SAMPLE_CELLS)
    kept = [row for row in sample if row[0] not in skip]
    layout = find_layout([x[0] for x in kept], [x[1] for x in kept], reading, choices, notes)
    line, _, start = kept[layout.skipped] if layout.skipped < len(kept) else (0, [], len(text))
    text, first_row = memoryview(text)[start:], 0
    keeps_all = [j in layout.numbers for j in range(layout.width)]
    shared: dict[str, Any] = {"settled": {}, "durations": {}, "unused": layout.unused}
    shared |= {"decimal": reading.decimal, "usual_decimal": "," if delimiter == ";" else "."}
    shared |= {"first_column": layout.first, "line_word": line_word, "notes": notes}
    while True:
        style = _core.Delimited(delimiter, line, is_last, is_text)
        read = _core.split_columns(text, style, layout.first, keeps_all, choices.threads)
        if (joined := read["joined_line"]) and is_text:
            notes.append(f"a quoted cell in line {joined} goes on over lines that are no rows")
        table = _without_skipped(_table(read, layout, shared), read["misfits"], layout, skip)
        table.first_row, first_row = first_row, first_row + len(table)
        if reading.layout is not False and len(table):
            _leave_out_empty(table, reading, choices)
            if is_last and not reading.matrix and not reading.choices:
                table.footers = find_footers(table, layout.numbers, choices)
        missing = "absent" if reading.matrix or reading.choices else choices.missing
        _refuse_misfits(table, read, missing)
        yield table
        if is_last:
            return
        more, is_last = next(blocks)
        text, line = bytes(text[read["position"] :]) + more, read["next_line"]


def _table(read: dict[str, Any], layout: Layout, shared: dict[str, Any]) -> TextTable:
    table = TextTable(
        names=layout.names, width=layout.width, codes=[], cells=[], lines=read["lines"], **shared
    )
    for j, (codes, cells) in enumerate(read["columns"]):
        if j in layout.numbers:
            table.texts[j], codes, cells = (codes, cells), np.zeros(0, np.int32), []
        elif unicodedata.is_normalized("NFC", "\n".join(cells)):
            table.tidy.add(j)
        table.codes.append(codes)
        table.cells.append(objects(cells))
    return table


def _without_skipped(
    table: TextTable, misfits: list[tuple[int, int, str]], layout: Layout, skip: set[int]
) -> TextTable:
    """Also without comments, and without repeats of the header."""
    gone = np.flatnonzero(np.isin(table.lines, list(skip))).tolist()
    short = np.array([row for row, cells, _ in misfits if cells == 1], int)
    first_cells = table.records(short)[1][0] if len(short) else []
    gone += [row for row, cell in zip(short, first_cells, strict=True) if cell.startswith("#")]
    repeats = table.rows_like(layout.repeats).tolist() if layout.repeats else []
    table.notes += [f"skipped the repeated header at {table.where(row)}" for row in repeats[:5]]
    if not gone and not repeats:
        return table
    return table.subset(np.delete(np.arange(len(table)), gone + repeats))


def _leave_out_empty(table: TextTable, reading: Reading, choices: Choices) -> None:
    empty = [j for j in range(table.width) if len(table.cells[j]) == 1 and not table.cells[j][0]]
    unnamed = [j for j, name in enumerate(table.names or ()) if NO_NAME.fullmatch(name)]
    if table.first_row > 0:
        for j in set(table.unused) - set(empty) - {0} if choices.columns is None else ():
            raise InputError(
                f"column {table.name(j)!r} is empty only at first; use {option('columns')}"
            )
        return
    is_needless = choices.missing == "error" and not reading.matrix and not reading.choices
    if empty := [j for j in empty if j in unnamed or is_needless]:
        table.unused += empty
        names = listing((table.name(j) or j for j in empty), 5)
        table.notes.append(f"left out the empty column{'s' * (len(empty) > 1)} {names}")
    unnamed = [j for j in unnamed if j not in table.unused and j > 0]
    if unnamed and choices.columns is None and not reading.matrix and not reading.choices:
        named = [table.name(j) for j in table.default_columns() if j not in unnamed]
        named = [name for name in named if table.find(name) not in table.texts]
        warn(
            f"column {unnamed[0]} has no name, but is read like any other; to leave it out, use "
            f"{option('columns', named)}"
        )


def _refuse_misfits(table: TextTable, read: dict[str, Any], missing: str) -> None:
    """Nothing but empty cells may lie outside the table's columns."""
    misfits = [x for x in read["misfits"] if x[2] or missing == "error"]
    lines = read["lines"][[row for row, _, _ in misfits]]
    for at in np.flatnonzero(np.isin(lines, np.delete(table.lines, table.footers)))[:1].tolist():
        _, cells, outside = misfits[at]
        way = (
            f"nothing says which column {outside[:40]!r} is in"
            if outside
            else f"{option('missing', 'absent')} takes the cells that it lacks as blank"
        )
        raise InputError(
            f"{table.line_word} {lines[at]} has {cells} cells, but the table has {table.width} "
            f"columns; {way}; {option('skip', lines[:20].tolist())} leaves out such lines, and "
            f"{option('format', 'sets')} reads groups of any sizes"
        )
