"""Whether a row of a sheet holds the names of its columns."""

import itertools
import re
from collections import Counter

from hypermatch._data.numerals import is_blank, is_value
from hypermatch._data.sources import fold

_HEADER_WORDS = re.compile(
    r"\b(id|name|[a-z]|member|item|person|people|player|student|teacher|nurse|doctor|patient|worker"
    r"|employee|staff|user|customer|driver|agent|bidder|reviewer|paper|team|group|shift|room|day|date"
    r"|time|slot|week|course|class|project|job|task|machine|vehicle|route|site|place|city|product"
    r"|source|target|from|to|left|right|row|column|col|node|edge|type|label|tag|role|choice|drug"
    r"|film|movie|cast|actor|author|book|title|word|gene|cell|donor|bid|bundle|good|order|part|crew"
    r"|flight|trip|stop|ward|venue|host|guest|mentor|tutor|applicant|candidate|school|seller|buyer"
    r"|subject|object|head|tail|relation|who|what|when|where"
    r"|pupil|mentee|coach|instrument|child|volunteer|family|client|supplier|resource|no|nr|number|code)s?\d*\b"
)
DASHES = {"-", "--", "\u2013", "\u2014", "x", "\u00d7", "/"}
"""Among numbers, these say that a cell is not allowed."""
TICKS = {
    "x",
    "y",
    "yes",
    "true",
    "ok",
    "*",
    "+",
    "\u00d7",
    "\u2713",
    "\u2714",
    "\u2705",
    "\u2022",
    "\u25cf",
}
CROSSES = {"-", "--", "\u2013", "\u2014", "n", "no", "false", "\u2717", "\u274c"}
"""The marks of a grid without numbers."""


def is_label(cell: str) -> bool:
    """As opposed to what the inside of a matrix may hold."""
    return not (is_blank(cell) or is_value(cell) or cell.lower() in DASHES | TICKS | CROSSES)


def names_labels(cell: str, others: list[str]) -> bool:
    """Whether the cell is a name for a column of labels, and not one of a series with `others`."""

    def stem(text: str) -> str:
        return re.sub(r"[\d\s]+|\b[a-z]$", "", fold(text))

    named = cell == "#" or (
        len(stem(cell)) > 1
        and (bool(_HEADER_WORDS.search(fold(cell))) or "/" in cell or "\\" in cell)
    )
    return named and not any(map(str.isdigit, cell)) and stem(cell) not in map(stem, others)


def counts_up(cells: list[str]) -> bool:
    numbers = [int(cell) for cell in cells if cell.isascii() and cell.isdigit() and len(cell) < 19]
    return len(numbers) == len(cells) > 2 and numbers == list(
        range(numbers[0], numbers[0] + len(cells))
    )


def judge_matrix_header(top: list[str], below: list[list[str]]) -> tuple[bool, bool]:
    """Whether `top` names the columns of a matrix, and whether that is sure."""
    sides = [row[0] for row in below]
    if any(
        map(is_label, (cell for j, cell in enumerate(top) if j and not _holds_labels(below, j)))
    ):
        return True, True
    if (
        any(cell.lower() in DASHES | TICKS | CROSSES for cell in top[1:])
        and len({*top[1:]}) == len(top) - 1
        and not any(map(is_value, top))
    ):
        return True, True  # x, y and n are marks, but also names
    if top[0] == "":
        return bool(below) and all(top[1:]) and all(sides), True
    distinct = len(set(top)) == len(top) and all(top)
    if distinct and names_labels(top[0], sides):
        return True, True
    if is_label(top[0]) and sides and not any(map(is_label, sides)):
        return True, True
    return is_label(top[0]) and counts_up(top[1:]), not counts_up(top[1:])


def _holds_labels(rows: list[list[str]], j: int) -> bool:
    return bool(rows) and all(j < len(row) and is_label(row[j]) for row in rows[:200])


def goes_on(row: list[str], below: list[list[str]]) -> bool:
    """Whether a header has this further row, of units or of a second level of names: it has text
    above every column of numbers."""
    columns = [
        [cells[j] for cells in below[:200] if j < len(cells) and cells[j]] for j in range(len(row))
    ]
    above = [
        cell for cell, own in zip(row, columns, strict=True) if own and not any(map(is_label, own))
    ]
    return any(map(is_label, above)) and not any(map(is_value, above))


def is_units(row: list[str]) -> bool:
    filled = list(filter(None, row))
    return all(re.fullmatch(r"\(.*\)|\[.*\]", cell) for cell in filled) or 2 * len(filled) <= len(
        row
    )


def could_be_data(top: list[str], below: list[list[str]]) -> bool:
    """For a first row whose cells do not recur: no word of it is usual in a header, its capitals
    are as below, and the rows below often bring new labels too (Good and Turing's estimate)."""
    if any(_HEADER_WORDS.search(fold(cell)) or "_" in cell or not cell.isascii() for cell in top):
        return False
    for j, cell in enumerate(top):
        cases = {row[j][:1].isupper() for row in below if j < len(row) and row[j]}
        if cases and cell[:1].isupper() not in cases:
            return False
    if len(below) > 1 and all(
        _stands_out(cell, [row[j] for row in below if j < len(row)]) for j, cell in enumerate(top)
    ):
        return False
    chance = 1.0
    for j in range(len(top)):
        counts = Counter(row[j] for row in below if j < len(row))
        chance *= (1 + list(counts.values()).count(1)) / (1 + len(below))
    return chance > 0.05


def judge_header(top: list[str], below: list[list[str]]) -> tuple[bool, bool]:
    """Whether `top` names the columns, and whether that is sure."""
    others = [row for row in below if row != top]
    named = [j for j, cell in enumerate(top) if cell and not is_value(cell)]
    columns = {j: [row[j] for row in others if j < len(row) and row[j]] for j in named}
    if not named or any(top[j] in columns[j] for j in named) or (below and not others):
        return False, False
    if any(cells and all(map(is_value, cells[:200])) for cells in columns.values()):
        return True, True
    if len(named) < sum(map(bool, top)) or len(others) < len(below):
        return False, False

    def shape(cell: str) -> str:
        return "".join(
            kind
            for kind, _ in itertools.groupby(
                "0" if c.isdigit() else "a" if c.isalpha() else c for c in cell
            )
        )

    coded = (j for j in named if "0" in shape(top[j]))
    return not any(shape(top[j]) in map(shape, columns[j][:200]) for j in coded), False


def _stands_out(cell: str, column: list[str]) -> bool:
    """By its number of words, or by its length."""
    lengths = list(map(len, column))
    words = {len(other.split()) for other in column}
    return len(cell.split()) not in words or not min(lengths) - 1 <= len(cell) <= max(lengths) + 1
