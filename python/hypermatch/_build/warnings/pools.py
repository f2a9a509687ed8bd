"""Warnings for columns that look as though their members came from one pool."""

import re
from typing import Any

import numpy as np

from hypermatch._base.words import as_flag, either, listed, option
from hypermatch._build.members import Members
from hypermatch._build.parts import Part
from hypermatch._data.labels import Array, is_missing, objects
from hypermatch._data.sources import ListTable, Table, fold

SAMPLE = 2000
RANKS = re.compile(
    r"choice|pref|rank|wish|option|pick|^(first|second|third|fourth|fifth|1st|2nd|3rd|[4-9]th)$"
)
_NUMBER = re.compile(r"-?\d+([.,]\d+)?%?")
_ENDS = [{"source", "target"}, {"src", "dst"}, {"from", "to"}, {"u", "v"}]


def is_numeric(labels: Array) -> bool:
    if labels.dtype != object or not len(labels):
        return labels.dtype.kind in "iu" and len(labels) > 0
    return all(type(x) is int or (type(x) is str and _NUMBER.fullmatch(x)) for x in labels[:50])


def how_to_rank(names: list[Any]) -> str:
    return either(
        "list each choice as a row of its own, as 'Ranked choices' in docs/recipes.md does",
        f"use {as_flag('choices', f'choice={listed(names)}')}",
    )


def _pool_advice(label: Any, names: list[Any], every: bool) -> str:
    found = f"{label!r} and other labels are in both column {names[0]!r} and column {names[1]!r}"
    if all(isinstance(name, str) and RANKS.search(fold(name)) for name in names):
        return (
            f"{found}, which look like ranked choices; a chosen row would take all of them at "
            f"once. To take one of them, {how_to_rank(names)}"
        )
    return (
        f"{found}, where they count as different members; if the columns share one pool, use "
        f"{option('one_pool', True if every else names)}, and if not, {option('one_pool', False)}"
    )


def shared_labels(members: Members) -> str | None:
    """Columns that share many labels may be seats in a team rather than parts.

    Numbers recur by chance, so they count only in columns named alike, as `player1` and `player2`.
    """
    owners: dict[Any, int] = {}
    involved, example = set[int](), None
    folded = {name.casefold() for name in members.names if isinstance(name, str)}
    ends = set().union(*(pair for pair in _ENDS if pair <= folded))
    for j, (name, labels) in enumerate(zip(members.names, members.labels, strict=True)):
        stem = re.sub(r"(\d+|[ _][a-z])$", "", name.casefold()) if isinstance(name, str) else ""
        stem = "end" if stem in ends else stem
        numbered = stem not in ("", "mode", "column", "column_", "col", "f")
        if labels.dtype != object and not numbered:
            continue
        sample = labels[:SAMPLE].tolist()
        keys = [
            x
            if isinstance(x, str) and not x.lstrip("-").isdigit()
            else (stem if numbered else j, x)
            for x in sample
        ]
        shared = [(owners[key], x) for key, x in zip(keys, sample, strict=True) if key in owners]
        if shared and len(shared) >= 0.25 * len(sample):
            involved |= {shared[0][0], j}
            example = shared[0][1] if example is None else example
        owners.update(dict.fromkeys(keys, j))
    names = [members.names[j] for j in sorted(involved)]
    return _pool_advice(example, names, len(names) == len(members.names)) if names else None


def _cells(table: Table, part: Part) -> Array:
    """pandas' missing value cannot be compared."""
    cells = table.values(part.positions[0])
    return (
        objects([None if is_missing(x) else x for x in cells]) if cells.dtype == object else cells
    )


def shared_numbers(table: Table, parts: list[Part], members: Members) -> str | None:
    """Columns with the same numbers, of which no row ever holds one twice. Rows typed as lists need
    no more evidence; elsewhere, chance must be a poor excuse."""
    plain = all(len(part.positions) == 1 and part.split is None for part in parts)
    if len(table) < 3 or len(parts) < 2 or not plain or not all(map(is_numeric, members.labels)):
        return None
    first = table if len(table) <= 20_000 else table.subset(np.arange(20_000))
    columns = [_cells(first, parts[0])]
    for part in parts[1:20]:
        columns.append(_cells(first, part))
        if any((columns[-1] == other).any() for other in columns[:-1]):
            return None
    pairs = set(zip(columns[0].tolist(), columns[1].tolist(), strict=True))
    if len(parts) == 2 and 0 < sum((b, a) in pairs for a, b in pairs) < len(pairs) < 20:
        return None  # a few pairs in both orders show that the order matters
    (left, left_counts), (right, right_counts) = (
        np.unique(c.astype(str), return_counts=True) for c in columns[:2]
    )
    common, i, j = np.intersect1d(left, right, return_indices=True)
    expected = (
        (left_counts[i] * right_counts[j]).sum()
        / len(first)
        * len(columns)
        * (len(columns) - 1)
        / 2
    )
    if 2 * len(common) < max(len(left), len(right)) or expected < (
        0.9 if isinstance(table, ListTable) else 20
    ):
        return None
    return _pool_advice(
        columns[0][columns[0].astype(str) == common[0]].tolist()[0], members.names[:2], True
    )
