"""Excel workbooks, through openpyxl."""

import datetime
import re
import warnings
import zipfile
from bisect import bisect_right
from typing import Any

import numpy as np

from hypermatch._base.errors import InputError, listing, require
from hypermatch._base.options import Choices
from hypermatch._data.sources import fold
from hypermatch._layout import finder as grid
from hypermatch._readers.file import File, check_expansion
from hypermatch._layout.reading import Reading
from hypermatch._data.text_table import TextTable
from hypermatch._base.words import option


def _text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    return "" if value is None else str(value)


def read_xlsx(file: File, reading: Reading, choices: Choices) -> TextTable:
    openpyxl = require("openpyxl", "xlsx")
    with file.binary() as stream, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles, which are not read
        content = file.seekable() if file.is_packed else stream
        try:
            archive = zipfile.ZipFile(content)
            entries = archive.infolist()
            check_expansion(
                sum(e.compress_size for e in entries), sum(e.file_size for e in entries)
            )
            book = openpyxl.load_workbook(content, read_only=True, data_only=True)
            cells = _sheet_cells(
                book, archive, reading.sheet, grid.asked_names(choices), file.notes
            )
        except (InputError, MemoryError):
            raise
        except Exception as error:
            raise InputError(f"this is not a readable .xlsx workbook: {error}") from None
    width = max(map(len, cells.values()), default=0)
    padded = {number: row + [None] * (width - len(row)) for number, row in cells.items()}
    rows = ((number, list(map(_text, row))) for number, row in padded.items())
    table = next(grid.tables(rows, reading, choices, file.notes, line_word="sheet row"))
    used = slice(table.first_column, table.first_column + table.width)
    kinds = [[type(x) in (int, float) for x in padded[line][used]] for line in table.lines.tolist()]
    table.numeric = np.array(kinds, bool).reshape(len(table), table.width)
    return table


def _fill_merged(rows: dict[int, list[Any]], xml: bytes) -> None:
    """A cell that is merged downwards stands in each of its rows. openpyxl's fast mode drops
    that."""
    from openpyxl.utils import range_boundaries

    numbers = list(rows)
    for merged in re.findall(rb"<(?:\w+:)?mergeCell\s+ref=[\"']([A-Z]+\d+:[A-Z]+\d+)", xml):
        column, first, _, last = range_boundaries(merged.decode())
        if len(rows.get(first, ())) < column:
            continue
        for number in numbers[bisect_right(numbers, first) : bisect_right(numbers, last)]:
            rows[number] += [None] * (column - len(rows[number]))
            rows[number][column - 1] = rows[first][column - 1]


def _sheet_cells(
    book: Any, archive: zipfile.ZipFile, wanted: str | None, asked: set[str], notes: list[str]
) -> dict[int, list[Any]]:
    """Of the first sheet with content, or of the first that has the columns that were named."""
    sheets = [sheet for sheet in book.worksheets if wanted in (None, sheet.title)]
    if not sheets:
        raise InputError(f"there is no sheet {wanted!r}; the sheets are {listing(book.sheetnames)}")

    def rank(sheet: Any) -> tuple[int, bool]:
        sheet.reset_dimensions()  # some writers state them wrongly
        top = sheet.iter_rows(max_row=40, values_only=True) if asked else ()
        return -len(asked & {fold(x) for row in top for x in row}), sheet.sheet_state != "visible"

    for sheet in sorted(sheets, key=rank):
        rows, errors = {}, []
        for number, row in enumerate(sheet.iter_rows(), 1):
            errors += [cell for cell in row if cell.data_type == "e"]
            values = [None if cell.data_type == "e" else cell.value for cell in row]
            if any(value is not None for value in values):
                rows[number] = values
        if errors:
            notes.append(
                f"took {len(errors)} error cells, such as {errors[0].value} "
                f"in {errors[0].coordinate}, as missing"
            )
        if rows:
            _fill_merged(rows, archive.read(sheet._worksheet_path))
            if len(sheets) > 1:
                notes.append(
                    f"read the sheet {sheet.title!r} of {listing(book.sheetnames)} (change with "
                    f"{option('sheet')})"
                )
            return rows
    return {}
