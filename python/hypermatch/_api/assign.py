"""`assign`: assignment on a dense array."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from hypermatch import _core
from hypermatch._base.errors import InputError, listing
from hypermatch._build.built import positions
from hypermatch._data.frames import FrameTable, frame_table, is_instance
from hypermatch._data.labels import Array, objects
from hypermatch._build.limits import Limits
from hypermatch._build.members import Members
from hypermatch._base.options import Choices
from hypermatch._data.sources import Table, TensorTable
from hypermatch._data.tensors import is_tensor
from hypermatch._data.weights import as_floats
from hypermatch._report.matching import Matching, make_matching
from hypermatch._run.call import Callback, Run
from hypermatch._report.summary import Origin
from hypermatch._report.uncovered import check_covered

_READ_IN_PLACE = ("f8", "f4", "i8", "i4", "i2", "u2", "i1", "u1")


def assign(
    array: Any,
    *,
    maximize: bool = False,
    capacities: Any = None,
    minimums: Any = None,
    method: str = "auto",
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
        capacities: How often an index may be used: an integer, or a dict from axis to an integer,
            an array or `{label: integer}`.
        minimums: The least use of an index, in the same forms.
        method: "auto" or "exact".
        time_limit, seed, threads, initial, callback, progress: As in `solve`.

    >>> assign([[4, 1, 3], [2, 7, 5], [3, 2, 8]]).rows.tolist()
    [[0, 2], [1, 0], [2, 1]]
    """
    if not isinstance(maximize, bool | np.bool_):
        raise InputError(f"maximize must be True or False, not {maximize!r}")
    if method not in ("auto", "exact"):
        raise InputError(f"assign takes the method 'auto' or 'exact', not {method!r}")
    with Run(time_limit, seed, threads, callback, progress) as run:
        frame = None if isinstance(array, np.ndarray | list | tuple) else frame_table(array)
        cells, mask = _numbers(array) if frame is None else (_frame_numbers(frame), None)
        members = _axes(cells.shape, frame)
        limits = _core.Graph.from_tuples(np.zeros(0, np.uint32), cells.shape)
        if not maximize:
            limits.set_costs(np.zeros(0))
        absent = Limits(members, lambda key, option: _axis(members, key, option)).apply(
            limits, Choices(capacities=capacities, minimums=minimums)
        )
        start = None
        if initial is not None:
            start = positions(
                initial.indices if isinstance(initial, Matching) else initial, cells.size, "initial"
            )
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
        coordinates = (
            np.unravel_index(indices, cells.shape) if cells.size else (indices,) * cells.ndim
        )
        outcome.weights = cells[coordinates].astype(np.float64)
        pins = (np.column_stack(coordinates) + np.cumsum([0, *cells.shape[:-1]])).ravel()
        source = _chosen(coordinates, cells[coordinates], members, frame)
        origin = Origin(members, source, np.arange(len(indices)), pins, cells.size)
        limits.set_fill(np.ones(limits.num_vertices, bool))
        matching = make_matching(outcome, indices, origin, method, run, limits)
        return check_covered(matching, limits, absent, outcome.uncovered)


def _numbers(given: Any) -> tuple[Array, Array | None]:
    if is_tensor(given):
        raise InputError(
            "assign takes a dense array; for a sparse one use solve(tensor, costs='value')"
        )
    mask = np.ma.getmask(given) if isinstance(given, np.ma.MaskedArray) else np.ma.nomask
    try:
        cells = np.asarray(given)
    except ValueError:
        raise InputError("assign needs an array, but these rows differ in length") from None
    if cells.ndim < 2:
        raise InputError(f"assign needs an array with two or more axes, not of shape {cells.shape}")
    if not cells.dtype.isnative or f"{cells.dtype.kind}{cells.itemsize}" not in _READ_IN_PLACE:
        shape = cells.shape

        def place(cell: int) -> str:
            return f"the cell {[int(i) for i in np.unravel_index(cell, shape)]}"

        cells = as_floats(cells.ravel(), place, "value").reshape(shape)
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
