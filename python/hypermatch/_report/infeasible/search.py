"""Finds a small cause: around the members that fall short, or from the relaxation."""

import numpy as np

from hypermatch._data.labels import Array
from hypermatch._report.infeasible.conflict import Conflict, Subsystem
from hypermatch._run.call import Run

_NOISE = 1e-3
"""In the relaxation's fractions."""
_LEAST_WORK = 40_000
"""Enough to try every member of a small cause."""
_NEIGHBOURHOODS = (12, 60, 300)


_QUESTION_WORK = 2.5e8
"""The engine's work on one question, of which a unit takes about a nanosecond."""
_HARD_QUESTIONS = 8
"""So many questions may use up their work."""


class SubsystemSearch:
    """All work is counted, so that only a time limit makes the cause depend on the machine."""

    def __init__(self, conflict: Conflict, run: Run, proof_work: float) -> None:
        self._conflict, self._run, self._proof_work = conflict, run, proof_work
        self._allowance = self._most_work = _LEAST_WORK
        self._question_work = max(_QUESTION_WORK, proof_work / _HARD_QUESTIONS)
        left = run.time_left()
        self._end = None if left is None else run.elapsed() + left + 0.05

    def _seconds_left(self) -> float | None:
        return None if self._end is None else max(self._end - self._run.elapsed(), 0)

    def _aside(self, work: float = np.inf) -> Run:
        return self._run.aside(min(work, self._question_work), self._seconds_left())

    def _is_tired(self) -> bool:
        conflict = self._conflict
        return (
            self._seconds_left() == 0
            or self._run.interrupt()
            or conflict.work > self._most_work
            or conflict.engine_work > _HARD_QUESTIONS * self._question_work
        )

    def _is_impossible(self, cause: Subsystem) -> bool:
        with self._aside() as run:
            return self._conflict.is_impossible(cause, run)

    def _relax(
        self, cause: Subsystem, work: float = np.inf
    ) -> tuple[Subsystem | None, Array, bool]:
        with self._aside(work) as run:
            return self._conflict.relax(cause, run)

    def find(self, known: list[Subsystem], chosen: Array) -> Subsystem:
        """The whole is known to be impossible. `chosen` is some matching."""
        conflict = self._conflict
        for vertex in np.flatnonzero(conflict.totals < conflict.least)[:1]:
            return Subsystem(np.array([vertex]), np.zeros(0, np.int64))
        everything = conflict.everything()
        if self._seconds_left() == 0:
            return min([*known, everything], key=len)
        # Rough prices are mostly a ray long before they have converged.
        work = max(self._proof_work, 3e7)
        while True:
            ray, fractions, converged = self._relax(everything, work)
            if (
                ray is not None
                or converged
                or work >= self._question_work
                or self._seconds_left() == 0
            ):
                break
            work *= 2
        if ray is None:
            fractions[:], fractions[chosen] = 0, 1
            self._allowance += 30 * len(conflict.pins)  # as only dropping limits in turn is left
        causes = [*known, ray or everything]
        self._most_work = conflict.work + self._allowance
        self._most_needed = min(len(cause.needed) for cause in causes) // 2
        self._has_rays = ray is not None
        if min(map(len, causes)) > _NEIGHBOURHOODS[0]:
            causes += self._corners(fractions > _NOISE, conflict.loads(fractions))
        self._most_work = conflict.work + self._allowance
        return min(map(self._shrunk, sorted(causes, key=len)[:3]), key=len)

    def _corners(self, held: Array, loads: Array) -> list[Subsystem]:
        """Ever larger neighbourhoods of the members that fall short. For pairs, the largest is a
        cut of the flow."""
        conflict, causes = self._conflict, list[Subsystem]()
        seeds = np.flatnonzero(loads < conflict.least - _NOISE).tolist()
        for most in _NEIGHBOURHOODS:
            seen, later = np.zeros(len(loads), bool), []
            for seed in seeds:
                if self._is_tired():
                    return causes
                cause, whole = self._around(seed, most, held, loads)
                if len(cause.exhausted) and seen[cause.exhausted].all() and len(seeds) > 10:
                    continue
                seen[cause.exhausted] = True
                if len(cause.needed) > self._most_needed:
                    continue
                if self._is_impossible(cause):
                    causes.append(cause)
                elif not whole:
                    later.append(seed)
            if causes and min(map(len, causes)) <= most:
                break
            seeds = later
        return causes

    def _around(self, seed: int, most: int, held: Array, loads: Array) -> tuple[Subsystem, bool]:
        """What keeps out the seed's rows, who needs that in turn, and so on, up to about `most`
        members in need. Also says whether that is all."""
        conflict = self._conflict
        needed = fresh = np.array([seed])
        while True:
            corner = conflict.corner(
                Subsystem(needed, conflict.vertices_of(conflict.rows_at(needed)))
            )
            blocked = corner.amounts > (conflict.most - loads)[corner.vertices] + _NOISE
            exhausted = np.unique(corner.vertices[blocked]).astype(np.int64)
            rows = conflict.rows_at(exhausted)
            holders = conflict.vertices_of(rows[held[rows]])
            fresh = np.setdiff1d(holders[conflict.least[holders] > 0], needed)
            if len(fresh) == 0 or len(needed) >= most:
                return conflict.binding(Subsystem(needed, exhausted)), len(fresh) == 0
            needed = np.union1d(needed, fresh[: 4 * most])

    def _shrunk(self, cause: Subsystem) -> Subsystem:
        """Drops limits for as long as the rest still clash: many at a time, and then one by one."""
        conflict, before = self._conflict, self._conflict.work
        cause = conflict.binding(cause)
        cost = conflict.work - before
        if 10 * cost > self._allowance or self._is_tired():
            return cause  # the budget would end before anything could be gained
        if self._has_rays and len(cause) > _NEIGHBOURHOODS[0]:
            cause = self._relax(cause)[0] or cause
        for kind in ("needed", "exhausted"):
            size = len(getattr(cause, kind)) + 1
            while size > 1:
                size = (size + 5) // 6
                members = getattr(cause, kind)
                for first in range(0, len(members), size):
                    if self._is_tired():
                        return cause
                    rest = np.setdiff1d(getattr(cause, kind), members[first : first + size], True)
                    smaller = Subsystem(**vars(cause) | {kind: rest})
                    if len(smaller) < len(cause) and self._is_impossible(smaller):
                        cause = conflict.binding(smaller)
        return cause
