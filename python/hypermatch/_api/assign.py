"""`assign`: assignment on a dense array."""

import math
import sys
import time
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hypermatch import _core
from hypermatch._api.solve import asking
from hypermatch._base.errors import InputError, listing
from hypermatch._base.options import Choices, Limit
from hypermatch._build.built import NO_EDGES, Built, positions
from hypermatch._build.limits import Absent, Limits
from hypermatch._build.members import Members
from hypermatch._build.quantities import Usage, quantified
from hypermatch._data.frames import FrameTable, frame_table, is_instance
from hypermatch._data.labels import Array, Place, objects
from hypermatch._data.sources import Table, TensorTable
from hypermatch._data.tensors import is_tensor
from hypermatch._data.weights import as_floats, check_finite, set_values
from hypermatch._report.matching import Matching, make_matching, proven_matching, total
from hypermatch._report.summary import Origin
from hypermatch._report.uncovered import covering
from hypermatch._run.call import Callback, Run
from hypermatch._run.methods import Exactness

_MOST_LISTED_CELLS = 10**7
"""In the search for the cause of a failure."""
_READ_IN_PLACE = ("f8", "f4", "i8", "i4", "i2", "u2", "i1", "u1")


def assign(
    array: Any,
    *,
    maximize: bool = False,
    fill: bool = True,
    capacities: Limit = None,
    minimums: Limit = None,
    quantities: Mapping[Any, Any] | None = None,
    method: Exactness = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    initial: Matching | Iterable[int] | None = None,
    callback: Callback | None = None,
    progress: bool = False,
) -> Matching:
    """Choose as many cells as can be, no two with the same index on any axis, at least cost.

    A large array is read where it lies, without listing its cells. `indices` are positions in the
    flattened array, and `rows` is a `(k, axes)` array of coordinates; for a data frame, it is a
    frame of row label, column label and value.

    Args:
        array: Numbers on two or more axes, of any lengths. NaN and masked cells are forbidden.
        maximize: Whether the cells are weights instead of costs.
        fill: With False, only cells that pay are taken: positive ones with `maximize`, and else
            negative ones. Subtract a threshold from the cells to leave poor pairs unmatched.
        capacities: How often an index may be used: an integer, or a dict from axis to an integer,
            an array or `{label: integer}`.
        minimums: How often an index must be used. It takes the same values as `capacities`.
        quantities: A dict from an axis to an array that broadcasts to the shape of `array`. A cell
            uses that much of its index on the axis, whose limits are then amounts too.
        method: "auto" or "exact".
        time_limit, seed, threads, initial, callback, progress: As in `solve`.

    >>> assign([[4, 1, 3], [2, 7, 5], [3, 2, 8]]).rows.tolist()
    [[0, 2], [1, 0], [2, 1]]
    """
    plain = (
        capacities is minimums is quantities is initial is None
        and callback is None
        and time_limit is None
    )
    if (
        plain
        and type(array) is np.ndarray
        and type(maximize) is type(fill) is bool
        and method == "auto"
        and seed == 0
        and threads in (None, 1)
    ):
        matching = _assign_quickly(array, maximize, fill)
        if matching is not None:
            return matching
    for name, flag in (("maximize", maximize), ("fill", fill)):
        if not isinstance(flag, bool | np.bool_):
            raise InputError(f"{name} must be True or False, not {flag!r}")
    if method not in ("auto", "exact"):
        raise InputError(f"assign takes the method 'auto' or 'exact', not {method!r}")
    with Run(time_limit, seed, threads, callback, progress) as run:
        frame = None if isinstance(array, np.ndarray | list | tuple) else frame_table(array)
        cells, mask = _numbers(array) if frame is None else (_frame_numbers(frame), None)
        members = _axes(cells.shape, frame)
        choices = Choices(capacities=capacities, minimums=minimums, quantities=quantities)
        stated = Limits(
            members, lambda key, option: _axis(members, key, option), by_position=frame is not None
        )
        start = None
        if initial is not None:
            start = positions(
                initial.indices if isinstance(initial, Matching) else initial, cells.size, "initial"
            )
        if choices.has_amounts():
            limits, members, absent = _with_quantities(
                cells, mask, bool(maximize), stated, choices.but(fill=bool(fill))
            )
        elif not fill:
            limits = _listed_cells(cells, mask, bool(maximize))
            absent = stated.apply(limits, choices.but(fill=False))
        else:
            limits = _core.Graph.from_tuples(NO_EDGES, cells.shape)
            if not maximize:
                limits.set_costs(np.zeros(0))
            absent = stated.apply(limits, choices)
            limits.set_fill(np.ones(limits.num_vertices, bool))

        is_listed = choices.has_amounts() or not fill

        def attempt(run: Run) -> tuple[Matching, _core.Outcome]:
            if is_listed:
                outcome = _core.solve(limits, method, None, start, NO_EDGES, NO_EDGES, run)
            else:
                outcome = _core.assign(
                    cells,
                    mask,
                    bool(maximize),
                    limits.capacities(),
                    limits.minimums(),
                    method == "exact",
                    start,
                    run,
                )
            indices = outcome.edges.astype(np.int64)
            values = cells[_coordinates(cells.shape, indices)]
            origin = _origin(cells.shape, indices, values, members, frame)
            outcome.weights = values.astype(np.float64)
            origin.what_if = asking(with_all_cells) if fits else None
            if choices.has_amounts():
                origin.pins, origin.amounts = outcome.pins, limits.loads(outcome.edges)
            return make_matching(outcome, indices, origin, method, run, limits), outcome

        def whole() -> Built:
            graph = limits
            if not is_listed:
                graph = _listed_cells(cells, mask, bool(maximize))
                graph.set_capacities(limits.capacities())
                graph.set_minimums(limits.minimums())
            return Built(graph, members, TensorTable.of([], np.zeros(0)))

        def with_all_cells() -> Built:
            built = _with_cells(whole(), cells, frame)
            built.graph.set_fill(limits.fill())
            return built

        fits = is_listed or cells.size <= _MOST_LISTED_CELLS
        # The caller may change the array after the call, so the closest matching cannot wait.
        return covering(attempt, limits, absent, run, whole if fits else None, repeatable=False)


def _assign_quickly(array: Array, maximize: bool, fill: bool) -> Matching | None:
    """A matrix without limits, by the dense kernel, if that can prove its result."""
    start = time.perf_counter()
    # Sifting is faster on a matrix that is far larger than the cache and nearly square.
    sifted = fill and array.size > 2_000_000 and min(array.shape) > 0.9 * max(array.shape)
    found = None if sifted else _core.assign_quickly(array, maximize, fill)
    if found is None:
        return None
    indices, values, whole, bound = found
    value = total(values) if whole and abs(bound) > 2**40 else math.fsum(values.tolist())
    if whole and bound.is_integer():
        value, bound = int(value), int(bound)
    elif whole:
        value = int(value)
    shape, kind, cells = array.shape, array.dtype, indices.copy()

    def trace() -> Origin:
        origin = _origin(
            shape,
            cells,
            values.astype(float if kind.kind == "b" else kind),
            _axes(shape, None),
            None,
        )
        return replace(origin, capacities=1, minimums=0, is_table=True, what_if=asking(listed))

    def listed() -> Built:
        graph = _listed_cells(array, None, maximize)
        graph.set_fill(np.full(graph.num_vertices, fill))
        return _with_cells(Built(graph, _axes(shape, None), TensorTable.of([], cells)), array, None)

    return proven_matching(
        indices,
        value,
        bound,
        2 * len(indices) if fill and any(shape) else None,
        "auto",
        seconds := time.perf_counter() - start,
        trace,
        kernel_edges=array.size,
        kernel_vertices=sum(shape),
        pairs_seconds=seconds,
    )


def _with_cells(built: Built, cells: Array, frame: FrameTable | None) -> Built:
    """With a row for each cell, so that questions can name them."""
    coordinates = _coordinates(cells.shape, np.arange(cells.size))
    return replace(built, source=_chosen(coordinates, cells.ravel(), built.members, frame))


def _coordinates(shape: tuple[int, ...], indices: Array) -> tuple[Array, ...]:
    return np.unravel_index(indices, shape) if all(shape) else (indices,) * len(shape)


def _origin(
    shape: tuple[int, ...],
    indices: Array,
    values: Array,
    members: Members,
    frame: FrameTable | None,
) -> Origin:
    coordinates = _coordinates(shape, indices)
    pins = (np.column_stack(coordinates) + np.cumsum([0, *shape[:-1]])).ravel()
    source = _chosen(coordinates, values, members, frame)
    return Origin(members, source, np.arange(len(indices)), pins, math.prod(shape))


def _listed_cells(cells: Array, mask: Array | None, maximize: bool) -> _core.Graph:
    shape, axes = cells.shape, cells.ndim
    noun = "weight" if maximize else "cost"
    values = as_floats(cells.ravel(), _cell_place(shape), noun)
    barred = np.isnan(values) | (False if mask is None else mask.ravel())
    values = np.where(barred, -np.inf if maximize else np.inf, values)
    check_finite(values, _cell_place(shape), noun)
    plain = _core.Graph.from_tuples(np.indices(shape, np.uint32).reshape(axes, -1).T, shape)
    set_values(plain, values, noun)
    return plain


def _with_quantities(
    cells: Array, mask: Array | None, maximize: bool, limits: Limits, choices: Choices
) -> tuple[_core.Graph, Members, Absent]:
    """Lists every cell as an edge. A forbidden cell needs no amount."""
    if not isinstance(choices.quantities, Mapping):
        raise InputError("assign takes quantities as a dict from an axis to an array")
    shape, axes = cells.shape, cells.ndim
    plain = _listed_cells(cells, mask, maximize)
    barred = np.isinf(plain.arrays()[2])
    amounts, measured = np.ones((cells.size, axes)), np.zeros(axes, bool)
    for key, given in choices.quantities.items():
        axis, name = limits.part_of(key, "quantities"), f"quantities[{key!r}]"
        try:
            spread = np.broadcast_to(
                np.ma.filled(given, np.nan) if np.ma.is_masked(given) else given, shape
            )
        except (ValueError, TypeError):
            raise InputError(
                f"{name} must be numbers that broadcast to the shape {shape}"
            ) from None
        own = as_floats(spread.ravel(), _cell_place(shape, f" of {name}"), "amount")
        amounts[:, axis], measured[axis] = np.where(barred, 1, own), True
    usage = Usage(
        np.arange(cells.size + 1) * axes,
        plain.arrays()[1],
        amounts.ravel(),
        np.repeat(measured, shape),
        lambda pin: _cell_place(shape, f" of the quantities on axis {pin % axes}")(pin // axes),
    )
    return quantified(
        plain,
        usage,
        limits,
        [],
        choices.but(fill=choices.fill and not (maximize and measured.all())),
    )


def _cell_place(shape: tuple[int, ...], of: str = "") -> Place:
    return lambda cell: f"the cell {[int(i) for i in np.unravel_index(cell, shape)]}{of}"


def _with_inner_masks(given: Any) -> Any:
    """`np.asarray` would drop the masks of a list's items."""
    if not isinstance(given, list | tuple) or "numpy.ma" not in sys.modules:
        return given
    kinds = set(map(type, given))
    items = list(map(_with_inner_masks, given)) if kinds & {list, tuple} else given
    masked = any(issubclass(kind, np.ma.MaskedArray) for kind in set(map(type, items)))
    return np.ma.stack(items) if masked else given


def _numbers(given: Any) -> tuple[Array, Array | None]:
    if is_tensor(given):
        raise InputError(
            "assign takes a dense array; for a sparse one use solve(tensor, costs='value')"
        )
    given = given.compute() if is_instance(given, "dask.array", "Array") else given
    try:
        given = _with_inner_masks(given)
        mask = np.ma.getmask(given) if isinstance(given, np.ma.MaskedArray) else np.ma.nomask
        cells = np.asarray(given)
    except ValueError:
        raise InputError("assign needs an array, but these rows differ in length") from None
    if cells.ndim < 2:
        raise InputError(f"assign needs an array with two or more axes, not of shape {cells.shape}")
    wide = (
        cells.dtype == np.int64
        and max(-int(cells.min(initial=0)), int(cells.max(initial=0))) >= 2**53
    )
    if (
        wide
        or not cells.dtype.isnative
        or f"{cells.dtype.kind}{cells.itemsize}" not in _READ_IN_PLACE
    ):
        cells = cells if mask is np.ma.nomask else np.where(mask, np.zeros((), cells.dtype), cells)
        cells = as_floats(cells.ravel(), _cell_place(cells.shape), "value").reshape(cells.shape)
    return cells, None if mask is np.ma.nomask else np.ascontiguousarray(mask)


def _frame_numbers(frame: FrameTable) -> Array:
    columns = [frame.numbers(j) for j in range(frame.width)]
    return np.column_stack(columns) if columns else np.zeros((len(frame), 0))


def _axes(shape: tuple[int, ...], frame: FrameTable | None) -> Members:
    if frame is None:
        return Members(list(range(len(shape))), [np.arange(length) for length in shape])
    columns = objects(frame.names or [])
    if not is_instance(frame.frame, "pandas", "DataFrame"):
        return Members(["row", "column"], [np.arange(shape[0]), columns])
    index, titles = frame.frame.index, frame.frame.columns
    names = [index.name or "row", titles.name or "column"]
    return Members(
        names if len({*names, "value"}) == 3 else ["row", "column"],
        [objects(index.tolist()), columns],
    )


def _axis(members: Members, key: Any, option: str) -> int:
    if key in members.names:
        return members.names.index(key)
    if isinstance(key, int | np.integer) and -len(members.names) <= key < len(members.names):
        return int(key) % len(members.names)
    raise InputError(f"{option} names the axis {key!r}; the axes are {listing(members.names)}")


def _chosen(
    coordinates: tuple[Array, ...], values: Array, members: Members, frame: FrameTable | None
) -> Table:
    if frame is None:
        return TensorTable.of(coordinates, values)
    import narwhals

    labels = (part[axis].tolist() for part, axis in zip(members.labels, coordinates, strict=True))
    columns = dict(zip(members.names, labels, strict=True)) | {"value": values}
    rows = narwhals.from_dict(columns, backend=frame.wrapped().implementation).to_native()
    return FrameTable(names=list(columns), width=3, frame=rows)
