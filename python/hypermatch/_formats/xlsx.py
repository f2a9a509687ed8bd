"""Excel workbooks, through openpyxl."""

import datetime
import warnings
import zipfile
from collections.abc import Sequence
from typing import IO, Any

from hypermatch._errors import InputError, listing, require
from hypermatch._formats import grid
from hypermatch._formats.file import File, check_expansion
from hypermatch._formats.reading import Reading
from hypermatch._input.selection import Choices
from hypermatch._input.text_table import TextTable

_MOST_ROWS = 1_048_576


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
    width = max((len(row) for _, row in cells), default=0)
    rows = ((number, row + [""] * (width - len(row))) for number, row in cells)
    return next(grid.tables(rows, reading, choices, file.notes, line_word="sheet row"))


def _sheet_cells(book: Any, wanted: str | None, notes: list[str]) -> list[grid.Row]:
    sheets = [sheet for sheet in book.worksheets if wanted in (None, sheet.title)]
    if not sheets:
        raise InputError(f"there is no sheet {wanted!r}; the sheets are {listing(book.sheetnames)}")
    for sheet in sorted(sheets, key=lambda sheet: sheet.sheet_state != "visible"):
        sheet.reset_dimensions()  # some writers state them wrongly
        rows = [
            (number, [_text(value) for value in row])
            for number, row in enumerate(sheet.iter_rows(values_only=True), 1)
            if any(value is not None for value in row)
        ]
        if rows:
            if len(sheets) > 1:
                notes.append(
                    f"read the sheet {sheet.title!r} of {listing(book.sheetnames)} (change with "
                    "--sheet or sheet=)"
                )
            return rows
    return []


def write_xlsx(stream: IO[bytes], rows: Sequence[Sequence[Any]]) -> None:
    """Text stays text, even if it starts with `=`; so do integers that Excel would round."""
    openpyxl = require("openpyxl", "xlsx")
    if len(rows) > _MOST_ROWS:
        raise InputError(
            f"a sheet holds {_MOST_ROWS:,} rows, not {len(rows):,}; write CSV or Parquet"
        )
    book = openpyxl.Workbook()
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            numeric = isinstance(value, float) or (isinstance(value, int) and abs(value) < 10**15)
            try:
                cell = book.active.cell(
                    number, column, value if numeric or value is None else str(value)
                )
            except openpyxl.utils.exceptions.IllegalCharacterError:
                raise InputError(
                    f"a workbook cannot hold the control character in {value!r}"
                ) from None
            if isinstance(cell.value, str):
                if len(str(value)) > 32767:
                    raise InputError(f"a cell of row {number} is too long for a workbook")
                cell.data_type, cell.number_format = "s", "@"
    book.save(stream)
