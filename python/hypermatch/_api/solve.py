"""`solve` and `verify`."""

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from hypermatch import _core
from hypermatch._run import methods as _methods
from hypermatch._build.built import Built
from hypermatch._data.frames import is_instance
from hypermatch._base.options import Choices, FileOptions, spelled_out
from hypermatch._report.matching import Matching, make_matching
from hypermatch._api.read import as_built
from hypermatch._layout.reading import Reading
from hypermatch._run.call import Callback, Run
from hypermatch._report.summary import Origin
from hypermatch._report.uncovered import check_covered

if TYPE_CHECKING:
    from typing_extensions import Unpack


@spelled_out(FileOptions)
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
    memory: int | str | None = None,
    **options: "Unpack[FileOptions]",
) -> Matching:
    """Choose the most rows, the most valuable, or the cheapest that serve everyone.

    No member is used beyond its capacity, and the result's bounds are always true. Without
    `time_limit` the work is near linear in the input, and the same input and seed give the same
    rows with any number of threads.

    Args:
        data: A `Hypergraph`, anything that `Hypergraph.from_tuples` takes, a list or dict of sets,
            a networkx or rustworkx graph, an XGI or HyperNetX hypergraph, a Dask DataFrame, or the
            path of a file.
        method: "auto", "exact" (on to a proof), one of the paper's heuristics by name, or its
            settings, such as `KarpSipser(runs=10)`.
        time_limit: Seconds. "auto" and "exact" improve until they have a proof or the time is up.
        seed: Of all random choices.
        threads: By default OMP_NUM_THREADS, or else the CPUs that the process may use.
        initial: A matching, or its row positions. The result is never worse.
        callback: Gets a `Progress` for each better value or bound; returning True stops the run.
        progress: Show the best value and bound live, on a terminal or in a notebook.
        memory: For a path: stream the file within this budget, in bytes or as in "2GB".
        **options

    Raises:
        Uncovered: No matching was found that meets `cover` and `minimums`.

    >>> solve([("ann", "mon"), ("ann", "tue"), ("bob", "mon")]).rows
    [('ann', 'tue'), ('bob', 'mon')]
    >>> solve([{1, 2}, {3}, {1}, {2, 3}], costs=[5, 1, 2, 3], cover=True).value
    5
    """
    _methods.resolve(method)
    with Run(time_limit, seed, threads, callback, progress) as run:
        choices = Choices(run.threads, **options)
        if memory is not None or is_distributed(data, choices):
            from hypermatch._large.solve import solve_large

            return solve_large(data, Reading.of(choices), choices, memory, method, initial, run)
        return solve_built(as_built(data, choices, progress), method, initial, run)


def is_distributed(data: Any, choices: Choices) -> bool:
    """A Dask DataFrame, or a Parquet folder for Dask to read unless the options need it in
    memory."""
    if isinstance(data, str | os.PathLike):
        combined = any(isinstance(k, tuple) or "+" in str(k) for k in choices.column_keys() or ())
        return os.path.isdir(data) and not combined and not choices.reshaping()
    return is_instance(data, "dask.dataframe", "DataFrame")


def solve_built(built: Built, method: object, initial: Any, run: Run) -> Matching:
    name, settings = _methods.resolve(method)
    if initial is not None:
        initial = built.matching_edges(
            initial.indices if isinstance(initial, Matching) else initial, "initial"
        )
    outcome = _core.solve(built.graph, name, settings, initial, built.include, built.exclude, run)
    return matching_of(built, outcome, name, run)


def matching_of(built: Built, outcome: _core.Outcome, method: str, run: Run) -> Matching:
    graph, indices = built.graph, built.rows_of(outcome.edges)
    origin = Origin(built.members, built.source, indices.copy(), outcome.pins, graph.num_edges)
    origin.groups = None if built.groups is None else len(outcome.edges)
    matching = make_matching(outcome, indices, origin, method, run, graph)
    return check_covered(matching, graph, built.absent, outcome.uncovered)


@spelled_out(FileOptions)
def verify(
    data: Any,
    indices: Matching | Iterable[int],
    **options: "Unpack[FileOptions]",
) -> None:
    """Raise `InputError`, naming the fault, unless the rows at `indices` keep to all the limits.

    `data` is a `Hypergraph`, or raw input with the options that `solve` was given for it. The check
    takes linear time.

    Args:
        **options

    >>> verify([("ann", "mon"), ("ann", "tue")], [0, 1], capacities={0: 2})
    """
    rows = indices.indices if isinstance(indices, Matching) else indices
    built = as_built(data, Choices(**options))
    built.solution_edges(rows, "indices")
