"""The rows that one rule is about, from which it reads its columns.

An entry is a row in one of the rule's groups, so a cell with a list gives its row several.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from hypermatch import _core
from hypermatch._base.errors import InputError, listing, warn, whole
from hypermatch._base.options import Choices
from hypermatch._base.words import option
from hypermatch._build.amounts import signed_amounts
from hypermatch._build.rules import pairs
from hypermatch._build.rules.columns import BLANK, Columns, Labelled, labels_in
from hypermatch._build.rules.groups import Groups
from hypermatch._build.rules.rule import Fields, Rule
from hypermatch._build.rules.steps import steps_of
from hypermatch._data.frames import FrameTable
from hypermatch._data.labels import Array

_TRUTHS = {"true": True, "1": True, "false": False, "0": False}
SETTINGS = ("least", "most", "exactly", "under", "over", "penalty")


def check_size(count: float, what: str, most: int) -> None:
    if count > most:
        raise InputError(f"it has {count:,.0f} {what}; the limit is {most:,}")


class Scope:
    def __init__(
        self, rule: Rule, name: str, columns: Columns, choices: Choices, usable: Array
    ) -> None:
        self.columns, self.choices, self.table = columns, choices, columns.table
        self._name = name
        self.words: dict[str, Any] = {}
        """What the words for a breach need: the names of columns, and the labels of places."""
        self.blank = np.zeros(len(self.table), bool)
        """The rows that lack a cell which the rule needs."""
        rows, ids = usable, list[Array]()
        if rule.where is not None:
            rows = rows[self.passes(rule.where, "where")[rows]]
        per = [columns.labelled(key) for key in rule._per()]
        for column in per:
            columns.grouping[column.position] = None
            rows, ids = self._with_labels(column, rows, ids)
        self.rows = rows
        settings = {name: getattr(rule, name, None) for name in (*SETTINGS, "cost")}
        self.groups = Groups(columns, per, rows, ids, settings)
        self.per: Array = self.groups.of_entries.astype(np.int32, copy=False).view(np.uint32)
        self.kept = np.ones(len(rows), bool)
        """The entries that go to the engine."""

    def warn(self, message: str) -> None:
        warn(f"rule {self._name}: {message}")

    def note(self, message: str) -> None:
        self.table.notes.append(f"rule {self._name}: {message}")

    def _with_labels(
        self, column: Labelled, rows: Array, earlier: list[Array]
    ) -> tuple[Array, list[Array]]:
        at = rows
        if column.lengths is not None:
            lengths = column.lengths[rows]
            check_size(lengths.sum(), "rows in its groups", _core.MAX_RULE_ENTRIES)
            owners = np.repeat(np.arange(len(rows)), lengths)
            ends = np.cumsum(column.lengths)[rows] - np.cumsum(lengths)
            at, rows = ends[owners] + np.arange(len(owners)), rows[owners]
            earlier = [ids[owners] for ids in earlier]
        found = [*earlier, self.columns.cells(column.ids, at)]
        if (filled := self._filled(column.position, rows, found[-1] == BLANK)) is None:
            return rows, found
        return rows[filled], [ids[filled] for ids in found]

    def _filled(self, j: int, rows: Array, is_blank: Array) -> Array | None:
        """The entries whose cell is not blank, unless that is all of them."""
        if not is_blank.any():
            return None
        if self.choices.missing == "error":
            raise InputError(
                f"{self.table.place(j)(int(rows[np.argmax(is_blank)]))}: the cell is missing; if "
                f"the rule does not apply to such rows, use where= or {option('missing', 'absent')}"
            )
        self.blank[rows[is_blank]] = True
        return ~is_blank

    def _drop_blanks(self, j: int, is_blank: Array) -> None:
        if (filled := self._filled(j, self.rows, is_blank)) is not None:
            self.kept &= filled

    def _ids(self, column: Labelled) -> Array:
        if column.lengths is not None:
            raise InputError(f"column {column.name!r} holds lists, which only per and where take")
        ids = self.columns.cells(column.ids, self.rows)
        self._drop_blanks(column.position, ids == BLANK)
        return ids

    def find(self, column: Labelled, labels: Sequence[Any], name: str) -> Array:
        """The ids of labels that the caller gave, with a warning if the column lacks one."""
        ids = column.find(labels)
        if (ids == BLANK).any() and column.labels:
            lacking = list(
                dict.fromkeys(labels[at] for at in np.flatnonzero(ids == BLANK).tolist())
            )
            more = f"; it also lacks {listing(lacking[1:], 5)}" * (len(lacking) > 1)
            self.warn(
                f"{name} has {lacking[0]!r}, which column {column.name!r} lacks; the nearest that "
                f"it has is {column.nearest(lacking[0])!r}{more}"
            )
        return ids

    def passes(self, given: Any, name: str) -> Array:
        """Whether each row of the table passes a filter."""
        if isinstance(given, str):
            return self._truths(self.columns.labelled(given), name)
        if isinstance(given, Mapping):
            passing = np.ones(len(self.table), bool)
            for key, labels in given.items():
                column = self.columns.labelled(key)
                ids = self.find(column, labels_in(column, labels), name)
                passing &= column.rows_with(ids[ids != BLANK])
            return passing
        mask = np.asarray(given)
        if mask.ndim != 1 or (mask.dtype != bool and len(mask)):
            raise InputError(
                f"{name} must be a dict from a column to labels, the name of a column of booleans, "
                "or a mask of True and False"
            )
        if len(mask) != len(self.table):
            raise InputError(
                f"{name} is a mask of {len(mask)} entries, but the input has {len(self.table)} rows"
            )
        if isinstance(self.table, FrameTable):
            self.table.check_order(given, name)
        return mask.astype(bool)

    def _truths(self, column: Labelled, name: str) -> Array:
        truths = [_TRUTHS.get(str(label).casefold()) for label in column.labels]
        if None in truths:
            label = column.labels[truths.index(None)]
            raise InputError(
                f"{name} names column {column.name!r}, which holds {label!r} and so is not True "
                f"and False; to pick rows by a label, give {name}={ {column.name: label} }"
            )
        self._filled(column.position, np.arange(len(column.ids)), column.ids == BLANK)
        return column.rows_with(np.flatnonzero(np.array(truths, bool)))

    def labels(self, key: Any) -> Fields:
        column = self.columns.labelled(key)
        self.columns.grouping[column.position] = None
        self.words |= {"column": column.name, "labels": column.labels}
        return {"labels": self._ids(column)}

    def along(self, key: Any) -> Fields:
        column = self.columns.labelled(key)
        ids, steps = self._ids(column), steps_of(self.table, column)
        self.columns.steps[column.position] = steps.of_labels
        self.words |= {"along": column.name, "start": steps.start}
        return {"along": np.append(steps.of_labels, 0).astype(np.uint32)[ids], "steps": steps.count}

    def window(self, along: Any, window: int | None) -> Fields:
        if along is None and window is None:
            return {}
        if along is None or window is None:
            raise InputError("along and window go together, as in along='day', window=7")
        fields = self.along(along) | {"window": whole(window, "window", 1)}
        windows = self.groups.count * max(fields["steps"] - window + 1, 1)
        check_size(windows, "windows in all its groups", _core.MAX_RULE_MEASURES)
        return fields

    def amounts(self, key: Any) -> Fields:
        j = self.table.find(key)
        values = self.columns.cells(self.columns.numbers(j, "amount"), self.rows)
        self._drop_blanks(j, np.isnan(values))
        self.words["column"] = self.table.name(j)
        place: Callable[[int], str] = self.table.place(j)
        amounts, scale = signed_amounts(
            np.where(self.kept, values, 0), self.per, lambda at: place(int(self.rows[at]))
        )
        return {"amounts": amounts, "scale": scale}

    def pairs(self, key: Any, given: Any, name: str) -> Array:
        """The ids of those pairs whose labels the column has."""
        column = self.columns.labelled(key)
        first, second = pairs.plain_pairs(given, column.labels, name)
        ids = self.find(column, first + second, name).reshape(2, -1).T
        found: Array = ids[(ids != BLANK).all(axis=1)]
        return found

    def priced_pairs(self, key: Any, given: Any, name: str) -> tuple[Array, Array]:
        column = self.columns.labelled(key)
        first, second, numbers = pairs.priced_pairs(given, column.labels, name)
        ids = np.column_stack([column.find(first), column.find(second)])
        known = (ids != BLANK).all(axis=1)
        if not known.all():
            at = int(np.argmin(known))
            label = first[at] if ids[at, 0] == BLANK else second[at]
            message = f"{name} has labels that column {column.name!r} lacks, such as {label!r}"
            (self.note if known.any() else self.warn)(message)
        return pairs.once_each(ids[known], numbers[known], column.labels, name)

    def cost(self) -> Array:
        cost = self.groups.setting("cost", 0)
        self.groups.refuse_if(~(np.abs(cost) <= 1e50), "cost must be finite, but is {}", cost)
        return cost

    def limits(self, rule: Rule, scale: float) -> Fields:
        """In the units of the amounts, which are the caller's times `scale`."""
        groups = self.groups
        if rule.exactly is not None and (rule.least is not None or rule.most is not None):
            raise InputError("give exactly, or least and most, but not both")
        least, most = (
            groups.setting("exactly" if getattr(rule, name) is None else name, default)
            for name, default in (("least", rule._least), ("most", rule._most))
        )
        groups.refuse_if(least > most, "least is {}, which is above most, {}", least, most)
        groups.refuse_if(least * scale >= 2**53, "least is {}, which is too large", least)
        too_low = most * scale <= -(2**53) if rule._is_signed else most < 0
        groups.refuse_if(too_low, "most is {}, which no choice of rows can keep", most)
        fields = {"least": _scaled(least, scale), "most": _scaled(most, scale)}
        for side in ("under", "over"):
            name = "penalty" if getattr(rule, side) is None else side
            fields[side] = penalty = groups.setting(name, math.inf)
            groups.refuse_if(penalty < 0, f"{name} must be 0 or more, but is {{}}", penalty)
            too_large = (penalty > 1e50) & (penalty < math.inf)
            groups.refuse_if(too_large, f"{name} must be at most 1e50, but is {{}}", penalty)
        return fields


def _scaled(limits: Array, scale: float) -> Array:
    """1.1 times 100 is not quite 110."""
    if scale == 1:
        return limits
    scaled = limits * scale
    with np.errstate(invalid="ignore"):
        is_whole = np.abs(scaled - np.rint(scaled)) <= np.minimum(1e-14 * np.abs(scaled), 1e-3)
    return np.where(is_whole, np.rint(scaled), scaled)
