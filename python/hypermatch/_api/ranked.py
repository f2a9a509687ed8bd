"""`ranked`: the best matchings in order, by Murty's partition."""

import heapq
import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from hypermatch import _core
from hypermatch._api.branches import Branches, Prices, branches_of
from hypermatch._api.read import as_built
from hypermatch._api.solve import is_distributed, matching_of, origin_of, solve_built
from hypermatch._api.ties import Ties
from hypermatch._base.errors import InputError, warn
from hypermatch._base.options import Choices, FileOptions, spelled_out
from hypermatch._base.words import option
from hypermatch._build.built import Built
from hypermatch._data.labels import Array
from hypermatch._report.matching import Matching, proven_matching, with_limits
from hypermatch._report.summary import Origin
from hypermatch._run import methods
from hypermatch._run.call import Callback, Run
from hypermatch._run.methods import Exactness

if TYPE_CHECKING:
    from typing_extensions import Unpack

_BRANCHES_AT_A_TIME = 8
"""Share what is left of a time limit, once one has given a matching. After an unproven step, a call
without a limit solves no more than these."""


@spelled_out(FileOptions)
def ranked(
    data: Any,
    *,
    method: Exactness = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    initial: Matching | Iterable[int] | None = None,
    callback: Callback | None = None,
    progress: bool = False,
    memory: int | str | None = None,
    **options: "Unpack[FileOptions]",
) -> Iterator[Matching]:
    """Yield the best matching, the second best, and so on, until there are no more.

    They are distinct sets of rows, maximal or not; with a fill, only the fullest count. Each is
    found when it is asked for. Its `bound` holds for all that have not been yielded before it, and
    `is_optimal` says whether it is proven to be the next.

    Args:
        data, seed, threads: As in `solve`.
        method: "auto" or "exact".
        time_limit: Seconds for each result.
        initial, callback, progress: As in `solve`, for the first result.
        memory: Is refused, as the input is solved many times.
        **options

    >>> [m.value for m in ranked([{1, 2}, {2, 3}, {3, 4}], weights=[2, 3, 2])]
    [4, 3, 2, 2, 0]
    """
    run = Run(time_limit, seed, threads, callback, progress)
    choices = Choices(run.threads, **options)
    if memory is not None or is_distributed(data, choices):
        raise InputError("ranked needs its input in memory")
    return Ranking(as_built(data, choices, progress), method, run).results(initial)


@dataclass(order=True)
class _Solved:
    """Values and bounds here are weights, in which a cost is negative."""

    loss: float
    number: int
    bound: float = field(compare=False)
    built: Built = field(compare=False)
    edges: Array = field(compare=False)
    matching: Matching = field(compare=False)


class Ranking:
    def __init__(self, built: Built, method: object, run: Run) -> None:
        self._method, _ = methods.resolve(method)
        if self._method not in ("auto", "exact"):
            raise InputError(
                f"the next best matchings need the method 'auto' or 'exact', not {method!r}"
            )
        built.refuse_copies("the search for the next best matchings")
        self._built, self._run = built, run
        self._sign = -1 if built.graph.has_costs else 1
        self._tolerance = 0 if built.graph.step() > 0 else 1e-9
        self._numbers = itertools.count()
        self._solved: list[_Solved] = []
        self._unsolved: list[tuple[float, int, Branches]] = []
        self._unsettled = -math.inf
        """A bound on the branches that gave no matching, and no proof of none."""

    def results(self, initial: Any = None) -> Iterator[Matching]:
        with self._run.restarted() as run:
            first = solve_built(self._built, self._method, initial, run)
        yield first
        if self._built.rules is not None:
            yield from self._further_plans(first, self._built.rules.engine)
            return
        self._filled = int(first._origin.used()[self._built.graph.fill() > 0].sum())
        self._most_filled = first.most_filled
        last = self._entry(
            self._built, self._built.matching_edges(first.indices, "indices"), first, math.inf
        )
        seen, prices, ties = {np.sort(last.edges).tobytes()}, None, None
        run = self._run.restarted(quiet=True)
        while True:
            run.restart_clock()
            with run:
                if prices is None:
                    prices = Prices(self._built, self._filled, run)
                    if first.is_optimal and prices.step > 0:
                        ties = Ties(self._built, prices, self._filled, -last.loss)
                found, last = self._next(last, seen, prices, ties, run)
            if found is None:
                return
            yield found

    def _further_plans(self, first: Matching, rules: _core.RuleSet) -> Iterator[Matching]:
        """Plans that differ only in their helpers are the same, so each search rules out the rows
        of all plans before it."""
        built = self._built
        seen = [np.sort(built.matching_edges(first.indices, "indices")).tolist()]
        while True:
            with self._run.restarted(quiet=True) as run:
                run.closest = "never"
                outcome = _core.solve(
                    built.graph,
                    self._method,
                    None,
                    None,
                    built.include,
                    built.exclude,
                    run,
                    rules,
                    seen,
                )
                plan = matching_of(built, outcome, self._method, run)
            if outcome.uncovered is not None or (plan.filled or 0) < (first.filled or 0):
                if not outcome.uncovered and not outcome.is_optimal:
                    self._warn_of_more()
                return
            seen.append(outcome.edges.tolist())
            yield plan

    def _next(
        self, last: _Solved, seen: set[bytes], prices: Prices, ties: Ties | None, run: Run
    ) -> tuple[Matching | None, _Solved]:
        """Both searches reach every matching, so they take turns, and each skips what the other has
        given. Also returns the last matching of Murty's, whose branches are yet to be made."""

        def is_new(edges: Array) -> bool:
            count = len(seen)
            seen.add(edges.tobytes())
            return len(seen) > count

        while True:
            while ties is not None and (edges := ties.next(run)) is not None:
                if is_new(edges):
                    return self._listed(edges, ties.target, run), last
            if ties is not None and ties.target == -math.inf:
                return None, last
            self._wait(
                branches_of(last.built, last.edges, last.bound, last.matching.is_optimal, prices)
            )
            self._solve_branches(run, last.matching.is_optimal)
            if not self._solved:
                if self._unsettled > -math.inf or self._unsolved:
                    self._warn_of_more()
                return None, last
            last = heapq.heappop(self._solved)
            matching = self._judged(last, run)
            if ties is not None and matching.is_optimal:
                ties.hear_of(-last.loss)
            if is_new(last.edges):
                return matching, last
            if run.time_left() == 0 or run.interrupt():
                self._warn_of_more()
                return None, last

    @staticmethod
    def _warn_of_more() -> None:
        warn(
            "no further matching was found, but there may be more; give a longer "
            f"{option('time_limit')}",
            RuntimeWarning,
        )

    def _listed(self, edges: Array, weight: float, run: Run) -> Matching:
        built, value = self._built, 0 + self._sign * weight
        value = int(value) if float(value).is_integer() else value

        def trace() -> Origin:
            return with_limits(origin_of(built, edges, built.graph.pins_of(edges)), built.graph)

        return proven_matching(
            built.rows_of(edges),
            value,
            value,
            self._most_filled,
            self._method,
            run.elapsed(),
            trace,
        )

    def _entry(self, built: Built, edges: Array, matching: Matching, bound: float) -> _Solved:
        value = self._sign * matching.value
        bound = max(min(bound, self._sign * matching.bound), value)
        return _Solved(-value, next(self._numbers), bound, built, edges, matching)

    def _wait(self, branches: Branches) -> None:
        if branches.best_bound() > -math.inf:
            heapq.heappush(self._unsolved, (-branches.best_bound(), next(self._numbers), branches))

    def _is_within(self, entry: _Solved, bound: float) -> bool:
        return bound <= -entry.loss + self._tolerance * abs(entry.loss)

    def _solve_branches(self, run: Run, proven: bool) -> None:
        """Only while one of them could be next."""
        for solves in itertools.count():
            if not self._unsolved:
                return
            tired = run.time_left() == 0 or run.interrupt()
            if tired and solves > 0:
                return
            if self._solved:
                tired |= not proven and run.time_left() is None and solves >= _BRANCHES_AT_A_TIME
                if tired or self._is_within(self._solved[0], -self._unsolved[0][0]):
                    return
            branches = heapq.heappop(self._unsolved)[2]
            bound, built, rest = branches.take()
            hint = None if proven else rest  # which would make a poor start for a fill
            self._wait(branches)
            with run.restarted(share=1 / _BRANCHES_AT_A_TIME if self._solved else 1) as part:
                part.closest = "never"
                outcome = _core.solve(
                    built.graph, self._method, None, hint, built.include, built.exclude, part
                )
                if outcome.uncovered is None and outcome.filled >= self._filled:
                    matching = matching_of(built, outcome, self._method, part)
                    heapq.heappush(self._solved, self._entry(built, outcome.edges, matching, bound))
                    proven &= outcome.is_optimal
                elif not outcome.uncovered and (
                    outcome.uncovered is False or outcome.most_filled >= self._filled
                ):
                    self._unsettled, proven = max(self._unsettled, bound), False

    def _judged(self, entry: _Solved, run: Run) -> Matching:
        matching = entry.matching
        others = [
            self._unsettled,
            *(other.bound for other in self._solved if not other.matching.is_optimal),
        ]
        others += [other.bound for other in self._solved[:1]] + [
            -item[0] for item in self._unsolved[:1]
        ]
        proven = (matching.is_optimal or self._is_within(entry, entry.bound)) and self._is_within(
            entry, max(others)
        )
        proven = proven and matching.filled == self._most_filled
        bound = 0 + self._sign * max(entry.bound, *others)
        bound = matching.value if bound == matching.value else bound
        reason = "optimal" if proven else "finished" if run.time_left() is None else "time_limit"
        return replace(
            matching,
            bound=bound,
            lower_bound=min(bound, matching.value),
            upper_bound=max(bound, matching.value),
            most_filled=self._most_filled,
            is_optimal=proven,
            seconds=run.elapsed(),
            stats=matching.stats | {"stop_reason": reason},
        )
