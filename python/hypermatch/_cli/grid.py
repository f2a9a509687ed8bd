"""A plan as a ward pins it up: a line for each label of one column, and a column for another's."""

import contextlib
import csv
import shutil
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from hypermatch._base.errors import InputError, listing
from hypermatch._base.options import Choices
from hypermatch._build.built import Built
from hypermatch._build.identity import key_columns, labels_of
from hypermatch._build.rules.columns import BLANK, Columns, Labelled
from hypermatch._build.rules.steps import steps_of
from hypermatch._data.labels import Array
from hypermatch._data.sources import Table
from hypermatch._report.matching import Matching

SEPARATOR = "; "
MARK = "x"
_MOST_COLUMNS, _MOST_CELLS = 16_000, 1_000_000
Marks = dict[tuple[int, int], list[str]]
"""For some cells, the breaches there in words. The headers are in row 0 and column 0."""


def cell_texts(shown: list[Labelled], rows: Array) -> list[str]:
    labels = zip(*(labels_of(column, rows) for column in shown), strict=True)
    return [" ".join(filter(None, own)) or MARK for own in labels] if shown else [MARK] * len(rows)


@dataclass
class Grid:
    built: Built
    columns: Columns
    down: Labelled
    across: Labelled
    shown: list[Labelled]

    @classmethod
    def of(cls, built: Built, flag: str | None) -> "Grid | None":
        """Without the flag, the columns are the steps of a rule, and there may be no grid."""
        if not isinstance(built.source, Table):
            raise InputError("--grid and --rules need a table, but this file holds sets")
        columns = Columns(built.source, Choices())
        keys = key_columns(built, columns)
        if flag is None:
            steps = [rule.words.get("along") for rule in built.rules.rules] if built.rules else []
            across = next((key for key in keys if key.name in steps), None)
            sides, cells = [*(key for key in keys if key is not across)][:2], ""
            sides = sides if across is None else [*sides[:1], across]
        else:
            names, _, cells = flag.partition("=")
            sides = list(
                map(columns.labelled, next(csv.reader([names], skipinitialspace=True), []))
            )
        sizes = [len(side.labels) for side in sides]
        if len({side.position for side in sides}) != 2 or len(sides) != 2:
            problem = f"--grid takes two columns, as in nurse,day or nurse,day=shift, not {flag!r}"
        elif sizes[1] > _MOST_COLUMNS or sizes[0] * sizes[1] > _MOST_CELLS:
            problem = (
                f"the grid would be {sizes[0]:,} by {sizes[1]:,}; the limit is {_MOST_CELLS:,}"
            )
            problem += f" cells in {_MOST_COLUMNS:,} columns"
        elif any(side.lengths is not None or (side.ids == BLANK).any() for side in sides):
            problem = f"--grid needs one label in each cell of {listing(x.name for x in sides)}"
        else:
            shown = [key for key in keys if not any(key is side for side in sides)]
            named = next(csv.reader([cells], skipinitialspace=True), [])
            return cls(
                built, columns, sides[0], sides[1], list(map(columns.labelled, named)) or shown
            )
        if flag is not None:
            raise InputError(problem)
        return None

    def _places(self, side: Labelled) -> Array:
        """Of each label, from 1. Numbers and dates are sorted, and all else stays in its order."""
        with contextlib.suppress(InputError):
            return 1 + np.argsort(np.argsort(steps_of(self.columns.table, side).of_labels))
        first = np.unique(side.ids, return_index=True)[1]
        return 1 + np.argsort(np.argsort(first))

    def cells(self, plan: Matching) -> list[list[str]]:
        down, across = self._places(self.down), self._places(self.across)
        cells = [[""] * (len(across) + 1) for _ in range(len(down) + 1)]
        cells[0] = [str(self.down.name), *(self.across.texts[i] for i in np.argsort(across))]
        for place, text in zip(down, self.down.texts, strict=True):
            cells[place][0] = text
        for row, text in zip(plan.indices, cell_texts(self.shown, plan.indices), strict=True):
            line, at = cells[down[self.down.ids[row]]], across[self.across.ids[row]]
            line[at] += SEPARATOR * bool(line[at]) + text
        return cells

    def marks(self, plan: Matching) -> Marks:
        """The cells of a breach's rows, and the header or the cell that its group names."""
        down, across = self._places(self.down), self._places(self.across)
        per = {rule.name: rule.per for rule in self.built.rules.rules} if self.built.rules else {}
        marks: Marks = defaultdict(list)
        for breach in plan.broken:
            cells = {(down[self.down.ids[r]], across[self.across.ids[r]]) for r in breach.rows}
            names = per.get(breach.rule, [])
            key = breach.group if len(names) > 1 else [breach.group]
            group, header = dict(zip(names, key, strict=False)), []
            for side, places in ((self.down, down), (self.across, across)):
                found = side.find([group[side.name]])[0] if side.name in group else BLANK
                header.append(0 if found == BLANK else places[found])
            for i, j in sorted((cells | {(header[0], header[1])}) - {(0, 0)}):
                marks[int(i), int(j)].append(breach.text)
        return marks


def as_lines(cells: list[list[str]]) -> str:
    """In as many blocks of columns as the terminal needs."""
    cells = [
        ["".join(c if c.isprintable() else " " for c in x) or "." for x in row] for row in cells
    ]
    widths = [max(map(len, column)) + 1 for column in zip(*cells, strict=True)]
    room, blocks = max(shutil.get_terminal_size((100, 24)).columns, 40), [[0]]
    for j in range(1, len(widths)):
        if len(blocks[-1]) > 1 and sum(widths[k] for k in blocks[-1]) + widths[j] > room:
            blocks.append([0])
        blocks[-1].append(j)
    return "".join(
        "\n".join("".join(row[j].ljust(widths[j]) for j in block).rstrip() for row in cells)
        + "\n\n"
        for block in blocks
    )
