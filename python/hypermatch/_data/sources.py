"""The caller's data, as a table or as sets, from which chosen rows are given back."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from hypermatch._base.errors import InputError, listing, nearest, warn
from hypermatch._data.labels import Array, Column, Place, encode, encode_objects, listed
from hypermatch._data.weights import as_floats

Records = tuple[list[str] | None, list[list[Any]]]
"""Column names, if there are any, and the columns as Python values: what gets written."""


MOST_COLUMNS = 10_000


def check_width(width: int) -> None:
    if width > MOST_COLUMNS + 1:  # which may be the weights
        raise InputError(
            f"{width:,} columns; the limit is {MOST_COLUMNS:,}. A table has one row for each "
            "candidate, so perhaps its rows and columns are swapped"
        )


@dataclass(kw_only=True)
class Source(ABC):
    notes: list[str] = field(default_factory=list)
    """What a reader assumed."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def take(self, rows: Array) -> Any:
        """These rows, in the form in which the caller gave them."""

    @abstractmethod
    def records(self, rows: Array) -> Records: ...

    def typed_records(self, rows: Array) -> Records:
        """For the formats that tell numbers from text."""
        return self.records(rows)


@dataclass(kw_only=True)
class Table(Source):
    names: list[Any] | None
    width: int
    first_row: int = 0
    """The position of row 0 in the whole input, if this is a chunk."""
    unused: list[int] = field(default_factory=list)
    """The columns that hold no members unless an option names them."""
    known: dict[int, list[Any]] = field(default_factory=dict)
    """For some columns, all labels of the sheet that this table was made from."""

    @abstractmethod
    def values(self, j: int) -> Array: ...

    def column(self, j: int) -> Column:
        return encode(self.values(j), self.place(j))

    def numbers(self, j: int, noun: str = "weight") -> Array:
        return as_floats(self.values(j), self.place(j), noun)

    def lists(self, j: int) -> tuple[Array, Array] | None:
        """The lengths and the items of a column of lists, if its library stores them so."""
        return None

    def default_columns(self) -> Sequence[int]:
        return [j for j in range(self.width) if j not in self.unused]

    def categories(self, j: int) -> list[Any]:
        """The labels that the column is known to have, even if they are in no row."""
        return self.known.get(j, [])

    def ordered_categories(self, j: int) -> list[Any]:
        """All labels of the column in their order, if its library knows one."""
        return []

    def records(self, rows: Array) -> Records:
        return self.header(), [listed(self.values(j)[rows]) for j in range(self.width)]

    def subset(self, rows: Array) -> "Table":
        """These rows as a table that reads as they do here."""
        cells = [listed(self.values(j)[rows]) for j in range(self.width)]
        return ListTable(names=self.names, width=self.width, rows=list(zip(*cells, strict=True)))

    def header(self) -> list[str] | None:
        return None if self.names is None else [str(name) for name in self.names]

    def name(self, j: int) -> Any:
        return j if self.names is None else self.names[j]

    def where(self, row: int) -> str:
        return f"row {self.first_row + row}"

    def place(self, j: int) -> Place:
        name = j if self.name(j) == "" else self.name(j)
        return lambda row: f"{self.where(row)}, column {name!r}"

    def find(self, key: object) -> int:
        """A column by position, by name, by name in another case, or by a position as text."""
        if isinstance(key, str) or not hasattr(key, "__index__"):
            for form in (lambda name: name, fold):
                found = [j for j, name in enumerate(self.names or []) if form(name) == form(key)]
                if len(found) > 1:
                    raise InputError(
                        f"columns {listing(found)} are all named {key!r}; give a position"
                    )
                if found:
                    return found[0]
        position = str(key).strip()
        if position.isdecimal() and len(position) < 10 and int(position) < self.width:
            namesakes = [j for j, name in enumerate(self.names or []) if name == key]
            if namesakes and int(position) not in namesakes:
                warn(
                    f"{position} is read as a position, which is the column named "
                    f"{self.name(int(position))!r}; for the one named {position}, give its "
                    f"position, {namesakes[0]}, or its name as text, {position!r}"
                )
            return int(position)
        if not self.width:
            raise InputError(f"there is no column {key!r}, as the table is empty")
        known = f"positions 0 to {self.width - 1}"
        known = f"{listing(self.names)} ({known})" if self.names else f"{known}, without names"
        texts = [name for name in self.names or () if isinstance(name, str)]
        near = (
            f", of which {nearest(key, texts)!r} is nearest" if texts and type(key) is str else ""
        )
        raise InputError(f"unknown column {key!r}; the columns are {known}{near}")


def fold(name: object) -> str:
    """A column name without case, padding, or the difference between blank and underscore."""
    return " ".join(str(name).replace("_", " ").casefold().split())


@dataclass(kw_only=True)
class ArrayTable(Table):
    """A matrix, or a vector of records."""

    array: Array

    def __len__(self) -> int:
        return len(self.array)

    def values(self, j: int) -> Array:
        return self.array[:, j] if self.names is None else self.array[self.names[j]]

    def take(self, rows: Array) -> Array:
        return self.array[rows]


@dataclass(kw_only=True)
class ListTable(Table):
    """Python rows: sequences, or mappings from `names`."""

    rows: Sequence[Any]
    keyed: bool = False
    typed_rows: Sequence[Any] | None = None
    """The same with numbers, if `rows` are the text of a file."""

    def typed_records(self, rows: Array) -> Records:
        return replace(self, rows=self.typed_rows or self.rows).records(rows)

    def __len__(self) -> int:
        return len(self.rows)

    def _cells(self, j: int, rows: Sequence[Any]) -> list[Any]:
        key = self.name(j) if self.keyed else j
        return [row[key] for row in rows]

    def values(self, j: int) -> Array:
        return np.fromiter(self._cells(j, self.rows), object, len(self))

    def column(self, j: int) -> Column:
        return encode_objects(self._cells(j, self.rows), self.place(j))

    def take(self, rows: Array) -> list[Any]:
        return [self.rows[i] for i in rows.tolist()]

    def records(self, rows: Array) -> Records:
        return self.header(), [self._cells(j, self.take(rows)) for j in range(self.width)]


@dataclass(kw_only=True)
class TensorTable(Table):
    """Coordinates, and a last column of values, which counts only if it is named as the weights."""

    coordinates: list[Array]
    entries: Array

    @classmethod
    def of(cls, coordinates: Sequence[Array], entries: Array) -> "TensorTable":
        names = [f"mode{j}" for j in range(len(coordinates))] + ["value"]
        return cls(names=names, width=len(names), coordinates=list(coordinates), entries=entries)

    def __len__(self) -> int:
        return len(self.entries)

    def values(self, j: int) -> Array:
        return self.coordinates[j] if j < len(self.coordinates) else self.entries

    def default_columns(self) -> Sequence[int]:
        return range(self.width - 1)

    def subset(self, rows: Array) -> Table:
        return TensorTable.of([mode[rows] for mode in self.coordinates], self.entries[rows])

    def where(self, row: int) -> str:
        return f"entry {self.first_row + row}"

    def take(self, rows: Array) -> Array:
        return np.column_stack([mode[rows] for mode in self.coordinates])


@dataclass(kw_only=True)
class Sets(Source):
    """Edge e holds `members[offsets[e]:offsets[e + 1]]`, through `dictionary` if there is one."""

    offsets: Array
    members: Array
    dictionary: Array | None = None
    names: list[Any] | None = None
    weights: Array | None = None
    """Those that the file gives."""
    vertex_weights: dict[Any, float] | None = None
    originals: Sequence[Any] | None = None
    quantities: Array | None = None
    """Beside `members`, if the input gave any. They count only with the option of that name."""
    model: dict[str, Any] | None = None
    """The options that the input implies. For a model, `weights` are then its objective."""
    signed: dict[str, Any] | None = None
    """A model's constraints with coefficients of both signs: their "names", and under "fields" the
    engine's rule for them."""
    isolated: Array | None = None
    """The labels of members that are known to be in no set."""

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def column(self) -> Column:
        return Column(self.members, self.dictionary)

    def labels(self, row: int) -> list[Any]:
        codes = self.members[self.offsets[row] : self.offsets[row + 1]]
        labels: list[Any] = self.column().decode(codes).tolist()
        return labels

    def take(self, rows: Array) -> list[Any] | dict[Any, Any]:
        positions = rows.tolist()
        sets = [self.labels(i) if self.originals is None else self.originals[i] for i in positions]
        if self.names is None:
            return sets
        return {self.names[i]: members for i, members in zip(positions, sets, strict=True)}

    def records(self, rows: Array) -> Records:
        positions = rows.tolist()
        columns = {"edge": positions if self.names is None else [self.names[i] for i in positions]}
        if self.weights is not None:
            columns["cost" if self.model and "costs" in self.model else "weight"] = [
                int(w) if w.is_integer() else w for w in self.weights[rows].tolist()
            ]
        columns["members"] = [self.labels(i) for i in positions]
        return list(columns), list(columns.values())
