"""Packing beside the local searches and HiGHS, and large cubes beside SciPy. Every answer is
verified."""

import argparse
import math
from importlib.metadata import version
from statistics import median
from typing import Any

import numpy as np
import scipy.optimize

import hypermatch as hm
import instances
from common import Options, Rows, resumable, run_sections, spread, table, timed
from contest import Outcome, field, ours

PACKINGS = [
    "8-out d=3",
    "rides(3000, 1000)",
    "ICEWS",
    "pb_1000rnd0700",
    "cats arbitrary",
    "ALMANAC",
]
DRAW = 31
"""Of the generated inputs. The solver was tuned on other draws."""


def _cell(runs: list[Outcome]) -> str:
    if all(run.value is None for run in runs):
        return runs[0].remark
    values = spread([-math.inf if run.value is None else run.value for run in runs], ",.0f")
    proofs = all(run.proven for run in runs)
    return values + f", proven in {median(run.seconds for run in runs):.2g} s" * proofs


def packing(options: Options) -> None:
    """The default call against 10 s of each peer."""

    def row(name: str) -> list[object]:
        graph = instances.load(name, DRAW)
        own = [ours(graph, None, seed) for seed in options.seeds]
        others = [field(options.peers, graph, 10, seed) for seed in options.seeds]
        return [
            name,
            spread([run.value or 0 for run in own], ",.0f"),
            f"{median(run.seconds for run in own):.2g}",
            f"{median(run.bound for run in own):,.0f}",
            *(_cell(list(runs)) for runs in zip(*others, strict=True)),
        ]

    header = ["Input", "default call", "its seconds", "its bound", *options.peers]
    names = instances.available(options.only or PACKINGS)
    table("packing", header, resumable("packing", names, row))


def _by_one_axis_at_a_time(costs: Any) -> float:
    """Matches two axes by their cheapest cells and then the third, and re-matches while that
    gains."""
    n = len(costs)
    at = [np.arange(n), scipy.optimize.linear_sum_assignment(costs.min(2))[1], np.arange(n)]
    best, stale, axis = math.inf, 0, 2
    while stale < 3:
        slab = np.moveaxis(costs, axis, 2)[tuple(at[:axis] + at[axis + 1 :])]
        at[axis] = scipy.optimize.linear_sum_assignment(slab)[1]
        total = float(costs[tuple(at)].sum())
        best, stale, axis = min(best, total), 0 if total < best else stale + 1, (axis + 1) % 3
    return best


def cubes(options: Options) -> None:
    """Uniform costs, which each seed draws anew."""

    def run(side: int, seed: int) -> list[float]:
        costs = np.random.default_rng([DRAW, seed]).random((side, side, side))
        found = hm.assign(costs, seed=seed)
        assert all(len(set(axis)) == side for axis in found.rows.T.tolist())
        return [found.value, found.seconds, found.bound, *timed(_by_one_axis_at_a_time, costs)]

    def rows() -> Rows:
        for side in (50, 200):
            runs = [run(side, seed) for seed in options.seeds]
            yield [side, *(spread(x, ".2g") for x in zip(*runs, strict=True))]

    header = ["Side", "`assign`", "its seconds", "its bound", "axis by axis", "its seconds"]
    table("cubes", header, rows())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", help="a name in instances.py (repeatable)")
    parser.add_argument(
        "--peers",
        nargs="+",
        default=["CHILS", "KaMIS", "HeiHGM", "HiGHS"],
        help="of these, SCIP and CP-SAT",
    )
    print(*(f"{name} {version(name)}" for name in ("chszlablib", "highspy")), sep=", ")
    run_sections({"packing": packing, "cubes": cubes}, parser)
