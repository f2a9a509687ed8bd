"""Inputs of 200 to 20,000 rows that mix many shapes, each in several containers and row orders."""

import math
from dataclasses import dataclass, replace

import numpy as np
import scipy.sparse

import hypermatch as hm

UNLIMITED = 2**53


@dataclass
class Mixture:
    sets: list
    """Lists of members, which are numbered from 0 without gaps."""
    parts: list
    """For a table the first member of each column, and then the end; else empty."""
    values: np.ndarray
    sign: int
    least: np.ndarray
    most: np.ndarray
    filled: np.ndarray
    amounts: list | None = None
    """Beside `sets`, for an input with quantities."""
    ticks: int = 1
    """Amounts and limits are whole numbers here, and the solver gets them divided by this."""
    planted: list | None = None
    """Rows that keep all limits."""

    def reordered(self, order):
        amounts = self.amounts and [self.amounts[e] for e in order]
        return replace(
            self, sets=[self.sets[e] for e in order], values=self.values[order], amounts=amounts
        )

    def amounts_of(self, e):
        return self.amounts[e] if self.amounts else [1] * len(self.sets[e])

    def _given(self, ticks):
        return ticks if self.ticks == 1 else ticks / self.ticks

    def _by_member(self, values, table):
        given = {
            v: math.inf if x == UNLIMITED else self._given(x) for v, x in enumerate(values.tolist())
        }
        if not table:
            return given
        ends = zip(self.parts, self.parts[1:], strict=False)
        return {j: {v: given[v] for v in range(*part)} for j, part in enumerate(ends)}

    def options(self, table=False):
        fill = np.flatnonzero(self.filled).tolist()
        if table:
            marks = self._by_member(self.filled, table)
            fill = {
                j: [v for v in part if part[v]] for j, part in marks.items() if any(part.values())
            }
        options = {
            "weights" if self.sign > 0 else "costs": self.values,
            "capacities": self._by_member(self.most, table),
            "fill": fill or False,
        }
        options |= {"minimums": self._by_member(self.least, table)} if self.least.any() else {}
        options |= {"quantities": True} if self.amounts else {}
        return options | ({"one_pool": False} if table else {})

    def containers(self):
        return ["sets", "incidence"] + ["table", "stream", "stream"] * bool(
            self.parts and not self.amounts
        )

    def solve(self, container, folder, **run):
        if container == "sets" and self.amounts:
            sets = [
                dict(zip(own, map(self._given, amounts), strict=True))
                for own, amounts in zip(self.sets, self.amounts, strict=True)
            ]
            return hm.solve(sets, **self.options(), **run)
        if container == "sets":
            return hm.solve([set(own) for own in self.sets], **self.options(), **run)
        if container == "incidence":
            pins, ends = np.concatenate(self.sets), np.cumsum([0, *map(len, self.sets)])
            matrix = scipy.sparse.csc_array(
                (self._given(np.concatenate(self.amounts or [np.ones(len(pins))])), pins, ends)
            )
            return hm.solve(hm.Hypergraph.from_incidence(matrix, **self.options()), **run)
        options = self.options(table=True)
        if container == "table":
            return hm.solve(np.array(self.sets), **options, **run)
        np.save(folder / "rows.npy", np.c_[self.sets, self.values])
        options["weights" if self.sign > 0 else "costs"] = len(self.parts) - 1
        return hm.solve(folder / "rows.npy", memory="1GB", **options, **run | {"method": "auto"})

    def loads(self, rows):
        loads = np.zeros(len(self.most), np.int64)
        for e in rows:
            loads[self.sets[e]] += self.amounts_of(e)
        return loads

    def rank(self, rows):
        """The fill, in the solver's units, and then the value as a weight."""
        filled = self._given(int(self.loads(rows)[self.filled].sum()))
        return filled, self.sign * math.fsum(self.values[rows])

    def check(self, matching):
        """Valid, with the value that it states, and with no row too many or too few."""
        rows, gains = matching.indices, self.sign * self.values
        loads = self.loads(rows)
        assert len(set(rows.tolist())) == len(rows)
        assert ((self.least <= loads) & (loads <= self.most)).all()
        assert math.fsum(self.values[rows]) == matching.value
        assert (matching.filled or 0) == self.rank(rows)[0]
        assert "discarded_bounds" not in matching.stats
        spare = np.where(self.filled, 0, loads - self.least)
        assert not any(
            gains[e] <= 0 and (spare[self.sets[e]] >= self.amounts_of(e)).all() for e in rows
        )
        room, unused = (self.most - loads).tolist(), np.setdiff1d(np.flatnonzero(gains > 0), rows)
        assert all(
            any(a > room[v] for v, a in zip(self.sets[e], self.amounts_of(e), strict=True))
            for e in unused
        )


def _weights(rng, count):
    return [
        lambda: np.ones(count),
        lambda: rng.integers(1, 30, count),
        lambda: rng.integers(900, 1100, count),
        lambda: 10**6 + rng.integers(0, 3, count),
        lambda: rng.integers(-5, 12, count),
        lambda: rng.integers(1, 400, count) / 4,
        lambda: rng.lognormal(0, 2, count),
    ][rng.choice(7, p=[0.15, 0.25, 0.25, 0.1, 0.1, 0.1, 0.05])]()


def _region(rng, count, width, first, reach, even):
    """Rows on the members from `first`, with some ties to the earlier ones in the same columns."""
    side = max(2, int(min(count / rng.choice([1.2, 2, 4, 12, 40, 100]), reach / width)))
    rows = (side * rng.random((count, width)) ** rng.choice([1, 1, 1, 3])).astype(int)
    if rng.random() < 0.25:  # neighbours, as on a map
        rows = (rows[:, :1] + rng.integers(0, 4, (count, width))) % side
    planted = np.column_stack([rng.permutation(side) for _ in range(width)])[:count]
    rows[: len(planted)] = planted
    ties = rng.random((count, width)) < rng.choice([0, 0.02, 0.3]) * (first > 0)
    ties[: len(planted)] = False
    rows = np.where(ties, rng.integers(0, max(first, 1), ties.shape), rows + first)
    sizes = np.full(count, width) if even else rng.integers(1, width + 1, count)
    sizes[: len(planted)] = width
    sets = [
        [(j, row[j]) for j in range(size)] for row, size in zip(rows.tolist(), sizes, strict=True)
    ]
    return sets, len(planted), first + side


def mixture(seed, most_rows=20_000):
    rng = np.random.default_rng(seed)
    count = int(200 * (most_rows / 200) ** rng.random() ** 1.5)
    table, one_pool = rng.random() < 0.4, rng.random() < 0.6
    width, regions = int(rng.choice([2, 3, 3, 3, 4, 5])), int(rng.choice([1, 2, 2, 3, 12]))
    reach = rng.choice([250 / regions, 250 / regions, 10**6])
    sets, values, planted, first = [], [], [], 0
    for share in rng.dirichlet(np.full(regions, 2)):
        width = width if table else int(rng.choice([2, 3, 3, 4, 5, 8]))
        own, solution, first = _region(
            rng, 2 + int(share * count), width, first, reach, table or rng.random() < 0.7
        )
        planted += range(len(sets), len(sets) + solution)
        sets += own
        values.append(_weights(rng, len(own)))
    if not table and one_pool:  # two columns become one, which gives odd cycles
        sets = [sorted({(j // 2, v) for j, v in own}) for own in sets]
    members = {v: i for i, v in enumerate(sorted({v for own in sets for v in own}))}
    columns = np.array([j for j, _ in members])
    parts = np.searchsorted(columns, range(width + 1)).tolist() if table else []
    sets, nobody = [[members[v] for v in own] for own in sets], np.zeros(len(members), int)
    values = np.concatenate(values).astype(float)
    result = Mixture(sets, parts, values, 1, nobody, nobody + 1, nobody > 0)

    def some():
        return [nobody == 0, columns == 0, rng.random(len(members)) < 0.4][rng.integers(3)]

    if rng.random() < 0.35:
        result.most = rng.choice(
            [0, 1, 2, 3, UNLIMITED], len(members), p=[0.01, 0.6, 0.2, 0.15, 0.04]
        )
    if seed % 2 == 1:
        _give_amounts(result, columns, np.random.default_rng([seed, 2]))
    if rng.random() < 0.5:
        loads = result.loads(planted)
        exact = rng.random() < 0.3
        result.most = loads if exact else np.maximum(result.most, loads)
        result.least = np.where(
            exact | some(), loads if rng.random() < 0.85 else result.most.clip(0, 2), 0
        )
        result.sign = -1 if rng.random() < 0.75 else 1
        if rng.random() < 0.3 and result.sign < 0:
            result.most = np.where(result.least > 0, UNLIMITED, result.most)
    if rng.random() < (0.4 if result.amounts else 0.2):
        result.filled, result.sign = some(), int(rng.choice([1, -1]))
        # The amounts of a fill are added up, and their total has the same limit as a member's.
        result.filled &= (
            np.cumsum(result.loads(range(len(sets))) * result.filled, dtype=float) < 2**52
        )
    loads = result.loads(planted)
    if ((result.least <= loads) & (loads <= result.most)).all():
        result.planted = planted
    return result


def _give_amounts(mixture, columns, rng):
    """From 1 up to the most that a member's rows may add up to, evenly or of very uneven sizes."""
    mixture.ticks = int(rng.choice([1, 1, 1, 10, 10**6]))
    degrees = np.bincount(np.concatenate(mixture.sets))
    limit = (2**53 if mixture.ticks == 1 else 2**49) // (degrees + 4)
    top = np.minimum(rng.choice([3, 12, 300, 300, 10**6, 10**10, UNLIMITED]), limit)
    measured = (columns > 0) | (rng.random() < 0.3)
    tops, power = np.where(measured, top, 1), rng.choice([1, 1, 30])
    ticks = np.where(measured, 1, mixture.ticks)
    mixture.amounts = [
        (
            ticks[own] * np.ceil(tops[own] * rng.random(len(own)) ** power).clip(1).astype(int)
        ).tolist()
        for own in mixture.sets
    ]
    counts = np.where(mixture.most == UNLIMITED, UNLIMITED, mixture.most % UNLIMITED * ticks)
    mixture.most = np.where(measured, rng.integers(tops, 4 * tops + 1), counts)


def knapsack(count=6000):
    """The prices settle most of its rows, as they seldom do in a mixture."""
    values, amounts = np.random.default_rng(0).integers(1, 1000, (2, count))
    zero = np.zeros(1, int)
    return Mixture(
        [[0]] * count,
        [],
        values.astype(float),
        1,
        zero,
        zero + 200 * count,
        zero > 0,
        amounts[:, None].tolist(),
    )


def blocks(count=4, side=9, rows=110):
    """Separate parts that are too large to enumerate, and small enough to solve exactly."""
    rng = np.random.default_rng(0)
    sets = rng.integers(0, side, (count, rows, 3)) + side * np.arange(3 * count).reshape(
        count, 1, 3
    )
    zero = np.zeros(3 * count * side, int)
    values = rng.integers(900, 1100, count * rows).astype(float)
    return Mixture(sets.reshape(-1, 3).tolist(), [], values, 1, zero, zero + 1, zero > 0)


def timetable(seed, exams=40):
    """Exams that clash pair by pair, so that the clashes merge into larger cliques."""
    rng = np.random.default_rng([seed, 3])
    slots = int(rng.integers(4, 9))
    firsts = rng.integers(exams, size=exams * int(rng.integers(2, 6)))
    pairs = np.c_[firsts, (firsts + rng.integers(1, 6, len(firsts))) % exams]
    sets = [
        [e, *(exams + slots * np.flatnonzero((pairs == e).any(axis=1)) + slot).tolist()]
        for e in range(exams)
        for slot in range(slots)
    ]
    is_exam = np.arange(exams + slots * len(pairs)) < exams
    most = np.where(rng.random(len(is_exam)) < rng.choice([0, 0.1]), 2, 1)
    # Either all exams must take place at least cost, or the most valuable do.
    sign = int(rng.choice([1, -1]))
    values = _weights(rng, len(sets)).astype(float)
    return Mixture(sets, [], values, sign, is_exam * (sign < 0) * 1, most, most < 0)
