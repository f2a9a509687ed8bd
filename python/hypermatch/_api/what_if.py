"""`Matching.what_if`: the best plan under a condition, and of equal ones the nearest."""

import contextlib
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hypermatch._api.score import rescored
from hypermatch._api.solve import solve_built
from hypermatch._base.errors import InputError
from hypermatch._base.options import Choices
from hypermatch._base.words import count
from hypermatch._build import conditions
from hypermatch._build.built import Built
from hypermatch._build.identity import key_columns, labels_of
from hypermatch._build.limits import plain_number
from hypermatch._build.rules.columns import Columns
from hypermatch._data.labels import Array
from hypermatch._data.sources import Table
from hypermatch._report import stored
from hypermatch._report.matching import Matching
from hypermatch._report.uncovered import Uncovered
from hypermatch._report.what_if import MOST_SHOWN, WhatIf, refusal, sentences
from hypermatch._run.call import Run

_WORK = 7e8
"""For all searches with rules together, if there is no time limit."""


class _NoPlanError(Exception):
    pass


def what_if(
    built: Built,
    old: Matching,
    include: Any,
    exclude: Any,
    time_limit: float | None,
    seed: int,
    threads: int | None,
) -> WhatIf:
    if include is None and exclude is None:
        raise InputError("what_if needs include=, exclude= or both")
    start = rescored(built, old, "the result")
    if not math.isclose(start.value, old.value, rel_tol=1e-9, abs_tol=1e-12):
        raise InputError("the input has changed since this result was made; solve it again")
    asked = {"with": (include, "include"), "without": (exclude, "exclude")}
    asked = {word: pair for word, pair in asked.items() if pair[0] is not None}
    rows = {word: _rows(built, *pair) for word, pair in asked.items()}
    condition = " and ".join(f"{word} {_words(asked[word][0], rows[word])}" for word in asked)
    try:
        with Run(time_limit, seed, threads) as run:
            new = _best(_under(built, rows, include), old, run, built.rules is not None)
    except (Uncovered, _NoPlanError) as error:
        proven, nothing = getattr(error, "proven", True), built.source.take(old.indices[:0])
        return WhatIf(
            plan=None,
            extra=math.inf,
            added=nothing,
            removed=nothing,
            penalties={},
            proven=proven,
            cause=str(error),
            _text=refusal(condition, str(error), proven),
        )
    change = np.zeros(len(built.source), np.int64)
    change[new.indices] += new.copies
    change[old.indices] -= old.copies
    added, removed = np.flatnonzero(change > 0), np.flatnonzero(change < 0)
    extra = _extra(built, old, new)
    rises = {name: new.penalties[name] - x for name, x in start.penalties.items()}
    rises = {name: plain_number(rise) for name, rise in rises.items() if rise}
    moves = {"adds": added, "removes": removed}
    shown = {verb: (len(own), _described(built, own[:MOST_SHOWN])) for verb, own in moves.items()}
    return WhatIf(
        plan=new,
        extra=extra,
        added=built.source.take(added),
        removed=built.source.take(removed),
        penalties=rises,
        proven=new.is_optimal,
        cause=None,
        _text=sentences(condition, old, new, extra, rises, shown),
    )


def _rows(built: Built, given: Any, name: str) -> Array:
    if isinstance(given, Mapping):
        return conditions.passing_rows(built, given, name)
    return np.unique(
        built.rows_named([given] if isinstance(given, int | np.integer) else given, name)
    )


def _words(given: Any, rows: Array) -> str:
    if isinstance(given, Mapping):
        return conditions.filter_words(given)
    return f"row {rows[0]}" if len(rows) == 1 else f"these {count(len(rows), 'row')}"


def _under(built: Built, rows: dict[str, Array], include: Any) -> Built:
    if isinstance(include, Mapping) and not len(rows["with"]):
        raise _NoPlanError("the input has no such row")
    try:
        built = built.restricted(None, rows.get("without"))
        if isinstance(include, Mapping):
            return conditions.with_one_of(built, rows["with"], conditions.filter_words(include))
        return built.restricted(rows.get("with"), None)
    except InputError as error:
        raise _NoPlanError(str(error)) from None


def _best(built: Built, start: Matching, run: Run, has_rules: bool) -> Matching:
    """A plan that meets the condition stays as it is, since the question is about that plan."""
    same = rescored(built, start, "the result")
    if not any(breach.penalty == math.inf for breach in same.broken):
        return replace(start, _origin=same._origin)
    old = start.indices
    fits = built.graph.overused_vertex(built.chosen_edges(old, "the result")) is None

    def search(problem: Built, initial: Any, share: float, work: float) -> Matching:
        with run.restarted(share=share) as own:
            is_limited = run.time_left() is None and problem.rules is not None
            own.most_work = work * _WORK if is_limited else math.inf
            return solve_built(problem, "auto", initial, own)

    def in_own_terms(plan: Matching, bounded: Matching) -> Matching:
        """The rows of `plan`, with the bound of a plan that is no better."""
        own = rescored(built, plan, "the result")
        ends = sorted([own.value, bounded.bound])
        return replace(
            bounded,
            indices=own.indices,
            weight=own.value,
            lower_bound=ends[0],
            upper_bound=ends[1],
            seconds=run.elapsed(),
            _origin=own._origin,
        )

    if built.copies is not None:
        return search(built, None, 1, 1)
    if not has_rules:
        best = search(built, old if fits else None, 0.6, 1)
        if len(np.setxor1d(best.indices, old)) <= 1:
            return best
        found = search(_with_nudged_weights(built, old, best), best, 1, 1)
        nearest = in_own_terms(found, best)
        is_as_good = _extra(built, best, nearest) <= 1e-12 * abs(best.value)
        return nearest if is_as_good and found.filled == best.filled else best
    # A search with rules that is not drawn to the old plan would wander far from it.
    near, first, initial = _with_last_priority(built, old), None, old if fits else None
    with contextlib.suppress(Uncovered):
        initial = (first := search(near, initial, 0.6, 0.7)).indices
    if first is not None and first.is_optimal:
        return in_own_terms(first, first)
    best = search(built, initial, 0.6, 0.15)
    if first is not None and np.array_equal(first.indices, best.indices):
        return in_own_terms(best, best)
    found = search(near, best, 1, 0.15)
    is_equal = (found.value, found.filled) == (best.value, best.filled)
    return in_own_terms(found, best if is_equal else found)


def _extra(built: Built, old: Matching, new: Matching) -> float:
    return new.value - old.value if built.graph.has_costs else old.value - new.value


def _with_last_priority(built: Built, old: Array) -> Built:
    """Each row that is added or removed costs 1 there."""
    every = np.arange(len(built.source)) if built.kept is None else built.kept
    tie: dict[str, Any] = {"kind": "Count", "priority": min(conditions.priorities(built)) - 1}
    kept = len(built.chosen_edges(old, "the result"))
    near = conditions.with_rule(built, "kept", "", old, least=kept, under=1, **tie)
    return conditions.with_rule(near, "new", "", np.setdiff1d(every, old), most=0, over=1, **tie)


def _with_nudged_weights(built: Built, old: Array, best: Matching) -> Built:
    """The same as a last priority, but the problem keeps its kind, and pairs stay exact."""
    weights = built.graph.arrays()[2]
    sizes, scale = np.abs(weights[np.isfinite(weights)]), float(len(old) + best.size + 1)
    if (sizes != np.floor(sizes)).any() or sizes.max(initial=0) * scale > 2**50:
        scale = 2**30 / sizes.max()
    nudged = weights * scale - 1
    nudged[built.chosen_edges(old, "the result")] += 2
    return stored.unpack_hypergraph(stored.pack_hypergraph(built) | {"weights": nudged})


def _described(built: Built, rows: Array) -> list[str]:
    source = built.source
    if not isinstance(source, Table):
        names = source.names or range(len(source))
        return [
            f"{names[row]} ({', '.join(map(str, source.labels(row)))})" for row in rows.tolist()
        ]
    keys = key_columns(built, Columns(source, Choices())) if len(rows) else []
    cells = [labels_of(column, rows) for column in keys]
    return [
        conditions.filter_words({key.name: own[i] for key, own in zip(keys, cells, strict=True)})
        or f"row {row}"
        for i, row in enumerate(rows.tolist())
    ]
