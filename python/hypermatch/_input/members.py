"""The labels behind the vertex ids, and the capacities that callers give by label."""

import numbers
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from hypermatch._errors import InputError, listing, warn
from hypermatch._input.labels import Array, instant, listed

_LARGEST_CAPACITY = 2**31 - 1  # more than there can be edges, so as good as unlimited


@dataclass
class Members:
    """Part j's vertices follow those of part j - 1. Sets have one part, named None."""

    names: list[Any]
    labels: list[Array]

    def sizes(self) -> list[int]:
        return [len(labels) for labels in self.labels]

    def split(self, by_vertex: Array) -> list[Array]:
        return np.split(by_vertex, np.cumsum(self.sizes())[:-1])

    def describe(self, vertex: int) -> str:
        part = 0
        while vertex >= len(self.labels[part]):
            vertex, part = vertex - len(self.labels[part]), part + 1
        label = self.labels[part][vertex : vertex + 1].tolist()[0]
        return repr(label) + ("" if self.names == [None] else f" in column {self.names[part]!r}")


def _capacity(value: Any, where: str) -> int:
    real = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not real or not (value >= 0 and value % 1 == 0):
        raise InputError(f"{where} must be a whole number, 0 or more, not {value!r}")
    return min(int(value), _LARGEST_CAPACITY)


def _key(label: Any) -> Any:
    """The same for one time, whichever library's type holds it."""
    if getattr(label, "nanosecond", 0) or getattr(label, "nanoseconds", 0):
        label = label.to_numpy()
    elif hasattr(label, "to_pydatetime"):
        label = label.to_pydatetime()
    return (
        listed(np.array([label]))[0]
        if isinstance(label, np.datetime64 | np.timedelta64)
        else instant(label)
    )


def part_capacities(given: Any, labels: Array, where: str, quiet: bool = False) -> Array:
    """From one integer, or a mapping by label in which absent labels have capacity 1."""
    if not hasattr(given, "items"):
        return np.full(len(labels), _capacity(given, where), np.uint32)
    result = np.ones(len(labels), np.uint32)
    ids = {_key(label): v for v, label in enumerate(labels.tolist())}
    unknown = []
    for label, value in given.items():
        capacity = _capacity(value, f"{where}[{label!r}]")
        # The labels of a text file are text, even where they look like numbers.
        vertex = ids.get(_key(label), ids.get(str(label)))
        if vertex is None:
            unknown.append(label)
        else:
            result[vertex] = capacity
    if unknown and not quiet:
        warn(f"{where} names labels that are in no edge: {listing(unknown, 5)}")
    return result


def table_capacities(given: Any, members: Members, part_of: Callable[[Any], int]) -> Array:
    """From one integer, or a mapping by column; the key `...` stands for all other columns."""
    by_part: dict[int, tuple[Any, str]] = {}
    rest = given
    if isinstance(given, Mapping):
        rest = given.get(..., 1)
        for key, value in given.items():
            if (
                key is not ...
                and by_part.setdefault(part_of(key), (value, f"capacities[{key!r}]"))[0]
                is not value
            ):
                raise InputError(f"capacities names the column {key!r} twice")
    elif not isinstance(given, numbers.Real):
        raise InputError(
            "a table's capacities are one integer, or a dict from column to an integer or "
            "to {label: integer}"
        )
    parts = []
    for j, labels in enumerate(members.labels):
        value, where = by_part.get(j, (rest, "capacities"))
        parts.append(part_capacities(value, labels, where))
    return np.concatenate(parts)
