"""Graphs and two-column tables, beside LEMON, SciPy and OR-Tools.

Each seed draws another input, whose time is the least of three runs, without building the graph.
Both sides must agree on the value.
"""

import argparse
import math
import subprocess
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse.csgraph

import applications
import hypermatch as hm
from common import RESULTS, ROOT, Options, Rows, run_sections, spread, table, timed

Timed = tuple[float, float]


def least(work: Callable[..., float], *arguments: Any) -> Timed:
    return min((timed(work, *arguments) for _ in range(3)), key=lambda run: run[1])


def proven(graph: hm.Hypergraph) -> Timed:
    def value() -> float:
        matching = hm.solve(graph, threads=2)
        assert matching.is_optimal
        return matching.value

    return least(value)


def lemon(ends: Any, weights: Any) -> Timed:
    """Needs Debian's liblemon-dev."""
    program, source = RESULTS / "lemon", ROOT / "bench" / "native" / "lemon.cpp"
    if not program.exists():
        RESULTS.mkdir(exist_ok=True)
        subprocess.run(["g++", "-O3", "-DNDEBUG", source, "-o", program, "-llemon"], check=True)
    rows = np.c_[ends + 1, np.ones(len(ends)) if weights is None else weights].astype(np.int64)
    text = f"p edge {ends.max() + 1} {len(ends)}\n"
    text += "".join("e {} {} {}\n".format(*row) for row in rows.tolist())
    goal = "size" if weights is None else "weight"
    value, seconds = subprocess.check_output([program, goal], input=text, text=True).split()
    return int(value), float(seconds)


def on_graph(ends: Any, weights: Any) -> tuple[Timed, Timed]:
    return proven(hm.Hypergraph.from_tuples(ends, weights=weights, one_pool=True)), lemon(
        ends, weights
    )


def _random_graph(seed: int) -> tuple[Timed, Timed]:
    rng = np.random.default_rng(seed)
    ends = rng.integers(0, 20_000, (200_000, 2))
    ends = ends[ends[:, 0] != ends[:, 1]]
    return on_graph(ends, rng.integers(1, 10**6, len(ends)))


def or_tools(pairs: Any, scores: Any) -> Timed:
    """Papers supply three reviews, which may also go straight to the sink."""
    from ortools.graph.python import min_cost_flow

    papers, people = pairs.max(0) + 1
    sink, flow = papers + people, min_cost_flow.SimpleMinCostFlow()
    flow.add_arcs_with_capacity_and_unit_cost(
        np.r_[pairs[:, 0], np.arange(sink)],
        np.r_[papers + pairs[:, 1], np.full(sink, sink)],
        np.repeat([1, 3, 5], [len(pairs), papers, people]),
        np.r_[-scores, np.zeros(sink)].astype(np.int64),
    )
    flow.set_nodes_supplies(
        np.arange(sink + 1), np.repeat([3, 0, -3 * papers], [papers, people, 1])
    )

    def value() -> float:
        assert flow.solve() == flow.OPTIMAL
        return -float(flow.optimal_cost())

    return least(value)


def _reviewers(seed: int) -> tuple[Timed, Timed]:
    pairs, scores = applications.reviewers(3000, 2000, seed)
    graph = hm.Hypergraph.from_tuples(pairs, weights=scores, capacities={0: 3, 1: 5})
    return proven(graph), or_tools(pairs, scores)


def _random_pairs(seed: int, side: int = 500_000) -> tuple[Timed, Timed]:
    pairs = np.random.default_rng(seed).integers(0, side, (4 * side, 2))
    matrix = scipy.sparse.csr_array((np.ones(len(pairs), bool), tuple(pairs.T)), (side, side))
    theirs = least(lambda: (scipy.sparse.csgraph.maximum_bipartite_matching(matrix) >= 0).sum())
    return proven(hm.Hypergraph.from_tuples(pairs)), theirs


CONTESTS: dict[tuple[str, str], Callable[[int], tuple[Timed, Timed]]] = {
    ("The most pairs of neighbours among 200,000 points", "LEMON"): lambda seed: on_graph(
        applications.neighbours(200_000, 4, seed)[0], None
    ),
    ("A random graph with 200,000 weighted edges", "LEMON"): _random_graph,
    (
        "Up to three reviews for each of 3,000 papers, and five by each reviewer",
        "OR-Tools",
    ): _reviewers,
    ("The most of 2 million random rows with two columns", "SciPy"): _random_pairs,
}


def pairs(options: Options) -> None:
    def rows() -> Rows:
        for (name, peer), contest in CONTESTS.items():
            runs = list(map(contest, options.seeds))
            assert all(math.isclose(own[0], other[0], rel_tol=1e-9) for own, other in runs), name
            own, other = (spread([x[1] for x in side], ".2f") for side in zip(*runs, strict=True))
            yield [name, own, peer, other]

    table("pairs", ["Input", "hypermatch, seconds", "peer", "its seconds"], rows())


if __name__ == "__main__":
    run_sections({"pairs": pairs}, argparse.ArgumentParser(description=__doc__))
