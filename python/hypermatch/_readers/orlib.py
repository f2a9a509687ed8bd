"""OR-Library's layouts for set packing and set cover. Its columns are our sets."""

import bisect
import math
from dataclasses import replace

import numpy as np

from hypermatch._base.errors import InputError
from hypermatch._base.options import Choices
from hypermatch._data.labels import Array
from hypermatch._data.sources import Sets
from hypermatch._layout.reading import Reading
from hypermatch._readers.file import File
from hypermatch._readers.set_lists import read_integer, read_lines, read_weight

_MOST_ROWS = 10_000_000
"""A `rail` file need not mention each row again, so nothing else limits this count."""


class _Words:
    """Hands out a file's words in order. Line ends mean nothing, but errors name their line."""

    def __init__(self, file: File) -> None:
        self._words: list[str] = []
        self._ends: list[int] = []
        self._lines: list[int] = []
        for line, words in read_lines(file, "#%"):
            self._words += words
            self._ends.append(len(self._words))
            self._lines.append(line)
        self._next = 0

    def _line(self, position: int) -> int:
        at = min(bisect.bisect(self._ends, position), len(self._ends) - 1)
        return self._lines[at] if self._lines else 1

    def _take(self, count: int, what: str) -> range:
        if self._next + count > len(self._words):
            raise InputError(f"line {self._line(len(self._words))}: the file ends before {what}")
        self._next += count
        return range(self._next - count, self._next)

    def integers(self, count: int, what: str, least: int = 0, most: int = 2**62) -> list[int]:
        taken = self._take(count, what)
        words = self._words[taken.start : taken.stop]
        joined = "".join(words)
        if joined.isascii() and joined.isdigit() and max(map(len, words)) < 20:
            numbers = list(map(int, words))
            if least <= min(numbers) and max(numbers) <= most:
                return numbers
        return [read_integer(self._words[i], self._line(i), what, least, most) for i in taken]

    def integer(self, what: str, most: int = 2**62) -> int:
        return self.integers(1, what, 0, most)[0]

    def weights(self, count: int, what: str) -> list[float]:
        return [read_weight(self._words[i], self._line(i)) for i in self._take(count, what)]

    def check_end(self, promised: str) -> None:
        if self._next < len(self._words):
            raise InputError(
                f"line {self._line(self._next)}: unexpected {self._words[self._next][:40]!r} after "
                f"the {promised} that the header promises"
            )


def _sets(sizes: Array, members: Array, weights: list[float]) -> Sets:
    offsets = np.concatenate([[0], np.cumsum(sizes)]).astype(np.int64)
    return Sets(offsets=offsets, members=members, weights=np.array(weights, np.float64))


def _read_by_row(file: File) -> tuple[Sets, int]:
    """`rows columns`, the columns' weights, and then each row's length and columns."""
    words = _Words(file)
    rows, columns = words.integer("the number of rows"), words.integer("the number of columns")
    weights = words.weights(columns, f"the last of {columns} weights")
    lengths, listed = [], []
    for row in range(1, rows + 1):
        lengths.append(words.integer(f"the length of row {row}"))
        listed += words.integers(lengths[-1], f"a column of row {row}", 1, columns)
    words.check_end(f"{rows} rows")
    owners = np.array(listed, np.int64) - 1
    members = np.repeat(np.arange(1, rows + 1), np.array(lengths, int))[
        np.argsort(owners, kind="stable")
    ]
    return _sets(np.bincount(owners, minlength=columns), members, weights), rows


def _as_cover(sets: Sets, rows: int) -> Sets:
    minimums = dict.fromkeys(range(1, rows + 1), 1)
    return replace(sets, model={"costs": "cost", "minimums": minimums, "capacities": math.inf})


def read_orlib(file: File, reading: Reading, choices: Choices) -> Sets:
    return _read_by_row(file)[0]


def read_scp(file: File, reading: Reading, choices: Choices) -> Sets:
    return _as_cover(*_read_by_row(file))


def read_rail(file: File, reading: Reading, choices: Choices) -> Sets:
    """`rows columns`, and then each column's cost, length and rows."""
    words = _Words(file)
    rows = words.integer("the number of rows", _MOST_ROWS)
    columns = words.integer("the number of columns")
    costs, sizes, members = [], [], []
    for column in range(1, columns + 1):
        costs += words.weights(1, f"the cost of column {column}")
        sizes.append(words.integer(f"the length of column {column}"))
        members += words.integers(sizes[-1], f"a row of column {column}", 1, rows)
    words.check_end(f"{columns} columns")
    return _as_cover(_sets(np.array(sizes, np.int64), np.array(members, np.int64), costs), rows)
