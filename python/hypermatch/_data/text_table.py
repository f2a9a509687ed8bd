"""A table whose cells are text, from a delimited file or a workbook."""

import math
import re
import unicodedata
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

import numpy as np

from hypermatch._base.errors import InputError, warn
from hypermatch._data.labels import Array, Column, Numbering, objects
from hypermatch._data.sources import Records, Table
from hypermatch._data.weights import is_rounded
from hypermatch._base.words import option

_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_BLANKS = ("", "na", "n/a", "#n/a", "nan", "null", "none")
_FRACTION = re.compile(r"-?\d*[.,]\d+", re.ASCII)
_DECORATION = str.maketrans("\u2212", "-", " \xa0\u202f'\u2019$€£¥")
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{mark}]\d{{3}})+([{other}]\d*)?")
    for mark, other in (",.", ".,")
}


def _plain_number(text: str, decimal: str) -> str | None:
    """Without a currency sign and grouped thousands."""
    text = text.translate(_DECORATION)
    if text.endswith("%"):
        share = _plain_number(text[:-1], decimal) if text.count("%") == 1 else None
        return None if share is None or "e" in share.lower() else f"{share}e-2"
    grouping = "," if decimal == "." else "."
    if grouping in text:
        if not _GROUPED[grouping].fullmatch(text):
            return None
        text = text.replace(grouping, "")
    text = text.replace(",", ".")
    return text if _PLAIN.fullmatch(text) else None


def parse_number(text: str, decimal: str) -> float | None:
    plain = _plain_number(text, decimal)
    return None if plain is None else float(plain)


def _parse_value(text: str, decimal: str) -> float | None:
    """An empty cell is missing, and an infinity may forbid its row."""
    if text.lstrip("+-").lower() in ("inf", "infinity"):
        return float(text) if text[:2].strip("+-") else None
    number = np.nan if text.lower() in _BLANKS else parse_number(text, decimal)
    return None if number in (np.inf, -np.inf) else number


def rounds_digits(text: str, number: float) -> bool:
    """Whether `text` spells out a whole number that `number` is not. 1e30 claims no such digits."""
    return (
        abs(number) >= 2**53 and text.lstrip("+-").isdigit() and is_rounded(Decimal(text), number)
    )


def _as_written(text: str) -> Any:
    """The number that prints as `text`, None for a blank, and else `text`."""
    if len(text) < 25 and _PLAIN.fullmatch(text):
        number = int(text) if text.lstrip("+-").isdigit() else float(text)
        return number if str(number) == text else text
    return text or None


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
    settled: dict[int, str] = field(default_factory=dict)
    """The decimal mark that a column has shown. All chunks of a file share this."""
    first_column: int = 0
    """Where the table starts in its lines."""
    numeric: Array | None = None
    """By row and column, the cells that a workbook holds as numbers. Their text is Python's."""

    valued: set[int] = field(default_factory=set)
    """The columns that have been read as numbers."""

    def __len__(self) -> int:
        return len(self.lines)

    def where(self, row: int) -> str:
        return f"{self.line_word} {self.lines[row]}"

    def values(self, j: int) -> Array:
        values: Array = self.cells[j][self.codes[j]]
        return values

    def take(self, rows: Array) -> list[tuple[str, ...]]:
        return list(zip(*self.records(rows)[1], strict=True))

    def typed_records(self, rows: Array) -> Records:
        """A workbook's numbers, the columns read as numbers, and those whose every cell is written
        as Python would write a number. So 007 stays text."""
        names, columns = self.records(rows)
        for j, texts in enumerate(columns):
            numeric = np.zeros(len(rows), bool) if self.numeric is None else self.numeric[rows, j]
            if j in self.valued:
                numbers = self.numbers(j)[rows].tolist()
                columns[j] = [
                    int(x)
                    if x.is_integer() and abs(x) < 2**53
                    else x
                    if math.isfinite(x)
                    else text or None
                    for x, text in zip(numbers, texts, strict=True)
                ]
                continue
            if self.numeric is None and all(
                _as_written(cell) is not cell for cell in self.cells[j]
            ):
                numeric[:] = True
            columns[j] = [
                _as_written(x) if stored else x for x, stored in zip(texts, numeric, strict=True)
            ]
        return names, columns

    def subset(self, rows: Array) -> Table:
        used = [np.unique(codes[rows], return_inverse=True) for codes in self.codes]
        return replace(
            self,
            codes=[codes for _, codes in used],
            cells=[cells[distinct] for cells, (distinct, _) in zip(self.cells, used, strict=True)],
            lines=self.lines[rows],
            first_row=-1,  # only the start of a whole table is looked at for doubts
            numeric=None if self.numeric is None else self.numeric[rows],
        )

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
                f"weights with {option('weights')}, or leave it out with {option('columns')}"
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
        self.valued.add(j)
        if self.numeric is None:
            return self._parse(j, self.cells[j].tolist())
        stored, codes = self.numeric[:, j], self.codes[j]
        typed = np.zeros(len(self.cells[j]), bool)
        typed[codes[~stored]] = True
        result = self._parse(j, np.where(typed, self.cells[j], "").tolist())
        result[stored] = self.cells[j][codes[stored]].astype(float)
        return result

    def _parse(self, j: int, cells: list[str]) -> Array:
        marks = (
            [mark]
            if (mark := self.decimal or self.settled.get(j))
            else sorted(".,", key=lambda mark: mark != self.usual_decimal)
        )
        readings = {mark: [_parse_value(cell, mark) for cell in cells] for mark in marks[:1]}
        if len(marks) > 1 and any("," in cell or "." in cell for cell in cells):
            readings[marks[1]] = [_parse_value(cell, marks[1]) for cell in cells]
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
                    f"decimal or group thousands; give the decimal mark with {option('decimal')}"
                )
        if len(readings) > 1:
            if j not in self.settled and mark == ",":
                self.notes.append(f"took ',' as the decimal mark (change with {option('decimal')})")
            self.settled.setdefault(j, mark)
        distinct = np.array(numbers, np.float64)
        for code in np.flatnonzero(np.abs(distinct) >= 2**53).tolist():
            if rounds_digits(_plain_number(cells[code], mark) or "", distinct[code]):
                raise InputError(
                    f"{self.place(j)(int(np.argmax(self.codes[j] == code)))}: the weight "
                    f"{cells[code]} would be rounded; scale the weights down"
                )
        result: Array = distinct[self.codes[j]]
        return result
