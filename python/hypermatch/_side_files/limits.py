"""A second table, which holds a limit for each member of a part."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from hypermatch._base.errors import InputError, listing
from hypermatch._base.options import Choices
from hypermatch._base.words import option
from hypermatch._build.limits import FromSheet
from hypermatch._build.warnings.tables import LIMIT
from hypermatch._data.numerals import is_value
from hypermatch._data.sources import Table, fold
from hypermatch._data.text_table import TextTable
from hypermatch._layout.footers import find_footers
from hypermatch._layout.grid import as_text
from hypermatch._layout.reading import Reading
from hypermatch._readers.file import File
from hypermatch._readers.registry import READERS, format_of


def read_sheet(file: File, reading: Reading, choices: Choices) -> TextTable:
    """A further file, which must be a table."""
    kind = format_of(file, reading)
    return as_text(
        READERS["table" if kind in ("sets", "tns") else kind](file, reading, choices), "it"
    )


def with_limit_files(choices: Choices, table: Table, labels: Iterable[Any] = ()) -> Choices:
    """Reads each FILE or FILE:COLUMN. A column of the table, or one of `labels`, wins over it."""
    own = set(map(fold, [*(table.names or ()), *labels]))

    def resolved(name: str, part: str, given: Any) -> Any:
        if not isinstance(given, str) or fold(given) in own:
            return given
        path, _, column = (given, "", "") if os.path.isfile(given) else given.rpartition(":")
        if not os.path.isfile(path):
            if os.path.splitext(given)[1].lower() in (".csv", ".tsv", ".xlsx", ".parquet", ".txt"):
                raise InputError(f"there is no column and no file {given!r} to hold {name}")
            return given
        with (file := File(path, choices.encoding)).naming_errors():
            sheet = read_sheet(file, Reading(layout=False), Choices(missing="absent"))
            sheet.durations = getattr(table, "durations", {})
            limits = _limits(sheet, name, part, column, path, choices)
        return FromSheet(limits, path, table.notes)

    changes = {
        name: {part: resolved(name, str(part), value) for part, value in given.items()}
        for name in ("capacities", "minimums")
        if isinstance(given := getattr(choices, name), Mapping) and choices.limit_keys()
    }
    return choices.but(**changes)


def _limits(
    table: TextTable, name: str, part: str, column: str, path: str, choices: Choices
) -> dict[Any, float]:
    """The labels are in the columns named like the part, or else in the first ones."""
    names, columns = [fold(x) for x in table.names or ()], list(table.default_columns())
    pieces = [part] if fold(part) in names else part.split("+")
    is_named = all(fold(piece) in names for piece in pieces)
    keys = list(map(table.find, pieces)) if is_named else columns[: len(pieces)]
    numbers = [j for j in columns if j not in keys and any(map(is_value, table.cells[j]))]
    lows = [j for j in numbers if fold(table.name(j)).startswith("min")]
    highs = [j for j in numbers if LIMIT.search(fold(table.name(j))) and j not in lows]
    fitting, opposite = (lows, highs) if name == "minimums" else (highs, lows)
    found = [table.find(column)] if column else fitting or numbers
    if len(found) != 1 or (len(numbers) > 1 and found[0] in opposite and not column):
        example = option(name, f"{part}={path}:{table.name([*found, 1][0]) if found else 'COLUMN'}")
        if not (known := listing(map(table.name, numbers))):
            raise InputError("limits need a column of labels and one of numbers")
        raise InputError(
            f"{known} hold numbers here; name the one with the {name}, as in {example}"
        )
    has_layout = len(table) and choices.layout is not False
    footers = find_footers(table, found, Choices()) if has_layout else []
    labels = [own.decode(own.codes).tolist() for own in map(table.column, keys)]
    limits: dict[Any, float] = {}
    for row, (number, *label) in enumerate(
        zip(table.numbers(found[0], "limit"), *labels, strict=True)
    ):
        key = tuple(label) if len(label) > 1 else label[0]
        if row not in footers and not number >= 0:
            raise InputError(f"{table.place(found[0])(row)}: a limit must be a number, 0 or more")
        if row not in footers and limits.setdefault(key, float(number)) != number:
            raise InputError(f"{table.where(row)} gives {key!r} a second limit")
    return limits
