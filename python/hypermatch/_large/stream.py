"""A file in chunks. It is parsed once into a temporary file of ids, which the passes read."""

import pickle
from collections.abc import Iterator
from typing import IO, Any

import numpy as np

from hypermatch import _core
from hypermatch._base.errors import InputError, listing
from hypermatch._base.options import Choices
from hypermatch._build.parts import plain_positions
from hypermatch._build.warnings.tables import ignored_values
from hypermatch._data.labels import Array
from hypermatch._data.sources import ListTable, Table
from hypermatch._data.text_table import TextTable
from hypermatch._large.budget import Budget
from hypermatch._large.census import Census
from hypermatch._large.chunk import Chunk, sieve_chunks
from hypermatch._layout.reading import Reading
from hypermatch._readers.file import File
from hypermatch._readers.registry import STREAMERS, format_of, source_notes


class StreamedFile:
    def __init__(
        self, file: File, reading: Reading, choices: Choices, memory: int | str, spill: IO[bytes]
    ) -> None:
        self._format = format_of(file, reading)
        if self._format not in STREAMERS:
            raise InputError(
                f"only the formats {listing(STREAMERS)} can be streamed, not {self._format}"
            )
        self._file, self._reading, self._choices, self._spill = file, reading, choices, spill
        self._budget = Budget(memory, self._format)
        self.census = Census()
        for table in self._tables():
            if not self.census.lengths:
                self.layout: Table = _header_only(table)
                remarks = source_notes(table, 1, choices) + ignored_values(table, choices)
                self.positions = plain_positions(table, choices)
            chunk = self.census.add(table, choices)
            self._marks = table.settled if isinstance(table, TextTable) else {}
            self._budget.check_vertices(self.census)
            # Consecutive rows are stored as a range.
            rows = (
                chunk.rows
                if len(chunk.rows) < len(table)
                else range(table.first_row, table.first_row + len(table))
            )
            pickle.dump((chunk.ids, chunk.weights, rows), spill, protocol=5)
        self.notes = file.notes + (
            remarks if sum(self.census.lengths) else source_notes(self.layout, 0, choices)
        )

    def _tables(self) -> Iterator[Table]:
        return STREAMERS[self._format](
            self._file, self._reading, self._choices, self._budget.chunk_cells
        )

    def fits(self, limits: _core.Graph) -> bool:
        return self._budget.fits(self.census)

    def depth(self, limits: _core.Graph) -> float:
        return self._budget.depth(self.census, limits)

    def chunks(self) -> Iterator[Chunk]:
        self._spill.seek(0)
        for _ in self.census.lengths:
            ids, weights, rows = pickle.load(self._spill)
            yield Chunk(
                ids, weights, np.arange(rows.start, rows.stop) if isinstance(rows, range) else rows
            )

    def sieve(self, query: tuple[Any, ...]) -> tuple[Any, ...]:
        return sieve_chunks(self.chunks(), self.census.sizes(), query, self._choices.threads)

    def chosen(self, indices: Array) -> tuple[Table, list[Table]]:
        """Reads the file again: the rows for the caller, and the same rows as they were read."""
        rows: list[tuple[Any, ...]] = []
        typed: list[tuple[Any, ...]] = []
        pieces = []
        for table in self._tables():
            first, last = np.searchsorted(indices, [table.first_row, table.first_row + len(table)])
            if isinstance(table, TextTable):
                table.settled |= self._marks
            piece = table.subset(indices[first:last] - table.first_row)
            rows += zip(*piece.records(np.arange(len(piece)))[1], strict=True)
            if (key := self._choices.weight_key()) is not None:
                piece.numbers(piece.find(key))  # which shows a text column to be numbers
            typed += zip(*piece.typed_records(np.arange(len(piece)))[1], strict=True)
            pieces.append(piece)
            if last == len(indices):
                break
        names, width = self.layout.names, self.layout.width
        return ListTable(names=names, width=width, rows=rows, typed_rows=typed), pieces


def _header_only(table: Table) -> Table:
    if table.width == 0:
        raise InputError("the file is empty, so there is nothing to stream")
    return ListTable(names=table.names, width=table.width, rows=[], unused=table.unused)
