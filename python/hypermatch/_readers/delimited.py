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
from hypermatch._layout import finder as grid
from hypermatch._readers.file import File
from hypermatch._layout.reading import Reading
from hypermatch._data.text_table import TextTable
from hypermatch._base.words import option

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


def _quoting(file: File, delimiter: str) -> dict[str, Any]:
    """Quotes are strict where the file allows. Many TSV files use none, and have bare ones."""
    with file.text(newline="") as text:
        if not any('"' in block for block in iter(lambda: text.read(1 << 20), "")):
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


def rows(file: File, delimiter: str) -> Iterator[grid.Row]:
    style = _quoting(file, delimiter)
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
    usual_decimal = "," if delimiter == ";" else "."
    return grid.tables(
        rows(file, delimiter),
        reading,
        choices,
        file.notes,
        chunk_cells,
        usual_decimal=usual_decimal,
    )


def read_table(file: File, reading: Reading, choices: Choices) -> TextTable:
    return next(chunks(file, reading, choices))
