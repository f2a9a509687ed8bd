"""The rows at the end of a sheet that are no candidates: footnotes and totals."""

from dataclasses import replace

import numpy as np

from hypermatch._base.errors import InputError, listing, warn
from hypermatch._base.options import Choices
from hypermatch._base.words import option
from hypermatch._data.labels import Array
from hypermatch._data.numerals import is_text, is_value
from hypermatch._data.text_table import TextTable


def _row(table: TextTable, row: int) -> list[str]:
    return [column[0] for column in table.records(np.array([row]))[1]]


def _named(table: TextTable, row: int) -> str:
    return f"{table.where(row)} ({listing((x[:40] for x in _row(table, row) if x), 3)})"


def adds_up(totals: Array, values: Array) -> Array:
    """For each column of `values`."""
    sums = np.where(np.isfinite(values), values, 0).sum(axis=0)
    return np.asarray(np.isclose(np.nan_to_num(totals), sums, rtol=1e-9, atol=0))


def warn_of_total(what: str) -> None:
    warn(f"left out {what}, which is the sum of the others; {option('layout', False)} keeps it")


def footnotes(table: TextTable, needs_numbers: bool) -> list[int]:
    """Last lines with one cell of text. They must be set apart, or lack the numbers of a row."""
    end = len(table)
    while end > max(len(table) - 10, 1) and table.width > 1:
        first, *rest = _row(table, end - 1)
        if not is_text(first) or any(rest):
            break
        end -= 1
    apart = [row for row in range(end, len(table)) if table.lines[row] > table.lines[row - 1] + 1]
    rows = list(range(end if needs_numbers else min(apart, default=len(table)), len(table)))
    if rows:
        said = (
            f"left out {_named(table, rows[0])}{' and the rest' * (len(rows) > 1)}, as a footnote"
        )
        if needs_numbers and rows[0] in apart:
            table.notes.append(said)
        else:
            warn(f"{said}; {option('layout', False)} keeps it")
    return rows


def find_footers(table: TextTable, numbers: list[int], choices: Choices) -> list[int]:
    """`numbers` are the columns in which numbers must stand."""
    is_strict = choices.missing == "error"
    rows = footnotes(table, bool(numbers) and choices.group is None) if is_strict else []
    return _totals(table, len(table) - len(rows) - 1, numbers) + rows


def _totals(table: TextTable, last: int, numbers: list[int]) -> list[int]:
    """The last row if its labels are new and all its numbers are sums, with its subtotals."""
    cells = _row(table, last)
    summed = [j for j in table.default_columns() if is_value(cells[j])]
    labels = [j for j in table.default_columns() if j not in summed and j not in numbers]
    gaps = [table.values(j)[: last + 1] == "" for j in labels if not cells[j]]
    is_new = ((table.codes[j] == table.codes[j][last]).sum() == 1 for j in labels if cells[j])
    if last < 2 or not summed or not (gaps or set(summed) <= set(numbers)) or not all(is_new):
        return []
    trial = replace(table, notes=[], settled={}, durations={}, valued=set())
    try:
        values = np.column_stack([trial.numbers(j)[: last + 1] for j in summed])
    except InputError:
        return []
    subtotals = np.flatnonzero(np.logical_and.reduce(gaps)[:last]).tolist() if gaps else []
    blocks = (values[a + 1 : b] for a, b in zip([-1, *subtotals], subtotals, strict=False))
    if not all(adds_up(values[row], x).all() for row, x in zip(subtotals, blocks, strict=True)):
        subtotals = []
    parts = np.delete(values[:last], subtotals, axis=0)
    # Two small numbers add up to a third too often by chance.
    is_telling = gaps or values.size > 3 or abs(values[last, 0]) >= 20
    if not (is_telling and (parts != 0).sum() > len(summed) and adds_up(values[last], parts).all()):
        return []
    warn_of_total(_named(table, last) + " with its subtotals" * bool(subtotals))
    return [*subtotals, last]
