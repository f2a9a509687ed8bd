"""Capacities, minimums, cover and fill: from the caller's labels and columns to vertices."""

import math
import numbers
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hypermatch import _core
from hypermatch._base import words as _words
from hypermatch._base.errors import InputError, listing, warn
from hypermatch._data.labels import Array, instant, listed
from hypermatch._build.members import Members
from hypermatch._base.options import Choices, is_on

UNLIMITED = 2**31 - 1
"""More than there can be edges."""

Absent = list[tuple[int, Any, int]]
"""Members that must be served but are in no row: each one's part, label and minimum."""


def _count(value: Any, where: str) -> int:
    real = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not real or not (value >= 0 and (value == math.inf or value % 1 == 0)):
        raise InputError(f"{where} must be a whole number, 0 or more, not {value!r}")
    return int(min(value, UNLIMITED))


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


@dataclass
class Limits:
    """Reads the options for one set of members."""

    members: Members
    part_of: Callable[[Any, str], int] = lambda key, option: 0
    """The part of a table that an option names."""
    in_column: Callable[[int, str], Array] | None = None
    """What a column of a table says of each member of a part, or NaN."""
    strangers: dict[str, dict[tuple[int, Any], int]] = field(default_factory=dict)
    """For each option, what it says of labels that are in no row."""

    def _counts(self, part: int, given: Any, option: str, where: str, default: int) -> Array:
        """From one number, a mapping by label, or an array indexed by label."""
        labels = self.members.labels[part]
        if isinstance(given, str) and self.in_column and not self.members.is_pool:
            stated = np.nan_to_num(self.in_column(part, given), nan=default, posinf=UNLIMITED)
            return np.array(np.minimum(stated, UNLIMITED), np.uint32)
        if isinstance(given, list | tuple | np.ndarray):
            if not all(isinstance(v, int) and 0 <= v < len(given) for v in labels.tolist()):
                raise InputError(
                    f"{where} has {len(given)} entries, so the members must be numbers from 0 to "
                    f"{len(given) - 1}; otherwise give a dict by label"
                )
            given, quiet = dict(enumerate(given)), True
        elif hasattr(given, "items"):
            given, quiet = dict(given.items()), isinstance(given, FromFile)
        else:
            return np.full(len(labels), _count(given, where), np.uint32)
        result = np.full(len(labels), _count(given.pop(..., default), f"{where}[...]"), np.uint32)
        ids = {_key(label): v for v, label in enumerate(labels.tolist())}
        unknown = {}
        for label, value in given.items():
            count = _count(value, f"{where}[{label!r}]")
            # The labels of a text file are text, even where they look like numbers.
            as_text = tuple(map(str, label)) if isinstance(label, tuple) else str(label)
            vertex = ids.get(_key(label), ids.get(as_text))
            if (
                vertex is None
                and option in ("cover", "fill")
                and isinstance(label, str)
                and label.isdecimal()
            ):
                vertex = ids.get(int(label))  # and those of the command's flags are always text
            if vertex is None:
                unknown[part, label] = count
            else:
                result[vertex] = count
        self.strangers.setdefault(option, {}).update(unknown)
        if unknown and not quiet and option in ("capacities", "fill"):
            warn(f"{where} names labels that are in no edge: {listing((v for _, v in unknown), 5)}")
        return result

    def counts(self, given: Any, option: str, default: int) -> Array:
        """For a table, a mapping goes by column, and the key `...` stands for all other columns."""
        if self.members.is_pool:
            return self._counts(0, given, option, option, default)
        if not isinstance(given, Mapping | numbers.Real):
            raise InputError(
                f"a table's {option} are one integer, or a dict from column to an integer or "
                "to {label: integer}"
            )
        by_part: dict[int, tuple[Any, str]] = {}
        by_column = dict(given) if isinstance(given, Mapping) else {...: given}
        rest = by_column.pop(..., default)
        for key, value in by_column.items():
            entry = by_part.setdefault(self.part_of(key, option), (value, f"{option}[{key!r}]"))
            if entry[0] is not value and not (np.isscalar(value) and entry[0] == value):
                raise InputError(f"{option} names the column {key!r}, or its pool, twice")
        entries = (by_part.get(j, (rest, option)) for j in range(len(self.members.names)))
        return np.concatenate(
            [
                self._counts(j, value, option, where, default)
                for j, (value, where) in enumerate(entries)
            ]
        )

    def chosen(self, given: Any, option: str) -> Array:
        """The members that `cover` or `fill` names. For a table, `{column: labels}` names some."""

        def ones(items: Any) -> Any:
            if isinstance(items, bool | np.bool_):
                return int(items)
            single = isinstance(items, str) or not isinstance(items, Iterable)
            try:
                return dict.fromkeys([items] if single else items, 1)
            except TypeError:
                raise InputError(
                    f"{option} must be True, or a list of columns or of labels"
                ) from None

        by_column = isinstance(given, Mapping) and not self.members.is_pool
        counts = {key: ones(value) for key, value in given.items()} if by_column else ones(given)
        return self.counts(counts, option, 0) > 0

    def apply(self, graph: _core.Graph, choices: Choices) -> Absent:
        if choices.capacities is not None:
            graph.set_capacities(self.counts(choices.capacities, "capacities", 1))
        fill = choices.resolved_fill()
        if is_on(fill) or graph.has_costs:
            graph.set_fill(self.chosen(fill, "fill"))
        if not choices.has_demands():
            return []
        capacities = graph.capacities()
        minimums = self.counts(0 if choices.minimums is None else choices.minimums, "minimums", 0)
        if (minimums > capacities).any():
            v = int(np.argmax(minimums > capacities))
            raise InputError(
                f"the minimum of {self.members.describe(v)} is {minimums[v]}, above its capacity "
                f"of {capacities[v]}; raise that with {_words.option('capacities')}"
            )
        if is_on(choices.cover):
            full = np.where(capacities == UNLIMITED, np.maximum(minimums, 1), capacities)
            minimums = np.where(self.chosen(choices.cover, "cover"), full, minimums)
        if (minimums == UNLIMITED).any():
            member = self.members.describe(int(np.argmax(minimums)))
            raise InputError(f"the minimum of {member} is infinite, and no rows can meet that")
        graph.set_minimums(minimums)
        needs = self.strangers.get("minimums", {}).copy()
        for stranger in self.strangers.get("cover", {}):
            capacity = self.strangers.get("capacities", {}).get(stranger, 1)
            needs[stranger] = max(needs.get(stranger, 0), 1) if capacity == UNLIMITED else capacity
        return [(part, label, count) for (part, label), count in needs.items() if count > 0]


class FromFile(dict[Any, Any]):
    """Counts by label that a file gives, which may well name members that are in no edge."""
