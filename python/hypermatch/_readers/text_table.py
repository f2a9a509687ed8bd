"""A table whose cells are text, from a delimited file or a workbook."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np

from hypermatch._errors import InputError, warn
from hypermatch._input.labels import Array, Column, Numbering, objects
from hypermatch._input.sources import Table

_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_FRACTION = re.compile(r"-?\d*[.,]\d+", re.ASCII)
_DECORATION = str.maketrans("\u2212", "-", " \xa0\u202f'\u2019$€£¥")
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{mark}]\d{{3}})+([{other}]\d*)?")
    for mark, other in (",.", ".,")
}


def parse_number(text: str, decimal: str) -> float | None:
    """Allows a currency sign and grouped thousands."""
    text = text.translate(_DECORATION)
    grouping = "," if decimal == "." else "."
    if grouping in text:
        if not _GROUPED[grouping].fullmatch(text):
            return None
        text = text.replace(grouping, "")
    text = text.replace(",", ".")
    return float(text) if _PLAIN.fullmatch(text) else None


def looks_numeric(text: str) -> bool:
    return parse_number(text, ".") is not None or parse_number(text, ",") is not None


@dataclass(kw_only=True)
class TextTable(Table):
    """Each column is held as codes into its distinct cells, which are trimmed but else as typed."""

    codes: list[Array]
    cells: list[Array]
    lines: Array
    line_word: str = "line"
    decimal: str | None = None
    usual_decimal: str = "."
    """Decides where the cells allow both marks, as in 1,234."""

    def __len__(self) -> int:
        return len(self.lines)

    def where(self, row: int) -> str:
        return f"{self.line_word} {self.lines[row]}"

    def values(self, j: int) -> Array:
        values: Array = self.cells[j][self.codes[j]]
        return values

    def take(self, rows: Array) -> list[tuple[str, ...]]:
        return list(zip(*self.records(rows)[1], strict=True))

    def column(self, j: int) -> Column:
        """Cells that differ only in padding or in how an accent is encoded are one label."""
        cells = self.cells[j].tolist()
        if (
            self.first_row == 0
            and all(map(looks_numeric, cells[:50]))
            and any(map(_FRACTION.fullmatch, cells[:50]))
        ):
            warn(
                f"column {self.name(j)!r} holds fractions but is read as members; name it as the "
                "weights (--weights), or leave it out (--columns)"
            )
        numbering = Numbering()
        merged = numbering(
            (cell if cell.isascii() else unicodedata.normalize("NFC", cell) for cell in cells),
            len(cells),
        )
        codes = merged[self.codes[j]]
        empty = numbering.ids.get("")
        return Column(
            codes, objects(list(numbering.ids)), None if empty is None else codes == empty
        )

    def numbers(self, j: int) -> Array:
        cells = self.cells[j].tolist()
        marks = (
            [self.decimal]
            if self.decimal
            else sorted(".,", key=lambda mark: mark != self.usual_decimal)
        )
        readings = {
            mark: [parse_number(cell, mark) if cell else np.nan for cell in cells]
            for mark in marks[:1]
        }
        if len(marks) > 1 and any("," in cell or "." in cell for cell in cells):
            readings[marks[1]] = [
                parse_number(cell, marks[1]) if cell else np.nan for cell in cells
            ]
        mark = min(readings, key=lambda mark: readings[mark].count(None))
        numbers = readings[mark]
        if None in numbers:
            code = numbers.index(None)
            row = int(np.argmax(self.codes[j] == code))
            raise InputError(
                f"{self.place(j)(row)}: the weight {cells[code]!r} is not a finite number with "
                f"the decimal mark {mark!r}"
            )
        if len(readings) > 1 and not any(None in other for other in readings.values()):
            cell = next(cell for cell in cells if "," in cell or "." in cell)
            if "," in cell or self.usual_decimal == ",":
                raise InputError(
                    f"{self.place(j)(int(np.argmax(self.codes[j] == cells.index(cell))))}: the "
                    f"mark in {cell!r} may be "
                    "decimal or group thousands; give the decimal mark with decimal= (--decimal)"
                )
        result: Array = np.array(numbers, np.float64)[self.codes[j]]
        return result
