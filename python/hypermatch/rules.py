"""Rules say what a plan must or should look like, in terms of the columns of your table.

Each rule sorts the chosen rows into groups, measures a number in each, and limits that number. A
limit with a penalty is a wish, and one without is hard. Give a list of them to `solve` as `rules`.
"""

import os
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from hypermatch import _core
from hypermatch._base.errors import InputError, whole
from hypermatch._base.options import Column
from hypermatch._build.rules.columns import BLANK
from hypermatch._build.rules.previous import previous_rows
from hypermatch._build.rules.rule import Fields, Filter, Rule, Setting
from hypermatch._build.rules.scope import SETTINGS, Scope, check_size

__all__ = [
    "Changes",
    "Count",
    "Distinct",
    "Gaps",
    "Meetings",
    "Opening",
    "Order",
    "Requires",
    "Rule",
    "Runs",
    "Succession",
    "Together",
    "Total",
    "read",
]

Rule.__module__ = __name__


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Count(Rule):
    """Limits the number of chosen rows in each group.

    Attributes:
        along, window: With these, the limits hold in any `window` steps running. `along` is a
            column of whole numbers, dates or ordered categories. Its steps run from its least to
            its greatest value in the whole table.
    """

    along: Column | None = None
    window: int | None = None

    _says = "has {n} row{s}{stretch}{limit}"
    _asks_for_rows = True

    def _fields(self, scope: Scope) -> Fields:
        return scope.window(self.along, self.window)


@dataclass(frozen=True, eq=False, repr=False)
class Total(Rule):
    """Limits the sum of a column over the chosen rows of each group.

    Attributes:
        column: The amounts. They may be negative, and may have up to six decimals.
        along, window: As in `Count`.
    """

    column: Column
    _: KW_ONLY
    along: Column | None = None
    window: int | None = None

    _says = "has a total of {n} in {column}{stretch}{limit}"
    _is_signed = _asks_for_rows = True

    def _fields(self, scope: Scope) -> Fields:
        return scope.window(self.along, self.window) | scope.amounts(self.column)


@dataclass(frozen=True, eq=False, repr=False)
class Distinct(Rule):
    """Limits the number of different labels among the chosen rows of each group.

    Attributes:
        column: The labels.
    """

    column: Column

    _says = "has {n} different value{s} of {column}{limit}"
    _asks_for_rows = True

    def _fields(self, scope: Scope) -> Fields:
        return scope.labels(self.column)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Runs(Rule):
    """Limits the length of each stretch of steps that have a chosen row.

    Attributes:
        along: The steps, as in `Count`.
        open_ends: Whether a stretch at the first or the last step is never too short.
    """

    along: Column
    open_ends: bool = False

    _says = "has a run of {n}{stretch}{limit}"

    def _fields(self, scope: Scope) -> Fields:
        return scope.along(self.along) | {"open_ends": bool(self.open_ends)}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Gaps(Rule):
    """Limits the length of each idle stretch between two chosen rows.

    Attributes:
        along: The steps, as in `Count`.
        longest: Whether only the longest idle stretch counts, those at the ends included.
    """

    along: Column
    longest: bool = False

    _says = "has a gap of {n}{stretch}{limit}"

    def _fields(self, scope: Scope) -> Fields:
        if self.longest:
            scope.words["says"] = "has a longest gap of {n}{limit}"
        return scope.along(self.along) | {"longest": bool(self.longest)}


@dataclass(frozen=True, eq=False, repr=False)
class Succession(Rule):
    """Forbids one label to follow another. Each time that it does is one unit, and `most` is 0.

    Attributes:
        column: The labels.
        along: The steps, as in `Count`.
        forbid: Pairs of labels, of which the second does not follow the first.
        within: For how many steps after the first label that holds.
    """

    column: Column
    _: KW_ONLY
    along: Column
    forbid: Any
    within: int = 1

    _says = "has {n} forbidden succession{s} of {column}{limit}"
    _most = 0

    def _fields(self, scope: Scope) -> Fields:
        return {
            **scope.labels(self.column),
            **scope.along(self.along),
            "forbid": scope.pairs(self.column, self.forbid, "forbid"),
            "within": whole(self.within, "within", 1),
        }


@dataclass(frozen=True, eq=False, repr=False)
class Order(Rule):
    """Limits the steps from one label's last row to another's first row. `least` is 1.

    Attributes:
        column: The labels.
        along: The steps, as in `Count`.
        pairs: Pairs of labels, the earlier first. A pair counts only if both have a chosen row.
    """

    column: Column
    _: KW_ONLY
    along: Column
    pairs: Any

    _says = "has {second} {n} step{s} after {first}{limit}"
    _least = 1
    _is_signed = True

    def _fields(self, scope: Scope) -> Fields:
        pairs = scope.pairs(self.column, self.pairs, "pairs")
        return scope.labels(self.column) | scope.along(self.along) | {"pairs": pairs}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Opening(Rule):
    """A group that has any chosen row has a cost, and only then limits on the number of its rows.

    Attributes:
        cost: What it costs to use a group at all, in the same forms as a limit.
    """

    cost: Setting = None

    _says = "is used by {n} row{s}{limit}"

    def _fields(self, scope: Scope) -> Fields:
        return {} if self.cost is None else {"cost": scope.cost()}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Requires(Rule):
    """If a group has a chosen row of one kind, it needs one of another. A lack is one unit.

    Attributes:
        when, then: The two kinds of row, each given as `where` is.
    """

    when: Filter
    then: Filter

    _says = "lacks a row that another one requires"
    _most = 0

    def _fields(self, scope: Scope) -> Fields:
        when = scope.passes(self.when, "when")[scope.rows]
        then = scope.passes(self.then, "then")[scope.rows]
        scope.kept &= (when | then) & when.any()
        return {"when": when, "then": then}


@dataclass(frozen=True, eq=False, repr=False)
class Together(Rule):
    """Each pair of labels that meet in a group costs something, earns something, or is forbidden.

    Attributes:
        column: The labels.
        costs, weights: What a pair costs, or earns. Give a dict from a pair to a number, a table of
            two labels and a number, or a symmetric matrix. A pair counts once, in either order.
        forbid: The pairs that do not meet. Each that does is one unit, and `most` is 0.
    """

    column: Column
    _: KW_ONLY
    costs: Any = None
    weights: Any = None
    forbid: Any = None

    _says = "has {n} forbidden pair{s} of {column}{limit}"
    _most = 0

    def _fields(self, scope: Scope) -> Fields:
        if self.costs is None and self.weights is None and self.forbid is None:
            raise InputError("give the pairs, as costs, weights or forbid")
        pairs, costs = np.zeros((0, 2), int), np.zeros(0)
        for name, sign in (("costs", 1), ("weights", -1)):
            if getattr(self, name) is not None:
                more, numbers = scope.priced_pairs(self.column, getattr(self, name), name)
                pairs, costs = np.vstack([pairs, more]), np.append(costs, sign * numbers)
        forbid = scope.pairs(self.column, [] if self.forbid is None else self.forbid, "forbid")
        return scope.labels(self.column) | {"pairs": pairs, "costs": costs, "forbid": forbid}


@dataclass(frozen=True, eq=False, repr=False)
class Meetings(Rule):
    """Limits, for each pair of labels, the number of groups in which both have a chosen row.

    Attributes:
        column: The labels. The limits and the penalties are the same for all pairs.
    """

    column: Column

    _says = "has {first} and {second} meet {n} time{s}{limit}"

    def _fields(self, scope: Scope) -> Fields:
        for name in SETTINGS:
            if isinstance(given := getattr(self, name), str) or hasattr(given, "items"):
                raise InputError(f"{name} holds for pairs and not for groups, so it is one number")
        fields = scope.labels(self.column)
        count = len(scope.words["labels"])
        check_size(count * (count - 1) / 2, "pairs of labels", _core.MAX_RULE_MEASURES)
        return fields | {"places": scope.per, "per": np.zeros_like(scope.per), "groups": 1}


@dataclass(frozen=True, eq=False, repr=False)
class Changes(Rule):
    """Limits the number of rows of an earlier plan that are no longer chosen. `most` is 0.

    Attributes:
        previous: The earlier plan: a result, a table of its rows, or their positions in this table.
            A row that this table lacks does not count.
        on: The columns by which an earlier row is found again. By default these are all columns by
            which rules group, and those of the members.
    """

    previous: Any
    _: KW_ONLY
    on: Column | Sequence[Column] | None = None

    _says = "drops {n} row{s} of the earlier plan{limit}"
    _most = 0

    def _fields(self, scope: Scope) -> Fields:
        previous = previous_rows(scope, self.previous, self.on)[scope.rows]
        scope.kept &= previous != BLANK
        return {"previous": np.unique(previous, return_inverse=True)[1]}


def read(path: str | os.PathLike[str]) -> list[Rule]:
    """Read rules from a TOML file. Each is a table such as `[[Runs]]`, with the rule's keywords.

    Args:
        path: The file. A path within it, of an earlier plan or of pairs, starts from its folder.

    >>> len(rules.read("docs/examples/ward/rules.toml"))
    9
    """
    from hypermatch._side_files.rule_file import read_rules

    return read_rules(path, {name: globals()[name] for name in set(__all__) - {"Rule", "read"}})
