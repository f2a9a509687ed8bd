"""`exchanges`: cycles and chains in a directed graph."""

import math
from collections.abc import Iterable
from itertools import pairwise
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hypermatch import _core
from hypermatch._base.errors import InputError, whole
from hypermatch._build.built import NO_EDGES
from hypermatch._build.members import Members
from hypermatch._data.arcs import Arcs, read_arcs
from hypermatch._report.matching import make_matching
from hypermatch._report.searched import Exchanges
from hypermatch._report.summary import Origin
from hypermatch._run.call import Callback, Run

_LONGEST = 100


def exchanges(
    arcs: Any,
    donors: Iterable[Any] | None = None,
    longest_cycle: float = 3,
    longest_chain: float = 6,
    *,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    callback: Callback | None = None,
    progress: bool = False,
) -> Exchanges:
    """Choose the cycles and chains of greatest weight, in which nobody takes part twice.

    Whoever gives also receives, except for a donor. The cycles and chains are never listed, and yet
    the bound holds for all of them.

    Args:
        arcs: Rows of (giver, receiver) or (giver, receiver, weight), or a directed networkx or
            rustworkx graph, whose arcs may have a "weight". By default each arc weighs 1.
        donors: The labels of those who give without receiving. A chain starts at one of them.
        longest_cycle, longest_chain: The most arcs that a cycle, and a chain, may have. Each is at
            most 100. If neither has a limit, give `math.inf`, and the result is exact.
        time_limit, seed, threads, callback, progress: As in `solve`.

    >>> found = exchanges([("A", "B"), ("B", "A"), ("Zoe", "C"), ("C", "D")], donors=["Zoe"])
    >>> found.cycles, found.chains
    ([['A', 'B']], [['Zoe', 'C', 'D']])
    """
    with Run(time_limit, seed, threads, callback, progress) as run:
        pool = read_arcs(arcs, donors)
        size, patients = len(pool.labels), int((~pool.is_donor).sum())
        cycle, chain = (
            patients if x == math.inf else min(whole(x, name), patients)
            for name, x in (("longest_cycle", longest_cycle), ("longest_chain", longest_chain))
        )
        if cycle == patients and (chain == patients or patients == size):
            outcome, paths = _without_limits(pool, run)
        else:
            outcome, paths = _with_limits(pool, cycle, chain * (patients < size), run)
        chains = [path for path in paths if pool.is_donor[path[0]]]
        cycles = [path for path in paths if not pool.is_donor[path[0]]]
        chosen = _arcs_along(pool, paths)
        outcome.weights = pool.weights[chosen]
        pins = np.array([node for path in paths for node in path], int)
        rows = np.sort(pool.rows[chosen])
        origin = Origin(Members([None], [pool.labels]), pool.table, rows, pins, len(pool.table))
        limits = _core.Graph.from_csr(np.zeros(1, np.uint64), NO_EDGES, size)
        return Exchanges(
            **vars(make_matching(outcome, rows.copy(), origin, "auto", run, limits)),
            cycles=[pool.labels[path].tolist() for path in sorted(cycles)],
            chains=[pool.labels[path].tolist() for path in sorted(chains)],
        )


def _arcs_along(pool: Arcs, paths: list[list[int]]) -> NDArray[np.intp]:
    size = len(pool.labels)
    walks = (path if pool.is_donor[path[0]] else [*path, path[0]] for path in paths)
    steps = [a * size + b for walk in walks for a, b in pairwise(walk)]
    return np.searchsorted(pool.givers.astype(np.int64) * size + pool.receivers, steps)


def _witness_paths(pool: Arcs, run: Run) -> list[list[int]]:
    if not isinstance(run.witness, Exchanges):
        return []
    ids = {label: v for v, label in enumerate(pool.labels.tolist())}
    return [[ids[x] for x in path] for path in run.witness.cycles + run.witness.chains]


def _with_limits(
    pool: Arcs, cycle: int, chain: int, run: Run
) -> tuple[_core.Outcome, list[list[int]]]:
    if max(cycle, chain) > _LONGEST:
        raise InputError(
            f"longest_cycle and longest_chain can be at most {_LONGEST}, unless both are math.inf"
        )
    known = _witness_paths(pool, run)
    outcome = _core.exchange(
        pool.givers, pool.receivers, pool.weights, pool.is_donor.tolist(), cycle, chain, known, run
    )
    return outcome, [path.tolist() for path in np.split(outcome.pins, outcome.edges[1:])[:-1]]


def _without_limits(pool: Arcs, run: Run) -> tuple[_core.Outcome, list[list[int]]]:
    """An assignment of givers to receivers, in which each node receives, if only from itself."""
    size, count = len(pool.labels), len(pool.rows)
    pairs = np.vstack([np.c_[pool.givers, pool.receivers], np.c_[0:size, 0:size]])
    graph = _core.Graph.from_tuples(pairs, [size, size])
    graph.set_weights(np.append(pool.weights, np.zeros(size)))
    graph.set_minimums(np.append(np.zeros(size, bool), ~pool.is_donor))
    idle = np.arange(count, count + size, dtype=np.uint32)
    if run.witness is not None:
        arcs = _arcs_along(pool, _witness_paths(pool, run))
        unserved = np.setdiff1d(np.flatnonzero(~pool.is_donor), pool.receivers[arcs])
        run.witness = SimpleNamespace(indices=np.append(arcs, idle[unserved]))
    outcome = _core.solve(graph, "auto", None, idle, NO_EDGES, NO_EDGES, run)
    following: dict[int, int] = dict(pairs[outcome.edges[outcome.edges < count]].tolist())
    paths = []
    for start in sorted(following, key=lambda node: (not pool.is_donor[node], node)):
        path = [start]
        while path[-1] in following:
            path.append(following.pop(path[-1]))
        if len(path) > 1:
            paths.append(path if pool.is_donor[start] else path[:-1])
    return outcome, paths
