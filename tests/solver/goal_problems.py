"""Random problems with every combination of goals, and their optima by enumeration or by HiGHS."""

import math
from dataclasses import dataclass

import numpy as np
import pytest

import hypermatch as hm
from support import best_by_highs


@dataclass
class GoalProblem:
    data: object
    options: dict
    members: list
    matrix: np.ndarray
    """Members by rows."""
    least: np.ndarray
    most: np.ndarray
    gains: np.ndarray
    """Weights, or negated costs; 0 for a barred row."""
    sign: int
    places: np.ndarray | None
    """What each row fills, if there is a fill."""
    lower: np.ndarray
    upper: np.ndarray

    def enumerate(self):
        """The fill and the gain of every solution, with its rows as a 0/1 vector."""
        count = len(self.gains)
        choices = np.arange(2**count)[:, None] >> np.arange(count) & 1
        loads = choices @ self.matrix.T
        good = ((loads >= self.least) & (loads <= self.most)).all(1)
        choices = choices[good & ((choices >= self.lower) & (choices <= self.upper)).all(1)]
        return choices @ self.fills(), choices @ self.gains, choices

    def fills(self):
        return np.zeros(len(self.gains)) if self.places is None else self.places

    def by_enumeration(self):
        """The greatest fill, or None, and the best gain as a function of the least fill."""
        fills, gains, _ = self.enumerate()
        return fills.max() if len(fills) else None, lambda least: gains[fills >= least].max()

    def by_highs(self, integrality=1):
        def best(objective, least):
            limits = [(self.matrix, self.least, self.most), (self.fills(), least, np.inf)]
            return best_by_highs(objective, limits, (self.lower, self.upper), integrality)

        return best(self.fills(), 0), lambda least: best(self.gains, least)

    def check(self, reference, **run):
        """Returns whether the answer, or the lack of one, was proven."""
        fullest, best = reference
        try:
            matching = hm.solve(self.data, **self.options, **run)
        except hm.Uncovered as error:
            failure = error
        else:
            return self.check_matching(matching, fullest, best)
        loads = self.matrix[:, failure.best.indices].sum(1)
        assert (loads <= self.most).all()
        short = failure.short
        if isinstance(self.members[0], tuple):
            short = {(j, v): n for j, part in short.items() for v, n in part.items()}
        assert (
            short
            == {v: n for v, n in zip(self.members, self.least - loads, strict=True) if n > 0}
            != {}
        )
        assert not failure.proven or fullest is None
        return failure.proven

    def check_matching(self, matching, fullest, best):
        chosen = np.isin(np.arange(len(self.gains)), matching.indices)
        assert chosen.sum() == matching.size
        assert ((self.lower <= chosen) & (chosen <= self.upper)).all()
        assert ((self.least <= self.matrix @ chosen) & (self.matrix @ chosen <= self.most)).all()
        hm.verify(self.data, matching, **self.options)
        assert (
            self.sign * matching.value
            == math.fsum(self.gains[chosen])
            == self.sign * matching.weight
        )
        filled = self.fills() @ chosen
        if self.places is not None and matching.filled is not None:
            assert matching.filled == filled <= fullest <= matching.most_filled
        optimum = self.sign * best(filled)
        margin = 1e-13 * np.abs(self.gains).sum()
        assert matching.lower_bound - margin <= optimum <= matching.upper_bound + margin
        ends = (matching.lower_bound, matching.upper_bound)[:: self.sign]
        assert (matching.value, matching.bound) == ends
        if matching.is_optimal:
            assert filled == fullest
            assert matching.value == pytest.approx(optimum, rel=1e-9, abs=margin)
        return matching.is_optimal


def goal_problem(seed, edges, vertices, planted=False):
    """With `planted`, some rows make a partition, so that a cover is likely."""
    rng = np.random.default_rng(seed)
    parts = int(rng.integers(2, 4)) * int(rng.integers(2))
    if parts:
        side = max(1, vertices // parts)
        rows = rng.integers(0, side + rng.integers(0, 2, parts) * (not planted), (edges, parts))
        if planted:
            rows[:side] = np.column_stack([rng.permutation(side) for _ in range(parts)])[:edges]
        data, sets = rows, [list(enumerate(row)) for row in rows.tolist()]
    else:
        sets = [
            rng.choice(vertices, min(vertices, rng.integers(0, 5)), replace=False).tolist()
            for _ in range(edges)
        ]
        pieces = np.array_split(rng.permutation(vertices), max(1, vertices // 3)) if planted else []
        sets = ([piece.tolist() for piece in pieces] + sets)[:edges]
        sets[0] = sets[0] or [0]
        data = list(map(set, sets))
    members = sorted({v for own in sets for v in own})
    matrix = np.array([[v in own for own in sets] for v in members], int)

    def by_member(values):
        given = dict(zip(members, values.tolist(), strict=True))
        return {j: {v: x for (i, v), x in given.items() if i == j} for j in range(parts)} or given

    def some():
        """A value for `cover` or `fill`, and the members that it names."""
        if rng.random() < 0.4:
            return True, np.ones(len(members), bool)
        names = [x for x in (range(parts) or members) if rng.random() < 0.5]
        return names, np.array([(v[0] if parts else v) in names for v in members])

    values = [
        np.ones(edges),
        rng.integers(-3, 6, edges),
        rng.integers(0, 1000, edges),
        rng.normal(size=edges),
        rng.integers(1, 10, edges) / 10,
    ][rng.integers(5)].astype(float)
    sign = int(rng.choice([1, -1]))
    lower, upper = np.zeros(edges, int), (rng.random(edges) > 0.1 * rng.integers(2)).astype(int)
    options = {
        "weights" if sign > 0 else "costs": np.where(upper, values, -sign * np.inf),
        **({"columns": range(parts)} if parts else {}),
    }
    gains = sign * values * upper
    least, most = np.zeros(len(members), int), np.ones(len(members), int)
    if rng.random() < 0.4:
        most = rng.choice([0, 1, 1, 1, 1, 2, 2, 2, 3, 50], len(members))
        options["capacities"] = by_member(most)
    if rng.random() < 0.3:
        least = np.minimum(rng.choice([0, 0, 1, 1, 2], len(members)), most)
        options["minimums"] = by_member(least)
    if rng.random() < 0.4:
        options["cover"], named = some()
        least = np.where(named, most, least)
    filled = (
        np.ones(len(members), bool)
        if sign < 0 and not {"cover", "minimums"} & set(options)
        else None
    )
    if rng.random() < 0.4:
        options["fill"], filled = some() if rng.random() < 0.8 else (False, None)
    if rng.random() < 0.25:
        options["exclude"] = rng.choice(edges, 2).tolist()
        upper[options["exclude"]] = 0
    row = int(rng.integers(edges))
    if rng.random() < 0.25 and upper[row] and (matrix[:, row] <= most).all():
        options["include"], lower[row] = [row], 1
    places = None if filled is None else filled @ matrix
    return GoalProblem(
        data, options, members, matrix, least, most, gains, sign, places, lower, upper
    )
