"""Random problems with quantities, and their answers by brute force in exact arithmetic."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

import hypermatch as hm

TICKS = 10**6


@dataclass
class AmountProblem:
    amounts: np.ndarray
    """By row and member, in ticks, as the two limits are."""
    least: np.ndarray
    most: np.ndarray
    values: np.ndarray
    sign: int
    filled: np.ndarray
    include: list
    exclude: list
    ticks: int = TICKS
    """In a unit."""

    def graph(self):
        def numbers(ticks):
            return {
                v: math.inf if x < 0 else float(Fraction(x, self.ticks))
                for v, x in enumerate(ticks.tolist())
            }

        sets = [{v: x for v, x in numbers(row).items() if x or v == 0} for row in self.amounts]
        return hm.Hypergraph.from_sets(
            sets,
            quantities=True,
            capacities={
                v: x for v, x in numbers(self.most).items() if v == 0 or self.amounts[:, v].any()
            },
            minimums=numbers(self.least),
            fill=np.flatnonzero(self.filled).tolist() or False,
            include=self.include,
            exclude=self.exclude,
            **{"weights" if self.sign > 0 else "costs": self.values},
        )

    def choices(self, needed=slice(None), exhausted=slice(None)):
        """All that keep these members' minimums and capacities, with their loads."""
        # Bit e of a choice's number says whether it takes row e.
        loads = np.zeros_like(self.amounts[:1])
        for row in self.amounts:
            loads = np.concatenate([loads, loads + row])
        numbers = np.flatnonzero((loads >= self.least)[:, needed].all(axis=1))
        fits = (loads[numbers] <= self.most) | (self.most < 0)
        numbers = numbers[fits[:, exhausted].all(axis=1)]
        taken = (numbers[:, None] >> np.arange(len(self.values)) & 1).astype(np.int8)
        good = taken[:, self.include].all(axis=1) & ~taken[:, self.exclude].any(axis=1)
        return taken[good], loads[numbers[good]]

    def best_values(self):
        """The most that can be filled, and the values of the choices that fill it, best first."""
        taken, loads = self.choices()
        if not len(taken):
            return None, []
        fills = loads[:, self.filled].sum(axis=1)
        gains = np.sort(taken[fills == fills.max()] @ (self.sign * self.values))[::-1]
        return fills.max() / self.ticks, (self.sign * gains).tolist()


def amount_problem(seed, rows=None, tight=0.1, plain=False):
    """Limits are mostly the loads of some choice, so that amounts fit exactly."""
    rng = np.random.default_rng(seed)
    rows, members = rows or int(rng.integers(1, 12)), int(rng.integers(1, 7))
    units = rng.choice([TICKS, TICKS, TICKS // 10, 1, 10**7 * TICKS], members)
    tops = rng.choice([1, 3, 20, 1000], members)
    if plain:
        units[:], tops[:] = TICKS, 1
    filled = (rng.random(members) < 0.5) & (rng.random() < 0.3) & (units < 10**9)
    amounts = (
        units * rng.integers(1, tops + 1, (rows, members)) * (rng.random((rows, members)) < 0.55)
    )
    filled &= amounts.any(axis=0)
    chosen = rng.random(rows) < 0.45
    loads = chosen @ amounts
    most = np.where(
        rng.random(members) < 0.15, -1, loads + units * rng.choice([0, 0, 1, 2], members)
    )
    least = loads * (rng.random(members) < rng.choice([0, 0.5, 1]))
    least = np.where(rng.random(members) < tight, np.where(most < 0, loads + units, most), least)
    values = rng.integers(-3, 20, rows) / rng.choice([1, 4])
    fixed = rng.random(rows) < rng.choice([0, 0.2])
    return AmountProblem(
        amounts,
        least,
        most,
        values,
        int(rng.choice([1, -1])),
        filled,
        np.flatnonzero(fixed & chosen).tolist(),
        np.flatnonzero(fixed & ~chosen).tolist(),
    )
