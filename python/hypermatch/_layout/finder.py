"""Finds a table or a matrix in the first rows of a sheet: its title, header and columns."""

import contextlib
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

from hypermatch._base.errors import InputError, listing, warn
from hypermatch._base.options import Choices
from hypermatch._base.words import count, option
from hypermatch._build.warnings.first_row import could_be_data
from hypermatch._data.numerals import looks_numeric
from hypermatch._data.sources import ListTable, check_width, fold
from hypermatch._layout import headers
from hypermatch._layout.headers import Rows
from hypermatch._layout.reading import Reading

NO_NAME = re.compile(r"|Unnamed: \d+")


@dataclass
class Layout:
    skipped: int = 0
    """Rows before the data."""
    first: int = 0
    """The first column in use."""
    width: int = 0
    names: list[str] | None = None
    repeats: list[str] | None = None
    """The header as written, if it is so surely one that its repeats are dropped too."""
    unused: list[int] = field(default_factory=list)
    """The columns that hold no data."""
    numbers: list[int] = field(default_factory=list)
    """The columns that the options read as numbers."""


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


def find_layout(
    lines: list[int], rows: Rows, reading: Reading, choices: Choices, notes: list[str]
) -> Layout:
    if not rows:
        return Layout()
    top, header, sure = _find_header(lines, rows, reading, choices, notes)
    if top:
        title = next(filter(None, rows[0]))[:40]
        notes.append(f"skipped {count(top, 'line')} above the table, from {title!r}")
    body = rows[top:]
    used = [j for row in body if len(row) <= len(rows[top]) for j, x in enumerate(row) if x]
    first = min(next(j for j, cell in enumerate(row) if cell) for row in body)
    layout = Layout(top + header, first, max(used) + 1 - first)
    if not reading.matrix:
        check_width(layout.width)
    grid = [(row[first:] + [""] * layout.width)[: layout.width] for row in body[:200]]
    if header:
        layout.names = [grid[0][0].removeprefix("#").strip() or grid[0][0], *grid[0][1:]]
        layout.repeats = grid[0] if sure and reading.layout is not False else None
    named = ListTable(names=layout.names, width=layout.width, rows=[])
    for key in [choices.weight_key(), *choices.amount_keys()]:
        with contextlib.suppress(InputError):
            layout.numbers += [] if key is None else [named.find(key)]
    if header and reading.layout is not False:
        _read_under_names(layout, grid, reading, choices, notes)
        if not sure and "" in grid[0][1:-1] and all(map(all, grid[1:])) and choices.columns is None:
            raise InputError(
                f"line {lines[top]} ({listing(filter(None, grid[0]), 4)}) leaves a column without "
                f"a name; if it is a title, use {option('skip', [lines[top]])}, and if not, list "
                f"the members with {option('columns', list(range(layout.width)))}"
            )
    return layout


def _find_header(
    lines: list[int], rows: Rows, reading: Reading, choices: Choices, notes: list[str]
) -> tuple[int, bool, bool]:
    """The first row after any title, whether it is a header, and whether that is sure."""
    asked = asked_names(choices) | {fold(name) for name in reading.named_columns()}
    hits = [len(asked & {fold(cell.lstrip("#")) for cell in row}) for row in rows[:20]]
    if max(hits) and reading.header is not False:
        return hits.index(max(hits)), True, True
    usual = Counter(sum(map(bool, row)) for row in rows[1:][-200:] or rows).most_common(1)[0][0]

    def is_set_apart(i: int) -> bool:
        return lines[i + 1] > lines[i] + 1

    def may_be_title(i: int) -> bool:
        row, last, filled = rows[i], rows[-1], sum(map(bool, rows[i]))
        comment = row[0].startswith("#") and len(row) != len(last) and not last[0].startswith("#")
        is_short = (is_set_apart(i) or 2 * filled <= usual) and len(row) < len(last)
        return comment or filled == 1 < usual or is_short

    last = min(len(rows) - 1, 20)
    top = next((i for i in range(last) if not may_be_title(i)), last)
    if reading.header is not None:
        header = sure = reading.header
    elif reading.matrix:
        header, sure = headers.judge_matrix_header(rows[top], rows[top + 1 :], choices)
    else:
        header, sure = headers.judge_header(rows[top], rows[top + 1 :])
        header = header or (bool(asked) and not any(map(looks_numeric, rows[top])))
    if not header:  # then a sparse first row is more likely data with gaps than a title
        sparse = (i for i in range(top) if len(rows[i]) > 1 and not rows[i][0].startswith("#"))
        top = next((i for i in sparse if not is_set_apart(i)), top)
    if reading.header is None:
        taken = "column names" if header else "data"
        guess = f"took the first row ({listing(filter(None, rows[top]), 4)}) as {taken}"
        notes.append(f"{guess} (change with {option('header', not header)})")
        if not sure and (
            reading.matrix or (header and not asked and could_be_data(rows[top], rows[top + 1 :]))
        ):
            warn(
                f"{guess}, but it could be {'data' if header else 'names'}; say which with "
                f"{option('header', True)} or {option('header', False)}"
            )
    return top, header, sure


def _read_under_names(
    layout: Layout, grid: Rows, reading: Reading, choices: Choices, notes: list[str]
) -> None:
    """A line of text where numbers must stand holds units, or in a matrix more of the names."""
    assert layout.names is not None
    is_label, names = headers.label_test(choices), layout.names
    for level in range(1, min(len(grid) - 1, 4)):
        upper, row = grid[level - 1 : level + 1]
        columns = [headers.column_of(grid[level + 1 :], j) for j in range(layout.width)]
        inner = [j for j, own in enumerate(columns) if own and not any(map(is_label, own))]
        needed = [row[j] for j in (inner if reading.matrix else layout.numbers) if row[j]]
        is_bare = not any(cell for j, cell in enumerate(row) if j not in inner)
        is_units = headers.are_bracketed(row) or (is_bare and not reading.matrix)
        spans = bool(reading.matrix) and (is_bare or "" in upper)
        if not (needed and all(map(is_label, needed)) and (is_units or spans)):
            break
        layout.skipped += 1
        if is_units:
            notes.append(
                f"took the row under the header ({listing(filter(None, row), 4)}) as units"
            )
            continue
        for j in range(layout.width):  # a name that spans columns stands only in the first
            names[j] = names[j] or (names[j - 1] if j - 1 in inner and row[j] else "")
        names[:] = [" ".join(filter(None, pair)) for pair in zip(names, row, strict=True)]
        names[0] = row[0] or grid[0][0]
        notes.append(f"took {level + 1} rows together as column names, such as {names[-1]!r}")
    index = [row[0] for row in grid[1:]]
    is_index = len(set(index)) == len(index) > 0 and all(map(str.isdecimal, index))
    if is_index and NO_NAME.fullmatch(names[0]) and layout.width > 1:
        is_plain = layout.width > 3 or (headers.counts_up(index) and index[0] == "0")
        if all(is_label(row[1]) for row in grid[1:]) if reading.matrix else is_plain:
            layout.unused.append(0)
            notes.append("left out column 0, which has no name and numbers the rows")
