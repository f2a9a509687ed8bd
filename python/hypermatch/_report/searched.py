"""The results of `match_points` and `exchanges`."""

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np

from hypermatch._base.words import count, printable
from hypermatch._data.covariates import Arms
from hypermatch._data.labels import Array
from hypermatch._report.matching import Matching

_MOST_COVARIATES_SHOWN = 20


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MatchedPoints(Matching):
    """The result of `match_points`, which is a `Matching`. Its `rows` are an array with a row for
    each group, and in it a position for each arm.

    Attributes:
        distances: For each group, the sum of the distances within it.
        balance: For each covariate, `{"before": ..., "after": ...}`. Each is the difference between
            two arms' means, over the standard deviation in the whole first arm. Of more than two
            arms, those two count that differ most. With a `ratio`, the partners of one subject
            together count as much as that subject.
    """

    distances: Array
    balance: dict[Any, dict[str, float]]

    @property
    def labels(self) -> list[tuple[Any, ...]]:
        """The same as `rows`, but with the labels of each pandas index in place of positions."""
        arms = zip(self._origin.members.labels, self.rows.T, strict=True)
        return list(zip(*(labels[positions].tolist() for labels, positions in arms), strict=True))

    def _facts(self) -> dict[str, str]:
        facts = super()._facts() | {"chosen": count(self.size, "group")}
        assert self.most_filled is not None
        most = int(self.most_filled) // len(self._origin.members.names)
        facts["chosen"] += f" of at most {most:,}" * (most > self.size)
        del facts["filled"]
        return facts

    def _explained(self) -> dict[str, str]:
        shown = list(self.balance.items())[:_MOST_COVARIATES_SHOWN]
        lines = [f"{'before':>7} {'after':>7}  (standardised differences)"]
        for name, own in shown:
            lines.append(f"{own['before']:7.3f} {own['after']:7.3f}  {printable(str(name))}")
        lines += ["and more in .balance"] * (len(shown) < len(self.balance))
        facts = {name: fact for name, fact in super()._explained().items() if name != "limit"}
        return facts | {"means": "\n".join(lines)}


def balance_of(arms: Arms, groups: Array) -> dict[Any, dict[str, float]]:
    if not all(map(len, arms.points)):
        return {}
    first, every = arms.points[0], np.vstack(arms.points)
    spread = (first - first[0]).std(axis=0, ddof=min(len(first) - 1, 1))
    spread = np.where(spread > 0, spread, (every - every[0]).std(axis=0, ddof=1))
    spread[spread == 0] = np.inf

    def largest(means: list[Array]) -> list[float]:
        gaps = np.array([a - b for a, b in itertools.combinations(means, 2)]) / spread
        return list(map(float, gaps[np.abs(gaps).argmax(axis=0), np.arange(len(spread))] + 0))

    shares = 1 / np.bincount(groups[:, 0])[groups[:, 0]]
    before = largest([points.mean(axis=0) for points in arms.points])
    after = [np.nan] * len(before)
    if len(groups):
        chosen = (points[own] for points, own in zip(arms.points, groups.T, strict=True))
        after = largest([np.average(points, 0, shares) for points in chosen])
    pairs = zip(arms.covariates, before, after, strict=True)
    return {name: {"before": old, "after": new} for name, old, new in pairs}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Exchanges(Matching):
    """The result of `exchanges`, which is a `Matching` whose `rows` are the chosen arcs.

    Attributes:
        cycles: Lists of labels. Each gives to the next, and the last to the first.
        chains: Lists of labels, which begin with a donor. Each gives to the next.
    """

    cycles: list[list[Any]]
    chains: list[list[Any]]

    def _facts(self) -> dict[str, str]:
        paths = f"{count(len(self.cycles), 'cycle')} and {count(len(self.chains), 'chain')}"
        return super()._facts() | {"chosen": f"{count(self.size, 'arc')} in {paths}"}
