"""Covers and assignment in three dimensions, beside HiGHS, SCIP and CP-SAT."""

import argparse
import math
from itertools import islice
from typing import Any

import numpy as np
import scipy.optimize
import scipy.sparse

import applications
import contest
import hypermatch as hm
import instances
from common import Options, Rows, fastest, measured, resumable, run_sections, table, timed, verdict

PEERS = ("HiGHS", "SCIP", "CP-SAT")
EASY = ("nw04", "biosppnw14", "Balas")
"""The default call must prove these ten times as fast as any peer."""
AT_TEN_SECONDS = {"air04": 56_193, "eilA101-2": 907.3, "t1722": 120_000, "cube(40, 10000)": 782}


def covers(options: Options) -> None:
    def row(name: str) -> list[object]:
        graph, known = instances.load(name, options.seed), instances.COVERS[name][1]
        default, brief, long = (contest.ours(graph, limit, options.seed) for limit in (None, 3, 10))
        others = contest.field(PEERS, graph, 30, options.seed)
        costs = [math.inf if run.value is None else run.value for run in (brief, long, *others)]
        met = costs[0] <= min(costs[2:]) + 1e-6 and costs[1] <= AT_TEN_SECONDS.get(name, math.inf)
        if name.startswith(EASY):
            least = min(run.seconds if run.proven else 30 for run in others)
            met = met and default.proven and 10 * default.seconds <= least
        shown = "" if known is None else contest.Outcome(known)
        return [name, shown, default.timed(), brief, long, *others, verdict(met)]

    header = ["Input", "published", "default call", "3 s", "10 s", *PEERS, "target"]
    names = instances.available(instances.COVERS, options.only)
    table("covers", header, resumable("covers", names, row))


def hardest(options: Options) -> None:
    def row(name: str) -> list[object]:
        run = contest.ours(instances.load(name), 60, options.seed)
        return [name, run, f"{run.bound:,}"]

    names = instances.available(["air04", "neos-807456"])
    table("hardest", ["Input", "60 s", "bound"], resumable("hardest", names, row))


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
    def rows() -> Rows:
        uniform = np.random.default_rng(options.seed).random((200, 200, 200))
        for costs in (
            uniform,
            applications.cube(200, 10**4, 1 + options.seed),
            uniform[:120, :120, :120].copy(),
        ):
            sort = fastest(2, np.sort, costs, axis=None)
            matching, seconds, memory = measured(hm.assign, costs)
            other, other_seconds = timed(_by_one_axis_at_a_time, costs)
            yield [
                f"{len(costs)}, {costs.dtype}",
                f"{matching.value:.4g} ({seconds:.2f} s)",
                f"{matching.bound:.4g}",
                f"{other:.4g} ({other_seconds:.2f} s)",
                f"{seconds / sort:.1f}",
                f"{memory / costs.nbytes:.2f}",
                verdict(
                    seconds <= 30 * sort and memory <= costs.nbytes and matching.value <= other
                ),
            ]

    header = ["Side, type", "`hm.assign`", "bound", "one axis at a time", "time over `np.sort`"]
    table("cubes", [*header, "added memory over the array", "target"], rows())


def milp(costs: Any, lower: int) -> float:
    """The least total over the cells of a cube, each index being used `lower` to 1 times."""
    pins = (np.indices(costs.shape).reshape(3, -1).T + len(costs) * np.arange(3)).ravel()
    matrix = scipy.sparse.csc_array((np.ones(len(pins)), pins, np.arange(0, len(pins) + 1, 3)))
    limits = scipy.optimize.LinearConstraint(matrix, lower, 1)
    how = {"integrality": 1, "bounds": (0, 1), "options": {"mip_rel_gap": 0}}
    return float(scipy.optimize.milp(costs.ravel(), constraints=limits, **how).fun)


def small(options: Options) -> None:
    """Whole calls from Python: the mean over 20 tables of real weights."""

    def rows() -> Rows:
        rng = np.random.default_rng(options.seed)
        for n in (5, 8, 10, 12):
            cells, own, other, proofs = np.indices((n, n, n)).reshape(3, -1).T.copy(), 0.0, 0.0, 0
            for weights in rng.random((20, n, n, n)):
                matching = hm.solve(cells, weights=weights.ravel())
                own += fastest(2, hm.solve, cells, weights=weights.ravel())
                optimum, seconds = timed(milp, -weights, 0)
                assert math.isclose(matching.value, -optimum, rel_tol=1e-6)
                proofs += matching.is_optimal and "prove_seconds" not in matching.stats
                other += seconds
            met = proofs == 20 and other >= 20 * own
            yield [
                n,
                proofs,
                f"{50 * own:.2f}",
                f"{50 * other:.0f}",
                f"{other / own:.0f}",
                verdict(met),
            ]

    table("small", ["Side", "proven", "`hm.solve`, ms", "`milp`, ms", "ratio", "target"], rows())


def alternatives(options: Options) -> None:
    def rows() -> Rows:
        cells = np.indices((12, 12, 12)).reshape(3, -1).T.copy()
        for costs in np.random.default_rng(options.seed).random((5, 12, 12, 12)):
            ranking = islice(hm.ranked(cells, costs=costs.ravel()), 100)
            results, seconds = timed(list[hm.Matching], ranking)
            once, proven = fastest(2, milp, costs, 1), sum(m.is_optimal for m in results)
            met = proven == 100 and seconds < 5 * once
            yield [proven, f"{seconds:.3f}", f"{once:.3f}", f"{seconds / once:.2f}", verdict(met)]

    header = ["proven", "the 100 best, s", "one `milp`, s", "ratio", "target"]
    table("alternatives", header, rows())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", help="an input's name (repeatable)")
    parser.add_argument("--seed", type=int, default=0)
    run_sections({f.__name__: f for f in (covers, hardest, cubes, small, alternatives)}, parser)
