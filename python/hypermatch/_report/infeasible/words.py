"""Says a cause in the caller's own labels, with advice."""

import math
from typing import Any

import numpy as np

from hypermatch._base.errors import show
from hypermatch._base.words import column_name, count, option
from hypermatch._build.members import Members
from hypermatch._build.warnings.slips import REMARKS
from hypermatch._data.labels import Array
from hypermatch._data.sources import fold
from hypermatch._report.infeasible.conflict import Conflict, Subsystem

_MOST_LABELS = 8


def labels_by_part(members: Members, vertices: Array) -> list[list[Any]]:
    named = np.zeros(sum(members.sizes()), bool)
    named[vertices] = True
    return [
        own[mask].tolist() for own, mask in zip(members.labels, members.split(named), strict=True)
    ]


def _joined(items: list[str], word: str) -> str:
    return f" {word} ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def names_of(members: Members, vertices: Array, word: str = "and") -> str:
    groups = []
    for name, size, labels in zip(
        members.names, members.sizes(), labels_by_part(members, vertices), strict=True
    ):
        where = "" if name is None else f" in {column_name(name)}"
        if len(labels) == size > _MOST_LABELS:
            groups.append(f"{'one of ' * (word == 'or')}the {size:,} members{where}")
        elif labels:
            more = len(labels) - _MOST_LABELS
            shown = list(map(repr, labels[: _MOST_LABELS + (more == 1)])) + [f"{more:,} more"] * (
                more > 1
            )
            groups.append(_joined(shown, word) + where)
    return f", {word} ".join(groups)


def _total(members: Members, ticks: Array, vertices: Array) -> float:
    total: float = sum(members.in_units(ticks[vertices], vertices).tolist())
    return total


def _verb(vertices: Array, verb: str) -> str:
    return verb + "s" * (len(vertices) == 1)


def explain(cause: Subsystem, conflict: Conflict | None, members: Members) -> str:
    """With totals, where counting alone shows the clash."""
    needed, exhausted = cause.needed, cause.exhausted
    who = names_of(members, needed)
    if conflict is not None:
        fixed = conflict.fixed[np.append(needed, exhausted)].any()
        if told := _by_counting(cause, conflict, members, who):
            return told + ", beside the rows that are included" * bool(fixed)
    verb = "cannot be served" if len(needed) == 1 else "cannot all be served"
    if len(exhausted) == 0:
        return f"{who} {verb} by the rows that may be chosen"
    if np.array_equal(needed, exhausted):
        return f"{who} {verb} without using one of them beyond its capacity"
    return f"{who} {verb} without using {names_of(members, exhausted, 'or')} beyond its capacity"


def _by_counting(cause: Subsystem, conflict: Conflict, members: Members, who: str) -> str | None:
    needed, exhausted, corner = cause.needed, cause.exhausted, conflict.corner(cause)
    need, allowed = (
        _total(members, conflict.least, needed),
        _total(members, conflict.most, exhausted),
    )
    plain = not any(map(members.has_quantities, needed.tolist()))
    needs = f"{who} {_verb(needed, 'need')} {count(int(need), 'row') if plain else show(need)}"
    served, used = corner.by_row(needed), corner.by_row(np.setdiff1d(exhausted, needed))
    if len(exhausted) == 0 and len(needed) == 1:
        has = _total(members, conflict.totals, needed)
        if has == 0:
            return f"{needs}, but is in no row that may be chosen"
        return f"{needs}, but " + (
            f"is in only {has:,} that may be chosen"
            if plain
            else f"all its rows add up to {show(has)}"
        )
    if not plain or corner.rows == 0:
        return None
    places = corner.by_row(exhausted)
    size = math.gcd(*np.unique(places).astype(int).tolist())
    inside = np.isin(needed, exhausted).all() and not any(
        map(members.has_quantities, exhausted.tolist())
    )
    if inside and need > allowed // size * size:
        each = f"{size}" if places.max() == size else f"a multiple of {size}"
        return (
            f"{names_of(members, exhausted)} have {allowed:,} places to fill, but each row "
            f"fills {each}, which does not divide {allowed:,}"
        )
    if served.max() > 1 or used.min() == 0 or np.isin(needed, exhausted).any():
        return None
    uses = f"{'its' if len(needed) == 1 else 'their'} rows use {names_of(members, exhausted, 'or')}"
    allows = f"which {_verb(exhausted, 'allow')} {show(allowed)}"
    if not any(map(members.has_quantities, exhausted.tolist())):
        return f"{needs}, but all {uses}, {allows}" if need > allowed else None
    scales = np.ones(len(conflict.least)) if members.scales is None else members.scales.clip(1)
    in_units = corner.amounts / scales[corner.vertices] * np.isin(corner.vertices, exhausted)
    least = np.full(len(scales), np.inf)
    np.minimum.at(least, corner.vertices, np.bincount(corner.owners, in_units)[corner.owners])
    asked = round(float(least[needed] @ conflict.least[needed]), 6)
    return f"{needs}, and {uses} for at least {show(asked)}, {allows}" if asked > allowed else None


def advice(
    cause: Subsystem, members: Members, capacities: Array, columns_were_guessed: bool
) -> list[str]:
    """What would remove this cause, the likeliest first."""
    exhausted = np.setdiff1d(cause.exhausted, cause.needed)
    parts = [j for j, labels in enumerate(labels_by_part(members, exhausted)) if labels]
    ways = []
    for j in parts if columns_were_guessed and not members.is_pool else ():
        name, size = members.names[j], members.sizes()[j]
        narrow = size == 1 or (size <= 3 and 4 * size <= max(members.sizes()))
        if (narrow or REMARKS.search(fold(name))) and (members.split(capacities)[j] == 1).all():
            others = [other for other in members.names if other != name]
            ways.append(
                f"if {column_name(name)} does not hold members, leave it out with "
                f"{option('columns', others)}"
            )
    budgets = [
        j for j in parts if members.scales is not None and members.labels[j].tolist() == ["budget"]
    ]
    if budgets:
        ways.append(f"raise the budget with {option('budgets')}")
    if len(parts) > len(budgets):
        limited = [column_name(members.names[j]) for j in parts if j not in budgets]
        where = "" if members.is_pool else f" in {_joined(limited, 'or')}"
        ways.append(f"raise a capacity{where} with {option('capacities')}")
    elif len(cause.exhausted) and not budgets:
        ways.append(
            f"let a member be used more often with {option('capacities')} and {option('minimums')}"
        )
    if len(cause.exhausted) == 0:
        ways.append("add rows for it")
    return ways
