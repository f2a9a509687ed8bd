"""Warnings for a table that asks another question than it was probably meant to.

Each names the option that states that question. Naming the columns, or giving that option, says
that the table is meant as it is.
"""

import itertools
import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

from hypermatch._base.errors import listing, warn
from hypermatch._base.options import Choices
from hypermatch._base.words import as_flag, count, either, option, quoted
from hypermatch._build.limits import Limits
from hypermatch._build.members import Members
from hypermatch._build.parts import Part
from hypermatch._build.table_edges import TableEdges
from hypermatch._build.warnings.pools import (
    RANKS,
    SAMPLE,
    is_numeric,
    shared_labels,
    shared_numbers,
)
from hypermatch._build.warnings.slips import REMARKS
from hypermatch._data.labels import Array, objects
from hypermatch._data.sources import ArrayTable, ListTable, Table, TensorTable, fold
from hypermatch._data.splitting import SEPARATORS

_VALUE_WORDS = re.compile(
    r"\b(weight|score|preference|pref|cost|price|value|profit|rating|utility|priority|distance|pay"
    r"|benefit|bid|amount|gain|reward|fit|synergy|similarity|w)s?$"
)
_TOTAL = re.compile(r"(grand |sub-?)?totals?:?|sum:?", re.IGNORECASE)
LIMIT = re.compile(r"^(max|maximum|capacity)\b|\b(capacity|quota|limit|slots|places|seats)$")
_GROUP = re.compile(r"(team|group|bundle|bid|set|crew|route|trip|basket)( id| name)?")
_MEMBER = re.compile(r"(player|member|item|good|stop|leg|element)( id| name)?")
_PLACE = re.compile(r"(room|venue|court|hall|desk|theatre|theater)( id| name)?")
_TIME = re.compile(r"(day|date|slot|time ?slot|shift|time|period|hour|week)( id| name)?")


def ignored_values(table: Table, choices: Choices) -> list[str]:
    """A tensor's values count only if they are asked for."""
    unused = isinstance(table, TensorTable) and choices.objective is None and table.entries
    if isinstance(unused, np.ndarray) and (unused != unused[:1]).any():
        return [f"ignored the values (use them with {option('weights', 'value')})"]
    return []


def review_table(table: Table, parts: list[Part], members: Members, choices: Choices) -> None:
    """At most one warning, as the first that applies explains the others."""
    if isinstance(table, TensorTable):
        return
    if warning := (
        (_is_unsaid(choices) and _matrix(table, members))
        or member_warning(members, len(table), choices, table)
        or (choices.one_pool is None and shared_numbers(table, parts, members))
        or (choices.capacities is None and _limits(table, parts))
        or (_may_have_total(choices) and _total_row(table, members))
    ):
        warn(warning)


def review_matrix(rows: Array, columns: Array, values: Array, choices: Choices) -> None:
    for what, part, labels in (("column", "row", columns), ("row", "column", rows)):
        texts = [label for label in labels.tolist() if isinstance(label, str)]
        for label in [label for label in texts if LIMIT.search(fold(label))][:1]:
            warn(
                f"{what} {label!r} is assigned like any other; if it holds a limit for each "
                f"{part}, use {as_flag('capacity', f'{part}={label}')}"
            )
        if len(texts) > 2 and _TOTAL.fullmatch(texts[-1]):
            warn(f"the last {what}, {texts[-1]!r}, is assigned like any other")
    is_yes_or_no = set(np.unique(values[~np.isnan(values)]).tolist()) == {0, 1}
    if is_yes_or_no and not choices.minimises and not choices.words():
        warn(
            "a cell with 0 may be chosen, so that as many as possible are assigned; if 0 means not "
            "allowed, use --forbid 0"
        )


def member_warning(
    members: Members, rows: int, choices: Choices, table: Table | None = None
) -> str | None:
    """What the members alone show, as those of a table in chunks must."""
    named = choices.columns is None and isinstance(members.names[0], str)
    return (
        (_is_unsaid(choices) and _values(members))
        or (choices.split is None and _lists(members))
        or (choices.one_pool is None and shared_labels(members))
        or (named and _remarks(members, choices))
        or (named and _narrow_column(rows, members, choices))
        or (named and choices.group is None and _long_form(rows, members, table))
        or (named and _place_and_time(rows, members, choices))
        or None
    )


def _is_unsaid(choices: Choices) -> bool:
    said = (choices.columns, choices.one_pool, choices.objective, choices.group, choices.split)
    return all(given is None for given in said)


def _matrix(table: Table, members: Members) -> str | None:
    rows, width = len(table), table.width
    if isinstance(table, ArrayTable) and table.array.dtype == bool:
        return _INCIDENCE
    if rows < 3 or width < 3 or (rows > 2 * width and width < 20):
        return None
    numeric = list(map(is_numeric, members.labels))
    if all(numeric) and all(
        {str(x) for x in labels[:3]} <= {"0", "1"} for labels in members.labels
    ):
        return _INCIDENCE if rows <= width or width >= 20 else None
    labelled = not numeric[0] and len(members.labels[0]) == rows and table.names is not None
    # A tensor has more entries than its parts have members, so its coordinates are small.
    bare = (
        all(numeric)
        and table.names is None
        and not isinstance(table, ListTable)
        and rows <= max(width, 3 * width - 40)
    )
    bare = bare and (
        width >= 20
        or any(
            len(str(x)) > 3 or not str(x).isdigit() or int(x) > rows
            for labels in members.labels
            for x in labels
        )
    )
    if all(numeric[1:]) and _are_apart(
        [x for x, n in zip(members.labels, numeric, strict=True) if n]
    ):
        return None
    ranked = any(RANKS.search(fold(name)) for name in members.names)
    if all(numeric[1:]) and ((labelled and not ranked) or bare):
        how = either(
            "assign(), with maximize=True for scores", "--matrix costs or --matrix weights"
        )
        return (
            "this looks like a matrix, but its numbers are read as members; to assign its rows to "
            f"its columns, use {how}, and if they are members, {option('one_pool', False)}"
        )
    return None


def _are_apart(columns: list[Array]) -> bool:
    """Whether each column's numbers have a range of their own, as ids often do."""
    if not all(str(x).isdecimal() and len(str(x)) < 19 for labels in columns for x in labels):
        return False
    ranges = sorted((min(map(int, labels)), max(map(int, labels))) for labels in columns)
    return all(below[1] < above[0] for below, above in itertools.pairwise(ranges))


_INCIDENCE = (
    "each column is read as a part whose members are its two values; for an incidence matrix, use "
    "Hypergraph.from_incidence"
)


def _values(members: Members) -> str | None:
    for name, labels in zip(members.names, members.labels, strict=True):
        if isinstance(name, str) and _VALUE_WORDS.search(fold(name)) and is_numeric(labels):
            return (
                f"the numbers in column {name!r} are read as members; use "
                f"{option('weights', name)} "
                f"or {option('costs', name)}, or list the members with {option('columns')}"
            )
    return None


def _look_like_lists(labels: list[Any]) -> bool:
    """Pieces recur, as in lists; but not as in "Lee, Ann", always as many and in the same place."""
    texts = [label for label in labels if isinstance(label, str)]
    cells: list[Any] = [label for label in labels if isinstance(label, frozenset)]
    whole = "\0".join(texts)
    for mark in SEPARATORS:
        if not cells and mark in whole and 4 * sum(mark in text for text in texts) >= len(texts):
            cells = [[piece.strip(" []'\"") for piece in text.split(mark)] for text in texts]
            if mark == "," and _are_addresses(cells):
                return False
    uses = defaultdict[Any, list[tuple[int, int]]](list)
    for cell in cells:
        for place, piece in enumerate(cell):
            uses[piece].append((place if texts else len(uses[piece]), len(cell)))
    moving = sum(len(set(places)) > 1 for places in uses.values())
    recurring = sum(len(places) > 1 for places in uses.values())
    uneven = len(set(map(len, cells))) > 1 and len(cells) < 20
    return recurring > 0 and (uneven or (moving >= 0.5 * recurring and moving >= 0.02 * len(uses)))


def _are_addresses(cells: list[list[str]]) -> bool:
    """Only the last pieces recur, as towns do, and most cells hold a number and a word."""
    inner = [piece for cell in cells for piece in cell[:-1]]
    numbered = sum(any(re.search(r"\d \w", piece) for piece in cell) for cell in cells)
    apart = not set(inner) & {cell[-1] for cell in cells}
    return apart and (len(set(inner)) == len(inner) or 2 * numbered > len(cells))


def _lists(members: Members) -> str | None:
    for name, labels in zip(members.names, members.labels, strict=True):
        if labels.dtype == object and _look_like_lists(labels[:SAMPLE].tolist()):
            return (
                f"the cells {'' if name is None else f'of column {name!r} '}look like lists, but "
                "each is "
                "read as one member; to take them apart, use "
                f"{option('split', None if name is None else [name])}, "
                f"and if not, {option('split', False)}"
            )
    return None


def _remarks(members: Members, choices: Choices) -> str | None:
    named = (
        *(choices.capacities if isinstance(choices.capacities, Mapping) else ()),
        *(choices.cover if isinstance(choices.cover, list) else ()),
    )
    remarks = [
        n for n in members.names if REMARKS.search(fold(n)) and fold(n) not in map(fold, named)
    ]
    others = [name for name in members.names if name not in remarks]
    if not remarks or not others:
        return None
    return (
        f"column {remarks[0]!r} is read as members, so no two chosen rows can agree in it; to "
        f"leave it out, use {option('columns', others)}"
    )


def _narrow_column(rows: int, members: Members, choices: Choices) -> str | None:
    if len(members.names) < 2 or choices.capacities is not None or choices.missing == "absent":
        return None
    (least, name), (second, _) = sorted(
        zip(members.sizes(), members.names, strict=True), key=lambda x: x[0]
    )[:2]
    if rows < 4 or not 0 < least <= 3 or second < (3 if least == 1 else 10 * least):
        return None
    return (
        f"column {name!r} has only {count(least, 'member')}, and so allows only "
        f"{count(least, 'row')}; leave it out with "
        f"{option('columns', [n for n in members.names if n != name])}, "
        f"or let its members be used more often with {option('capacities')}"
    )


def _named(members: Members, pattern: re.Pattern[str]) -> list[str]:
    return [n for n in members.names if isinstance(n, str) and pattern.fullmatch(fold(n))]


def _limits(table: Table, parts: list[Part]) -> str | None:
    for j, name in enumerate(table.names or ()):
        if not isinstance(name, str) or not LIMIT.search(fold(name)):
            continue
        columns = table.records(np.arange(min(len(table), SAMPLE)))[1]
        if not is_numeric(objects(columns[j])):
            continue
        for k in (part.positions[0] for part in parts if part.split is None):
            owners = list(map(str, columns[k]))
            if k != j and len(set(zip(owners, columns[j], strict=True))) == len(set(owners)) < len(
                owners
            ):
                how = either(
                    f"capacities={{{table.name(k)!r}: {name!r}}}",
                    as_flag("capacity", f"{table.name(k)}={name}"),
                )
                return (
                    f"column {name!r} looks like a limit for each {table.name(k)!r}, but each may "
                    f"be used once; to apply it, use {how}"
                )
    return None


def _long_form(rows: int, members: Members, table: Table | None) -> str | None:
    keys = _named(members, _GROUP)
    if (
        not keys
        or not _named(members, _MEMBER)
        or members.sizes()[members.names.index(keys[0])] == rows
    ):
        return None
    if table is not None:
        # The rows of a group stand together.
        first = table.records(np.arange(min(rows, SAMPLE)))[1][table.find(keys[0])]
        if len(list(itertools.groupby(first))) > 1.5 * len(set(map(str, first))):
            return None
    return (
        f"each {keys[0]!r} has several rows, of which at most one is chosen; to choose its rows "
        f"together, use {option('group', keys[0])}, and if not, list the members with "
        f"{option('columns')}"
    )


def _place_and_time(rows: int, members: Members, choices: Choices) -> str | None:
    places, times = _named(members, _PLACE), _named(members, _TIME)
    if not places or not times or members.sizes()[members.names.index(places[0])] == rows:
        return None
    if choices.capacities is not None and (
        not isinstance(choices.capacities, Mapping)
        or {fold(places[0]), fold(...)} & set(map(fold, choices.capacities))
    ):
        return None
    columns = [
        (places[0], times[0]) if n == places[0] else n for n in members.names if n != times[0]
    ]
    return (
        f"each {places[0]!r} is used once in all, and not once in each {times[0]!r}; for that, "
        f"use {option('columns', columns)}, and if not, list the two apart"
    )


def _may_have_total(choices: Choices) -> bool:
    return choices.exclude is None and choices.objective is not None and choices.layout is not False


def _total_row(table: Table, members: Members) -> str | None:
    """The label of a last row that is new there is the last of its part."""
    for labels in members.labels:
        for label in labels[-table.width :].tolist() if labels.dtype == object else ():
            if isinstance(label, str) and _TOTAL.fullmatch(label) and len(table) > 2:
                last = len(table) - 1
                if [label] in table.records(np.array([last]))[1]:
                    return (
                        f"{table.where(last)} looks like a total, but is a row like any other; "
                        "leave "
                        f"it out with {option('exclude', [last])}"
                    )
    return None


def warn_if_categories_are_unserved(
    table: Table, parts: list[Part], edges: TableEdges, limits: Limits, choices: Choices
) -> None:
    """A label that is in no row is no member, so a demand on its whole column passes it by."""
    for part in parts if choices.has_demands() else ():
        known = table.categories(part.positions[0]) if len(part.positions) == 1 else []
        if not known or edges.members.is_pool or part.pooled:
            continue
        family = edges.members.names.index(part.name(table))
        present = set(edges.members.labels[family].tolist())
        named = {label for _, label in limits.strangers.get("minimums", {})}
        unseen = [label for label in known if label not in present and label not in named]
        least = edges.members.split(limits.demanded)[family]
        if unseen and least.all():
            warn(
                f"no row has {listing(unseen, 5)} in column {quoted(part.name(table))}, so the "
                "rule that all must be served leaves that out; add rows for it, or remove the label"
            )
