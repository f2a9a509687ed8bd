"""Rows that may be chosen many times.

The engine chooses an edge once or not at all. So such a row becomes edges that stand for 1, 1, 2, 4
and so on of it, which add up to any count. The engine finds these runs again, and solves for the
counts themselves.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np

from hypermatch import _core
from hypermatch._base.errors import InputError, show
from hypermatch._base.options import Choices, is_column_key
from hypermatch._base.words import option
from hypermatch._build.built import Built
from hypermatch._build.members import UNLIMITED, UNLIMITED_AMOUNT
from hypermatch._build.selection import agreed
from hypermatch._build.stated_rules import BY_ENTRY, StatedRule, StatedRules
from hypermatch._data.frames import FrameTable
from hypermatch._data.labels import Array, Place
from hypermatch._data.sources import Table
from hypermatch._data.weights import as_floats

_COUNTING = ("Count", "Total", "Opening")
"""All other rules ask only whether a row is chosen."""
_MOST_COPIES = 2**40


def with_copies(built: Built, choices: Choices) -> Built:
    """Reads the option. If no row may be chosen twice, the problem stays one without copies."""
    source, given = built.source, choices.copies
    given = (getattr(source, "model", None) or {}).get("copies") if given is None else given
    if given is None:
        return built
    place: Place = "copies[{}]".format
    if isinstance(given, Real):
        limits, place = np.full(len(source), float(given)), lambda row: "copies"
    elif isinstance(source, Table) and is_column_key(given):
        limits, place = source.numbers(j := source.find(given), "number"), source.place(j)
    elif is_column_key(given) or (isinstance(given, Mapping) and isinstance(source, Table)):
        raise InputError(f"{option('copies')} is a number, one for each row, or a table's column")
    else:
        if isinstance(given, Mapping):
            given = [
                given.get(name, given.get(..., 1)) for name in source.names or range(len(source))
            ]
        if len(limits := as_floats(given, place, "number")) != len(source):
            raise InputError(f"copies has {len(limits)} entries for {len(source)} rows")
        if isinstance(source, FrameTable):
            source.check_order(given, "copies")
    rows = np.arange(len(source)) if built.kept is None else built.kept
    limits = limits[rows]
    for at in np.flatnonzero(~(limits >= 0) | (limits != np.floor(limits)))[:1].tolist():
        raise InputError(
            f"{place(int(rows[at]))}: the most copies of a row must be a whole number, 0 or more, "
            f"or inf, not {'a blank' if np.isnan(limits[at]) else show(float(limits[at]))}"
        )
    if built.groups is not None and isinstance(source, Table):
        what = "the copies of the same group"
        limits = agreed(source, rows, built.groups, limits, built.graph.num_edges, what)
    barred = np.union1d(built.exclude, np.flatnonzero(limits == 0)).astype(np.uint32)
    return replace(built, exclude=barred, copies=limits if (limits > 1).any() else None)


def _repeated(owners: Array, starts: Array) -> tuple[Array, Array]:
    """For each item of each owner's range in turn: the owner's place in `owners`, and the item."""
    lengths = np.diff(starts)[owners]
    at = np.repeat(np.arange(len(owners)), lengths)
    return at, np.arange(len(at)) - (np.cumsum(lengths) - lengths - starts[owners])[at]


def _rule_on(rule: StatedRule, starts: Array, multiples: Array) -> StatedRule:
    at, edges = _repeated(rule.fields.get("rows", np.arange(len(starts) - 1)), starts)
    fields = rule.fields | {key: rule.fields[key][at] for key in BY_ENTRY if key in rule.fields}
    if fields["kind"] in _COUNTING and multiples.max(initial=1) > 1:
        fields["amounts"] = fields.get("amounts", 1) * multiples[edges].astype(float)
        fields["kind"] = "Total" if fields["kind"] == "Count" else fields["kind"]
        if np.abs(fields["amounts"]).sum() >= 2**62:
            raise InputError(f"rule {rule.name}: with these copies its totals are too large")
    return replace(rule, fields=fields | {"rows": edges}, rows=rule.rows[at])


def _multiplied(built: Built, owners: Array, multiples: Array) -> Built:
    """With an edge for each of the sorted `owners`, which stands for so many of that one."""
    old = built.graph
    offsets, pins, weights, capacities = old.arrays()
    at, places = _repeated(owners, offsets.astype(np.int64))
    graph = _core.Graph.from_csr(
        np.searchsorted(at, np.arange(len(owners) + 1)), pins[places], old.num_vertices
    )
    amounts = old.amounts()[places]
    totals = np.bincount(pins[places], amounts * multiples[at].astype(float), old.num_vertices)
    if totals.max(initial=0) >= UNLIMITED_AMOUNT:
        member = built.members.describe(int(totals.argmax()))
        raise InputError(f"all copies together could use 2^53 or more of {member}; allow fewer")
    graph.set_quantities(amounts * multiples[at])
    values = weights[owners] * multiples
    graph.set_costs(0 - values) if old.has_costs else graph.set_weights(values)
    graph.set_most(
        np.where(
            _is_unlimited(built) & (totals >= UNLIMITED),
            UNLIMITED_AMOUNT,
            capacities.astype(np.int64),
        )
    )
    graph.set_least(old.minimums())
    graph.set_fill(old.fill())
    starts = np.searchsorted(owners, np.arange(old.num_edges + 1))
    rules = built.rules and StatedRules(
        graph,
        [_rule_on(rule, starts, multiples) for rule in built.rules.rules],
        [column | {"labels": column["labels"][owners]} for column in built.rules.columns],
    )
    include, exclude = starts[built.include], _repeated(built.exclude, starts)[1]
    return replace(
        built,
        graph=graph,
        rules=rules,
        copies=None,
        include=include.astype(np.uint32),
        exclude=exclude.astype(np.uint32),
    )


def as_chosen(built: Built, edges: Array, counts: Array) -> Built:
    """The same edges, of which each chosen one stands for its count. Any check or report on the
    choice of `edges` then holds for the copies."""
    if built.copies is None:
        return built
    multiples = np.ones(built.graph.num_edges, np.int64)
    multiples[edges] = counts
    chosen = _multiplied(built, np.arange(len(multiples)), multiples)
    return replace(chosen, counts=multiples, given=built)


def _is_unlimited(built: Built) -> Array:
    limitless: Array = built.members.in_units(built.graph.capacities()) == math.inf
    return limitless


def _useful_copies(built: Built, limits: Array) -> Array:
    """For each edge, no more copies than fit. One that does not pay needs no more than would meet
    any one of its lower limits alone."""
    graph = built.graph
    offsets, pins, weights, capacities = graph.arrays()
    owners, amounts = (
        np.repeat(np.arange(len(limits)), np.diff(offsets.astype(int))),
        graph.amounts(),
    )
    fit, needed = limits.copy(), np.where(weights > 0, np.inf, 1)
    np.minimum.at(
        fit, owners, np.where(_is_unlimited(built)[pins], np.inf, capacities[pins] // amounts)
    )
    np.maximum.at(
        needed,
        owners,
        np.where(
            graph.fill()[pins], np.inf, -(-graph.minimums().astype(np.int64)[pins] // amounts)
        ),
    )
    fit[built.exclude] = fit[np.isinf(weights)] = 0
    counting = [
        x.fields
        for x in (built.rules.rules if built.rules else ())
        if x.fields["kind"] in _COUNTING
    ]
    for is_last in (False, True):  # each rule may need the limits that the others set
        for fields in counting:
            edges, per = fields.get("rows", np.arange(len(limits))), fields["per"]
            given = np.broadcast_to(fields.get("amounts", 1), len(edges)).astype(float)
            for sign, low, high, penalty in (
                (1, "least", "most", "over"),
                (-1, "most", "least", "under"),
            ):

                def setting(name: str, default: float, fields: Any = fields) -> Array:
                    return np.broadcast_to(fields.get(name, default), fields["groups"])

                is_own, against = sign * given > 0, sign * given < 0
                undone = np.bincount(
                    per[against], np.abs(given[against]) * fit[edges[against]], fields["groups"]
                )
                top = np.where(
                    np.isinf(setting(penalty, np.inf)), sign * setting(high, sign * np.inf), np.inf
                )
                bottom = sign * setting(low, -sign * np.inf)
                own, size = per[is_own], np.abs(given[is_own])
                np.minimum.at(
                    fit, edges[is_own], np.floor((top + undone)[own].clip(0) / size + 1e-6)
                )
                if is_last:
                    wanted = np.where(np.isinf(bottom), 0, np.nan_to_num(bottom) + undone)
                    np.maximum.at(needed, edges[is_own], np.ceil(wanted[own] / size))
    most: Array = np.minimum(fit, needed)
    return most


@dataclass
class Expansion:
    problem: Built
    owners: Array
    multiples: Array

    @classmethod
    def of(cls, built: Built, at_least: Array) -> "Expansion":
        """It has room for the counts `at_least`, and for some best ones."""
        assert built.copies is not None
        most = np.maximum(_useful_copies(built, built.copies), at_least).clip(1)
        for edge in np.flatnonzero(most > _MOST_COPIES)[:1]:
            raise InputError(
                f"nothing keeps row {built.rows_of(np.array([edge]))[0]} from being chosen more "
                f"than {_MOST_COPIES:,} times; limit {option('copies')}, or give one of its "
                "members a capacity"
            )
        further = most.astype(np.int64) - 1
        powers = np.frexp(further + 1)[1].astype(np.int64) - 1
        rest = further - (2**powers - 1)
        every = np.arange(len(most))
        owners, bits = _repeated(every, np.append(0, np.cumsum(powers)))
        bits -= (np.cumsum(powers) - powers)[owners]
        owners = np.concatenate([every, owners, every[rest > 0]])
        multiples = np.concatenate([np.ones_like(every), 2**bits, rest[rest > 0]])
        order = np.lexsort((multiples, owners))
        owners, multiples = owners[order], multiples[order]
        return cls(_multiplied(built, owners, multiples), owners, multiples)

    def edges_for(self, counts: Array) -> Array:
        """The first edge of each that is chosen, and then the largest that fit."""
        firsts = np.searchsorted(self.owners, np.arange(len(counts) + 1))
        found, left = [firsts[:-1][counts > 0]], (counts - 1).clip(0)
        for back in range(1, int(np.diff(firsts).max(initial=0))):
            own = np.flatnonzero(np.diff(firsts) > back)
            own = own[self.multiples[firsts[own + 1] - back] <= left[own]]
            found.append(firsts[own + 1] - back)
            left[own] -= self.multiples[found[-1]]
        return np.sort(np.concatenate(found)).astype(np.uint32)

    def counted(self, edges: Array) -> tuple[Array, Array]:
        """The edges of the problem as it was given, with their counts."""
        chosen, at = np.unique(self.owners[edges], return_inverse=True)
        return chosen.astype(np.uint32), np.bincount(at, self.multiples[edges]).astype(np.int64)


def counted_edges(built: Built, given: Any, name: str) -> tuple[Array, Array]:
    """The sorted edges and their counts, from a result, a mask, or repeated positions."""
    rows = built.rows_named(getattr(given, "indices", given), name)
    times = getattr(given, "copies", np.ones(len(rows), np.int64))
    if built.copies is None and (times == 1).all():
        edges = built.chosen_edges(rows, name)
        return edges, np.ones(len(edges), np.int64)
    by_row = np.bincount(rows, times, len(built.source)).astype(np.int64)
    rows = np.flatnonzero(by_row)
    edges, counts = built.chosen_edges(rows, name), np.zeros(built.graph.num_edges, np.int64)
    own = built.by_row(np.arange(len(counts)))[rows]
    counts[own] = by_row[rows]
    allowed = np.ones(len(rows)) if built.copies is None else built.copies[own].clip(1)
    for at in np.flatnonzero((counts[own] != by_row[rows]) | (by_row[rows] > allowed))[:1]:
        why = "others of its group have another count"
        why = (
            why
            if by_row[rows[at]] <= allowed[at]
            else f"{option('copies')} allows {show(float(allowed[at]))}"
        )
        raise InputError(f"{name} holds row {rows[at]} {by_row[rows[at]]:,} times, but {why}")
    return edges, counts[edges]
