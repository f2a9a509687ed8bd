"""Excel workbooks, through openpyxl."""

import datetime
import warnings
import zipfile
from typing import Any

import numpy as np

from hypermatch._errors import InputError, listing, require
from hypermatch._input.options import Choices
from hypermatch._readers import grid
from hypermatch._readers.file import File, check_expansion
from hypermatch._readers.reading import Reading
from hypermatch._readers.text_table import TextTable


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
            entries = zipfile.ZipFile(content).infolist()
            check_expansion(
                sum(e.compress_size for e in entries), sum(e.file_size for e in entries)
            )
            book = openpyxl.load_workbook(content, read_only=True, data_only=True)
            cells = _sheet_cells(book, reading.sheet, file.notes)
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


def _sheet_cells(book: Any, wanted: str | None, notes: list[str]) -> dict[int, list[Any]]:
    sheets = [sheet for sheet in book.worksheets if wanted in (None, sheet.title)]
    if not sheets:
        raise InputError(f"there is no sheet {wanted!r}; the sheets are {listing(book.sheetnames)}")
    for sheet in sorted(sheets, key=lambda sheet: sheet.sheet_state != "visible"):
        sheet.reset_dimensions()  # some writers state them wrongly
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
            if len(sheets) > 1:
                notes.append(
                    f"read the sheet {sheet.title!r} of {listing(book.sheetnames)} (change with "
                    "--sheet or sheet=)"
                )
            return rows
    return {}
