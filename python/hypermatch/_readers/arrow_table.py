"""Parses the body of a large text table with Arrow, once its layout is known.

It takes only what the csv module would read alike: whole rows, each on a line of its own. At
anything else it stops, and the csv module goes on from that block, or names the line at fault.
"""

import contextlib
import csv
import re
from collections.abc import Iterator
from typing import IO, Any

import numpy as np

from hypermatch import _core
from hypermatch._base.errors import InputError
from hypermatch._data import packed
from hypermatch._data.labels import Array, trim
from hypermatch._data.sources import ListTable
from hypermatch._data.text_table import TextTable
from hypermatch._layout.grid import Grid
from hypermatch._readers.file import File

LEAST_BYTES = 1 << 20
"""Less is read in the time that importing Arrow takes."""
LEAST_CHUNK_CELLS = 1 << 20
"""A budget with smaller chunks has no room for Arrow."""
_BLOCK = 1 << 23


def suits(file: File, delimiter: str, chunk_cells: int | None) -> bool:
    large = file.size * (4 if file.is_packed else 1) >= LEAST_BYTES
    roomy = chunk_cells is None or chunk_cells >= LEAST_CHUNK_CELLS
    return large and roomy and delimiter.isascii() and delimiter not in " \0"


class _UnusualError(Exception):
    """This is for the csv module."""


class Reader:
    def __init__(
        self, file: File, grid: Grid, delimiter: str, quotes: bool, line: int, cells: int
    ) -> None:
        """The body starts at `line`, with a row of so many `cells`."""
        self._file, self._grid, self._delimiter, self._quotes = file, grid, delimiter, quotes
        self._names = list(map(str, range(cells)))
        self._threads = grid.choices.threads or _core.default_threads()
        self.line, self.is_done = line, False

    def tables(self, chunk_cells: int | None) -> Iterator[TextTable]:
        import pyarrow

        file = self._file
        as_bytes = file.encoding in ("utf-8", "utf-8-sig") and not re.search(rb"\r[^\n]", file.head)
        with file.binary() if as_bytes else file.text(newline="") as stream:
            blocks = self._blocks(stream, _BLOCK if chunk_cells is None else 4 * chunk_cells)
            try:
                if chunk_cells is None:
                    yield self._table(pyarrow.concat_tables(map(self._parse, blocks)).columns)
                for block in blocks:
                    yield self._table(self._parse(block).columns)
                self.is_done = True
            except (_UnusualError, pyarrow.ArrowInvalid, pyarrow.ArrowCapacityError):
                return

    def _blocks(self, stream: IO[Any], size: int) -> Iterator[bytes]:
        for _ in range(self.line - 1):
            if isinstance(skipped := stream.readline(), bytes) and re.search(rb"\r[^\n]", skipped):
                raise _UnusualError
        while block := stream.read(size):
            block += stream.readline()
            yield block if isinstance(block, bytes) else block.encode(errors="surrogatepass")

    def _parse(self, block: bytes) -> Any:
        import pyarrow
        import pyarrow.csv

        quoted = self._quotes and b'"' in block
        last_line = block[block.rfind(b"\n", 0, -1) + 1 :]
        if quoted and last_line.count(b'"') % 2:
            raise _UnusualError
        table = pyarrow.csv.read_csv(
            pyarrow.py_buffer(block),
            pyarrow.csv.ReadOptions(column_names=self._names, use_threads=self._threads > 1),
            pyarrow.csv.ParseOptions(
                delimiter=self._delimiter,
                quote_char='"' if quoted else False,
                newlines_in_values=quoted,
                ignore_empty_lines=False,
            ),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(self._names, pyarrow.string())),
        )
        if quoted:
            # The csv module skips blanks before a quote, and a cell of several lines gets a note.
            padded = block.startswith(b" ") or any(
                mark + b" " in block for mark in (self._delimiter.encode(), b"\n", b"\r")
            )
            lines = block.count(b"\n") + (not block.endswith(b"\n"))
            if (
                lines != len(table)
                or block.count(b"\r") != block.count(b"\r\n")
                or (
                    padded
                    and re.search(rb'(^|[\n%b]) +"' % re.escape(self._delimiter.encode()), block)
                )
            ):
                raise _UnusualError
        return table

    def _numbers(self) -> set[int]:
        """The columns that the options read as numbers, of which few may be alike."""
        layout, choices = self._grid.layout, self._grid.choices
        header, found = ListTable(names=layout.names, width=layout.width, rows=[]), set()
        for key in [choices.weight_key(), *choices.amount_keys()]:
            if isinstance(key, int) and 0 <= key < layout.width:
                found.add(key)
            elif isinstance(key, str):
                with contextlib.suppress(InputError):
                    found.add(header.find(key))
        return found

    def _table(self, columns: list[Any]) -> TextTable:
        layout, count = self._grid.layout, len(columns[0])
        first, end = layout.first, layout.first + layout.width
        if len(columns) < end:
            raise _UnusualError
        numbers = {first + j for j in self._numbers()}
        texts: dict[int, packed.Texts] = {}

        def encode(j: int) -> tuple[Array, Any]:
            column, columns[j] = columns[j], None
            if j in numbers:
                texts[j - first] = packed.pack(column)
                longest = np.diff(texts[j - first][0]).max()
                codes, labels = np.zeros(0, np.int32), column.slice(0, 0).combine_chunks()
            else:
                codes, labels = packed.distinct(column)
                longest = np.diff(
                    np.frombuffer(labels.buffers()[1], np.int32, len(labels) + 1)
                ).max()
            if longest > csv.field_size_limit():
                raise _UnusualError
            return codes, labels

        from concurrent.futures import ThreadPoolExecutor

        with ThreadPoolExecutor(self._threads) as pool:
            done = [
                (codes, *packed.cleaned(labels))
                for codes, labels in pool.map(encode, range(len(columns)))
            ]
        if any(any(cells) for _, cells, _ in done[:first] + done[end:]):
            raise _UnusualError
        codes, cells, tidy = map(list, zip(*done[first:end], strict=True))
        lines = np.arange(
            self.line, self.line + count, dtype=np.int32 if self.line + count < 2**31 else np.int64
        )
        blank = self._rows_like([""] * layout.width, codes, cells, texts, count)
        if layout.repeats and len(
            self._rows_like(list(map(trim, layout.repeats[first:end])), codes, cells, texts, count)
        ):
            raise _UnusualError
        if len(blank):
            lines = np.delete(lines, blank)
            for j in range(layout.width):
                if j in texts:
                    texts[j] = packed.without(texts[j], blank)
                else:
                    codes[j] = np.delete(codes[j], blank)
        self.line += count
        return self._grid.table(
            codes,
            cells,
            lines,
            texts=texts,
            tidy={j for j, x in enumerate(tidy) if x and j not in texts},
        )

    @staticmethod
    def _rows_like(
        row: list[str],
        codes: list[Array],
        cells: list[Array],
        texts: dict[int, packed.Texts],
        count: int,
    ) -> Array:
        found: Array | None = None
        for j in sorted(range(len(row)), key=lambda j: (j in texts, len(cells[j]))):
            if j in texts:
                found = np.arange(count) if found is None else found
                found = found[
                    np.array([cell == row[j] for cell in packed.take(texts[j], found)], bool)
                ]
            elif (alike := cells[j] == row[j]).any():
                found = (
                    np.flatnonzero(alike[codes[j]])
                    if found is None
                    else found[alike[codes[j][found]]]
                )
            else:
                return np.zeros(0, np.int64)
        return np.zeros(0, np.int64) if found is None else found
