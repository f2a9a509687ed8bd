"""Excel workbooks, through openpyxl."""

import datetime
import io
import re
import warnings
import zipfile
from bisect import bisect_right
from typing import Any

import numpy as np

from hypermatch._base.errors import InputError, listing, require
from hypermatch._base.options import Choices
from hypermatch._base.words import option
from hypermatch._data.sources import MOST_COLUMNS, check_width, fold
from hypermatch._data.text_table import TextTable
from hypermatch._layout import grid
from hypermatch._layout.finder import asked_names
from hypermatch._layout.headers import is_label
from hypermatch._layout.reading import Reading
from hypermatch._readers.file import File, check_expansion


def _text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    return "" if value is None else _unescaped(str(value))


def _unescaped(text: str) -> str:
    """A workbook writes what XML cannot hold as _x000D_, and the like."""
    if "_x" not in text:
        return text
    text = re.sub(r"_x([0-9A-Fa-f]{4})_", lambda found: chr(int(found[1], 16)), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")


def _restore_strings(book: Any, archive: zipfile.ZipFile) -> None:
    """openpyxl removes the escape of an underscore, after which text could not be told from one."""
    from openpyxl.reader.strings import read_string_table

    for name in archive.namelist():
        if name.lower().endswith("sharedstrings.xml") and b"_x005F_" in (xml := archive.read(name)):
            book.worksheets[0]._shared_strings[:] = read_string_table(
                io.BytesIO(xml.replace(b"_x005F_", b"_x005f_"))
            )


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
            _restore_strings(book, archive)
            asked = asked_names(choices) | set(map(fold, reading.named_columns()))
            cells, in_minutes = _sheet_cells(book, archive, reading, asked, file.notes)
        except (InputError, MemoryError):
            raise
        except Exception as error:
            raise InputError(f"this is not a readable .xlsx workbook: {error}") from None
    width = max(map(len, cells.values()), default=0)
    padded = {number: row + [None] * (width - len(row)) for number, row in cells.items()}
    rows = ((number, list(map(_text, row))) for number, row in padded.items())
    table = grid.table_of(rows, reading, choices, file.notes, "sheet row")
    table.in_minutes = {j - table.first_column for j in in_minutes}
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
    book: Any, archive: zipfile.ZipFile, reading: Reading, asked: set[str], notes: list[str]
) -> tuple[dict[int, list[Any]], set[int]]:
    """Of the first sheet that has the columns that were named, or else the shape that is asked for;
    and the columns whose times are shown without seconds."""
    wanted = reading.sheet
    sheets = [sheet for sheet in book.worksheets if wanted in (None, sheet.title)]
    if not sheets:
        raise InputError(f"there is no sheet {wanted!r}; the sheets are {listing(book.sheetnames)}")

    def rank(sheet: Any) -> tuple[int, bool, bool, bool]:
        sheet.reset_dimensions()  # some writers state them wrongly
        top = (
            [
                [x for x in row if x is not None]
                for row in sheet.iter_rows(max_row=40, values_only=True)
            ]
            if len(sheets) > 1
            else []
        )
        inside = sum(len(row) > 2 and sum(not is_label(_text(x)) for x in row) > 1 for row in top)
        return (
            -len(asked & {fold(x) for row in top for x in row}),
            sheet.sheet_state != "visible",
            bool(reading.matrix) and inside < 2,
            sum(len(row) > 1 for row in top) < 2,
        )

    for sheet in sorted(sheets, key=rank):
        rows, errors, in_minutes = {}, [], set()
        for number, row in enumerate(sheet.iter_rows(), 1):
            if not reading.matrix and len(row) > MOST_COLUMNS:
                check_width(
                    max((j + 1 for j, cell in enumerate(row) if cell.value is not None), default=0)
                )
            in_minutes |= {
                j
                for j, cell in enumerate(row)
                if isinstance(cell.value, datetime.time | datetime.timedelta)
                and "ss" not in cell.number_format.lower()
            }
            errors += [cell for cell in row if cell.data_type == "e"]
            values = [None if cell.data_type == "e" else cell.value for cell in row]
            while values and values[-1] is None:
                values.pop()
            if values:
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
            return rows, in_minutes
    return {}, set()
