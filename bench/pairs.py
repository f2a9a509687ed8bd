"""Graphs, matrices and two-column tables, beside LEMON, SciPy, lapx and OR-Tools.

Each time is the least of three runs, without building the graph. Both sides must agree on the
value.
"""

import argparse
import math
import subprocess
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import scipy.optimize
import scipy.sparse.csgraph
import scipy.spatial.distance

import applications
import hypermatch as hm
import instances
from common import RESULTS, ROOT, Options, Rows, run_sections, table, timed, verdict

Timed = tuple[float, float]
HEADER = ["Input", "value", "hypermatch, s", "peer", "peer, s", "ratio", "target"]


def least(work: Callable[..., float], *arguments: Any) -> Timed:
    return min((timed(work, *arguments) for _ in range(3)), key=lambda run: run[1])


def proven(solve: Callable[..., hm.Matching], problem: Any) -> Timed:
    def value() -> float:
        matching = solve(problem, threads=2)
        assert matching.is_optimal
        return matching.value

    return least(value)


def line(name: str, ours: Timed, peer: str, theirs: Timed, most: float = 1) -> list[object]:
    assert math.isclose(ours[0], theirs[0], rel_tol=1e-9), (name, ours, theirs)
    ratio = ours[1] / theirs[1]
    times = [f"{ours[1]:.3g}", peer, f"{theirs[1]:.3g}", f"{ratio:.2f}"]
    return [name, f"{ours[0]:,.{12 if ours[0] > 1e6 else 7}g}", *times, verdict(ratio <= most)]


def lemon(ends: Any, weights: Any) -> Timed:
    """Needs Debian's liblemon-dev."""
    program, source = RESULTS / "lemon", ROOT / "bench" / "native" / "lemon.cpp"
    if not program.exists():
        subprocess.run(["g++", "-O3", "-DNDEBUG", source, "-o", program, "-llemon"], check=True)
    rows = np.c_[ends + 1, np.ones(len(ends)) if weights is None else weights].astype(np.int64)
    text = f"p edge {ends.max() + 1} {len(ends)}\n"
    text += "".join("e {} {} {}\n".format(*row) for row in rows.tolist())
    goal = "size" if weights is None else "weight"
    value, seconds = subprocess.check_output([program, goal], input=text, text=True).split()
    return int(value), float(seconds)


def _graphs(seed: int) -> Iterator[tuple[str, Any, Any, float]]:
    rng = np.random.default_rng(seed)
    for points in (5000, 50_000):
        yield f"neighbours({points})", *applications.neighbours(points, seed=seed), 1
    for points in (20_000, 200_000):
        yield f"neighbours({points}, 4), size", applications.neighbours(points, 4, seed)[0], None, 1
    for edges in (20_000, 200_000):
        ends = rng.integers(0, edges // 10, (edges, 2))
        ends = ends[ends[:, 0] != ends[:, 1]]
        yield f"random, {edges:,} edges", ends, rng.integers(1, 10**6, len(ends)), 1
    for path in sorted(instances.data("graphs").iterdir()) if instances.has_public_data() else ():
        rows = np.loadtxt(path, np.int64, comments=("c", "p"), usecols=(1, 2, 3))
        yield path.stem, rows[:, :2] - 1, rows[:, 2], 2


def graphs(options: Options) -> None:
    def rows() -> Rows:
        for name, ends, weights, most in _graphs(options.seed):
            graph = hm.Hypergraph.from_tuples(ends, weights=weights, one_pool=True)
            yield line(name, proven(hm.solve, graph), "LEMON", lemon(ends, weights), most)

    table("graphs", HEADER, rows())


def matrices(options: Options) -> None:
    import lap

    def by_scipy(costs: Any) -> float:
        return float(costs[scipy.optimize.linear_sum_assignment(costs)].sum())

    def by_lapx(costs: Any) -> float:
        return float(lap.lapjv(costs, extend_cost=costs.shape[0] != costs.shape[1])[0])

    def rows() -> Rows:
        rng, n = np.random.default_rng(options.seed), options.side
        ranks = np.arange(n // 2, dtype=float)
        inputs = {
            "uniform": rng.random((n, n)),
            "distances": scipy.spatial.distance.cdist(*rng.random((2, n, 2))),
            "uniform, wide": rng.random((n // 2, n)),
            "products of ranks": np.outer(ranks, ranks),
            "uniform, small": rng.random((100, 100)),
        }
        for name, costs in inputs.items():
            peers = {"SciPy": least(by_scipy, costs), "lapx": least(by_lapx, costs)}
            peer = min(peers, key=lambda peer: peers[peer][1])
            title = "{}, {} x {}".format(name, *costs.shape)
            yield line(title, proven(hm.assign, costs), peer, peers[peer])

    table("matrices", HEADER, rows())


def or_tools(pairs: Any, scores: Any, minimum: int) -> Timed:
    """Papers supply three reviews, which may also go straight to the sink."""
    from ortools.graph.python import min_cost_flow

    papers, people = pairs.max(0) + 1
    sink, flow = papers + people, min_cost_flow.SimpleMinCostFlow()
    flow.add_arcs_with_capacity_and_unit_cost(
        np.r_[pairs[:, 0], np.arange(sink)],
        np.r_[papers + pairs[:, 1], np.full(sink, sink)],
        np.repeat([1, 3, 5 - minimum], [len(pairs), papers, people]),
        np.r_[-scores, np.zeros(sink)].astype(np.int64),
    )
    supplies = np.repeat([3, -minimum, minimum * people - 3 * papers], [papers, people, 1])
    flow.set_nodes_supplies(np.arange(sink + 1), supplies)

    def value() -> float:
        assert flow.solve() == flow.OPTIMAL
        return -float(flow.optimal_cost())

    return least(value)


def tables(options: Options) -> None:
    def rows() -> Rows:
        papers, people = 3 * options.side // 2, options.side
        pairs, scores = applications.reviewers(papers, people, options.seed)
        for minimum in (0, 2):
            # Someone who is near fewer than two papers could not be served.
            kept = np.bincount(pairs[:, 1])[pairs[:, 1]] >= minimum
            some = np.c_[pairs[kept, 0], np.unique(pairs[kept, 1], return_inverse=True)[1]]
            limits: Any = {"capacities": {0: 3, 1: 5}, "minimums": {1: minimum}}
            graph = hm.Hypergraph.from_tuples(some, weights=scores[kept], **limits)
            name = f"reviewers({papers}, {people}), minimum {minimum}"
            theirs = or_tools(some, scores[kept], minimum)
            yield line(name, proven(hm.solve, graph), "OR-Tools", theirs)
        side = 250 * options.side
        pairs = np.random.default_rng(options.seed).integers(0, side, (4 * side, 2))
        matrix = scipy.sparse.csr_array((np.ones(len(pairs), bool), tuple(pairs.T)), (side, side))
        theirs = least(lambda: (scipy.sparse.csgraph.maximum_bipartite_matching(matrix) >= 0).sum())
        ours = proven(hm.solve, hm.Hypergraph.from_tuples(pairs))
        yield line(f"{len(pairs):,} random pairs, size", ours, "SciPy", theirs, 0.2)

    table("tables", HEADER, rows())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument(
        "--side", type=int, default=2000, help="of a matrix; the tables scale with it"
    )
    run_sections({f.__name__: f for f in (graphs, matrices, tables)}, parser)
