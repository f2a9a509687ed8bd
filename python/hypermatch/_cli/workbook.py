"""The workbook of a plan: its rows, its grid, the rules that it breaks, and its loads."""

import hashlib
import json
import math
import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from hypermatch._base.errors import InputError, require
from hypermatch._base.words import typed
from hypermatch._build.built import Built
from hypermatch._build.limits import plain_number
from hypermatch._build.rules.groups import group_key, group_words
from hypermatch._cli.grid import Grid
from hypermatch._readers.file import File
from hypermatch._report.matching import Matching
from hypermatch._writers.atomic import atomic
from hypermatch._writers.rows import flat
from hypermatch._writers.xlsx import escaped, fill_sheet, save

ROWS, GRID = "rows", "grid"
_PREFIX = "hypermatch "
MARKED = "F8CBAD"


def _digest(sheet: Any) -> str:
    """Saving again changes a workbook's bytes, and the last digits of its numbers."""
    cells = [
        (cell.row, cell.column, x if isinstance(x := cell.value, str) else f"{x:.10g}")
        for row in sheet.iter_rows()
        for cell in row
        if isinstance(cell.value, str | int | float) and cell.value != ""
    ]
    return hashlib.sha256(json.dumps(cells).encode()).hexdigest()[:16]


def sheets_to_read(file: File) -> list[str | None]:
    """Those of the rows and the grid that were edited after they were written."""
    from openpyxl import load_workbook

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            book = load_workbook(file.seekable(), read_only=True, data_only=True)
            written = (book.properties.description or "").split()
            own: list[str | None] = [name for name in (ROWS, GRID) if name in book.sheetnames]
            edited = [name for name in own if _digest(book[name]) not in written]
            book.close()
    except Exception as error:
        raise InputError(f"this is not a readable .xlsx workbook: {error}") from None
    return edited or own[:1] or [None]


def _loads(built: Built, plan: Matching) -> Iterator[Sequence[Any]]:
    """Of members, and of the groups of each `Count` and `Total` that does more than ban clashes."""
    yield ["limit", "group", "used", "least", "most"]
    for name, loads in zip(built.members.names, plan._origin.loads(), strict=True):
        for label, x in loads.items():
            most = x["capacity"] if x["capacity"] < math.inf else None
            yield [typed(name), typed(label), x["used"], x["minimum"], most]
    for rule in built.rules.rules if built.rules else ():
        fields, groups = rule.fields, rule.fields["groups"]
        if fields["kind"] not in ("Count", "Total") or "window" in fields or not rule.per:
            continue
        amounts = np.bincount(plan.indices, plan.copies, len(built.source))[rule.rows] * fields.get(
            "amounts", 1
        )
        ends = (np.broadcast_to(fields[end], groups) for end in ("least", "most"))
        numbers = np.column_stack([np.bincount(fields["per"], amounts, groups), *ends])
        if (
            fields["kind"] == "Count"
            and numbers[:, 1].max(initial=0) <= 0
            and numbers[:, 2].max(initial=0) <= 1
        ):
            continue
        for group, own in enumerate((numbers / fields.get("scale", 1)).tolist()):
            words = group_words(rule.per, group_key(rule.labels, rule.ids, group))
            yield [rule.name, words, *(plain_number(x) if math.isfinite(x) else None for x in own)]


def _broken(plan: Matching) -> Iterator[Sequence[Any]]:
    yield ["rule", "penalty", "found", "limit", "what is wrong"]
    for x in plan.broken:
        penalty = "hard" if x.penalty == math.inf else x.penalty
        yield [x.rule, penalty, x.found, x.limit, x.text.removeprefix(f"{x.rule}: ")]


def write(path: str, built: Built, plan: Matching, grid: Grid | None) -> None:
    openpyxl = require("openpyxl", "xlsx")
    names, columns = plan._origin.records(keeps_types=True)
    rows = [*([names] if names else []), *zip(*(map(flat, x) for x in columns), strict=True)]
    sheets: dict[str, Iterable[Sequence[Any]]] = {ROWS: rows}
    sheets |= {} if grid is None else {GRID: grid.cells(plan)}
    sheets |= {"broken": _broken(plan), "loads": _loads(built, plan)}
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, cells in sheets.items():
        fill_sheet(
            sheet := book.create_sheet(name),
            [[x if x != "" else None for x in row] for row in cells],
        )
        sheet.freeze_panes = "B2" if name == GRID else "A2"
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        for cell in [*sheet[1], *(sheet["A"] if name == GRID else ())]:
            cell.font = openpyxl.styles.Font("Calibri", 11, bold=True)
        for column in sheet.iter_cols(max_row=min(sheet.max_row, 500)):
            width = max(len(str(cell.value or "")) for cell in column)
            sheet.column_dimensions[column[0].column_letter].width = min(width, 100) + 2
    if grid is not None:
        book.active = book[GRID]
        book[ROWS].sheet_view.tabSelected = False
        _dress(book[GRID], grid.marks(plan), openpyxl)
    digests = (_digest(book[name]) for name in (ROWS, GRID) if name in book.sheetnames)
    book.properties.description = _PREFIX + " ".join(digests)
    with atomic(path) as stream:
        save(book, stream)


def _dress(sheet: Any, marks: dict[tuple[int, int], list[str]], openpyxl: Any) -> None:
    """A marked cell has a comment that says why."""
    styles, line = openpyxl.styles, openpyxl.styles.Side("thin", color="BFBFBF")
    border, centred = styles.Border(line, line, line, line), styles.Alignment(horizontal="center")
    for row in sheet.iter_rows():
        for cell in row[1:]:
            cell.border, cell.alignment = border, centred
    for (i, j), texts in marks.items():
        cell = sheet.cell(i + 1, j + 1)
        cell.fill = styles.PatternFill("solid", fgColor=MARKED)
        cell.comment = openpyxl.comments.Comment(escaped("\n".join(texts)[:2000]), "", 120, 360)
