"""A sheet that holds a matrix, as a table of its cells."""

import unicodedata
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from hypermatch._base.errors import InputError, warn
from hypermatch._base.options import Choices
from hypermatch._base.words import as_flag
from hypermatch._build.footers import TOTAL, adds_up, is_footnote
from hypermatch._build.limits import FromFile
from hypermatch._build.selection import read_values
from hypermatch._build.warnings.slips import REMARKS
from hypermatch._build.warnings.tables import LIMIT
from hypermatch._data.labels import Array, Place, objects
from hypermatch._data.numerals import is_blank, is_value
from hypermatch._data.sources import ArrayTable, Table, fold
from hypermatch._data.text_table import TextTable
from hypermatch._layout import headers


class _Inside(TextTable):
    """All cells of a matrix as one column, so that they share a unit and a decimal mark."""

    place_of: Place

    def place(self, j: int) -> Place:
        return self.place_of


class Matrix:
    def __init__(self, grid: TextTable, choices: Choices, noun: str) -> None:
        self._grid, self._choices, self._noun, self._notes = grid, choices, noun, grid.notes
        columns = list(grid.default_columns())
        self._label_columns = self._find_labels(columns)
        self.corner = " ".join(str(grid.name(j)) for j in self._label_columns if grid.names)
        self._columns = [j for j in columns if j not in self._label_columns]
        self._rows = np.arange(len(grid))
        parts = [grid.column(j) for j in self._label_columns] if len(grid) else []
        texts = zip(*(part.decode(part.codes).tolist() for part in parts), strict=True)
        self._labels = objects([" ".join(filter(None, x)) for x in texts]) if parts else self._rows

    def _is_text(self, j: int) -> bool:
        cells = [cell for cell in self._grid.cells[j].tolist() if cell]
        return any(map(headers.is_label, cells)) and not any(map(is_value, cells))

    def _find_labels(self, columns: list[int]) -> list[int]:
        grid = self._grid
        if (keys := self._choices.column_keys()) is not None:
            return list(map(grid.find, keys))
        if not columns:
            return []
        first, *rest = columns
        cells, names = grid.values(first).tolist(), grid.names or []
        inner = [cell for cell in cells if not TOTAL.fullmatch(cell) and not is_footnote(cell)]
        named = bool(names) and (
            not names[first] or headers.names_labels(names[first], [names[j] for j in rest])
        )
        marks = len(set(inner)) == len(inner) and not any(is_blank(c) or is_value(c) for c in inner)
        if not (named or marks or any(map(headers.is_label, inner))):
            if names and headers.counts_up(inner):
                warn(
                    f"column {names[first]!r} counts up, but is read as {self._noun}s; if it holds "
                    f"labels, use {as_flag('columns', names[first])}"
                )
            return []
        found = [first]
        while (
            len(rest) > 1
            and self._is_text(rest[0])
            and not REMARKS.search(fold(grid.name(rest[0])))
        ):
            found.append(rest.pop(0))
        return found

    def _part(self, key: Any) -> Any:
        """The corner cell may name the rows, or both parts as in `worker/task`."""
        names = [fold(name) for name in self.corner.replace("\\", "/").split("/")]
        if not isinstance(key, str) or fold(key) in ("row", "column"):
            return key
        if fold(key) == fold(self.corner):
            return "row"
        return ("row", "column")[names.index(fold(key))] if fold(key) in names[:2] else key

    def _with_parts(self, given: Any) -> Any:
        if isinstance(given, Mapping):
            return {self._part(key): value for key, value in given.items()}
        return list(map(self._part, given)) if isinstance(given, list) else given

    def _inside(self, rows: Array, columns: list[int]) -> _Inside:
        grid = self._grid
        starts = np.cumsum([0, *(len(grid.cells[j]) for j in columns)])
        codes = np.column_stack(
            [grid.codes[j][rows] + first for j, first in zip(columns, starts, strict=False)]
        ).ravel()
        used, codes = np.unique(codes, return_inverse=True)
        inside = _Inside(
            names=None,
            width=1,
            notes=self._notes,
            codes=[codes],
            cells=[np.concatenate([grid.cells[j] for j in columns])[used]],
            lines=codes,
            decimal=grid.decimal,
            usual_decimal=grid.usual_decimal,
            numeric=None
            if grid.numeric is None
            else grid.numeric[np.ix_(rows, np.array(columns))].reshape(-1, 1),
            in_minutes={0} if grid.in_minutes & set(columns) else set(),
        )
        inside.place_of = lambda cell: grid.place(columns[cell % len(columns)])(
            int(rows[cell // len(columns)])
        )
        return inside

    def _side_limits(self, given: Any) -> Any:
        """Takes the columns and rows that hold limits out of the matrix."""
        if not isinstance(given, Mapping):
            return given
        grid, result = self._grid, dict(given)
        for part, key in ((part, key) for part, key in given.items() if isinstance(key, str)):
            lines = np.flatnonzero([fold(label) == fold(key) for label in self._labels.tolist()])
            if fold(part) == "column" and len(lines):
                self._rows = np.setdiff1d(self._rows, lines)
                result[part] = lines[:1]
            elif fold(part) == "row":
                self._columns = [j for j in self._columns if j != grid.find(key)]
                result[part] = (grid.find(key),)
            else:
                raise InputError(f"the matrix has no row {key!r} to hold the limits of {part!r}")
        return result

    def _read_limits(self, given: Any, columns: Array) -> Any:
        def read(value: Any) -> Any:
            if not isinstance(value, tuple | np.ndarray):
                return value
            down = isinstance(value, tuple)
            inside = (
                self._inside(self._rows, list(value))
                if down
                else self._inside(np.asarray(value), self._columns)
            )
            labels = self._labels[self._rows] if down else columns
            numbers = inside.numbers(0, "limit").tolist()
            return FromFile(
                (label, x) for label, x in zip(labels.tolist(), numbers, strict=True) if x == x
            )

        return (
            {part: read(value) for part, value in given.items()}
            if isinstance(given, Mapping)
            else given
        )

    def _drop_text(self) -> None:
        grid = self._grid
        while (
            len(self._rows)
            and is_footnote(str(self._labels[self._rows[-1]]))
            and not any(grid.values(j)[self._rows[-1]] for j in self._columns)
        ):
            self._notes.append(f"left out {grid.where(self._rows[-1])}, as a footnote")
            self._rows = self._rows[:-1]
        for j in [
            j for j in self._columns if self._is_text(j) or REMARKS.search(fold(grid.name(j)))
        ]:
            self._columns.remove(j)
            self._notes.append(f"left out column {grid.name(j)!r}, which holds text")

    def _values(self) -> Array:
        """With NaN for a blank cell, and an infinity for a forbidden one."""
        inside, noun = self._inside(self._rows, self._columns), self._noun
        written = {cell.lower() for cell in inside.cells[0].tolist()}
        if any(map(is_value, written)):
            inside.stand_ins = dict.fromkeys(written & headers.DASHES, np.nan)
            if inside.stand_ins:
                marks = " and ".join(map(repr, sorted(inside.stand_ins)))
                self._notes.append(f"took {marks} among the numbers to forbid a cell")
        elif written & headers.TICKS:
            inside.stand_ins = dict.fromkeys(headers.TICKS, 1.0) | dict.fromkeys(
                headers.CROSSES, np.nan
            )
            self._notes.append(f"the matrix has no numbers, so each mark has a {noun} of 1")
        given = self._choices.but(**{f"{noun}s": 0})
        return read_values(inside, 0, given).reshape(len(self._rows), len(self._columns))

    def _drop_totals(self, values: Array, columns: Array) -> tuple[Array, Array]:
        for what in ("row", "column"):
            labels, lines = (
                (self._labels[self._rows], values) if what == "row" else (columns, values.T)
            )
            if len(labels) < 3 or not (TOTAL.fullmatch(str(labels[-1])) or labels[-1] == ""):
                continue
            if not all(
                x != x or adds_up(x, np.append(own, 0))
                for x, own in zip(lines[-1], lines[:-1].T, strict=True)
            ):
                warn(
                    f"the last {what} looks like a total, but does not add up, so it is "
                    "assigned like any other; delete it if it is one"
                )
                continue
            self._notes.append(f"the last {what} looks like a total, and is left out")
            if what == "row":
                self._rows, values = self._rows[:-1], values[:-1]
            else:
                self._columns, columns, values = self._columns[:-1], columns[:-1], values[:, :-1]
        return values, columns

    def _warn_if_odd(self, values: Array, columns: Array) -> None:
        for part, labels in (("row", columns), ("column", self._labels[self._rows])):
            for label in [
                x for x in labels.tolist() if isinstance(x, str) and LIMIT.search(fold(x))
            ][:1]:
                other = "column" if part == "row" else "row"
                warn(
                    f"{other} {label!r} is assigned like any other; if it holds a limit "
                    f"for each {part}, "
                    f"use {as_flag('capacity', f'{part}={label}')}"
                )
        if (
            self._noun == "weight"
            and not self._choices.forbid
            and set(np.unique(values[~np.isnan(values)]).tolist()) == {0, 1}
        ):
            warn(
                "a cell with 0 may be chosen, so that as many as possible are assigned; "
                "if 0 means not allowed, use --forbid 0"
            )

    def cells(self) -> tuple[Table, Choices]:
        """Those that are not blank, and the choices with the parts named `row` and `column`."""
        grid, noun = self._grid, self._noun
        named = {
            name: self._with_parts(getattr(self._choices, name))
            for name in ("capacities", "minimums", "cover", "fill")
        }
        sides = {name: self._side_limits(named[name]) for name in ("capacities", "minimums")}
        self._drop_text()
        if not self._columns or not len(self._rows):
            raise InputError("there is no matrix here: no cells were found beside the labels")
        columns = (
            objects([unicodedata.normalize("NFC", grid.name(j)) for j in self._columns])
            if grid.names
            else np.arange(len(self._columns))
        )
        values, columns = self._drop_totals(self._values(), columns)
        rows = self._labels[self._rows]
        for what, labels in (("row", rows), ("column", columns)):
            repeated = [label for label, n in Counter(labels.tolist()).items() if n > 1]
            if repeated:
                raise InputError(f"two {what}s of the matrix have the same label, {repeated[0]!r}")
        places = ["the first row"] * bool(grid.names) + ["the first column"] * bool(
            self._label_columns
        )
        self._notes.append(
            f"read a {len(rows)} by {len(columns)} matrix, "
            + (f"with labels in {' and '.join(places)}" if places else "without labels")
        )
        self._warn_if_odd(values, columns)
        down, across = np.nonzero(~np.isnan(values))
        records = np.zeros(
            len(down), [("row", rows.dtype), ("column", columns.dtype), (noun, float)]
        )
        records["row"], records["column"], records[noun] = (
            rows[down],
            columns[across],
            values[down, across],
        )
        table = ArrayTable(
            names=["row", "column", noun],
            width=3,
            array=records,
            notes=self._notes,
            known={0: rows.tolist(), 1: columns.tolist()},
        )
        named |= {name: self._read_limits(given, columns) for name, given in sides.items()}
        return table, self._choices.but(columns=None, **named)
