"""The columns and rows at the sides of a matrix, which hold labels, remarks or limits."""

import numpy as np

from hypermatch._base.errors import warn
from hypermatch._base.options import Choices
from hypermatch._base.words import option
from hypermatch._data.labels import Array
from hypermatch._data.numerals import is_text, is_value, parse_number
from hypermatch._data.text_table import TextTable
from hypermatch._layout import headers


def _cells(grid: TextTable, rows: Array, j: int) -> list[str]:
    return list(filter(None, grid.values(j)[rows[:1000]].tolist()))


def _only_text(grid: TextTable, columns: list[int], choices: Choices) -> list[int]:
    """Those whose words are in no column that holds numbers or marks. There must be such a one."""
    is_label = headers.label_test(choices)
    texts = [
        j for j in columns if any(grid.cells[j]) and all(map(is_label, filter(None, grid.cells[j])))
    ]
    inner = {cell for j in columns if texts and j not in texts for cell in grid.cells[j] if cell}
    return [j for j in texts if inner and inner.isdisjoint(grid.cells[j])]


def _say(grid: TextTable, rows: Array, j: int, what: str, columns: list[int]) -> None:
    """Text cannot stand among numbers, but among marks it may be one more."""
    cells = _cells(grid, rows, j)
    said = f"{what} column {grid.name(j)!r}, which holds text such as {[*cells, ''][0][:40]!r}"
    has_numbers = any(any(map(is_value, grid.cells[k][:200])) for k in columns)
    are_names = len(set(cells)) == len(rows) > 2
    if are_names or (has_numbers and not any(cell[0].isdigit() for cell in cells)):
        grid.notes.append(said)
    else:
        warn(f"{said}; to read its words as cells, use {option('layout', False)}")


def label_columns(grid: TextTable, rows: Array, choices: Choices, is_laid_out: bool) -> list[int]:
    keys = choices.column_keys()
    if keys or (keys is not None and choices.rules is None) or not grid.default_columns():
        return list(map(grid.find, keys or ()))
    first, *rest = grid.default_columns()
    cells, name = _cells(grid, rows, first), grid.name(first)
    numbers = list(filter(is_value, cells))
    are_ids = len(set(cells)) == len(cells) and all(map(str.isdecimal, numbers))
    has_text = any(map(headers.label_test(choices), cells)) or (
        are_ids and not numbers and any(cells)
    )
    if name == "" or (has_text and (are_ids or 2 * len(numbers) <= len(cells))):
        texts, found = _only_text(grid, rest, choices) if is_laid_out else [], [first]
        while rest and rest[0] in texts and len(_cells(grid, rows, rest[0])) == len(cells):
            found.append(rest.pop(0))
            _say(grid, rows, found[-1], "took for labels", rest)
        return found
    if not (grid.names and rest and are_ids and len(numbers) > 1 and is_laid_out):
        return []
    keep = f"if it holds labels, use {option('columns', [name])}"
    if headers.counts_up(cells):
        said = f"took column {name!r}, which counts up, for labels; {keep}, and if not, --no-layout"
        (warn if len(cells) < 5 else grid.notes.append)(said)
        return [first]
    inner = [abs(parse_number(x, ".") or 0) for j in rest[:50] for x in _cells(grid, rows, j)]
    if min(map(float, numbers)) > max(inner, default=0) or len(rest) == len(rows):
        warn(f"the whole numbers in column {name!r} are read as cells of the matrix; {keep}")
    return []


def text_columns(grid: TextTable, rows: Array, columns: list[int], choices: Choices) -> list[int]:
    texts = _only_text(grid, columns, choices)
    for j in texts:
        _say(grid, rows, j, "left out", columns)
    return texts


def side_lines(inside: TextTable, shape: tuple[int, int], choices: Choices) -> dict[str, Array]:
    """The few rows and columns without marks that hold all the numbers of a grid of marks."""
    cells, ignored = inside.cells[0].tolist(), {word.lower() for word in choices.forbid}
    if not any(is_word := [is_text(cell) and cell.lower() not in ignored for cell in cells]):
        return {}
    words = np.array(is_word)[inside.codes[0]].reshape(shape)
    numbers = np.array(list(map(is_value, cells)))[inside.codes[0]].reshape(shape)
    sides = {}
    for what, axis in (("row", 1), ("column", 0)):
        lines = np.flatnonzero(numbers.any(axis) & ~words.any(axis))
        if 0 < len(lines) < words.any(axis).sum():
            sides[what] = lines
    rest = np.delete(np.delete(numbers, sides.get("row", []), 0), sides.get("column", []), 1)
    return {} if rest.any() else sides
