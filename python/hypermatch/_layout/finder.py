"""Finds a table or a matrix in the first rows of a sheet: its title, header and columns."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

from hypermatch._base.errors import listing, warn
from hypermatch._base.options import Choices
from hypermatch._base.words import option
from hypermatch._data.labels import trim
from hypermatch._data.numerals import looks_numeric
from hypermatch._data.sources import check_width, fold
from hypermatch._layout import headers
from hypermatch._layout.reading import Reading

Row = tuple[int, list[str]]
"""A line number and the cells there."""
_NO_NAME = re.compile(r"|Unnamed: \d+")


@dataclass
class Layout:
    skipped: int
    """Rows before the data."""
    first: int
    """The first column in use."""
    width: int
    names: list[str] | None
    repeats: list[str] | None
    """The header as written, if it is so surely one that its repeats are dropped too."""
    unused: list[int] = field(default_factory=list)
    """The columns that hold no data."""


def _extent(cells: list[str]) -> int:
    return next((j for j in range(len(cells), 0, -1) if cells[j - 1]), 0)


def asked_names(choices: Choices) -> set[str]:
    """The columns that the options name, which show where the header is."""
    keys = [*(choices.column_keys() or []), choices.weight_key(), choices.group]
    keys += [key for key, _ in choices.separators()] + choices.pooled_keys() + choices.limit_keys()
    keys += choices.amount_keys() + choices.rule_keys()
    for given in (
        choices.quantities,
        choices.capacities,
        choices.minimums,
        choices.cover,
        choices.fill,
    ):
        if not choices.is_one_pool():
            keys += given if isinstance(given, Mapping | list | tuple) else [given]
    keys += [piece for key in keys if isinstance(key, tuple | list) for piece in key]
    keys += [piece for key in keys if isinstance(key, str) for piece in key.split("+")]
    return {fold(key) for key in keys if isinstance(key, str) and not key.strip().isdecimal()}


def find_layout(sample: list[Row], reading: Reading, choices: Choices, notes: list[str]) -> Layout:
    if not sample:
        return Layout(0, 0, 0, None, None)
    rows = [[trim(cell) for cell in cells] for _, cells in sample]
    usual = Counter(sum(map(bool, row)) for row in rows[1:][-200:] or rows).most_common(1)[0][0]
    asked = asked_names(choices) | {fold(name) for name in reading.named_columns()}
    asked = set() if reading.matrix else asked  # there a name may be on any row of the header
    most = 0
    if asked and reading.header is not False:
        hits = [len(asked & {fold(cell.lstrip("#")) for cell in row}) for row in rows[:20]]
        most = max(hits)
    if most:
        top, header, sure = hits.index(most), True, True
    else:
        top = 0
        while top < min(len(rows) - 1, 20) and _may_be_title(
            rows[top], rows[-1], usual, set_apart=sample[top + 1][0] > sample[top][0] + 1
        ):
            top += 1
        judge = headers.judge_matrix_header if reading.matrix else headers.judge_header
        header, sure = judge(rows[top], rows[top + 1 :])
        if reading.header is not None:
            header, sure = reading.header, reading.header
        elif asked and not sure and not reading.matrix:
            header = header or not any(map(looks_numeric, rows[top]))
        if not header:
            # Without a header, a sparse first row is more likely data with gaps than a title.
            top = next(
                (
                    i
                    for i in range(top)
                    if len(rows[i]) > 1
                    and not rows[i][0].startswith("#")
                    and sample[i + 1][0] == sample[i][0] + 1
                ),
                top,
            )
        if reading.header is None:
            taken = "column names" if header else "data"
            guess = f"took the first row ({listing(filter(None, rows[top]), 4)}) as {taken}"
            notes.append(f"{guess} (change with {option('header', not header)})")
            if not sure and (
                reading.matrix
                or (header and not asked and headers.could_be_data(rows[top], rows[top + 1 :]))
            ):
                warn(
                    f"{guess}, but it could be {'data' if header else 'names'}; say which "
                    f"with {option('header', True)} or "
                    f"{option('header', False)}"
                )
    if top:
        notes.append(
            f"skipped {top} line{'s' * (top > 1)} above the table, from "
            f"{next(filter(None, rows[0]))[:40]!r}"
        )
    body = rows[top:]
    first = min(next(j for j, cell in enumerate(row) if cell) for row in body)
    width = (
        max(_extent(rows[top]), *(_extent(row) for row in body if len(row) <= len(rows[top])))
        - first
    )
    if not reading.matrix:
        check_width(width)
    layout = Layout(top + header, first, width, None, sample[top][1] if sure and header else None)
    if header:
        grid = [
            (row + [""] * (first + width - len(row)))[first : first + width] for row in body[:1000]
        ]
        _read_names(layout, grid, reading, notes)
    return layout


def _read_names(layout: Layout, grid: list[list[str]], reading: Reading, notes: list[str]) -> None:
    """`grid` starts with the header, which may have several rows."""
    levels = 1
    while levels < min(len(grid) - 1, 4) and headers.goes_on(grid[levels], grid[levels + 1 :]):
        if not reading.matrix and not headers.is_units(grid[levels]):
            break
        levels += 1
    names = list(grid[0])
    if levels > 1 and reading.matrix and not headers.is_units(grid[1]):
        # A name that spans several columns stands only in the first of them.
        upper = [_filled_rightwards(row) for row in grid[: levels - 1]]
        names = [
            " ".join(filter(None, column)) for column in zip(*upper, grid[levels - 1], strict=True)
        ]
        names[0] = grid[levels - 1][0] or grid[0][0]
        notes.append(
            f"took the first {levels} rows together as column names, such as {names[-1]!r}"
        )
    elif levels > 1:
        notes.append(
            f"took the row under the header ({listing(filter(None, grid[1]), 4)}) as units"
        )
    names[0] = names[0].removeprefix("#").strip() or names[0]
    layout.names, layout.skipped = names, layout.skipped + levels - 1
    for j, name in enumerate(names):
        cells = [row[j] for row in grid[levels:]]
        if (
            _NO_NAME.fullmatch(name)
            and cells
            and (why := _why_unused(cells, j, reading, grid[levels:]))
        ):
            layout.unused.append(j)
            notes.append(f"left out column {j}, which has no name and {why}")
    if len(layout.unused) == len(names):
        layout.unused = []


def _filled_rightwards(row: list[str]) -> list[str]:
    left = ""
    return [left := cell or left for cell in row]


def _why_unused(cells: list[str], j: int, reading: Reading, rows: list[list[str]]) -> str | None:
    if not any(cells):
        return "is empty"
    if (
        j == 0
        and len(rows[0]) > 1
        and len(set(cells)) == len(cells)
        and all(map(str.isdecimal, cells))
    ):
        labelled = not reading.matrix or all(headers.is_label(row[1]) for row in rows)
        return (
            "numbers the rows"
            if labelled
            and (
                reading.matrix or len(rows[0]) > 3 or (headers.counts_up(cells) and cells[0] == "0")
            )
            else None
        )
    remarks = (
        j > 0 and 2 * cells.count("") >= len(cells) and all(headers.is_label(c) for c in cells if c)
    )
    return "holds only a few remarks" if remarks else None


def _may_be_title(row: list[str], last: list[str], usual: int, set_apart: bool) -> bool:
    filled = sum(map(bool, row))
    comment = row[0].startswith("#") and len(row) != len(last) and not last[0].startswith("#")
    return (
        comment
        or (filled == 1 < usual)
        or ((set_apart or 2 * filled <= usual) and len(row) < len(last))
    )
