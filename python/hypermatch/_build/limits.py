"""Capacities, minimums, cover and fill: from the caller's labels and columns to vertices."""

import math
import numbers
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

import numpy as np

from hypermatch import _core
from hypermatch._base import words
from hypermatch._base.errors import InputError, listing, warn
from hypermatch._base.options import Choices, is_on
from hypermatch._build.members import UNLIMITED, Members
from hypermatch._data.frames import is_instance
from hypermatch._data.labels import Array, instant, listed

Absent = list[tuple[int, Any, float]]
"""Members that must be served but are in no row: each one's part, label and minimum."""


def _count(value: Any, where: str, whole: bool) -> float:
    real = isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool)
    if not real or value != value or value < 0 or (whole and value < math.inf and value % 1):
        raise InputError(f"{where} must be a {'whole ' * whole}number, 0 or more, not {value!r}")
    return float(value) if value < (UNLIMITED if whole else 1e300) else math.inf


def _is_mask(given: Any) -> bool:
    if isinstance(given, list | tuple):
        return bool(given) and all(isinstance(x, bool | np.bool_) for x in given)
    return isinstance(given, np.ndarray) and given.dtype == bool and given.ndim == 1


def plain_number(value: float) -> float:
    return int(value) if float(value).is_integer() else float(value)


@dataclass
class Stated:
    """What the options say of each vertex, in the caller's units."""

    capacities: Array | None = None
    """NaN where none was given."""
    minimums: Array | None = None
    at_least_once: Array | None = None
    """Those that are covered and have no capacity to reach."""
    fill: Array | None = None
    absent: Absent = field(default_factory=list)


def label_key(label: Any) -> Any:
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
    in_column: Callable[[int, str, bool], Array] | None = None
    """What a column of a table says of each member of a part, or NaN."""
    measured: Array | None = None
    """The vertices that have quantities, whose limits need not be whole."""
    strangers: dict[str, dict[tuple[int, Any], float]] = field(default_factory=dict)
    """For each option, what it says of labels that are in no row."""
    demanded: Array = field(default_factory=lambda: np.zeros(0, bool))
    """The vertices that have been given a minimum."""
    by_position: bool = False
    """Whether an array may go by the members' order, where their labels are no positions."""

    def _counts(self, part: int, given: Any, option: str, where: str, default: float) -> Array:
        """From one number, a mapping by label, or an array indexed by label."""
        labels, origin = self.members.labels[part], given
        whole = self.measured is None or not (
            self.members.is_pool or self.members.split(self.measured)[part].any() or not len(labels)
        )
        if isinstance(given, str) and self.in_column and not self.members.is_pool:
            stated = self.in_column(part, given, whole)
            stated[whole & (stated >= UNLIMITED)] = math.inf
            return np.where(np.isnan(stated), default, stated)
        if isinstance(given, list | tuple | np.ndarray):
            if not all(isinstance(v, int) and 0 <= v < len(given) for v in labels.tolist()):
                if self.by_position and len(given) == len(labels):
                    return np.array(
                        [_count(x, f"{where}[{i}]", whole) for i, x in enumerate(given)]
                    )
                raise InputError(
                    f"{where} has {len(given)} entries, so the members must be numbers from 0 to "
                    f"{len(given) - 1}; otherwise give a dict by label"
                )
            given, quiet = dict(enumerate(given)), True
        elif hasattr(given, "items"):
            given, quiet = dict(given.items()), isinstance(given, FromFile)
        else:
            return np.full(len(labels), _count(given, where, whole))
        rest = _count(given.pop(...), f"{where}[...]", whole) if ... in given else default
        result = np.full(len(labels), rest, float)
        if not given:
            return result
        ids = {label_key(label): v for v, label in enumerate(labels.tolist())}
        unknown, listed_here = {}, np.zeros(len(labels), bool)
        for label, value in given.items():
            count = _count(value, f"{where}[{label!r}]", whole)
            # The labels of a text file are text, even where they look like numbers.
            as_text = tuple(map(str, label)) if isinstance(label, tuple) else str(label)
            vertex = ids.get(label_key(label), ids.get(as_text))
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
                result[vertex], listed_here[vertex] = count, True
        self.strangers.setdefault(option, {}).update(unknown)
        if isinstance(origin, FromSheet):
            origin.report(option, [label for _, label in unknown], labels[~listed_here].tolist())
        elif unknown and not quiet and option in ("capacities", "fill"):
            warn(f"{where} names labels that are in no edge: {listing((v for _, v in unknown), 5)}")
        return result

    def counts(self, given: Any, option: str, default: float) -> Array:
        """For a table, a mapping goes by column, and the key `...` stands for all other columns."""
        if self.members.is_pool:
            return self._counts(0, given, option, option, default)
        if not isinstance(given, Mapping | numbers.Real | Decimal):
            raise InputError(
                f"a table's {option} are one integer, or a dict from column to an integer or "
                "to {label: integer}"
            )
        by_part: dict[int, tuple[Any, str]] = {}
        by_column = dict(given) if isinstance(given, Mapping) else {...: given}
        rest = by_column.pop(..., {})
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
            if _is_mask(items):
                return np.asarray(items, int)
            if is_instance(items, "pandas", "Series") and items.dtype == bool:
                items = items.index[items.to_numpy()]
            single = isinstance(items, str) or not isinstance(items, Iterable)
            try:
                return dict.fromkeys([items] if single else items, 1)
            except TypeError:
                raise InputError(
                    f"{option} must be True, or a list of columns or of labels"
                ) from None

        if _is_mask(given) and not self.members.is_pool:
            raise InputError(f"{option} takes a table's columns, or a dict from a column to a mask")
        by_column = isinstance(given, Mapping) and not self.members.is_pool
        counts = {key: ones(value) for key, value in given.items()} if by_column else ones(given)
        return self.counts(counts, option, 0) > 0

    def _fill(self, choices: Choices) -> Array:
        """Members with quantities count only if they are named, or if there are no others."""
        fill = self.chosen(choices.resolved_fill(), "fill")
        named = choices.fill is not None and not isinstance(choices.fill, bool | np.bool_)
        if self.measured is None or named or (choices.fill and self.measured.all()):
            return fill
        plain: Array = fill & ~self.measured
        return plain

    def stated(self, choices: Choices, has_costs: bool) -> Stated:
        result = Stated()
        if choices.capacities is not None:
            result.capacities = self.counts(choices.capacities, "capacities", math.nan)
        if is_on(choices.resolved_fill()) or has_costs:
            result.fill = self._fill(choices)
        if not choices.has_demands():
            return result
        minimums = self.counts(0 if choices.minimums is None else choices.minimums, "minimums", 0)
        capacities = np.ones(len(minimums)) if result.capacities is None else result.capacities
        capacities = np.where(np.isnan(capacities), 1, capacities)
        if (minimums > capacities).any():
            v = int(np.argmax(minimums > capacities))
            raise InputError(
                f"the minimum of {self.members.describe(v)} is {plain_number(minimums[v])}, above "
                f"its capacity of {plain_number(capacities[v])}; raise that with "
                f"{words.option('capacities')}"
            )
        if is_on(choices.cover):
            covered = self.chosen(choices.cover, "cover")
            result.at_least_once = covered & np.isinf(capacities)
            minimums = np.where(covered & ~result.at_least_once, capacities, minimums)
        if np.isinf(minimums).any():
            member = self.members.describe(int(np.argmax(minimums)))
            raise InputError(f"the minimum of {member} is infinite, and no rows can meet that")
        needs = self.strangers.get("minimums", {}).copy()
        for stranger in self.strangers.get("cover", {}):
            capacity = self.strangers.get("capacities", {}).get(stranger, 1)
            needs[stranger] = max(needs.get(stranger, 0), 1) if capacity == math.inf else capacity
        result.minimums = minimums
        self.demanded = (minimums > 0) | (
            False if result.at_least_once is None else result.at_least_once
        )
        result.absent = [(*stranger, plain_number(n)) for stranger, n in needs.items() if n > 0]
        return result

    def apply(self, graph: _core.Graph, choices: Choices) -> Absent:
        """For members without quantities."""
        if not self.members.names:
            graph.set_fill(np.zeros(0, bool))
            return []
        stated = self.stated(choices, graph.has_costs)
        if stated.capacities is not None:
            graph.set_capacities(np.nan_to_num(stated.capacities, nan=1, posinf=UNLIMITED))
        if stated.fill is not None:
            graph.set_fill(stated.fill)
        if stated.minimums is not None:
            once = 0 if stated.at_least_once is None else stated.at_least_once
            graph.set_minimums(np.maximum(stated.minimums, once))
        return stated.absent


class FromFile(dict[Any, Any]):
    """Counts by label that a file gives, which may well name members that are in no edge."""


class FromSheet(dict[Any, Any]):
    """Limits by label from a second table, which should list the same labels as the first."""

    def __init__(self, limits: dict[Any, float], name: str, notes: list[str]) -> None:
        super().__init__(limits)
        self._name, self._notes = name, notes

    def report(self, option: str, strangers: list[Any], unlisted: list[Any]) -> None:
        if strangers:
            self._notes.append(
                f"{self._name} lists labels that are in no row: {listing(strangers, 5)}"
            )
        if unlisted:
            limit = "no minimum" if option == "minimums" else "a capacity of 1"
            warn(f"{self._name} does not list {listing(unlisted, 5)}, so each has {limit}")
