"""A sheet that holds a matrix, as a table of its cells."""

import unicodedata
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from hypermatch._base.errors import InputError
from hypermatch._base.options import Choices
from hypermatch._base.words import as_flag, option
from hypermatch._build.limits import FromFile
from hypermatch._build.selection import read_values
from hypermatch._build.warnings.tables import review_matrix
from hypermatch._data.labels import Array, objects
from hypermatch._data.numerals import is_value
from hypermatch._data.sources import ArrayTable, Table, fold
from hypermatch._data.text_table import TextTable
from hypermatch._layout import footers, headers
from hypermatch._layout.sides import label_columns, side_lines, text_columns

_LIMITS = ("capacities", "minimums")


class Matrix:
    def __init__(self, grid: TextTable, choices: Choices, noun: str, is_laid_out: bool) -> None:
        self._grid, self._noun, self._is_laid_out = grid, noun, is_laid_out
        self._choices = choices.but(forbid=tuple(filter(None, choices.forbid)))
        notes = footers.footnotes(grid, False) if is_laid_out else []
        self._rows = np.arange(len(grid) - len(notes))
        self._sides = label_columns(grid, self._rows, choices, is_laid_out)
        self._corner = " ".join(str(grid.name(j)) for j in self._sides if grid.names)
        self._columns = np.array([j for j in grid.default_columns() if j not in self._sides], int)
        parts = [grid.column(j) for j in self._sides]
        texts = zip(*(part.decode(part.codes).tolist() for part in parts), strict=True)
        self._labels = objects([" ".join(filter(None, x)) for x in texts]) if parts else self._rows

    def _names(self) -> Array:
        if not self._grid.names:
            return np.arange(len(self._columns))
        return objects([unicodedata.normalize("NFC", self._grid.name(j)) for j in self._columns])

    def _with_parts(self, given: Any) -> Any:
        """The corner cell may name the rows, or both parts as in `worker/task`."""
        names = map(fold, self._corner.replace("\\", "/").split("/"))
        parts = dict(zip(names, ("row", "column"), strict=False)) | {fold(self._corner): "row"}
        parts |= {"row": "row", "column": "column"}
        if isinstance(given, Mapping):
            return {parts.get(fold(key), key): value for key, value in given.items()}
        return [parts.get(fold(key), key) for key in given] if isinstance(given, list) else given

    def _take_limits(self, given: Any) -> Any:
        """Takes the columns and rows that hold limits out of the matrix, and gives their places."""
        result = dict(given) if isinstance(given, Mapping) else {}
        for part, key in [(part, key) for part, key in result.items() if isinstance(key, str)]:
            lines = np.flatnonzero([fold(label) == fold(key) for label in self._labels.tolist()])
            if part == "column" and len(lines):
                self._rows, result[part] = np.setdiff1d(self._rows, lines), lines[:1]
            elif part == "row":
                result[part] = np.array([self._grid.find(key)])
                self._columns = np.setdiff1d(self._columns, result[part])
            else:
                raise InputError(f"the matrix has no row {key!r} to hold the limits of {part!r}")
        return result or given

    def _limits(self, part: str, line: Any) -> Any:
        if not isinstance(line, np.ndarray):
            return line
        inside = self._grid.inside(
            *((self._rows, line) if part == "row" else (line, self._columns))
        )
        labels = self._labels[self._rows] if part == "row" else self._names()
        pairs = zip(labels.tolist(), inside.numbers(0, "limit").tolist(), strict=True)
        return FromFile((label, number) for label, number in pairs if number == number)

    def _values(self) -> tuple[Array, dict[str, Array]]:
        """With NaN for a cell that is no candidate; and the lines of numbers beside any words."""
        inside, choices = self._grid.inside(self._rows, self._columns), self._choices
        shape, notes = (len(self._rows), len(self._columns)), self._grid.notes
        written = {cell.lower() for cell in inside.cells[0].tolist()}
        sides = side_lines(inside, shape, choices) if self._is_laid_out else {}
        words: Mapping[str, float | None] = choices.values or {}
        if not words and not sides and any(map(is_value, written)):
            words = dict.fromkeys(sorted(written & headers.DASHES - choices.words().keys()))
            notes += [f"took {mark!r} among the numbers to forbid a cell" for mark in words]
        elif not words and written & headers.TICKS:
            words = dict.fromkeys(written & headers.CROSSES) | dict.fromkeys(headers.TICKS, 1)
            notes.append(f"the matrix has no numbers, so each mark has a {self._noun} of 1")
        given = choices.but(values=words, **{f"{self._noun}s": 0})
        return read_values(inside, 0, given, np.nan).reshape(shape), sides

    def _without_totals(self, values: Array) -> Array:
        """The corner may be blank, and a row of totals may have footnotes under it."""
        end = len(values) - int(np.argmin(np.isnan(values[::-1]).all(axis=1)))
        for what in ("row", "column"):
            lines = values[:end] if what == "row" else values.T
            last, rest = lines[-1], np.nan_to_num(lines[:-1], posinf=0, neginf=0)
            holds = footers.adds_up(last, rest)
            holds[-1] |= last[-1] != last[-1] and len(last) > 2
            is_telling = len(last) > 1 < len(rest) and (abs(last) > abs(rest).max(axis=0)).any()
            if not (is_telling and holds.all()):
                continue
            if what == "row":
                label, self._rows = self._labels[self._rows[end - 1]], self._rows[: end - 1]
            else:
                label, self._columns = self._names()[-1], self._columns[:-1]
            footers.warn_of_total(f"the last {what}" + f", {label!r}" * isinstance(label, str))
            values = values[: len(self._rows), : len(self._columns)]
        return values

    def _refuse_sides(self, sides: dict[str, Array]) -> None:
        """Numbers that stand only beside a grid of marks are seldom cells of it."""
        for what, part, labels, size in (
            ("row", "column", self._labels[self._rows], len(self._rows)),
            ("column", "row", self._names(), len(self._columns)),
        ):
            for at in [at for at in sides.get(what, ()) if at < size][:1]:
                way = option("columns", [*map(self._grid.name, self._sides), labels[at]])
                way = (
                    way if what == "column" else option("skip", [self._grid.lines[self._rows[at]]])
                )
                raise InputError(
                    f"the {what} {labels[at]!r} holds numbers beside the marks; if it is a limit "
                    f"for each {part}, use {as_flag('capacity', f'{part}={labels[at]}')}"
                    f"; {way} takes it out of the cells, and {option('layout', False)} keeps it"
                )

    def cells(self) -> tuple[Table, Choices]:
        """Those that are not blank, and the choices with the parts named `row` and `column`."""
        grid, noun = self._grid, self._noun
        named = {
            x: self._with_parts(getattr(self._choices, x)) for x in (*_LIMITS, "cover", "fill")
        }
        named |= {name: self._take_limits(named[name]) for name in _LIMITS}
        if self._is_laid_out:
            texts = text_columns(grid, self._rows, self._columns.tolist(), self._choices)
            self._columns = np.setdiff1d(self._columns, texts).astype(int)
        if not len(self._columns) or not len(self._rows):
            raise InputError("there is no matrix here: no cells were found beside the labels")
        values, sides = self._values()
        values = self._without_totals(values) if self._is_laid_out else values
        self._refuse_sides(sides)
        rows, columns = self._labels[self._rows], self._names()
        for what, labels in (("row", rows), ("column", columns)):
            for label in [label for label, n in Counter(labels.tolist()).items() if n > 1][:1]:
                raise InputError(f"two {what}s of the matrix have the same label, {label!r}")
        places = ["the first row"] * bool(grid.names) + ["the first column"] * bool(self._sides)
        labelled = f"with labels in {' and '.join(places)}" if places else "without labels"
        grid.notes.append(f"read a {len(rows)} by {len(columns)} matrix, {labelled}")
        review_matrix(rows, columns, values, self._choices.but(**{f"{noun}s": 0}))
        down, across = np.nonzero(~np.isnan(values))
        fields = {"row": rows[down], "column": columns[across], noun: values[down, across]}
        array = np.asarray(
            np.rec.fromarrays([*fields.values()], [(k, x.dtype) for k, x in fields.items()])
        )
        known = {0: rows.tolist(), 1: columns.tolist()}
        table = ArrayTable(names=list(fields), width=3, array=array, notes=grid.notes, known=known)
        for name in (name for name in _LIMITS if isinstance(named[name], dict)):
            named[name] = {part: self._limits(part, x) for part, x in named[name].items()}
        return table, self._choices.but(columns=None, values=None, **named)
