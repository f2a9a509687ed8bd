"""Excel workbooks, through openpyxl."""

import io
import math
import re
from collections.abc import Sequence
from typing import IO, Any

from hypermatch._base.errors import InputError, require

_MOST_ROWS = 1_048_576


def escaped(text: str) -> str:
    """What XML cannot hold, and text that looks like such an escape."""
    unsafe = r"_(?=x[0-9A-Fa-f]{4}(?:_|[^ -\ud7ff]))|[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]"
    return re.sub(unsafe, lambda found: f"_x{ord(found[0]):04X}_", text)


def write_xlsx(stream: IO[bytes], rows: Sequence[Sequence[Any]]) -> None:
    book = require("openpyxl", "xlsx").Workbook()
    fill_sheet(book.active, rows)
    save(book, stream)


def fill_sheet(sheet: Any, rows: Sequence[Sequence[Any]]) -> None:
    """Text stays text, even if it starts with `=`; so do integers that Excel would round."""
    if len(rows) > _MOST_ROWS:
        raise InputError(
            f"a sheet holds {_MOST_ROWS:,} rows, not {len(rows):,}; write CSV or Parquet"
        )
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            finite = isinstance(value, float) and math.isfinite(value)
            numeric = finite or (isinstance(value, int) and abs(value) < 10**15)
            cell = sheet.cell(
                number, column, value if numeric or value is None else escaped(str(value))
            )
            if isinstance(cell.value, str):
                if len(escaped(str(value))) > 32767:
                    raise InputError(f"a cell of row {number} is too long for a workbook")
                cell.data_type, cell.number_format = "s", "@"


def save(book: Any, stream: IO[bytes]) -> None:
    content = io.BytesIO()  # a zip file is not written in order, as gzip would need
    book.save(content)
    stream.write(content.getvalue())
