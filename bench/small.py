"""Small and many calls, beside SciPy, lapx and xcover. Each time is the least of several rounds, in
which the solvers take turns."""

import argparse
import itertools
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import scipy.optimize
import scipy.sparse
from scipy.spatial.distance import cdist

import hypermatch as hm
from common import Options, Rows, run_sections, table, timed
from covers import milp

SHAPES = [(5, 5), (50, 50), (100, 100), (300, 300), (1000, 1000), (900, 30)]


def overlaps(rng: np.random.Generator, rows: int, columns: int) -> Any:
    """One less the overlap of boxes from one frame to the next; most cells are exactly 1."""
    count = max(rows, columns)
    before = rng.random((count, 2)) * 2 * count**0.5
    after = rng.permutation(before + rng.normal(0, 0.2, before.shape))
    shared = (1 - np.abs(before[:rows, None] - after[:columns])).clip(0).prod(axis=2)
    return 1 - shared / (2 - shared)


COSTS: dict[str, Callable[[np.random.Generator, int, int], Any]] = {
    "uniform": lambda rng, rows, columns: rng.random((rows, columns)),
    "distances": lambda rng, rows, columns: cdist(rng.random((rows, 2)), rng.random((columns, 2))),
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

    def by_lapx(costs: Any) -> object:
        return lap.lapjv(costs, extend_cost=costs.shape[0] != costs.shape[1], return_cost=False)

    def inputs() -> Iterator[tuple[str, list[Any]]]:
        rng = np.random.default_rng(options.seed)
        for (rows, columns), name in itertools.product(options.shapes or SHAPES, COSTS):
            count = min(1 + 400_000 // (rows * columns), 300)
            yield (
                f"{name}, {rows} x {columns}",
                [COSTS[name](rng, rows, columns) for _ in range(count)],
            )
        ranks = np.arange(500.0)
        yield "products of ranks, 500 x 500", [np.outer(ranks, ranks)]

    def rows() -> Rows:
        solvers: list[Any] = [
            hm.linear_sum_assignment,
            hm.assign,
            scipy.optimize.linear_sum_assignment,
            by_lapx,
        ]
        for name, some in inputs():
            yield [
                name,
                *(
                    f"{1e6 * x:,.1f}"
                    for x in side_by_side(solvers, some, 7 if len(some) > 1 else 3)
                ),
            ]

    table(
        "small matrices, in microseconds",
        ["Costs", "linear_sum_assignment", "assign", "SciPy", "lapx"],
        rows(),
    )


def others(options: Options) -> None:
    rng = np.random.default_rng(options.seed)

    def loop(batch: Any) -> object:
        return list(map(scipy.optimize.linear_sum_assignment, batch))

    cells = np.indices((5, 5, 5)).reshape(3, -1).T

    def by_milp(weights: Any) -> object:
        return milp(-weights.reshape(5, 5, 5), 0)

    def listed(n: int) -> int:
        squares = [
            {("row", r), ("column", c), ("down", r - c), ("up", r + c)}
            for r in range(n)
            for c in range(n)
        ]
        lines = [(kind, i) for kind in ("row", "column") for i in range(n)]
        return sum(1 for _ in hm.ranked(squares, cover=lines))

    assert listed(10) == queens(10) == 724
    contests: list[tuple[str, str, list[Callable[[Any], object]], list[Any]]] = [
        (
            "10,000 matrices of 10 x 10",
            "a loop over SciPy",
            [hm.linear_sum_assignment, loop],
            [rng.random((10_000, 10, 10))],
        ),
        (
            "A weighted 5 x 5 x 5 table",
            "SciPy's milp",
            [lambda w: hm.solve(cells, weights=w), by_milp],
            list(rng.random((40, 125))),
        ),
        ("All 724 solutions of ten queens", "Python with sets", [listed, queens_by_sets], [10]),
        ("The same", "Python with bit masks", [listed, queens], [10]),
    ]
    rows = (
        [name, f"{1e3 * ours:.3g}", peer, f"{1e3 * theirs:.3g}"]
        for name, peer, solvers, inputs in contests
        for ours, theirs in [side_by_side(solvers, inputs)]
    )
    table("small calls, in milliseconds", ["Task", "hypermatch", "Peer", "its time"], rows)


def queens(n: int, row: int = 0, columns: int = 0, down: int = 0, up: int = 0) -> int:
    if row == n:
        return 1
    count, free = 0, ~(columns | down | up) & ((1 << n) - 1)
    while free:
        bit = free & -free
        count += queens(n, row + 1, columns | bit, (down | bit) << 1, (up | bit) >> 1)
        free ^= bit
    return count


def queens_by_sets(n: int, row: int = 0, taken: frozenset[tuple[int, int]] = frozenset()) -> int:
    lines = ({(0, column), (1, row - column), (2, row + column)} for column in range(n))
    return (
        1
        if row == n
        else sum(queens_by_sets(n, row + 1, taken | x) for x in lines if taken.isdisjoint(x))
    )


def pentominoes(options: Options) -> None:
    import xcover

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

    rows = [
        [name(shape), *(f"{x + a} {y + b}" for x, y in sorted(shape))]
        for shape in sorted(shapes, key=sorted)
        for a, b in itertools.product(range(6), range(10))
        if all(x + a < 6 and y + b < 10 for x, y in shape)
    ]
    next(iter(xcover.covers(rows)))  # which compiles it
    runs = {
        "hypermatch": lambda: hm.ranked(hm.Hypergraph.from_sets(rows, cover=True)),
        "xcover": lambda: xcover.covers(rows),
    }
    counted = {name: timed(lambda run: sum(1 for _ in run()), run) for name, run in runs.items()}
    table(
        "pentominoes on 6 x 10",
        ["Solver", "tilings", "seconds"],
        ([name, n, f"{s:.1f}"] for name, (n, s) in counted.items()),
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore", hm.InputWarning)
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--shapes",
        nargs="*",
        type=lambda text: tuple(map(int, text.split("x"))),
        help="such as 70x80",
    )
    run_sections({"matrices": matrices, "others": others, "pentominoes": pentominoes}, parser)
