"""Reads back a plan that `-o` wrote, as rows or as a grid, and that may have been edited since."""

import os
import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from hypermatch._base.errors import InputError, listing, require
from hypermatch._base.options import Choices
from hypermatch._build.built import Built, positions
from hypermatch._build.identity import key_columns, labels_of
from hypermatch._build.rules.columns import BLANK, Columns, Labelled
from hypermatch._cli import workbook
from hypermatch._cli.grid import Grid, cell_texts
from hypermatch._cli.solution import read_solution
from hypermatch._data.labels import Array
from hypermatch._data.sources import Table, fold
from hypermatch._data.text_table import TextTable
from hypermatch._layout.reading import Reading
from hypermatch._readers.file import File
from hypermatch._side_files.limits import read_sheet

Entry = tuple[str, list[int]]
"""One entry of a plan in words, and the rows of the table that it may mean."""


def read_plan(given: str, built: Built, grid: Grid | None) -> tuple[list[Array], list[str]]:
    """For each entry its rows; and the entries that have none. `given` is FILE or FILE:SHEET."""
    path, _, sheet = (given, "", "") if os.path.exists(given) else given.rpartition(":")
    file, table = File(path if os.path.exists(path) else given), built.source
    if not isinstance(table, Table) or not table.names or file.suffix in (".json", ".txt", ""):
        plan = read_solution(given, table)
        rows = positions(getattr(plan, "indices", plan), len(table), "the plan")
        return list(rows.reshape(-1, 1)), []
    columns = Columns(table, Choices())
    keys, found = key_columns(built, columns), []
    with file.naming_errors():
        sheets = [sheet or None]
        if file.suffix == ".xlsx" and not sheet:
            require("openpyxl", "xlsx")
            sheets = workbook.sheets_to_read(file)
        for name in sheets:
            header = None if file.suffix == ".parquet" else True
            reading = Reading(sheet=name, header=header, layout=False)
            written = read_sheet(file, reading, Choices(missing="absent"))
            found.append(list(_entries(written, columns, keys, grid, name == workbook.GRID)))
        if len({frozenset(rows[0] for _, rows in own if rows) for own in found}) > 1:
            raise InputError(
                f"the sheets {listing(sheets)} were both edited, and differ; name the one to read, "
                f"as in {path}:{workbook.GRID}"
            )
    entries = found[0]
    return [np.array(rows) for _, rows in entries if rows], [x for x, rows in entries if not rows]


def _plain(text: str) -> str:
    """A spreadsheet may have kept the mark that guards a formula."""
    return fold(text.removeprefix("'"))


def _index(*texts: list[str]) -> dict[tuple[str, ...], list[int]]:
    """By the texts as they are, and where that is no other row's key, in any case and spacing."""
    exact, loose = (defaultdict[tuple[str, ...], list[int]](list) for _ in range(2))
    for row, key in enumerate(zip(*texts, strict=True)):
        exact[key].append(row)
    for key, rows in exact.items():
        loose[tuple(map(_plain, key))] += rows
    return dict(loose) | exact


def _find(index: dict[tuple[str, ...], list[int]], *key: str) -> list[int]:
    return index.get(key) or index.get(tuple(map(_plain, key)), [])


def _entries(
    plan: TextTable, columns: Columns, keys: list[Labelled], grid: Grid | None, is_grid: bool
) -> Iterator[Entry]:
    names, every = set(map(fold, plan.names or ())), np.arange(len(columns.table))
    shared = [key for key in keys if fold(key.name) in names]
    if is_grid or (len(shared) < min(len(keys), 2) and plan.width > 1):
        yield from _grid_entries(plan, columns, keys, grid)
        return
    if not shared:
        raise InputError(f"the plan needs the columns {listing(key.name for key in keys)}")
    index, theirs = _index(*(labels_of(key, every) for key in shared)), Columns(plan, Choices())
    own = (labels_of(theirs.labelled(key.name), np.arange(len(plan))) for key in shared)
    for row, key in enumerate(zip(*own, strict=True)):
        yield f"{plan.where(row)} ({listing(key)})", _find(index, *key)


def _grid_entries(
    plan: TextTable, columns: Columns, keys: list[Labelled], grid: Grid | None
) -> Iterator[Entry]:
    """The corner names one column of the table, and the header holds the labels of another."""
    table, every = columns.table, np.arange(len(columns.table))
    corner, *header = (str(plan.name(j)).removesuffix(" 00:00:00") for j in range(plan.width))
    is_named = fold(corner) in map(fold, table.names or ())
    down = columns.labelled(corner) if is_named or grid is None else columns.at(grid.down.position)
    sides = [
        key for key in [*([grid.across] if grid else []), *keys] if key.position != down.position
    ]
    across = max(sides, key=lambda key: int((key.find(header) != BLANK).sum()), default=down)
    if (across.find(header) == BLANK).all():
        raise InputError(
            f"the first row neither names the columns {listing(key.name for key in keys)}, nor "
            "holds the labels of one of them, as that of a grid would"
        )
    shown = [key for key in keys if key.position not in (down.position, across.position)]
    places = labels_of(down, every), labels_of(across, every)
    written = {_plain(cell) for own in plan.cells[1:] for cell in own}
    # The cells may show all that is left to say of a row, or any one column of it.
    forms = [shown, *([grid.shown] if grid else []), *([key] for key in shown)]
    texts = max(
        (cell_texts(form, every) for form in forms),
        key=lambda x: len(written & set(map(_plain, set(x)))),
    )
    index = _index(*places, texts)
    for row, (label, *cells) in enumerate(plan.take(np.arange(len(plan)))):
        for j, (name, cell) in enumerate(zip(header, cells, strict=True), 1):
            if not name or (cell in ("", "-", ".") and not _find(index, label, name, cell)):
                continue
            pieces = [cell] if _find(index, label, name, cell) else cell.split(";")
            if not all(_find(index, label, name, piece.strip()) for piece in pieces):
                pieces = re.split("[;,]", cell)
            for piece in map(str.strip, pieces):
                words = f"{plan.place(j)(row)} ({label!r}, {piece!r})"
                yield words, _find(index, label, name, piece)
