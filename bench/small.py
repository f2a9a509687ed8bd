"""Small and many calls, beside SciPy, lapx and xcover. Each seed draws other inputs, whose time is
the least of several rounds in which the solvers take turns."""

import argparse
import functools
import itertools
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import scipy.optimize
import scipy.sparse
from scipy.spatial.distance import cdist

import hypermatch as hm
from common import Options, Rows, run_sections, spread, table, timed

SIDES = [5, 50, 1000]


def overlaps(rng: np.random.Generator, side: int) -> Any:
    """One less the overlap of boxes from one frame to the next; most cells are exactly 1."""
    before = rng.random((side, 2)) * 2 * side**0.5
    after = rng.permutation(before + rng.normal(0, 0.2, before.shape))
    shared = (1 - np.abs(before[:, None] - after)).clip(0).prod(axis=2)
    return 1 - shared / (2 - shared)


COSTS: dict[str, Callable[[np.random.Generator, int], Any]] = {
    "uniform": lambda rng, side: rng.random((side, side)),
    "distances": lambda rng, side: cdist(*rng.random((2, side, 2))),
    "overlaps": overlaps,
}


def side_by_side(
    solvers: Sequence[Callable[[Any], object]], inputs: Sequence[Any], rounds: int = 7
) -> list[float]:
    """The seconds that each solver takes for one input."""

    def run(solver: Callable[[Any], object]) -> None:
        for one in inputs:
            solver(one)

    times = [[timed(run, solver)[1] for solver in solvers] for _ in range(rounds)]
    return [float(x) / len(inputs) for x in np.min(times, axis=0)]


def matrices(options: Options) -> None:
    import lap

    solvers: list[Any] = [
        hm.linear_sum_assignment,
        scipy.optimize.linear_sum_assignment,
        functools.partial(lap.lapjv, return_cost=False),
    ]

    def run(name: str, side: int, seed: int) -> list[float]:
        rng, count = np.random.default_rng(seed), min(1 + 400_000 // side**2, 300)
        some = [COSTS[name](rng, side) for _ in range(count)]
        return [1e6 * x for x in side_by_side(solvers, some, 7 if count > 1 else 2)]

    def rows() -> Rows:
        for side, name in itertools.product(SIDES, COSTS):
            runs = [run(name, side, seed) for seed in options.seeds]
            form = ".1f" if side < 10 else ",.0f"
            yield [side, name, *(spread(x, form) for x in zip(*runs, strict=True))]

    table("matrices, in microseconds", ["Side", "costs", "hypermatch", "SciPy", "lapx"], rows())


def milp(weights: Any) -> object:
    """The greatest total over the cells of a cube, each index being used at most once."""
    pins = (np.indices(weights.shape).reshape(3, -1).T + len(weights) * np.arange(3)).ravel()
    matrix = scipy.sparse.csc_array((np.ones(len(pins)), pins, np.arange(0, len(pins) + 1, 3)))
    limits = scipy.optimize.LinearConstraint(matrix, 0, 1)
    how = {"integrality": 1, "bounds": (0, 1), "options": {"mip_rel_gap": 0}}
    return -scipy.optimize.milp(-weights.ravel(), constraints=limits, **how).fun


def others(options: Options) -> None:
    import xcover

    def loop(batch: Any) -> object:
        return list(map(scipy.optimize.linear_sum_assignment, batch))

    def listed(rows: list[list[str]]) -> None:
        assert sum(1 for _ in hm.ranked(hm.Hypergraph.from_sets(rows, cover=True))) == 9356

    def by_xcover(rows: list[list[str]]) -> None:
        assert sum(1 for _ in xcover.covers(rows)) == 9356

    cells, pieces = np.indices((5, 5, 5)).reshape(3, -1).T, pentominoes()
    next(iter(xcover.covers(pieces)))  # which compiles it
    contests: list[tuple[str, str, list[Any], Callable[[np.random.Generator], Any], int]] = [
        (
            "10,000 matrices of side 10",
            "a loop over SciPy",
            [hm.linear_sum_assignment, loop],
            lambda rng: [rng.random((10_000, 10, 10))],
            7,
        ),
        (
            "A weighted table of 5 by 5 by 5",
            "SciPy's `milp`",
            [lambda w: hm.solve(cells, weights=w.ravel()), milp],
            lambda rng: list(rng.random((40, 5, 5, 5))),
            3,
        ),
        (
            "All 9,356 tilings of a 6 by 10 board with pentominoes",
            "xcover",
            [listed, by_xcover],
            lambda rng: [[pieces[i] for i in rng.permutation(len(pieces))]],
            1,
        ),
    ]

    def rows() -> Rows:
        for name, peer, solvers, draw, rounds in contests:
            inputs = (draw(np.random.default_rng(seed)) for seed in options.seeds)
            times = 1e3 * np.array([side_by_side(solvers, some, rounds) for some in inputs])
            own, other = (spread(x, ",.1f" if x[0] < 100 else ",.0f") for x in times.T.tolist())
            yield [name, own, peer, other]

    table("other calls, in milliseconds", ["Task", "hypermatch", "peer", "its time"], rows())


def pentominoes() -> list[list[str]]:
    """Each way to lay a piece on a 6 by 10 board: its name, and its squares."""

    def moved(cells: Any) -> frozenset[tuple[int, int]]:
        left, top = map(min, zip(*cells, strict=True))
        return frozenset((x - left, y - top) for x, y in cells)

    shapes = {frozenset({(0, 0)})}
    for _ in range(4):
        steps = [(0, 1), (1, 0), (0, -1), (-1, 0)]
        shapes = {
            moved(s | {(x + a, y + b)})
            for s in shapes
            for x, y in s
            for a, b in steps
            if (x + a, y + b) not in s
        }

    def name(shape: Any) -> str:
        turns = itertools.product((1, -1), repeat=3)
        return str(min(sorted(moved([(a * x, b * y)[::c] for x, y in shape])) for a, b, c in turns))

    return [
        [name(shape), *(f"{x + a} {y + b}" for x, y in sorted(shape))]
        for shape in sorted(shapes, key=sorted)
        for a, b in itertools.product(range(6), range(10))
        if all(x + a < 6 and y + b < 10 for x, y in shape)
    ]


if __name__ == "__main__":
    warnings.simplefilter("ignore", hm.InputWarning)
    run_sections(
        {"matrices": matrices, "others": others}, argparse.ArgumentParser(description=__doc__)
    )
