"""`solve` and `verify`."""

import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from hypermatch import _core
from hypermatch._api.read import as_built
from hypermatch._base.errors import InputError
from hypermatch._base.options import Choices, FileOptions, spelled_out
from hypermatch._build.built import Built
from hypermatch._build.copies import Expansion, as_chosen, counted_edges
from hypermatch._build.members import UNLIMITED
from hypermatch._data.frames import is_instance
from hypermatch._data.labels import Array
from hypermatch._layout.reading import Reading
from hypermatch._report.breaches import checked_solution, report_on
from hypermatch._report.matching import Matching, make_matching
from hypermatch._report.summary import Origin
from hypermatch._report.uncovered import covering, keeping_rules
from hypermatch._run import methods
from hypermatch._run.call import Callback, Run
from hypermatch._run.methods import Method

if TYPE_CHECKING:
    from typing_extensions import Unpack


@spelled_out(FileOptions)
def solve(
    data: Any,
    *,
    method: Method = "auto",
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
        method: "auto" gives a good answer quickly, and "exact" goes on until it has a proof. You
            can also name one of the paper's heuristics, or give its settings, such as
            `KarpSipser(runs=10)`.
        time_limit: The seconds to go on improving, counted from the call. The run ends sooner only
            with a proof.
        seed: The seed of all random choices.
        threads: How many threads to use. By default that is OMP_NUM_THREADS, or else the number of
            CPUs that the process may use.
        initial: A matching to start from, or its row positions. The result is never worse. It may
            break hard rules, and is then only a hint.
        callback: A function that gets a `Progress` for each better value or bound. If it returns
            True, the run stops.
        progress: Whether to show the best value and bound live, on a terminal or in a notebook.
        memory: Streams a file within this much memory, given in bytes or as in "2GB".
        **options

    Raises:
        Uncovered: No matching was found that meets `cover`, `minimums` and the hard rules.

    >>> solve([("ann", "mon"), ("ann", "tue"), ("bob", "mon")]).rows
    [('ann', 'tue'), ('bob', 'mon')]
    >>> solve([{1, 2}, {3}, {1}, {2, 3}], costs=[5, 1, 2, 3], cover=True).value
    5
    """
    methods.resolve(method)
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


def solve_built(
    built: Built, method: object, initial: Any, run: Run, impossible: bool = False
) -> Matching:
    """`impossible` says that the minimums are already known to be out of reach."""
    name, settings = methods.resolve(method)
    if settings is not None:
        built.refuse_rules(f"the method {name!r}")
        built.refuse_copies(f"the method {name!r}")
    given, expansion = built, None
    if built.copies is not None:
        expansion, initial = _expanded(built, initial)
        built = expansion.problem
    elif initial is not None:
        initial = built.matching_edges(
            initial.indices if isinstance(initial, Matching) else initial, "initial"
        )
    if settings is not None and _excludes_only_loops(built):
        built, initial = _without_loops(built, initial)

    def attempt(run: Run) -> tuple[Matching, _core.Outcome]:
        rules = None if built.rules is None else built.rules.engine
        outcome = _core.solve(
            built.graph, name, settings, initial, built.include, built.exclude, run, rules
        )
        if impossible and outcome.uncovered is False:
            outcome.uncovered = True
        if expansion is None:
            return matching_of(built, outcome, name, run), outcome
        edges, counts = expansion.counted(outcome.edges)
        return matching_of(as_chosen(given, edges, counts), outcome, name, run, edges), outcome

    if built.rules is not None:
        return keeping_rules(*attempt(run), built, run)
    return covering(attempt, built.graph, built.absent, run, lambda: built)


def _expanded(built: Built, initial: Any) -> tuple[Expansion, Array | None]:
    start = np.zeros(built.graph.num_edges, np.int64)
    if initial is not None:
        edges, start[edges] = counted_edges(built, initial, "initial")
        as_chosen(built, edges, start[edges]).matching_edges(built.rows_of(edges), "initial")
    expansion = Expansion.of(built, start)
    return expansion, None if initial is None else expansion.edges_for(start)


def _excludes_only_loops(built: Built) -> bool:
    model = getattr(built.source, "model", None) or {}
    return list(model) == ["exclude"] and np.array_equal(model["exclude"], built.exclude)


def _without_loops(built: Built, initial: Any) -> tuple[Built, Any]:
    """The heuristics know no excluded rows, so they get a graph that lacks its loops."""
    old = built.graph
    if (
        old.has_costs
        or old.has_minimums
        or old.has_fill
        or old.has_quantities
        or len(built.include)
    ):
        return built, initial
    kept = np.setdiff1d(np.arange(old.num_edges), built.exclude)
    graph = _core.Graph.from_csr(2 * np.arange(len(kept) + 1), old.pins_of(kept), old.num_vertices)
    graph.set_weights(old.weights_of(kept))
    graph.set_capacities(old.capacities())
    start = None if initial is None else np.flatnonzero(np.isin(kept, initial))
    return replace(built, graph=graph, kept=kept, exclude=built.include), start


def origin_of(built: Built, edges: Array, pins: Array) -> Origin:
    graph = built.graph
    origin = Origin(built.members, built.source, built.rows_of(edges), pins, graph.num_edges)
    origin.groups = None if built.groups is None else len(edges)
    origin.amounts = graph.loads(edges) if graph.has_quantities else None
    origin.copies = None if built.counts is None else built.by_row(built.counts)[origin.positions]
    origin.what_if = asking(built.lighter())
    return origin


def asking(problem: Callable[[], Built]) -> Callable[..., Any]:
    def ask(*arguments: Any) -> Any:
        from hypermatch._api.what_if import what_if

        return what_if(problem(), *arguments)

    return ask


def matching_of(
    built: Built, outcome: _core.Outcome, method: str, run: Run, edges: Array | None = None
) -> Matching:
    """`edges` are those of `built`, if the outcome is that of an expansion."""
    pins = outcome.pins
    if edges is None:
        edges = outcome.edges
    else:
        pins, outcome.weights = built.graph.pins_of(edges), built.graph.weights_of(edges)
    origin = origin_of(built, edges, pins)
    if origin.copies is not None:
        _check_loads(origin)
    if built.rules is not None:
        origin.report, penalties = report_on(built, edges)
        outcome.weights = np.append(outcome.weights, penalties)
    return make_matching(outcome, origin.positions.copy(), origin, method, run, built.graph)


def _check_loads(origin: Origin) -> None:
    """A capacity that is so large was taken to be infinite."""
    members, used = origin.members, origin.used()
    for v in np.flatnonzero(used >= UNLIMITED).tolist():
        if not members.has_quantities(v):
            raise InputError(
                f"{members.describe(v)} would be used {used[v]:,} times; the limit is "
                f"{UNLIMITED - 1:,} for a member without quantities"
            )


@spelled_out(FileOptions)
def verify(
    data: Any,
    indices: Matching | Iterable[int],
    **options: "Unpack[FileOptions]",
) -> None:
    """Raise `InputError`, naming the fault, unless the rows at `indices` keep all hard limits.

    `data` is a `Hypergraph`, or raw input with the options that `solve` was given for it. The check
    takes linear time.

    Args:
        data: As in `solve`.
        indices: A matching, or the positions of the chosen rows, each once for each copy.
        **options

    >>> verify([("ann", "mon"), ("ann", "tue")], [0, 1], capacities={0: 2})
    """
    checked_solution(as_built(data, Choices(**options)), indices, "indices")
