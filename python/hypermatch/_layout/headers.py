"""Whether a row of a sheet holds the names of its columns, by its structure alone."""

import itertools
import re
from collections.abc import Callable

from hypermatch._base.options import Choices
from hypermatch._data.numerals import is_text, is_value, parse_number

DASHES = {"-", "--", "\u2013", "\u2014", "x", "\u00d7", "/"}
"""Among numbers, these say that a cell is not allowed."""
TICKS = {*"xy*+\u00d7\u2713\u2714\u2705\u2022\u25cf", "yes", "true", "ok"}
CROSSES = {*"n-\u2013\u2014\u2717\u274c", "--", "no", "false"}
"""What a grid without numbers may hold if the caller gives no `values`."""
Rows = list[list[str]]


def label_test(choices: Choices) -> Callable[[str], bool]:
    """Tells a label from what the inside of a matrix may hold."""
    words = DASHES | TICKS | CROSSES | choices.words().keys()
    return lambda cell: is_text(cell) and cell.lower() not in words


def column_of(rows: Rows, j: int) -> list[str]:
    return [row[j] for row in rows if j < len(row) and row[j]]


def counts_up(cells: list[str]) -> bool:
    numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 19]
    return len(numbers) == len(cells) > 2 and all(
        b - a == 1 for a, b in itertools.pairwise(numbers)
    )


def are_bracketed(row: list[str]) -> bool:
    return all(re.fullmatch(r"(\(.*\)|\[.*\])?", cell) for cell in row)


def judge_matrix_header(top: list[str], below: Rows, choices: Choices) -> tuple[bool, bool]:
    """Whether `top` names the columns of a matrix, and whether that is sure."""
    is_label, sides, below = label_test(choices), column_of(below, 0), below[:200]
    for j, cell in enumerate(top):
        own = column_of(below, j)
        is_side = bool(own) and all(map(is_label, own)) and not all(map(is_label, top))
        if is_label(cell) and (not is_side if j else bool(own) and not any(map(is_label, own))):
            return True, True
    inner = [cell for row in below for cell in row[1:] if cell]
    if len({*top[1:]}) == len(top) - 1 > 1 and all(map(is_text, top[1:])):
        return not set(top[1:]) & set(inner) or top[0] == "", True  # x and y may be names
    if top[0] == "":
        return bool(below) and all(top[1:]) and len(sides) == len(below), True
    # Days, years and the numbers of rooms rise, and lie apart from the numbers below them.
    numbers = [x for cell in top[1:] if (x := parse_number(cell, ".")) is not None]
    greatest = max((abs(parse_number(cell, ".") or 0) for cell in inner), default=0)
    rises = len(numbers) == len(top) - 1 > 1 and numbers == sorted(set(numbers))
    if not rises or not is_label(top[0]) or all(sorted(r[1:]) == sorted(top[1:]) for r in below):
        return False, not is_label(top[0]) or not max(numbers, default=0) > 10 * greatest > 0
    if counts_up(top[1:]) or numbers[0] > 10 * greatest > 0:
        return True, counts_up(top[1:]) and len(numbers) > 4
    return False, numbers[0] <= greatest and (len(numbers) < 5 or not below)


def judge_header(top: list[str], below: Rows) -> tuple[bool, bool]:
    """Whether `top` names the columns, and whether that is sure."""
    others = [row for row in below if row != top]
    columns = {j: column_of(others, j) for j, x in enumerate(top) if x and not is_value(x)}
    if not columns or any(top[j] in columns[j] for j in columns) or (below and not others):
        return False, False
    if any(cells and all(map(is_value, cells[:200])) for cells in columns.values()):
        return True, True
    if len(columns) < sum(map(bool, top)) or len(others) < len(below):
        return False, False

    def shape(cell: str) -> str:
        return re.sub(r"[^\W\d_]+", "a", re.sub(r"\d+", "0", cell))

    coded = (j for j in columns if "0" in shape(top[j]))
    return not any(shape(top[j]) in map(shape, columns[j][:200]) for j in coded), False
