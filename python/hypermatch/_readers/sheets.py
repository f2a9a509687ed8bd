"""Files that are not yet a table of candidates: a matrix, a form, or a second table of limits."""

import os
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from hypermatch._base.errors import InputError
from hypermatch._base.options import Choices
from hypermatch._build.footers import TOTAL, is_footnote
from hypermatch._build.limits import FromSheet
from hypermatch._build.warnings.tables import LIMIT
from hypermatch._data.labels import is_missing
from hypermatch._data.numerals import is_value
from hypermatch._data.sources import Sets, Table, TensorTable, fold
from hypermatch._data.text_table import TextTable
from hypermatch._data.weights import as_floats
from hypermatch._layout.finder import Layout
from hypermatch._layout.forms import ranked_rows
from hypermatch._layout.grid import Grid
from hypermatch._layout.matrix import Matrix
from hypermatch._layout.reading import Reading
from hypermatch._readers.arrays import load_npy
from hypermatch._readers.file import File
from hypermatch._readers.registry import READERS, format_of, source_notes


def _as_text(source: Table | Sets, flag: str, file: File) -> TextTable:
    if isinstance(source, Sets):
        raise InputError(f"{flag} needs a table, but this file holds sets")
    if isinstance(source, TextTable):
        return source
    names, columns = source.records(np.arange(len(source)))
    rows = (["" if is_missing(x) else str(x) for x in row] for row in zip(*columns, strict=True))
    grid = Grid(
        Layout(0, 0, source.width, names, None), Reading(decimal="."), Choices(), file.notes, "row"
    )
    return next(grid.tables(enumerate(rows)))


def read_matrix(file: File, reading: Reading, choices: Choices) -> tuple[Table, Choices]:
    """The cells that are not blank, and the choices that make an assignment of them."""
    if choices.values is not None or choices.fewest:
        raise InputError("--matrix says what the cells are, so --weights and --costs do not apply")
    noun, kind = str(reading.matrix).removesuffix("s"), format_of(file, reading)
    if kind == "npy":
        array = load_npy(file)
        if array.ndim < 2:
            raise InputError(f"a matrix needs two or more axes, not the shape {array.shape}")
        values = as_floats(array.ravel(), "cell {}".format, noun).reshape(array.shape)
        cells = np.nonzero(~np.isnan(values))
        source: Table | Sets = TensorTable.of(cells, values[cells])
    else:
        source = READERS[kind](
            file, reading, Choices(weights="value") if kind in ("tns", "mtx") else Choices()
        )
    if isinstance(source, TensorTable):
        table: Table = source
        choices = with_limit_files(choices, (), file.notes)
    else:
        grid = _as_text(source, "--matrix", file)
        side = grid.values(0).tolist() if grid.width else []
        choices = with_limit_files(choices, [*(grid.names or ()), *side], file.notes)
        table, choices = Matrix(grid, choices, noun).cells()
    table.notes = file.notes
    # Saying the last two keeps the warnings about ordinary tables quiet.
    return table, choices.but(
        **{f"{noun}s": table.width - 1},
        fill=True if choices.fill is None else choices.fill,
        one_pool=choices.one_pool or False,
        exclude=[] if choices.exclude is None else choices.exclude,
    )


def read_form(file: File, reading: Reading, choices: Choices) -> tuple[Table, Choices]:
    assert reading.choices is not None
    source = READERS[format_of(file, reading)](file, reading, Choices(missing=choices.missing))
    table, choices = ranked_rows(_as_text(source, "--choices", file), *reading.choices, choices)
    choices = with_limit_files(choices, table.names or (), file.notes)
    table.notes = file.notes
    table.notes += source_notes(table, len(table), choices)
    return table, choices


def with_limit_files(choices: Choices, columns: Collection[Any], notes: list[str]) -> Choices:
    """Reads the files that stand for limits. One of the `columns` wins over a file of its name."""

    def resolved(part: Any, given: Any) -> Any:
        if not isinstance(given, str) or fold(given) in map(fold, columns):
            return given
        if os.path.isfile(given):
            return FromSheet(_read_limits(given, str(part)), given, notes)
        if os.path.splitext(given)[1].lower() in (".csv", ".tsv", ".xlsx", ".parquet", ".txt"):
            raise InputError(
                f"there is no column and no file {given!r} to hold the limits of {part!r}"
            )
        return given

    changes = {
        name: {part: resolved(part, value) for part, value in given.items()}
        for name in ("capacities", "minimums")
        if isinstance(given := getattr(choices, name), Mapping) and choices.limit_keys()
    }
    return choices.but(**changes)


def _read_limits(path: str, part: str) -> dict[Any, float]:
    """The labels are in the columns named like the part, or else in the first ones."""
    file, pieces = File(path), part.split("+")
    with file.naming_errors():
        kind = format_of(file, Reading())
        table = _as_text(
            READERS["table" if kind in ("sets", "tns") else kind](file, Reading(), Choices()),
            "a file of limits",
            file,
        )
        names, columns = [fold(name) for name in table.names or ()], list(table.default_columns())
        pieces = [part] if fold(part) in names else pieces
        keys = (
            list(map(table.find, pieces))
            if all(fold(x) in names for x in pieces)
            else columns[: len(pieces)]
        )
        numbers = [
            j for j in columns if j not in keys and any(map(is_value, table.values(j).tolist()))
        ]
        numbers = (
            [j for j in numbers if LIMIT.search(fold(table.name(j)))] or numbers
            if len(numbers) > 1
            else numbers
        )
        if len(numbers) != 1:
            raise InputError(
                f"limits need a column of labels and one of numbers, but {len(numbers)} "
                "columns here hold numbers"
            )
        labels = [column.decode(column.codes).tolist() for column in map(table.column, keys)]
        limits: dict[Any, float] = {}
        for row, (label, number) in enumerate(
            zip(zip(*labels, strict=True), table.numbers(numbers[0], "limit").tolist(), strict=True)
        ):
            if row == len(table) - 1 > 1 and (
                TOTAL.fullmatch(label[0])
                or not any(label)
                or (number != number and is_footnote(label[0]))
            ):
                continue
            if not number >= 0:
                raise InputError(
                    f"{table.place(numbers[0])(row)}: a limit must be a number, 0 or more"
                )
            key = label if len(label) > 1 else label[0]
            if limits.setdefault(key, number) != number:
                raise InputError(f"{table.where(row)} gives {key!r} a second limit")
        return limits
