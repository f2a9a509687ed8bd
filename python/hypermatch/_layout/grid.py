"""Cuts the rows of a sheet to its layout, and makes tables of them."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hypermatch._base.errors import InputError
from hypermatch._base.options import Choices
from hypermatch._base.words import option
from hypermatch._build.footers import is_footnote
from hypermatch._data.labels import Array, Numbering, objects, trim
from hypermatch._data.text_table import TextTable
from hypermatch._layout.finder import Layout, Row, find_layout
from hypermatch._layout.reading import Reading

_SAMPLE_ROWS = 5000
_BATCH_CELLS = 1 << 16


def filled(rows: Iterator[Row]) -> Iterator[Row]:
    return (row for row in rows if row[1] and (trim(row[1][0]) or trim("".join(row[1]))))


def sample_of(rows: Iterator[Row]) -> list[Row]:
    sample: list[Row] = []
    cells = 0
    for row in rows:
        sample.append(row)
        cells += len(row[1])
        if len(sample) >= _SAMPLE_ROWS or (cells > _BATCH_CELLS and len(sample) > 25):
            break
    return sample


@dataclass
class Grid:
    """What the pieces of one table share."""

    layout: Layout
    reading: Reading
    choices: Choices
    notes: list[str]
    line_word: str = "line"
    usual_decimal: str = "."
    rows_so_far: int = 0
    settled: dict[int, str] = field(default_factory=dict)

    def table(self, codes: list[Array], cells: list[Array], lines: Array, **more: Any) -> TextTable:
        first_row, self.rows_so_far = self.rows_so_far, self.rows_so_far + len(lines)
        return TextTable(
            names=self.layout.names,
            width=self.layout.width,
            unused=self.layout.unused,
            first_row=first_row,
            notes=self.notes,
            codes=codes,
            cells=cells,
            lines=lines,
            line_word=self.line_word,
            settled=self.settled,
            first_column=self.layout.first,
            decimal=self.reading.decimal,
            usual_decimal=self.usual_decimal,
            **more,
        )

    def tables(self, rows: Iterator[Row], chunk_cells: int | None = None) -> Iterator[TextTable]:
        """The rows under the header, as one piece or in pieces of about `chunk_cells` cells."""
        missing = "absent" if self.reading.matrix or self.reading.choices else self.choices.missing
        rows = _fitted(rows, self.layout, self.line_word, missing, self.notes)
        batch_rows, more = 1 + _BATCH_CELLS // (self.layout.width + 1), True
        while more:
            numberings = [Numbering() for _ in range(self.layout.width)]
            codes: list[list[Array]] = [[np.zeros(0, np.int32)] for _ in numberings]
            lines = [np.zeros(0, np.int64)]
            while more and (chunk_cells is None or (len(lines) - 1) * _BATCH_CELLS < chunk_cells):
                batch = list(itertools.islice(rows, batch_rows))
                more = len(batch) == batch_rows
                lines.append(np.array([line for line, _ in batch], np.int64))
                for j, numbering in enumerate(numberings):
                    codes[j].append(numbering([cells[j] for _, cells in batch], len(batch)))
            yield self.table(
                [np.concatenate(parts) for parts in codes],
                [objects([trim(cell) for cell in numbering.ids]) for numbering in numberings],
                np.concatenate(lines),
            )


def table_of(
    rows: Iterator[Row], reading: Reading, choices: Choices, notes: list[str], line_word: str
) -> TextTable:
    rows = filled(rows)
    sample = sample_of(rows)
    layout = find_layout(sample, reading, choices, notes)
    grid = Grid(layout, reading, choices, notes, line_word)
    return next(grid.tables(itertools.chain(sample[layout.skipped :], rows)))


def _fitted(
    rows: Iterator[Row], layout: Layout, line_word: str, missing: str, notes: list[str]
) -> Iterator[Row]:
    """Cuts each row to the table's columns. Nothing but empty cells may be cut off."""
    first, end = layout.first, layout.first + layout.width
    for line, cells in rows:
        if cells == layout.repeats:
            notes.append(f"skipped the repeated header at {line_word} {line}")
            continue
        if first or len(cells) != end:
            if len(cells) < end and len(cells) == 1 and cells[0].startswith("#"):
                continue
            if len(cells) == 1 < end and missing == "error" and is_footnote(trim(cells[0])):
                cells = [""] * first + cells + [""] * (layout.width - 1)
            long = trim("".join(cells[:first] + cells[end:]))
            if long or (len(cells) < end and missing == "error"):
                way = (
                    f"nothing says which column {long[:40]!r} is in"
                    if long
                    else f"{option('missing', 'absent')} takes the cells that it lacks as blank"
                )
                raise InputError(
                    f"{line_word} {line} has {len(cells)} cells, but the table has {layout.width} "
                    f"columns; {way}, and {option('format', 'sets')} reads groups of any sizes"
                )
            cells = cells[first:end] + [""] * (end - len(cells))
        yield line, cells
