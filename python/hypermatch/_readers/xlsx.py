"""Excel workbooks, through openpyxl."""

import datetime
import io
import itertools
import re
import warnings
from bisect import bisect_right
from typing import Any

import numpy as np

from hypermatch._base.errors import InputError, listing, require
from hypermatch._base.options import Choices
from hypermatch._base.words import option
from hypermatch._data.labels import trim
from hypermatch._data.sources import fold
from hypermatch._data.text_table import TextTable
from hypermatch._layout import grid
from hypermatch._layout.finder import asked_names
from hypermatch._layout.headers import label_test
from hypermatch._layout.reading import Reading
from hypermatch._readers.file import File, check_expansion

_WIDEST_GAP = 1000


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


def read_xlsx(file: File, reading: Reading, choices: Choices) -> TextTable:
    require("openpyxl", "xlsx")
    with file.binary() as stream, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles, which are not read
        try:
            sheet = _Sheet(file.seekable() if file.is_packed else stream, file.notes)
            sheet.read(reading, asked_names(choices) | set(map(fold, reading.named_columns())))
        except (InputError, MemoryError):
            raise
        except Exception as error:
            raise InputError(f"this is not a readable .xlsx workbook: {error}") from None
    columns = range(max((j + 1 for row in sheet.rows.values() for j in row), default=0))
    texts = {n: [_text(row.get(j)) for j in columns] for n, row in sheet.rows.items()}
    table = grid.table_of(texts, reading, choices, file.notes)
    first, lines = table.first_column, table.lines.tolist()
    table.in_minutes = {j - first for j in sheet.in_minutes}
    used = columns[first : first + table.width]
    kinds = [[type(sheet.rows[line].get(j)) in (int, float) for j in used] for line in lines]
    table.numeric = np.array(kinds, bool).reshape(len(table), table.width)
    data = set(np.delete(table.lines, table.footers).tolist())
    for cell in reversed(sheet.unsaved):
        if cell.row in data or cell.value in (table.names or ()):
            table.unsaved[cell.column - 1 - first if cell.row in data else -1] = cell.coordinate
    table.check_saved(-1)
    return table


class _Sheet:
    """The cells of one sheet that hold something, by row and column."""

    def __init__(self, content: Any, notes: list[str]) -> None:
        from openpyxl.reader.excel import ExcelReader
        from openpyxl.reader.strings import read_string_table

        self.rows: dict[int, dict[int, Any]] = {}
        self.in_minutes: set[int] = set()
        """The columns whose times are shown without seconds."""
        self.unsaved: list[Any] = []
        """The formulas without a saved value."""
        self._content, self._notes = content, notes
        self._reader = reader = ExcelReader(content, read_only=True, data_only=True)
        entries = reader.archive.infolist()
        check_expansion(sum(e.compress_size for e in entries), sum(e.file_size for e in entries))
        reader.read()
        # openpyxl removes the escape of an underscore, after which text could not be told from one.
        for name in (e.filename for e in entries if e.filename.lower().endswith("strings.xml")):
            if b"_x005F_" in (xml := reader.archive.read(name)):
                escaped = io.BytesIO(xml.replace(b"_x005F_", b"_x005f_"))
                reader.shared_strings[:] = read_string_table(escaped)

    def read(self, reading: Reading, asked: set[str]) -> None:
        """The first sheet that has the columns that were named, or else the shape asked for."""
        book = self._reader.wb
        sheets, names = (
            [x for x in book if reading.sheet in (None, x.title)],
            listing(book.sheetnames),
        )
        if not sheets:
            raise InputError(f"there is no sheet {reading.sheet!r}; the sheets are {names}")

        def rank(sheet: Any) -> tuple[int, bool, bool, bool]:
            sheet.reset_dimensions()  # some writers state them wrongly
            cells = sheet.iter_rows(max_row=40, values_only=True) if len(sheets) > 1 else ()
            top = [[_text(x) for x in row if x is not None] for row in cells]
            inside = sum(len(row) > 2 and sum(not is_label(x) for x in row) > 1 for row in top)
            hits = len(asked & {fold(x) for row in top for x in row})
            is_flat = sum(len(row) > 1 for row in top) < 2
            return (
                -hits,
                sheet.sheet_state != "visible",
                bool(reading.matrix) and inside < 2,
                is_flat,
            )

        is_label = label_test(Choices())
        for sheet in sorted(sheets, key=rank):
            self._read_cells(sheet)
            if self.rows and len(sheets) > 1:
                how = f"change with {option('sheet')}"
                self._notes.append(f"read the sheet {sheet.title!r} of {names} ({how})")
            if self.rows:
                return

    def _read_cells(self, sheet: Any) -> None:
        from openpyxl import load_workbook
        from openpyxl.utils import range_boundaries

        errors, texts, ends = [], set(), dict[int, Any]()
        for cell in (cell for row in sheet.iter_rows() for cell in row):
            if cell.data_type == "e":
                errors.append(cell)
            elif cell.data_type == "str":  # a formula whose saved value is empty
                texts.add(cell.coordinate)
            elif cell.value is not None and trim(str(cell.value)):
                self.rows.setdefault(cell.row, {})[cell.column - 1] = cell.value
                ends.setdefault(cell.column, cell)
                is_time = isinstance(cell.value, datetime.time | datetime.timedelta)
                if is_time and "ss" not in cell.number_format.lower():
                    self.in_minutes.add(cell.column - 1)
        for left, right in itertools.pairwise(sorted(ends)):
            if right - left > _WIDEST_GAP:
                raise InputError(f"cell {ends[right].coordinate} lies far from the table; clear it")
        for cell in errors[:1]:
            example = f"such as {cell.value} in {cell.coordinate}"
            self._notes.append(f"took {len(errors)} error cells, {example}, as missing")
        paths = {own.name: link.target for own, link in self._reader.parser.find_sheets()}
        xml = self._reader.archive.read(paths[sheet.title])
        if re.search(rb"<(\w+:)?f[ >]", xml):
            written = load_workbook(self._content, read_only=True)[sheet.title]
            written.reset_dimensions()
            texts |= {cell.coordinate for cell in errors}
            for cell in (
                cell for row in written.iter_rows() for cell in row if cell.data_type == "f"
            ):
                if cell.coordinate not in texts and cell.column - 1 not in self.rows.get(
                    cell.row, ()
                ):
                    self.rows.setdefault(cell.row, {})[cell.column - 1] = cell.value
                    self.unsaved.append(cell)
        # A cell that is merged downwards stands in each of its rows. The fast mode drops that.
        numbers = sorted(self.rows)
        for merged in re.findall(rb"<(?:\w+:)?mergeCell\s+ref=[\"']([A-Z]+\d+:[A-Z]+\d+)", xml):
            column, first, _, last = range_boundaries(merged.decode())
            for number in numbers[bisect_right(numbers, first) : bisect_right(numbers, last)]:
                self.rows[number][column - 1] = self.rows.get(first, {}).get(column - 1)
