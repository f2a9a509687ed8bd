"""Rows of a sheet that are no candidates: totals and footnotes."""

import math
import re

import numpy as np

from hypermatch._data.labels import Array
from hypermatch._data.text_table import TextTable

TOTAL = re.compile(r"(grand |sub-?)?totals?:?|sum:?", re.IGNORECASE)
_SUBTOTAL = re.compile(r".* (sub)?total:?|(sub)?total:? .*", re.IGNORECASE)
_LAST_ROWS = 10


def is_footnote(cell: str) -> bool:
    marked = re.match(
        r"\*|(notes?|source|nb|updated|printed|exported|generated)\b.* ", cell, re.IGNORECASE
    )
    return bool(marked) or len(cell.split()) > 5


def adds_up(total: float, values: Array) -> bool:
    values = values[np.isfinite(values)]
    return len(values) > 1 and math.isclose(total, values.sum(), rel_tol=1e-9)


def footer_rows(
    table: TextTable, positions: list[int], blank: Array, weights: Array | None, strict: bool
) -> Array:
    """`blank` marks the rows that lack a member. A total either says so and lacks a member, or adds
    up the rows above. If `strict`, a blank is an error, so footnotes cannot be rows."""
    tail = max(len(table) - _LAST_ROWS, 0)
    rows = np.concatenate([np.flatnonzero(blank[:tail])[:5000], np.arange(tail, len(table))])
    columns = table.records(rows)[1]
    found: list[int] = []
    last = len(table) - 1
    for i, row in reversed(list(enumerate(rows.tolist()))):
        cells = [columns[j][i] for j in positions if columns[j][i]]
        said = bool(cells) and all(
            TOTAL.fullmatch(c) or (blank[row] and _SUBTOTAL.fullmatch(c)) for c in cells
        )
        alone = sum(bool(column[i]) for column in columns) == len(cells) == 1 < table.width
        if row == last and strict and alone and is_footnote(cells[0]):
            last -= 1
        elif not (said and blank[row] and strict):
            sums = (
                row == last
                and weights is not None
                and (said or not cells)
                and adds_up(
                    weights[row], np.delete(weights[:row], _subtotals(positions, rows[:i], columns))
                )
            )
            if not sums:
                continue
        found.append(row)
    if found:
        where = f"{table.where(found[-1])}{f' and {len(found) - 1} more' * (len(found) > 1)}"
        table.notes.append(f"left out {where}, as a total or a footnote")
    return np.array(found, np.int64)


def _subtotals(positions: list[int], rows: Array, columns: list[list[str]]) -> list[int]:
    return [
        row
        for i, row in enumerate(rows.tolist())
        if any(
            TOTAL.fullmatch(columns[j][i]) or _SUBTOTAL.fullmatch(columns[j][i]) for j in positions
        )
    ]
