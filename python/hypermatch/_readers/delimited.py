"""Delimited text: CSV, TSV and their relatives."""

import contextlib
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from hypermatch import _core
from hypermatch._base.errors import InputError
from hypermatch._base.options import Choices
from hypermatch._base.words import option
from hypermatch._data.text_table import TextTable
from hypermatch._layout import grid
from hypermatch._layout.reading import Reading
from hypermatch._readers.file import File

_SEPARATOR_LINE = re.compile(r'"?sep=([^"\n])"?\s*$', re.MULTILINE)


def widths(sample: str, delimiter: str) -> list[int]:
    """The number of cells in each of the first rows that are no comments."""
    text = sample.replace("\xa0", " ").encode(errors="replace") + b"\n"
    with contextlib.suppress(InputError):
        rows = _core.split_rows(text, _core.Delimited(delimiter, is_last=False), 300, 0)
        return [len(row) for _, row, _ in rows if len(row) > 1 or not row[0].startswith("#")]
    return []


def find_delimiter(sample: str, suffix: str = "", for_sets: bool = False) -> str:
    """The mark that splits the most rows, for a table alike. Blanks count only if no mark does."""
    if declared := _SEPARATOR_LINE.match(sample):
        return declared[1]

    def share(mark: str) -> float:
        counts = widths(sample, mark)
        split = Counter(for_sets or count for count in counts if count > 1)
        is_common = for_sets or 2 * split.total() >= len(counts)
        return is_common * max(split.values(), default=0) / max(len(counts), 1)

    best = max("\t;," if for_sets else "\t;,|", key=share)
    if for_sets:
        # A mark between two names of several words shows that blanks belong to the names.
        has_names = re.search(rf"[^\W\d]\S{{0,99}} \S{{1,99}} ?{best} ?\S+ \S", sample)
        sample = re.sub(r"(?m)^\s*#.*\n?", "", sample)
        by_mark, lines = share(best), sample.split("\n")[:300]
        by_blank = sum(" " in x.strip() and best not in x for x in lines) / len(lines)
        is_mark = has_names or (1.5 * by_mark > by_blank and re.search(r"[^\d\s]", sample))
        return best if is_mark else " "
    if share(best) > 0:
        return best
    return " " if share(" ") > (0.95 if suffix in (".csv", ".tsv") else 0) else ","


def blocks(file: File, delimiter: str, size: int | None = None) -> Iterator[grid.Block]:
    for text, is_last in file.blocks(size):
        yield bytes(text).replace(b"\xc2\xa0", b" ") if delimiter == " " else text, is_last


def chunks(
    file: File, reading: Reading, choices: Choices, chunk_cells: int | None = None
) -> Iterator[TextTable]:
    delimiter = reading.delimiter or find_delimiter(file.sample(), file.suffix)
    if not reading.delimiter and delimiter != ("\t" if file.suffix == ".tsv" else ","):
        mark = {" ": "blanks", "\t": "tabs"}.get(delimiter, repr(delimiter))
        file.notes.append(f"took {mark} to separate the cells (change with {option('delimiter')})")
    if _SEPARATOR_LINE.match(file.sample()):
        reading = replace(reading, skip=[1, *(reading.skip or ())])
    text = blocks(file, delimiter, chunk_cells and 4 * chunk_cells)
    return grid.tables(text, delimiter, reading, choices, file.notes)


def read_table(file: File, reading: Reading, choices: Choices) -> TextTable:
    return next(chunks(file, reading, choices))
