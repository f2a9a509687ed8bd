"""Delimited text: CSV, TSV and their relatives."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from hypermatch._base.errors import InputError
from hypermatch._base.options import Choices
from hypermatch._base.words import option
from hypermatch._data.text_table import TextTable
from hypermatch._layout import grid
from hypermatch._layout.finder import Row, find_layout
from hypermatch._layout.reading import Reading
from hypermatch._readers import arrow_table
from hypermatch._readers.file import File

_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?\s*$', re.MULTILINE)


def _reader(lines: Iterable[str], delimiter: str, **style: Any) -> Any:
    if delimiter == " ":
        lines = (line.replace("\t", " ").replace("\xa0", " ").strip() for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, **style)


def widths(sample: str, delimiter: str) -> list[int]:
    """The number of cells in each of the first rows that are no comments."""
    try:
        rows = list(itertools.islice(_reader(io.StringIO(sample), delimiter), 300))
    except csv.Error:
        return []
    return [
        len(row)
        for row in rows
        if "".join(row).strip() and not (len(row) == 1 and row[0].startswith("#"))
    ]


def find_delimiter(sample: str, suffix: str = "") -> str:
    """The mark that splits the most rows alike. Blanks count only if no other mark does."""
    if declared := _SEPARATOR_LINE.match(sample):
        return declared[1]

    def agreement(delimiter: str) -> float:
        counts = widths(sample, delimiter)
        split = Counter(count for count in counts if count > 1)
        return (
            max(split.values(), default=0) / max(len(counts), 1)
            if 2 * split.total() >= len(counts)
            else 0
        )

    best = max("\t;,|", key=agreement)
    if agreement(best) > 0:
        return best
    return " " if agreement(" ") > (0.95 if suffix in (".csv", ".tsv") else 0) else ","


def _has_quotes(file: File) -> bool:
    with file.text(newline="") as text:
        return any('"' in block for block in iter(lambda: text.read(1 << 20), ""))


def _quoting(file: File, delimiter: str) -> dict[str, Any]:
    """Quotes are strict where the file allows. Many TSV files use none, and have bare ones."""
    if not _has_quotes(file):
        return {"strict": True}
    with file.text(newline="") as text:
        reader, line, joined = _reader(text, delimiter, strict=True), 1, 0
        try:
            for cells in reader:
                if (
                    reader.line_num > line
                    and not joined
                    and any(delimiter in c and "\n" in c for c in cells)
                ):
                    joined = line
                line = reader.line_num + 1
        except csv.Error:
            padded = re.search(r'" +(\t|$)', file.sample(), re.MULTILINE)
            return {"quoting": csv.QUOTE_NONE} if delimiter == "\t" and not padded else {}
    if joined and delimiter == "\t":
        with file.text(newline="") as text:
            if len({row.count("\t") for row in text if row.strip()}) == 1:
                file.notes.append(
                    f"took the quote in line {joined} as text, since every line is a whole row"
                )
                return {"quoting": csv.QUOTE_NONE}
    if joined:
        file.notes.append(
            f"a quoted cell in line {joined} goes on over the next lines, which are no rows"
        )
    return {"strict": True}


def rows(file: File, delimiter: str, style: dict[str, Any] | None = None) -> Iterator[Row]:
    style = _quoting(file, delimiter) if style is None else style
    with file.text(newline="") as text:
        # The added line shows up a quote that the last line leaves open.
        reader = _reader(itertools.chain(text, ["\n"]), delimiter, **style)
        line = 1
        try:
            if _SEPARATOR_LINE.match(file.sample()):
                next(reader)
                line += 1
            for cells in reader:
                if not style and reader.line_num > line:
                    raise InputError(f"line {line}: a quote is not closed")
                yield line, cells
                line = reader.line_num + 1
        except csv.Error as error:
            raise InputError(f"line {line}: {error}") from None


def chunks(
    file: File, reading: Reading, choices: Choices, chunk_cells: int | None = None
) -> Iterator[TextTable]:
    delimiter = reading.delimiter or find_delimiter(file.sample(), file.suffix)
    if not reading.delimiter and delimiter != ("\t" if file.suffix == ".tsv" else ","):
        mark = {" ": "blanks", "\t": "tabs"}.get(delimiter, repr(delimiter))
        file.notes.append(f"took {mark} to separate the cells (change with {option('delimiter')})")
    # Whether quotes are strict takes a pass to tell, which Arrow spares a file whose rows are
    # lines.
    quick = arrow_table.suits(file, delimiter, chunk_cells) and not reading.matrix
    style = (
        {} if quick and not (delimiter == "\t" and _has_quotes(file)) else _quoting(file, delimiter)
    )
    body = grid.filled(rows(file, delimiter, style))
    try:
        sample = grid.sample_of(body)
    except InputError:
        if not quick:
            raise
        quick, body = False, grid.filled(rows(file, delimiter))
        sample = grid.sample_of(body)
    layout = find_layout(sample, reading, choices, file.notes)
    pieces = grid.Grid(
        layout, reading, choices, file.notes, usual_decimal="," if delimiter == ";" else "."
    )
    body = itertools.chain(sample[layout.skipped :], body)
    if quick and layout.skipped < len(sample):
        line, cells = sample[layout.skipped]
        reader = arrow_table.Reader(
            file, pieces, delimiter, "quoting" not in style, line, len(cells)
        )
        yield from reader.tables(chunk_cells)
        if reader.is_done:
            return
        body = itertools.dropwhile(
            lambda row: row[0] < reader.line, grid.filled(rows(file, delimiter))
        )
    yield from pieces.tables(body, chunk_cells)


def read_table(file: File, reading: Reading, choices: Choices) -> TextTable:
    return next(chunks(file, reading, choices))
