"""Rows that are too many to list: groups of points beside SciPy, and exchanges.

Each seed draws other points. Each side's time is that of its whole call.
"""

import argparse
import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

import applications
import hypermatch as hm
import public
from common import Options, Rows, measured, remembered, run_sections, spread, table, timed

Shape = tuple[int, int, int]
"""The arms, the points in each, and their covariates."""
SHAPES = [(2, 5000, 5), (3, 200, 3), (3, 2000, 5), (3, 2000, 1), (4, 1000, 8), (3, 20_000, 5)]


def _cost(arms: list[Any], groups: Any) -> float:
    assert all(len(set(column)) == len(arms[0]) for column in groups.T.tolist())
    chosen = [points[column] for points, column in zip(arms, groups.T, strict=True)]
    return math.fsum(
        np.linalg.norm(a - b, axis=1).sum() for a, b in itertools.combinations(chosen, 2)
    )


def _with_scipy(arms: list[Any]) -> Any:
    """Assigns each arm to the others on a dense matrix, in rounds, until one gains nothing."""
    columns, best = [np.arange(len(arms[0]))], math.inf
    for turn in itertools.count(1):
        arm = turn % len(arms)
        others = (arms[j][column] for j, column in enumerate(columns) if j != arm)
        costs = sum(cdist(points, arms[arm]) for points in others)
        columns[arm : arm + 1] = [linear_sum_assignment(costs)[1]]
        if arm == len(arms) - 1:
            before, best = best, _cost(arms, np.column_stack(columns))
            if len(arms) == 2 or best > before - 1e-9:
                break
    return np.column_stack(columns)


def point_runs(shape: Shape, seeds: Sequence[int]) -> dict[str, list[float]]:
    def run(seed: int) -> dict[str, float]:
        rng = np.random.default_rng(100 + seed)
        arms = [rng.normal(0.3 * (arm > 0), 1, shape[1:]) for arm in range(shape[0])]
        found, seconds, memory = measured(hm.match_points, arms, threads=2, seed=seed)
        assert math.isclose(_cost(arms, found.rows), found.value)
        own = {"cost": found.value, "gap": 100 * found.gap, "s": seconds, "MB": memory / 1e6}
        if shape[1] > 10_000:
            return own | {"peer cost": math.inf, "peer s": math.inf}
        groups, seconds = timed(_with_scipy, arms)
        assert found.bound <= _cost(arms, groups) * (1 + 1e-12)
        return own | {"peer cost": _cost(arms, groups), "peer s": seconds}

    runs = [remembered(["points", shape, seed], run, seed) for seed in seeds]
    return {name: [one[name] for one in runs] for name in runs[0]}


def points(given: Options) -> None:
    def rows() -> Rows:
        for shape in given.shape or SHAPES:
            runs = point_runs(shape, given.seeds)
            dearer = [
                round(100 * (b / a - 1), 6) + 0
                for a, b in zip(runs["cost"], runs["peer cost"], strict=True)
            ]
            own = spread(runs["gap"], ".2f"), spread(runs["s"], ".1f"), f"{max(runs['MB']):.0f}"
            yield [
                *(f"{x:,}" for x in shape),
                *own,
                spread(runs["peer s"], ".1f"),
                spread(dearer, ".2f"),
            ]

    header = ["Arms", "points in each", "covariates", "gap, %", "seconds", "most MB"]
    table("points", [*header, "SciPy, seconds", "SciPy's extra cost, %"], rows())


def exchanges(given: Options) -> None:
    """Cycles have up to four arcs, and chains six."""

    def row(name: str, arcs: Any, donors: Any) -> list[object]:
        runs = [timed(hm.exchanges, arcs, donors, 4, 6, threads=2, seed=x) for x in given.seeds]
        values, gaps, seconds = zip(*((x.value, 100 * x.gap, s) for x, s in runs), strict=True)
        return [name, f"{len(arcs):,}", spread(values), spread(gaps, ".2f"), spread(seconds, ".1f")]

    def rows() -> Rows:
        for entry in public.listed():
            if entry["kind"] == "kidney" and (path := public.folder() / entry["file"]).exists():
                arcs = np.loadtxt(path, delimiter=",").astype(int)
                donors = np.unique(arcs[arcs[:, 2] == 0, 1])  # a pool closes chains at weight 0
                yield row(f"PrefLib {path.name[11:14]}", arcs[arcs[:, 2] > 0], donors)
        rng = np.random.default_rng(100)
        suits = applications.kidney_arcs(given.pairs, rng)
        suits[:, : given.pairs // 20] = False
        arcs = np.c_[np.argwhere(suits), rng.integers(1, 101, suits.sum())]
        yield row(f"{given.pairs:,} generated, with weights", arcs, range(given.pairs // 20))

    table("exchanges", ["Pool", "arcs", "value", "gap, %", "seconds"], rows())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--shape", nargs=3, type=int, action="append", metavar=("ARMS", "POINTS", "COVARIATES"))
    add("--pairs", type=int, default=2000, help="in the generated pool")
    run_sections({f.__name__: f for f in (points, exchanges)}, parser)
