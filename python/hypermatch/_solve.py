"""`solve` and `verify`."""

import os
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from hypermatch import _core, _methods
from hypermatch._errors import InputError
from hypermatch._hypergraph import Hypergraph, checked_edges
from hypermatch._input import adapters
from hypermatch._input.build import Built, build
from hypermatch._input.selection import Choices
from hypermatch._matching import Matching, Origin, make_matching
from hypermatch._read import read_built
from hypermatch._readers.reading import Reading
from hypermatch._run import Callback, Run


def solve(
    data: Any,
    *,
    method: str | _methods.Settings = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    initial: Matching | Iterable[int] | None = None,
    callback: Callback | None = None,
    progress: bool = False,
    columns: Iterable[Any] | None = None,
    weights: Any = None,
    capacities: Any = None,
    one_pool: bool | None = None,
    missing: Literal["error", "skip"] = "error",
    memory: int | str | None = None,
) -> Matching:
    """Choose the most, or the most valuable, edges that use no member beyond its capacity.

    The result is always maximal, and its `upper_bound` is always true. Without `time_limit` the
    work is near linear in the input, and the same input and seed give the same rows with any number
    of threads.

    Args:
        data: A `Hypergraph`, anything that `Hypergraph.from_tuples` takes, a list or dict of sets,
            an XGI or HyperNetX hypergraph, a Dask DataFrame, or the path of a file.
        method: "auto", "exact" (on to a proof), one of the paper's heuristics by name, or its
            settings, such as `KarpSipser(runs=10)`.
        time_limit: Seconds. "auto" and "exact" improve until they have a proof or the time is up.
        seed: Of all random choices.
        threads: By default OMP_NUM_THREADS, or else the CPUs that the process may use.
        initial: A matching, or its row positions. The result is never worse.
        callback: Gets a `Progress` for each better weight or bound; returning True stops the run.
        progress: Show the best weight and bound live, on a terminal or in a notebook.
        columns, weights, capacities, one_pool, missing: As in `Hypergraph.from_tuples`.
        memory: For a path: stream the file within this budget, in bytes or as in "2GB".

    >>> solve([("ann", "mon"), ("ann", "tue"), ("bob", "mon")]).rows
    [('ann', 'tue'), ('bob', 'mon')]
    """
    _methods.resolve(method)
    with Run(time_limit, seed, threads, callback, progress) as run:
        choices = Choices(columns, weights, capacities, one_pool, missing, run.threads)
        if memory is not None or is_distributed(data):
            from hypermatch._large.solve import solve_large

            return solve_large(data, Reading(), choices, memory, method, initial, run)
        return solve_built(as_built(data, choices), method, initial, run)


def is_distributed(data: Any) -> bool:
    """A Dask DataFrame, or a Parquet folder for Dask to read."""
    if isinstance(data, str | os.PathLike):
        return os.path.isdir(data)
    return adapters.is_instance(data, "dask.dataframe", "DataFrame")


def as_built(data: Any, choices: Choices) -> Built:
    if isinstance(data, Hypergraph):
        given = [
            name
            for name in ("columns", "weights", "capacities", "one_pool")
            if getattr(choices, name) is not None
        ]
        if given or choices.missing != "error":
            raise InputError(
                f"give {(given or ['missing'])[0]}= when building the Hypergraph, not afterwards"
            )
        return data._built
    if isinstance(data, str | os.PathLike):
        return read_built(data, Reading(), choices)
    choices = replace(choices, weights=adapters.resolve_weights(data, choices.weights))
    return build(adapters.as_source(data), choices)


def solve_built(built: Built, method: object, initial: Any, run: Run) -> Matching:
    name, settings = _methods.resolve(method)
    if initial is not None:
        initial = checked_edges(
            built, initial.indices if isinstance(initial, Matching) else initial, "initial"
        )
    graph = built.graph
    outcome = _core.solve(graph, name, settings, initial, run)
    edges = outcome.edges
    indices = (edges if built.kept is None else built.kept[edges]).astype(np.int64)
    origin = Origin(built.members, built.source, indices.copy(), outcome.pins, graph.num_edges)
    return make_matching(outcome, indices, origin, name, run.elapsed())


def verify(
    data: Any,
    indices: Matching | Iterable[int],
    *,
    columns: Iterable[Any] | None = None,
    weights: Any = None,
    capacities: Any = None,
    one_pool: bool | None = None,
    missing: Literal["error", "skip"] = "error",
) -> None:
    """Raise `InputError`, naming the overused member, unless the rows at `indices` are a matching.

    `data` is a `Hypergraph`, or raw input with the options that `solve` was given for it. The check
    takes linear time.

    >>> verify([("ann", "mon"), ("ann", "tue")], [0, 1], capacities={0: 2})
    """
    rows = indices.indices if isinstance(indices, Matching) else indices
    built = as_built(data, Choices(columns, weights, capacities, one_pool, missing))
    checked_edges(built, rows, "indices")
