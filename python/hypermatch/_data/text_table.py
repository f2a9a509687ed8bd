"""A table whose cells are text, from a delimited file or a workbook."""

import math
import re
import unicodedata
from dataclasses import dataclass, field, replace

import numpy as np

from hypermatch._base.errors import InputError, warn
from hypermatch._base.words import option
from hypermatch._data import packed
from hypermatch._data.labels import Array, Column, Numbering, Place, objects
from hypermatch._data.numerals import (
    as_written,
    is_blank,
    looks_numeric,
    parse_duration,
    parse_value,
    plain_number,
    rounds_digits,
)
from hypermatch._data.sources import Records, Table

_FRACTION = re.compile(r"-?\d*[.,]\d+", re.ASCII)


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
    """The decimal mark, or the colons of durations, that a column has shown. All chunks of a file
    share this."""
    first_column: int = 0
    """Where the table starts in its lines."""
    numeric: Array | None = None
    """By row and column, the cells that a workbook holds as numbers. Their text is Python's."""

    valued: set[int] = field(default_factory=set)
    """The columns that have been read as numbers."""
    stand_ins: dict[str, float] = field(default_factory=dict)
    """Cells that stand for a number, such as a dash for infinity; in lower case."""
    worded: int | None = None
    """The one column in which they do, if not in all."""
    durations: dict[int, str] = field(default_factory=dict)
    """A cell for each number of fields that a duration has had. A problem's tables share this."""
    footers: list[int] = field(default_factory=list)
    """The rows that are totals or footnotes."""
    unsaved: dict[int, str] = field(default_factory=dict)
    """For some columns of a workbook, the first cell whose formula has no saved value."""
    in_minutes: set[int] = field(default_factory=set)
    """The columns whose times a workbook shows without their seconds."""
    tidy: set[int] = field(default_factory=set)
    """The columns whose distinct cells are already distinct labels."""
    texts: dict[int, packed.Texts] = field(default_factory=dict)
    """Columns of numbers that are held as one run of bytes, instead of as codes and cells."""

    def check_saved(self, j: int) -> None:
        if j in self.unsaved:
            raise InputError(
                f"cell {self.unsaved[j]} holds a formula without a saved value; open the workbook "
                "in a spreadsheet program and save it, or type the value in"
            )

    def _words(self, j: int) -> dict[str, float]:
        return self.stand_ins if self.worded in (None, j) else {}

    def rows_like(self, row: list[str]) -> Array:
        found = None
        for j in sorted(
            set(range(self.width)) - self.texts.keys(), key=lambda j: len(self.cells[j])
        ):
            if not (alike := self.cells[j] == row[j]).any():
                return np.zeros(0, int)
            found = np.flatnonzero(alike[self.codes[j]]) if found is None else found
        found = np.arange(len(self)) if found is None else found
        rows: Array = found[np.array([list(cells) == row for cells in self.take(found)], bool)]
        return rows

    def inside(self, rows: Array, columns: Array) -> "TextTable":
        """These cells as one column, row by row, so that they share a unit and a decimal mark."""
        for j in columns.tolist():
            self.check_saved(j)
        starts = np.cumsum([0, *(len(self.cells[j]) for j in columns)])
        codes = [self.codes[j][rows] + first for j, first in zip(columns, starts, strict=False)]
        used, merged = np.unique(np.column_stack(codes).ravel(), return_inverse=True)
        inside = _Inside(
            names=None,
            width=1,
            notes=self.notes,
            codes=[merged],
            cells=[np.concatenate([self.cells[j] for j in columns])[used]],
            lines=np.repeat(self.lines[rows], len(columns)),
            decimal=self.decimal,
            usual_decimal=self.usual_decimal,
            durations=self.durations,
            in_minutes={0} if self.in_minutes & set(columns) else set(),
        )
        if self.numeric is not None:
            inside.numeric = self.numeric[np.ix_(rows, columns)].reshape(-1, 1)
        width = len(columns)
        inside.place_of = lambda at: self.place(int(columns[at % width]))(int(rows[at // width]))
        return inside

    def _unpack(self, j: int) -> None:
        if j in self.texts:
            self.codes[j], self.cells[j] = packed.encode(self.texts.pop(j))

    def records(self, rows: Array) -> Records:
        return self.header(), [
            packed.take(self.texts[j], rows)
            if j in self.texts
            else self.cells[j][self.codes[j][rows]].tolist()
            for j in range(self.width)
        ]

    def __len__(self) -> int:
        return len(self.lines)

    def where(self, row: int) -> str:
        return f"{self.line_word} {self.lines[row]}"

    def values(self, j: int) -> Array:
        self._unpack(j)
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
            if j in self.valued and ":" not in self.settled.get(j, ""):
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
            self._unpack(j)
            if self.numeric is None and all(as_written(cell) is not cell for cell in self.cells[j]):
                numeric[:] = True
            columns[j] = [
                as_written(x) if stored else x for x, stored in zip(texts, numeric, strict=True)
            ]
        return names, columns

    def subset(self, rows: Array) -> "TextTable":
        codes, cells = [], []
        for j in range(self.width):
            if j in self.texts:
                codes.append(np.arange(len(rows)))
                cells.append(objects(packed.take(self.texts[j], rows)))
            else:
                distinct, own = np.unique(self.codes[j][rows], return_inverse=True)
                codes.append(own)
                cells.append(self.cells[j][distinct])
        return replace(
            self,
            codes=codes,
            cells=cells,
            texts={},
            footers=[],
            tidy=self.tidy - self.texts.keys(),
            lines=self.lines[rows],
            first_row=-1,  # only the start of a whole table is looked at for warnings
            numeric=None if self.numeric is None else self.numeric[rows],
        )

    def column(self, j: int) -> Column:
        """Cells that differ only in padding or in how an accent is encoded are one label."""
        self.check_saved(j)
        self._unpack(j)
        cells = self.cells[j]
        if (
            self.first_row == 0
            and all(map(looks_numeric, cells[:50]))
            and any(map(_FRACTION.fullmatch, cells[:50]))
        ):
            warn(
                f"column {self.name(j)!r} holds fractions but is read as members; name it as the "
                f"weights with {option('weights')}, or leave it out with {option('columns')}"
            )
        if j in self.tidy:
            gaps = [self.codes[j] == code for code in np.flatnonzero(cells == "")]
            return Column(self.codes[j], cells, gaps[0] if gaps and gaps[0].any() else None)
        numbering = Numbering()
        merged = numbering(
            (cell if cell.isascii() else unicodedata.normalize("NFC", cell) for cell in cells),
            len(cells),
        )
        codes = merged[self.codes[j]]
        empty = numbering.ids.get("")
        gap = None if empty is None or empty not in codes else codes == empty
        return Column(codes, objects(list(numbering.ids)), gap)

    def numbers(self, j: int, noun: str = "weight") -> Array:
        self.check_saved(j)
        self.valued.add(j)
        if (
            j in self.texts
            and not self._words(j)
            and (self.decimal or self.settled.get(j, self.usual_decimal)) == "."
        ):
            plain, settles = packed.numbers(self.texts[j])
            if plain is not None:
                self.settled.update({j: "."} if settles else {})
                return plain
        self._unpack(j)
        if self.numeric is None:
            return self._parse(j, self.cells[j].tolist(), noun)
        stored, codes = self.numeric[:, j], self.codes[j]
        typed = np.zeros(len(self.cells[j]), bool)
        typed[codes[~stored]] = True
        result = self._parse(j, np.where(typed, self.cells[j], "").tolist(), noun)
        words = self._words(j)
        result[stored] = [words.get(cell, cell) for cell in self.cells[j][codes[stored]]]
        return result

    def _first_place(self, j: int, code: int) -> str:
        return self.place(j)(int(np.argmax(self.codes[j] == code)))

    def _parse(self, j: int, cells: list[str], noun: str) -> Array:
        given = [words.get(cell.lower()) for cell in cells] if (words := self._words(j)) else []
        if given:
            cells = [cell if x is None else "" for cell, x in zip(cells, given, strict=True)]
        first = next((cell for cell in cells if not is_blank(cell)), "")
        distinct = (
            self._durations(j, cells, noun)
            if parse_duration(first)
            else self._decimals(j, cells, noun)
        )
        for code, number in enumerate(given):
            if number is not None:
                distinct[code] = number
        result: Array = distinct[self.codes[j]]
        return result

    def _durations(self, j: int, cells: list[str], noun: str) -> Array:
        """In the smallest unit that the column shows."""
        values, fields = np.full(len(cells), np.nan), dict[int, int]()
        for code, cell in enumerate(cells):
            if is_blank(cell):
                continue
            duration = parse_duration(cell)
            if duration is None:
                raise InputError(
                    f"{self._first_place(j, code)}: the {noun} {cell!r} is not a duration "
                    "such as 1:30, as others in its column are"
                )
            minutes, seconds = float(duration[0]), duration[1]
            if j in self.in_minutes:
                minutes, seconds = minutes + (seconds or 0) / 60, None
            values[code] = minutes if seconds is None else 60 * minutes + seconds
            fields.setdefault(2 if seconds is None else 3, code)
        for size, code in fields.items():
            self.durations.setdefault(size, f"{self._first_place(j, code)}: {cells[code]!r}")
        if len(self.durations) > 1:
            raise InputError(
                f"{self.durations[2]} could be read in two ways beside a duration with seconds "
                f"({self.durations[3]}); write or format them all as h:mm:ss"
            )
        if ":" not in self.settled.get(j, ""):
            code = min(fields.values())
            self.settled[j] = ":" * (min(fields) - 1)
            unit = (
                "seconds"
                if 3 in fields
                else "minutes (or seconds, if they are minutes and seconds)"
            )
            self.notes.append(
                f"counted the durations in {unit}, so {cells[code]} is {values[code]:g}"
            )
        return values

    def _decimals(self, j: int, cells: list[str], noun: str) -> Array:
        marks = (
            [mark]
            if (mark := self.decimal or self.settled.get(j, "").strip(":"))
            else sorted(".,", key=lambda mark: mark != self.usual_decimal)
        )
        readings = {mark: [parse_value(cell, mark) for cell in cells] for mark in marks[:1]}
        if len(marks) > 1 and any("," in cell or "." in cell for cell in cells):
            readings[marks[1]] = [parse_value(cell, marks[1]) for cell in cells]
        mark = min(readings, key=lambda mark: readings[mark].count(None))
        numbers = readings[mark]
        if None in numbers:
            code = numbers.index(None)
            raise InputError(
                f"{self._first_place(j, code)}: the {noun} {cells[code]!r} is not a "
                "finite number with "
                f"the decimal mark {mark!r}"
            )
        if len(readings) > 1 and not any(None in other for other in readings.values()):
            cell = next(cell for cell in cells if "," in cell or "." in cell)
            if "," in cell or self.usual_decimal == ",":
                raise InputError(
                    f"{self._first_place(j, cells.index(cell))}: the "
                    f"mark in {cell!r} may be "
                    f"decimal or group thousands; give the decimal mark with {option('decimal')}"
                )
        if len(readings) > 1:
            if j not in self.settled and mark == ",":
                self.notes.append(f"took ',' as the decimal mark (change with {option('decimal')})")
            self.settled.setdefault(j, mark)
        distinct = np.array(numbers, np.float64)
        for code in np.flatnonzero(np.abs(distinct) >= 2**53).tolist():
            if rounds_digits(plain_number(cells[code], mark) or "", distinct[code]):
                raise InputError(
                    f"{self._first_place(j, code)}: the {noun} "
                    f"{cells[code]} would be rounded; scale the {noun}s down"
                )
        return distinct


class _Inside(TextTable):
    place_of: Place

    def place(self, j: int) -> Place:
        return self.place_of
